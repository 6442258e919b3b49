package format

import (
	"math"
	"math/big"
	"slices"

	"github.com/softac-go/softac/internal/origin"
	"github.com/softac-go/softac/internal/text/scan"
)

// A column with more values than a variable can have may be replaced by a sum of others: the rest
// of the equation that defines it, or its two digits. The problem then does without it.

// mostInRange is the number of values that a variable can have.
const mostInRange = math.MaxInt32

// A definition is an equation in which the column's coefficient is 1 or -1, and all others are whole.
type definition struct{ column, row int }

// eliminate replaces the columns that are defined and too wide, as long as that keeps the size
// of the program in proportion.
func (p *program) eliminate(domains []domain) {
	uses, room := make([]int, len(p.columns)), 1<<16
	for _, r := range append(slices.Clip(p.rows), p.objective) {
		for _, term := range r.terms {
			if room += 4; len(term.factors) > 0 {
				uses[term.factors[0].column]++
			}
		}
	}
	for _, d := range p.definitions {
		c, r := &p.columns[d.column], &p.rows[d.row]
		if domains[d.column].size() <= mostInRange || c.nonlinear || !p.running(0) {
			continue
		}
		k := slices.IndexFunc(r.terms, func(term monomial) bool { return term.factors[0].column == d.column })
		if math.Abs(r.terms[k].coefficient.Float()) != 1 {
			continue // it can only be 0, and so was given any step
		}
		sum := append(slices.Delete(slices.Clone(r.terms), k, k+1), monomial{coefficient: r.lower.Negated()})
		if r.terms[k].coefficient.Digits > 0 {
			sum = edited(sum, func(term *monomial) { term.coefficient = term.coefficient.Negated() })
		}
		sum = p.expanded(sum)
		if cost := len(sum) * uses[d.column]; cost <= room {
			room -= cost
			c.sum, r.terms, r.interval = sum, sum, c.interval
			if domains[d.column] = (domain{}); c.interval == (interval{}) {
				r.terms = nil
			}
		}
	}
	p.substitute()
}

// split replaces a column by two digits, and returns the domains with theirs.
func (p *program) split(c int, domains []domain) []domain {
	const exponent, base = 7, 1e7
	d, name, line := domains[c], p.columns[c].name, p.columns[c].line
	sum := []monomial{linear(scan.Decimal{Digits: 1, Exp: exponent}, len(p.columns)), linear(unit, len(p.columns)+1)}
	p.columns[c].sum, domains[c] = sum, domain{}
	p.columns = append(p.columns, column{name: derivedMark + name + " high", line: line}, column{name: derivedMark + name + " low", line: line})
	bounds := interval{&scan.Decimal{Digits: int64(d.low)}, &scan.Decimal{Digits: int64(d.high)}}
	p.rows = append(p.rows, row{name: "bounds of " + name, line: line, terms: sum, interval: bounds})
	return append(domains, domain{math.Floor(d.low / base), math.Floor(d.high / base)}, domain{0, base - 1})
}

// substitute takes the columns that have been replaced out of the rows and the objective.
func (p *program) substitute() {
	for i := 0; i < len(p.rows) && p.running(0); i++ {
		p.rows[i].terms = p.expanded(p.rows[i].terms)
	}
	p.objective.terms = p.expanded(p.objective.terms)
}

// expanded returns terms with its sum in the place of each column that has been replaced.
func (p *program) expanded(terms []monomial) []monomial {
	replaced := func(term monomial) bool {
		return len(term.factors) == 1 && p.columns[term.factors[0].column].sum != nil
	}
	if !slices.ContainsFunc(terms, replaced) {
		return terms
	}
	var products, rest []monomial
	for _, term := range terms {
		switch {
		case len(term.factors) > 1:
			products = append(products, term)
		case !replaced(term):
			rest = append(rest, term)
		default:
			for _, part := range p.columns[term.factors[0].column].sum {
				rest = append(rest, monomial{scan.DecimalOf(product(term.coefficient.Rat(), part.coefficient.Rat())), part.factors})
			}
		}
	}
	entries, constant := exactSum(rest, scan.Decimal.Rat)
	terms = slices.Concat(products, []monomial{{coefficient: scan.DecimalOf(constant)}})
	for _, e := range entries {
		terms = append(terms, linear(scan.DecimalOf(e.coefficient), e.index))
	}
	return terms
}

// recordReplaced has the problem report the value of each column that it does without.
func (p *program) recordReplaced() {
	columns := p.columns
	for _, c := range columns {
		if c.sum != nil {
			p.record.Omitted = append(p.record.Omitted, origin.Omitted{Name: c.name, Value: func(assignment []int) string {
				return valueText(c.value(columns, assignment), c.step)
			}})
		}
	}
}

// value returns the number of a column's steps in an assignment.
func (c column) value(columns []column, assignment []int) *big.Rat {
	if c.sum == nil {
		return big.NewRat(c.first+int64(assignment[c.x]), 1)
	}
	total := new(big.Rat)
	for _, term := range c.sum {
		part := term.coefficient.Rat()
		for _, f := range term.factors {
			part.Mul(part, columns[f.column].value(columns, assignment))
		}
		total.Add(total, part)
	}
	return total
}

// valueText returns so many steps as a number. The step may be nil, for 1.
func valueText(steps, step *big.Rat) string {
	if step == nil {
		return decimalText(steps)
	}
	return decimalText(product(steps, step))
}
