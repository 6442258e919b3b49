package format

import (
	"cmp"
	"fmt"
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
	fitted := p.fitted(r)
	if r.lower != nil && r.upper != nil && !slices.EqualFunc(fitted.terms, p.leaning(fitted, 1), func(a, b monomial) bool { return a.coefficient == b.coefficient }) {
		below, above := r, r // each bound leans its own way
		below.upper, above.lower = nil, nil
		p.addRow(below)
		p.addRow(above)
		return
	}
	s, lower, upper := p.wholeRow(r, fitted)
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

// A scaledRow is the terms of a row as they are used, and the decimal places that make them whole.
type scaledRow struct {
	terms  []monomial
	doubts []float64 // how far each coefficient may be from what was meant
	places int
}

// scaled returns a row's terms at up to so many decimal places.
func scaled(terms []monomial, most int) scaledRow {
	s := scaledRow{terms: slices.Clone(terms), doubts: make([]float64, len(terms))}
	for i, term := range terms {
		c, doubt := settled(term.coefficient)
		if c.Places() > most {
			c, doubt = term.coefficient.At(most), math.Pow10(-most)
		}
		s.terms[i].coefficient, s.doubts[i], s.places = c, doubt, max(s.places, c.Places())
	}
	return s
}

// summable reports whether the terms can be summed at their decimal places.
func (p *program) summable(s scaledRow) bool {
	magnitude := 0.0
	for _, term := range s.terms {
		magnitude += math.Abs(float64(fixed(term.coefficient, s.places))) * p.reach(term)
	}
	return magnitude <= maxSum/2
}

// fitted returns a row's terms so that they can be summed. If they are too large, it first clips
// the coefficients of Booleans, which changes nothing. Then it gives up decimal places, for as long
// as that moves the sum by less than the usual tolerance of a solver.
func (p *program) fitted(r row) scaledRow {
	const huge, tolerance = 1e12, 1e-6
	s := scaled(p.clipped(r, huge), math.MaxInt)
	if p.summable(s) {
		return s
	}
	terms, exact := p.clipped(r, 0), s.places
	for most := min(exact, 2*mostDecimals); most >= 0; most-- {
		s = scaled(terms, most)
		if most < exact && (r.strict || p.slack(s) > tolerance || p.leansPast(s, tolerance)) {
			break
		}
		if p.summable(s) {
			return s
		}
	}
	p.Fail(overflow(exact))
	return scaledRow{}
}

// leansPast reports whether a term on a range is in doubt by more than a tolerance, both
// relative to its value and absolutely.
func (p *program) leansPast(s scaledRow, tolerance float64) bool {
	for i, term := range s.terms {
		if p.isOnRange(term) && s.doubts[i] > tolerance*max(math.Abs(term.coefficient.Float()), 1/p.reach(term)) {
			return true
		}
	}
	return false
}

// An overflow is the error for a row that is too large at so many decimal places.
type overflow int

func (places overflow) Error() string {
	return fmt.Sprintf("the terms of the constraint could sum past 2^57, at %d decimal places: scale it down", int(places))
}

func (overflow) Unwrap() error { return wcsp.ErrOverflow }

// slack returns how far the sum may be from what was meant. On a range that would be far too much,
// so there it counts only for a few values below 0, and leaning does the rest.
func (p *program) slack(s scaledRow) (slack float64) {
	for i, term := range s.terms {
		if s.doubts[i] == 0 || !p.isOnRange(term) {
			slack += s.doubts[i] * p.reach(term)
		} else if c := term.factors[0].column; !p.isNegative(c) && !p.hasBothSigns(c) {
			slack += 2 * s.doubts[i] * float64(max(0, -p.columns[c].first))
		}
	}
	return slack
}

func (p *program) isOnRange(term monomial) bool {
	return len(term.factors) == 1 && p.isRange[p.columns[term.factors[0].column].x]
}

// isNegative reports whether a column has no value above 0.
func (p *program) isNegative(c int) bool {
	return p.columns[c].first+int64(p.problem.Size(p.columns[c].x)) <= 1
}

// hasBothSigns reports whether a column has values above 0, and more than a few below.
func (p *program) hasBothSigns(c int) bool {
	const few = 1 << 6
	return p.columns[c].first < -few && !p.isNegative(c)
}

// doubtOf returns a doubt, which is a power of ten, times a sign.
func doubtOf(doubt float64, sign int64) scan.Decimal {
	return scan.Decimal{Digits: sign, Exp: int(math.Round(math.Log10(doubt)))}
}

// leaning returns the terms with each doubtful one on a range moved, up or down, by its doubt times
// its column's value. For a column with no value above 0, that is the value's magnitude.
func (p *program) leaning(s scaledRow, sign int64) []monomial {
	terms := slices.Clone(s.terms)
	for i, term := range terms {
		if s.doubts[i] > 0 && p.isOnRange(term) {
			towards := sign * int64(1-2*bit(p.isNegative(term.factors[0].column)))
			terms[i].coefficient, _ = term.coefficient.Plus(doubtOf(s.doubts[i], towards))
		}
	}
	return terms
}

// negativeLeaning returns the terms that turn leaning round where a column of both signs is below 0.
func (p *program) negativeLeaning(s scaledRow, sign int64) (terms []monomial) {
	for i, term := range s.terms {
		if s.doubts[i] > 0 && p.isOnRange(term) && p.hasBothSigns(term.factors[0].column) {
			terms = append(terms, linear(doubtOf(s.doubts[i], 2*sign), p.negativePart(term.factors[0].column)))
		}
	}
	return terms
}

// negativePart returns a column that is how far another is below 0, and otherwise 0. It adds that once.
func (p *program) negativePart(c int) int {
	own := p.columns[c]
	if own.negativePart > 0 {
		return own.negativePart
	}
	index := sum{{Var: own.x, Factor: 1}}
	below := p.addTest(own.name+" is negative", index, -own.first)
	part := column{name: derivedMark + own.name + " below 0", line: own.line, x: p.problem.NumVariables()}
	if p.addRange(part.name, 0, int(-own.first)); !p.OK() {
		return c
	}
	both := index.with(part.x, 1)
	p.addBounds(part.name, wcsp.Forbidden, both, -own.first, noUpper)
	p.addImplied(part.name, wcsp.Literal{Var: below, Value: 1}, both.negated(), own.first)
	p.addImplied(part.name, wcsp.Literal{Var: below, Value: 0}, sum{{Var: part.x, Factor: -1}}, 0)
	p.columns[c].negativePart, p.columns = len(p.columns), append(p.columns, part)
	return len(p.columns) - 1
}

// wholeRow returns a row as bounds on a sum of indexes.
func (p *program) wholeRow(r row, fitted scaledRow) (s sum, lower, upper int64) {
	towards := int64(1 - 2*bit(r.lower == nil))
	terms := append(p.leaning(fitted, towards), p.negativeLeaning(fitted, towards)...)
	places := max(fitted.places, mostPlaces(terms, func(d scan.Decimal) scan.Decimal { return d }))
	s, constant := p.sumOf(terms, places)
	slack, doubtful := p.slack(fitted), slices.ContainsFunc(fitted.doubts, func(doubt float64) bool { return doubt > 0 })
	// least returns the least sum, times sign, that keeps a bound.
	least := func(bound scan.Decimal, sign int64) int64 {
		bound, doubt := settled(bound)
		bound.Digits *= sign
		if (doubt > 0 || doubtful) && !r.strict {
			p.Warnf(r.line, "%s has numbers that look like rounded fractions, so it may miss its bound by their rounding error", r.name)
		}
		if doubt += slack; doubt > 0 && !r.strict {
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

// clipped returns a copy of a row's terms. In a row with one bound, a Boolean's coefficient may be so
// large that it satisfies the row alone. If it passes huge, or if that is 0, a smaller one that
// also does replaces it.
func (p *program) clipped(r row, huge float64) []monomial {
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
	huge = cmp.Or(huge, min(3*enough, maxSum))
	for i, term := range terms {
		if enough < huge/2 && helps(term) && sign*term.coefficient.Float() > huge {
			terms[i].coefficient = scan.Decimal{Digits: int64(sign * 2 * enough)}
		}
	}
	return terms
}

// sumOf returns linear terms, in units of a decimal place, as a sum and a constant.
func (p *program) sumOf(terms []monomial, places int) (s sum, constant int64) {
	s = make(sum, 0, len(terms))
	magnitude := 0.0
	for _, term := range terms {
		c := fixed(term.coefficient, places)
		if magnitude += math.Abs(float64(c)) * p.reach(term); magnitude > maxSum/2 {
			p.Fail(overflow(places))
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
