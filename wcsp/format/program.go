package format

import (
	"bytes"
	"cmp"
	"math"
	"math/big"
	"slices"
	"strconv"
	"unicode"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/text/scan"
	"github.com/softac-go/softac/wcsp"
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

	sets        []specialSet
	definitions []definition // of continuous columns, each after those that it rests on
	grain       float64      // if not 0, any two values of the objective differ by a multiple of it
	windows     *windows     // nil if every column is searched in full
}

// A column is a variable of the file.
type column struct {
	name string
	line int // where it is first named

	factors []factor // in OPB, if it stands for their product

	// In LP and MPS, what is declared of it.
	interval
	integer, binary bool
	semi            bool // it may also be 0, outside its interval

	// What is found out about it.
	declaredInteger bool
	nonlinear       bool       // it is in more than linear terms
	step            *big.Rat   // if it was continuous, the unit that it now counts
	optimalOnly     bool       // that step holds for a best solution, and not for all
	sum             []monomial // if not nil, what has replaced it
	negativePart    int        // if not 0, the column that says how far it is below 0

	x     int   // its variable in the problem
	first int64 // the value that has index 0 there
}

// An interval has nil for a bound that it lacks.
type interval struct{ lower, upper *scan.Decimal }

// A factor is a column, or 1 minus a column of zeros and ones.
type factor struct {
	column int
	not    bool
}

func (f factor) compare(g factor) int {
	return cmp.Or(cmp.Compare(f.column, g.column), bit(f.not)-bit(g.not))
}

// A monomial is a coefficient times its factors. In a constraint it has one at most.
type monomial struct {
	coefficient scan.Decimal
	factors     []factor
}

func linear(coefficient scan.Decimal, c int) monomial {
	return monomial{coefficient, []factor{{column: c}}}
}

// A row is the objective or a constraint.
type row struct {
	name  string
	line  int
	terms []monomial
	interval
	strict bool          // the sum must differ from each bound; with two, it must be outside them
	weight *scan.Decimal // of a soft constraint
	when   *factor       // if not nil, the constraint holds only where this is 1
}

var unit = scan.Decimal{Digits: 1}

// relate sets the bounds that "<=", ">=" or "=" stands for, given its first byte.
func (i *interval) relate(relation byte, side *scan.Decimal) {
	if relation != '<' {
		i.lower = side
	}
	if relation != '>' {
		i.upper = side
	}
}

// mirrored returns the relation that holds with its sides swapped.
func mirrored(relation byte) byte {
	switch relation {
	case '<':
		return '>'
	case '>':
		return '<'
	}
	return relation
}

func newProgram(b *builder) program { return program{builder: b, byName: map[string]int{}} }

// column returns the column of that name, which it adds if it is new.
func (p *program) column(name []byte) int {
	if c, known := p.byName[string(name)]; known {
		return c
	}
	if bytes.ContainsFunc(name, unicode.IsControl) {
		p.Failf("the name %s holds a control character", scan.Quote(name))
	}
	return p.newColumn(p.name(name))
}

func (p *program) newColumn(name string) int {
	p.byName[name] = len(p.columns)
	p.columns = append(p.columns, column{name: name, line: p.Line(), interval: interval{lower: new(scan.Decimal)}})
	p.admitVariables(int64(len(p.columns)))
	return len(p.columns) - 1
}

// isBoolean reports whether a column has just the values 0 and 1.
func (p *program) isBoolean(c int) bool {
	return p.columns[c].first == 0 && p.problem.Size(p.columns[c].x) == 2
}

// falsified returns, for each factor, the literal that makes it 0.
func (p *program) falsified(factors []factor) []wcsp.Literal {
	literals := make([]wcsp.Literal, len(factors))
	for k, f := range factors {
		literals[k] = wcsp.Literal{Var: p.columns[f.column].x, Value: bit(f.not)}
	}
	return literals
}

// addTerms adds the objective and the constraints, once each column has its variable.
func (p *program) addTerms() {
	if !p.OK() {
		return
	}
	p.Revisit(p.objective.line)
	spread := 1.0
	if slices.ContainsFunc(p.columns, func(c column) bool { return c.first < 0 }) {
		spread = 3 // the cost of a range is a constant, and a multiple of up to twice its reach
	}
	p.addScaled(spread, p.costNumbers, p.addTermsAt)
	if p.windows != nil {
		p.windows.rounding = p.record.Rounding
	}
	if 2*float64(p.record.Rounding) < p.grain*math.Pow10(p.problem.Decimals()) { // too little to change which solutions are best
		p.record.Rounding = 0
	}
}

func (p *program) addTermsAt(places int) {
	if p.top != nil {
		if top, ok := p.top.Ceil(places); ok {
			p.problem.SetCutoff(top)
		}
	}
	for i := 0; i < len(p.objective.terms) && p.running(i); i++ {
		p.addCost(p.objective.terms[i])
	}
	for i := 0; i < len(p.rows) && p.running(i); i++ {
		p.addRow(p.rows[i])
	}
}

// nameRows numbers the constraints that have no name.
func (p *program) nameRows() {
	for i := range p.rows {
		if p.rows[i].name == "" {
			p.rows[i].name = "constraint " + strconv.Itoa(i+1)
		}
	}
}

// reach returns the greatest magnitude of the product of a term's factors, or 1 if that is more.
func (p *program) reach(term monomial) float64 {
	reach := 1.0
	for _, f := range term.factors {
		c := &p.columns[f.column]
		reach *= float64(max(1, -c.first, c.first+int64(p.problem.Size(c.x)-1)))
	}
	return reach
}

// costNumbers is the costList of the objective and the soft constraints.
func (p *program) costNumbers(yield func(scan.Decimal, float64)) {
	for _, term := range p.objective.terms {
		yield(term.coefficient.Denoised(), p.reach(term))
	}
	for _, r := range p.rows {
		if r.weight != nil {
			yield(*r.weight, 1)
		}
	}
}

// addCost adds a term of the objective: as a table, unless it has many factors or is on a range.
func (p *program) addCost(term monomial) {
	const name = "objective"
	cost := fixed(term.coefficient.Denoised(), p.problem.Decimals())
	factors := term.factors
	if len(factors) > 2 {
		p.addClause(name, cost, p.falsified(factors)...)
		return
	}
	if len(factors) == 1 && p.isRange[p.columns[factors[0].column].x] {
		c := &p.columns[factors[0].column]
		if cost != 0 {
			p.addBounded(name, cost, constraint.Index(c.x, 0), constraint.Span{}, constraint.Near)
		}
		if c.first != 0 {
			p.addClause(name, times(cost, c.first))
		}
		return
	}
	if len(factors) == 2 && factors[0].column == factors[1].column {
		factors = factors[:1]
	}
	p.startScope()
	count := int64(1)
	for k, f := range factors {
		p.extendScope(p.columns[f.column].x)
		count *= int64(p.sizes[k])
	}
	if p.admitTable(count); !p.admitNumbers(count) {
		return
	}
	p.startTable()
	for values, more := make([]int, len(factors)), true; more; more = tuple.Next(p.sizes, values) {
		c := cost
		for k, f := range term.factors {
			value := p.columns[f.column].first + int64(values[min(k, len(values)-1)])
			if f.not {
				value = 1 - value
			}
			c = times(c, value)
		}
		p.costs = append(p.costs, c)
	}
	p.add(name, p.dense(p.sizes, p.costs), p.scope...)
}
