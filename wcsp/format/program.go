package format

import (
	"cmp"
	"math"
	"strconv"

	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/format/internal/scan"
)

// A program is an integer program as the OPB, LP and MPS formats state it. Its
// variables are known only at the end of the file, so the problem is built then.
type program struct {
	*builder
	columns   []column
	byName    map[string]int
	objective row
	rows      []row
	top       *scan.Decimal // if not nil, what the cost must be below
}

// A column is a variable of the file.
type column struct {
	name    string
	factors []factor // if it stands for their product
	x       int      // its variable in the problem
	first   int64    // the value that has index 0 there
}

// A factor is a column, or 1 minus a column of zeros and ones.
type factor struct {
	column int
	not    bool
}

func (f factor) compare(g factor) int {
	return cmp.Or(cmp.Compare(f.column, g.column), cmp.Compare(wcsp.If(f.not, 1), wcsp.If(g.not, 1)))
}

// A monomial is a coefficient times its factors. In a constraint it has one at most.
type monomial struct {
	coefficient scan.Decimal
	factors     []factor
}

// A row is the objective or a constraint.
type row struct {
	name         string
	line         int
	terms        []monomial
	lower, upper *scan.Decimal // nil for no bound
	strict       bool          // the sum may not equal a bound
	soft         bool
	weight       scan.Decimal
}

// relate bounds the row by one of the relations, or by "!=".
func (r *row) relate(relation string, side scan.Decimal) {
	if relation != "<=" && relation != "<" {
		r.lower = &side
	}
	if relation != ">=" && relation != ">" {
		r.upper = &side
	}
	r.strict = relation == "<" || relation == ">" || relation == "!="
}

func newProgram(b *builder) program { return program{builder: b, byName: map[string]int{}} }

// column returns the column of that name, which it adds if it is new.
func (p *program) column(name []byte) int {
	c, known := p.byName[string(name)]
	if !known {
		c = len(p.columns)
		p.columns = append(p.columns, column{name: string(name)})
		p.byName[p.columns[c].name] = c
		p.admitVariables(int64(len(p.columns)))
	}
	return c
}

// falsified returns, for each factor, the literal that makes it 0.
func (p *program) falsified(factors []factor) []wcsp.Literal {
	literals := make([]wcsp.Literal, len(factors))
	for k, f := range factors {
		literals[k] = wcsp.Literal{Var: p.columns[f.column].x, Value: int(wcsp.If(f.not, 1))}
	}
	return literals
}

// addTerms adds the objective and the constraints, once each column has its variable.
func (p *program) addTerms() {
	var costs []scan.Decimal
	for _, term := range p.objective.terms {
		costs = append(costs, term.coefficient)
	}
	for _, r := range p.rows {
		if r.soft {
			costs = append(costs, r.weight)
		}
	}
	places := placesFor(costs)
	p.problem.SetDecimals(places)
	if p.top != nil {
		if top, ok := p.top.Ceil(places); ok {
			p.problem.SetCutoff(top)
		}
	}
	if p.OK() {
		p.addObjective(places)
	}
	for i := 0; i < len(p.rows) && p.running(i); i++ {
		r := p.rows[i]
		r.name = cmp.Or(r.name, "constraint "+strconv.Itoa(i+1))
		p.addRow(r)
	}
}

func (p *program) addObjective(places int) {
	const name = "objective"
	p.Revisit(p.objective.line)
	var linear []monomial
	for _, term := range p.objective.terms {
		if len(term.factors) > 1 {
			p.addClause(name, p.fixed(term.coefficient, places), p.falsified(term.factors)...)
		} else {
			linear = append(linear, term)
		}
	}
	s, constant := p.sumOf(linear, places)
	for _, m := range s {
		size := p.problem.Size(m.Var)
		p.add(name, p.dense([]int{size}, multiples(m.Factor, size)), m.Var)
	}
	if constant != 0 {
		p.add(name, p.dense(nil, []wcsp.Cost{constant}))
	}
}

// sumOf returns linear terms, in units of a decimal place, as a sum and a constant.
func (p *program) sumOf(terms []monomial, places int) (s sum, constant int64) {
	s = make(sum, 0, len(terms))
	magnitude := 0.0
	for _, term := range terms {
		c, reach := p.fixed(term.coefficient, places), 1.0
		if len(term.factors) == 0 {
			constant += c
		} else {
			f, column := term.factors[0], &p.columns[term.factors[0].column]
			if f.not {
				constant, c = constant+c, -c
			}
			size := p.problem.Size(column.x)
			constant, reach = constant+c*column.first, math.Abs(float64(column.first))+float64(size-1)
			if size > 1 {
				s = append(s, multiple{Var: column.x, Factor: c})
			}
		}
		if magnitude += math.Abs(float64(c)) * reach; magnitude > maxSum {
			p.Failf("at %d decimal places the terms could sum past 2^58: %w", places, wcsp.ErrOverflow)
			return nil, 0
		}
	}
	return s.merged(), constant
}

func (p *program) addRow(r row) {
	p.Revisit(r.line)
	places, weight := 0, wcsp.Forbidden
	for _, term := range r.terms {
		places = max(places, term.coefficient.Places())
	}
	if r.soft {
		weight = p.fixed(r.weight, p.problem.Decimals())
	}
	s, constant := p.sumOf(r.terms, places)
	lower, upper := int64(noLower), int64(noUpper)
	if r.lower != nil {
		lower = atLeast(*r.lower, places, r.strict) - constant
	}
	if r.upper != nil {
		upper = -atLeast(r.upper.Negated(), places, r.strict) - constant
	}
	if r.strict && r.lower != nil && r.upper != nil { // the sum is above one or below the other
		below, above := p.addTest(r.name+belowMark, s, upper+1), p.addTest(r.name+aboveMark, s.negated(), 1-lower)
		p.addClause(r.name, weight, wcsp.Literal{Var: below, Value: 1}, wcsp.Literal{Var: above, Value: 1})
		return
	}
	p.addBounds(r.name, weight, s, lower, upper)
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
