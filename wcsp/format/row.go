package format

import (
	"cmp"
	"math"
	"slices"

	"github.com/softac-go/softac/internal/text/scan"
	"github.com/softac-go/softac/wcsp"
)

// addRow adds a constraint of a program, scaled to whole numbers.
func (p *program) addRow(r row) {
	p.Revisit(r.line)
	weight := wcsp.Forbidden
	if r.weight != nil {
		weight = fixed(*r.weight, p.problem.Decimals())
	}
	s, lower, upper := p.wholeRow(r)
	switch {
	case !p.OK():
	case r.when != nil:
		p.addIndicator(r, s, lower, upper)
	case r.strict && r.lower != nil && r.upper != nil:
		below, above := p.addTest(r.name+belowMark, s, upper+1), p.addTest(r.name+aboveMark, s.negated(), 1-lower)
		p.addClause(r.name, weight, wcsp.Literal{Var: below, Value: 1}, wcsp.Literal{Var: above, Value: 1})
	default:
		p.addBounds(r.name, weight, s, lower, upper)
	}
}

// wholeRow returns a row as bounds on a sum of indexes.
func (p *program) wholeRow(r row) (s sum, lower, upper int64) {
	places, slack := 0, 0.0
	terms := p.clipped(r)
	for i, term := range terms {
		c, doubt := settled(term.coefficient)
		terms[i].coefficient, places, slack = c, max(places, c.Places()), slack+doubt*p.reach(term)
	}
	s, constant := p.sumOf(terms, places)
	// least returns the least sum, times sign, that keeps a bound.
	least := func(bound scan.Decimal, sign int64) int64 {
		bound, doubt := settled(bound)
		bound.Digits *= sign
		if doubt += slack; doubt > 0 && !r.strict {
			p.Warnf(r.line, "%s has numbers that look like rounded fractions, so it may miss its bound by their rounding error", r.name)
			if lenient, ok := bound.Plus(scan.RoundedUp(doubt).Negated()); ok {
				bound = lenient
			}
		}
		return atLeast(bound, places, r.strict) - sign*constant
	}
	lower, upper = noLower, noUpper
	if r.lower != nil {
		lower = least(*r.lower, 1)
	}
	if r.upper != nil {
		upper = -least(*r.upper, -1)
	}
	return s, lower, upper
}

// clipped returns a copy of a row's terms. In a row with one bound, a Boolean's coefficient may
// be so huge that it satisfies the row alone. It is replaced by a smaller one that also does.
func (p *program) clipped(r row) []monomial {
	const huge = 1e12
	terms := slices.Clone(r.terms)
	if (r.lower == nil) == (r.upper == nil) {
		return terms
	}
	sign := float64(1 - 2*bit(r.lower == nil))
	helps := func(term monomial) bool {
		return sign*term.coefficient.Float() > 0 && len(term.factors) == 1 && p.isBoolean(term.factors[0].column)
	}
	enough := 1 + math.Abs(cmp.Or(r.lower, r.upper).Float())
	for _, term := range terms {
		if !helps(term) {
			enough += math.Abs(term.coefficient.Float()) * p.reach(term)
		}
	}
	for i, term := range terms {
		if enough < huge/2 && helps(term) && sign*term.coefficient.Float() > huge {
			terms[i].coefficient = scan.Decimal{Digits: int64(sign * 2 * enough)}
		}
	}
	return terms
}

// settled returns a number of a constraint as it is used, and how far that may be from
// what was meant. One such as 0.333333333333 is taken for a fraction that was cut short.
func settled(d scan.Decimal) (used scan.Decimal, doubt float64) {
	const digits, places = 9, 7 // the fewest that such a number has
	d = d.Denoised()
	if d.Places() < places || d.Significant() < digits {
		return d, 0
	}
	kept := max(places, d.Places()-(d.Significant()-digits))
	return d.At(kept), math.Pow10(-kept)
}

// sumOf returns linear terms, in units of a decimal place, as a sum and a constant.
func (p *program) sumOf(terms []monomial, places int) (s sum, constant int64) {
	s = make(sum, 0, len(terms))
	magnitude := 0.0
	for _, term := range terms {
		c := fixed(term.coefficient, places)
		if magnitude += math.Abs(float64(c)) * p.reach(term); magnitude > maxSum/2 {
			p.Failf("the terms of the constraint could sum past 2^57, at %d decimal places: scale it down", places)
			return nil, 0
		}
		if len(term.factors) == 0 {
			constant += c
			continue
		}
		column := &p.columns[term.factors[0].column]
		if term.factors[0].not {
			constant, c = constant+c, -c
		}
		if constant += c * column.first; p.problem.Size(column.x) > 1 {
			s = append(s, multiple{Var: column.x, Factor: c})
		}
	}
	return s.merged(), constant
}

// atLeast returns the least number of units that reaches a bound, or passes it
// if strict. A bound past every sum comes back as a smaller one that is too.
func atLeast(bound scan.Decimal, places int, strict bool) int64 {
	const far = 4 * maxSum
	n, ok := bound.Ceil(places)
	if !ok {
		n = far * int64(cmp.Compare(bound.Digits, 0))
	}
	return max(-far, min(n, far)) + wcsp.If(strict && bound.Places() <= places, 1)
}

// addIndicator adds the bounds of a row that holds only where its factor is 1.
func (p *program) addIndicator(r row, s sum, lower, upper int64) {
	c := &p.columns[r.when.column]
	switch value := 1 - wcsp.If(r.when.not, 1); {
	case p.isBoolean(r.when.column):
		on := wcsp.Literal{Var: c.x, Value: int(value)}
		p.addImplied(r.name, on, s, lower)
		p.addImplied(r.name, on, s.negated(), -upper)
	case p.problem.Size(c.x) > 1 || c.first != 0 && c.first != 1:
		p.Failf("the indicator %.40q of a constraint should be binary", c.name)
	case c.first == value:
		p.addBounds(r.name, wcsp.Forbidden, s, lower, upper)
	}
}
