package format

import (
	"math"
	"slices"

	"github.com/softac-go/softac/internal/text/scan"
	"github.com/softac-go/softac/wcsp"
)

// A domain is the whole numbers from low to high, which may be infinite.
type domain struct{ low, high float64 }

// farthest is the largest magnitude of a variable's value, and exact in a float64.
const farthest = 1 << 52

// infinity is the magnitude from which a bound means "no bound".
var infinity = scan.Decimal{Digits: 1, Exp: 20}

// boundOf returns the right side of a relation, or nil if it is infinite and bounds nothing.
func boundOf(relation byte, side scan.Decimal) *scan.Decimal {
	if relation == '<' && side.Compare(infinity) >= 0 || relation == '>' && side.Compare(infinity.Negated()) <= 0 {
		return nil
	}
	return &side
}

// build makes the problem of an LP or MPS file.
func (p *program) build() {
	if !p.OK() {
		return
	}
	p.fixColumns()
	domains := make([]domain, len(p.columns))
	for i := range p.columns {
		domains[i] = p.declared(&p.columns[i])
	}
	p.narrow(domains)
	for i := 0; i < len(domains) && p.running(i); i++ {
		p.addColumn(&p.columns[i], domains[i])
	}
	p.addTerms()
}

// fixColumns accepts the continuous columns that are fixed to a whole number, by their
// bounds or by an equation. Modelling tools write the objective's constant so.
func (p *program) fixColumns() {
	isWhole := func(i interval) bool {
		return i.lower != nil && i.upper != nil && i.lower.Compare(*i.upper) == 0 && i.lower.Places() == 0
	}
	for i := range p.columns {
		c := &p.columns[i]
		c.integer = c.integer || c.binary || isWhole(c.interval)
	}
	for _, r := range p.rows {
		if len(r.terms) == 1 && len(r.terms[0].factors) == 1 && r.terms[0].coefficient.Compare(unit) == 0 && r.when == nil && isWhole(r.interval) {
			p.columns[r.terms[0].factors[0].column].integer = true
		}
	}
}

func (p *program) declared(c *column) domain {
	if !c.integer && p.OK() {
		p.Revisit(c.line)
		p.Failf("variable %.40q is continuous: every variable must be integer and bounded", c.name)
	}
	d := domain{math.Inf(-1), math.Inf(1)}
	if c.lower != nil {
		d.low = float64(atLeast(c.lower.Denoised(), 0, false))
	}
	if c.upper != nil {
		d.high = float64(-atLeast(c.upper.Denoised().Negated(), 0, false))
	}
	if c.binary {
		d = domain{max(d.low, 0), min(d.high, 1)}
	}
	return d
}

// narrow gives the domains that are infinite or wide the bounds that the rows imply.
// A lower bound that was declared stays, since value indexes count from it.
func (p *program) narrow(domains []domain) {
	const wide, rounds = 1 << 10, 32
	loose := make([]bool, len(domains))
	for i, d := range domains {
		loose[i] = d.high-d.low > wide
	}
	for round, changed := 0, slices.Contains(loose, true); changed && round < rounds; round++ {
		changed = false
		for i := 0; i < len(p.rows) && p.running(i); i++ {
			p.implied(p.rows[i], domains, func(c int, by domain) {
				d, old := &domains[c], domains[c]
				if loose[c] {
					d.high = max(d.low, min(d.high, by.high))
				}
				if loose[c] && p.columns[c].lower == nil && !p.columns[c].binary {
					d.low = min(d.high, max(d.low, by.low))
				}
				changed = changed || *d != old
			})
		}
	}
}

// implied yields for the columns of a row the domains outside which it cannot hold. It
// errs outwards, by more than floating point and rounded fractions can err.
func (p *program) implied(r row, domains []domain, yield func(c int, by domain)) {
	if r.when != nil {
		return
	}
	for side, bound := range []*scan.Decimal{r.upper, r.lower} {
		if bound == nil {
			continue
		}
		sign := float64(1 - 2*side) // sign times the sum is at most room
		least := func(term monomial) float64 {
			a := sign * term.coefficient.Float()
			if a == 0 || len(term.factors) == 0 {
				return a
			}
			d := domains[term.factors[0].column]
			return min(a*d.low, a*d.high)
		}
		room, magnitude, unbounded := sign*bound.Float(), math.Abs(bound.Float()), 0
		leasts := make([]float64, len(r.terms))
		for k, term := range r.terms {
			if leasts[k] = least(term); math.IsInf(leasts[k], 0) {
				unbounded++
			} else {
				room, magnitude = room-leasts[k], magnitude+math.Abs(leasts[k])
			}
		}
		for k, term := range r.terms {
			own := room + 1e-7*magnitude
			if unbounded == 0 {
				own += leasts[k]
			} else if unbounded > 1 || !math.IsInf(leasts[k], 0) {
				continue
			}
			a := sign * term.coefficient.Float()
			switch limit := own / a; {
			case len(term.factors) == 0 || !(math.Abs(limit) < farthest):
			case a > 0:
				yield(term.factors[0].column, domain{math.Inf(-1), math.Floor(limit)})
			default:
				yield(term.factors[0].column, domain{math.Ceil(limit), math.Inf(1)})
			}
		}
	}
}

// addColumn adds a column's variable, whose values are named by their numbers.
func (p *program) addColumn(c *column, d domain) {
	p.Revisit(c.line)
	if !(max(math.Abs(d.low), math.Abs(d.high)) <= farthest) {
		p.Failf("variable %.40q is unbounded, or passes 2^52: give it bounds", c.name)
		return
	}
	c.x, c.first = p.problem.NumVariables(), int64(d.low)
	size := max(1, int64(d.high)-c.first+1)
	p.within(size, "values of variable "+scan.Quote([]byte(c.name)), "DomainSize", p.Limits.DomainSize)
	if c.first == 0 {
		p.addVariable(c.name, size)
	} else if p.admitDomain(size) {
		values := make([]int64, size)
		for a := range values {
			values[a] = c.first + int64(a)
		}
		wcsp.NewVar(p.problem, c.name, values...)
		p.Fail(p.problem.Err())
	}
	if d.low > d.high {
		p.Warnf(c.line, "the bounds of variable %.40q leave it no value", c.name)
		p.addClause("bounds of "+c.name, wcsp.Forbidden)
	}
}
