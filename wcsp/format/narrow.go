package format

import (
	"iter"
	"math"

	"github.com/softac-go/softac/internal/text/scan"
)

// This file finds the bounds that rows imply. It works in floating point and errs outwards, by
// more than that and rounded fractions can err.
const margin = 1e-7

// A domain is the numbers from low to high, which may be infinite.
type domain struct{ low, high float64 }

var unbounded = domain{math.Inf(-1), math.Inf(1)}

// farthest is the largest magnitude of a variable's value, and exact in a float64.
const farthest = 1 << 52

func (d domain) size() float64 { return d.high - d.low + 1 }

func (d domain) magnitude() float64 { return max(math.Abs(d.low), math.Abs(d.high)) }

func (d domain) meet(e domain) domain { return domain{max(d.low, e.low), min(d.high, e.high)} }

// whole returns the domain of the integers in d.
func (d domain) whole() domain { return domain{math.Ceil(d.low), math.Floor(d.high)} }

// sides yields each bound of a row, with the sign for which sign times the sum is at most sign times the bound.
func (r row) sides() iter.Seq2[scan.Decimal, float64] {
	return func(yield func(scan.Decimal, float64) bool) {
		if (r.upper == nil || yield(*r.upper, 1)) && r.lower != nil {
			yield(*r.lower, -1)
		}
	}
}

// span returns the range of a linear term whose coefficient is a.
func (term monomial) span(a float64, domains []domain) domain {
	if a == 0 || len(term.factors) == 0 {
		return domain{a, a}
	}
	d := domains[term.factors[0].column]
	return domain{min(a*d.low, a*d.high), max(a*d.low, a*d.high)}
}

// limits yields, for each term of a row and each bound, the limit on its column at which the row
// just holds if all other terms are at one end of their range. The function end picks that. A
// limit is an upper or a lower one, and is NaN if there is none within reach.
func (r row) limits(domains []domain, end func(domain) float64, slack float64, yield func(c int, limit float64, upper bool)) {
	ends := make([]float64, len(r.terms))
	for bound, sign := range r.sides() {
		room, magnitude, infinite := sign*bound.Float(), math.Abs(bound.Float()), 0
		for k, term := range r.terms {
			if ends[k] = end(term.span(sign*term.coefficient.Float(), domains)); math.IsInf(ends[k], 0) {
				infinite++
			} else {
				room, magnitude = room-ends[k], magnitude+math.Abs(ends[k])
			}
		}
		for k, term := range r.terms {
			if len(term.factors) == 0 || term.coefficient.Digits == 0 {
				continue
			}
			own := room + slack*magnitude
			if infinite == 0 {
				own += ends[k]
			}
			limit := own / (sign * term.coefficient.Float())
			if infinite > bit(math.IsInf(ends[k], 0)) || math.Abs(limit) >= farthest {
				limit = math.NaN()
			}
			yield(term.factors[0].column, limit, sign*float64(term.coefficient.Digits) > 0)
		}
	}
}

// implied yields for the columns of a row the domains outside which it cannot hold.
func (r row) implied(domains []domain, yield func(c int, by domain)) {
	if r.when != nil {
		return
	}
	r.limits(domains, func(d domain) float64 { return d.low }, margin, func(c int, limit float64, upper bool) {
		switch {
		case math.IsNaN(limit):
		case upper:
			yield(c, domain{math.Inf(-1), limit})
		default:
			yield(c, domain{limit, math.Inf(1)})
		}
	})
}

// narrow gives the domains that are infinite or wide the bounds that the rows imply. Value
// indexes count from a lower bound that was declared, so that stays if the domain has at most
// so many values.
func (p *program) narrow(domains []domain, anchored float64) {
	const wide, rounds = 1 << 10, 32
	loose, floating, changed := make([]bool, len(domains)), make([]bool, len(domains)), false
	for i, d := range domains {
		loose[i] = d.high-d.low > wide
		floating[i] = loose[i] && (p.columns[i].lower == nil || d.size() > anchored)
		changed = changed || loose[i]
	}
	for round := 0; changed && round < rounds; round++ {
		changed = false
		for i := 0; i < len(p.rows) && p.running(i); i++ {
			p.rows[i].implied(domains, func(c int, by domain) {
				d, old := &domains[c], domains[c]
				if loose[c] {
					d.high = max(d.low, min(d.high, by.whole().high))
				}
				if floating[c] {
					d.low = min(d.high, max(d.low, by.whole().low))
				}
				changed = changed || *d != old
			})
		}
	}
}

// slopes returns, for each column, the sign of what raising it adds to the cost that is
// minimised. That is NaN for a column that is in more than linear terms.
func (p *program) slopes() []float64 {
	slopes, sign := make([]float64, len(p.columns)), float64(direction(p.problem))
	for _, term := range p.objective.terms {
		if len(term.factors) == 1 {
			slopes[term.factors[0].column] += sign * term.coefficient.Float()
		}
	}
	for c := range slopes {
		if p.columns[c].nonlinear {
			slopes[c] = math.NaN()
		}
	}
	return slopes
}

// undominated returns for each column a part of its domain that has a best solution, if there
// is one. A column that gains nothing by rising need not pass the value at which the rows that
// want it high are sure to hold, and likewise downwards.
func undominated(rows []row, slopes []float64, domains []domain) []domain {
	high, low := make([]float64, len(domains)), make([]float64, len(domains)) // NaN where no value is sure
	for c, d := range domains {
		high[c], low[c] = d.low, d.high
	}
	for _, r := range rows {
		r.limits(domains, func(d domain) float64 { return d.high }, -margin, func(c int, limit float64, upper bool) {
			if upper {
				low[c] = min(low[c], math.Floor(limit))
			} else {
				high[c] = max(high[c], math.Ceil(limit))
			}
		})
	}
	kept := make([]domain, len(domains))
	for c, d := range domains {
		if math.IsInf(high[c], -1) && slopes[c] == 0 { // nothing wants it high, so any value below that of low will do
			high[c] = min(low[c], 0)
		}
		if slopes[c] >= 0 && math.Abs(high[c]) < farthest {
			d.high = min(d.high, high[c])
		}
		if low[c] = min(low[c], d.high); slopes[c] <= 0 && math.Abs(low[c]) < farthest {
			d.low = max(d.low, low[c])
		}
		kept[c] = d
	}
	return kept
}
