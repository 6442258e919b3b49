package local

import (
	"math"
	"slices"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/constraint/sweep"
	"github.com/softac-go/softac/internal/network"
	"github.com/softac-go/softac/internal/run"
	"github.com/softac-go/softac/wcsp"
)

const (
	// mostCells is the size up to which a sparse table is spelt out.
	mostCells = 1 << 16
	// mostListed is the number of values up to which a variable may keep something for each.
	mostListed = 1 << 14
)

// A draft is a problem's terms sorted into the forms of a state. It is the
// constraint.Model of the terms that are nothing but counters.
type draft struct {
	sizes    []int
	sign     int64
	constant int64
	unary    [][]wcsp.Cost // by variable; nil if it has none
	symbols  [][]int32     // as a variable has them
	counters []counter
	tables   []table // of two or more different variables
	formulas []formula
	others   []wcsp.Term

	spelt    map[*wcsp.Table][]wcsp.Cost
	unsuited bool // whether the term being posted needs more than counters
	work     int
	watch    *halt.Watch
}

// A table has a cost for each tuple of its scope, times the sign.
type table struct {
	scope []int
	costs []wcsp.Cost
}

func newDraft(p *wcsp.Problem, watch *halt.Watch) *draft {
	n := p.NumVariables()
	d := &draft{sizes: make([]int, n), sign: network.Sign(p), unary: make([][]wcsp.Cost, n), symbols: make([][]int32, n), spelt: map[*wcsp.Table][]wcsp.Cost{}, watch: watch}
	for x := range n {
		d.sizes[x] = p.Size(x)
	}
	return d
}

func (d *draft) add(term wcsp.Term) {
	d.work += 200 + 100*len(term.Scope)
	t, isTable := term.Function.(*wcsp.Table)
	if inverse, ok := term.Function.(*constraint.Inverse); ok {
		d.addInverse(inverse, term.Scope)
	}
	definition, isDefinition := term.Function.(*constraint.Definition)
	switch {
	case isDefinition:
		d.formulas = append(d.formulas, formula{definition, term.Scope, false})
	case len(term.Scope) == 1 && (d.sizes[term.Scope[0]] <= mostListed || isTable && isMostlyListed(t)):
		d.addUnary(term.Scope[0], term.Function)
	case isTable && len(term.Scope) == 2 && !isClause(t) && d.addTable(t, term.Scope):
	case d.post(term):
	case isTable && d.addTable(t, term.Scope):
	default:
		d.others = append(d.others, term)
	}
}

// isClause reports whether a table was written as one.
func isClause(t *wcsp.Table) bool {
	fallback, sparse := t.Default()
	return sparse && fallback == 0 && len(t.Costs()) == 1
}

// isMostlyListed reports whether a table on one variable has a cost for half of the values or more.
func isMostlyListed(t *wcsp.Table) bool { return len(t.Costs()) >= t.Sizes()[0]/2 }

func (d *draft) addUnary(x int, f wcsp.Function) {
	if d.unary[x] == nil {
		d.unary[x] = make([]wcsp.Cost, d.sizes[x])
	}
	value := make([]int, 1)
	for a, c := range d.unary[x] {
		value[0] = a
		d.unary[x][a] = arith.Add(c, arith.Scale(f.Cost(value), d.sign))
	}
	d.work += 8 * d.sizes[x]
}

func (d *draft) addTable(t *wcsp.Table, scope []int) bool {
	fallback, sparse := t.Default()
	count, small := tuple.Count(t.Sizes(), max(mostCells, len(t.Costs())))
	if !small || len(scope) < 2 || !distinct(scope) {
		return false
	}
	costs := t.Costs()
	if sparse || d.sign < 0 {
		if costs = d.spelt[t]; costs == nil {
			costs = slices.Repeat([]wcsp.Cost{arith.Scale(fallback, d.sign)}, count)
			for values, c := range t.Tuples() {
				costs[tuple.Index(t.Sizes(), values)] = arith.Scale(c, d.sign)
			}
			d.spelt[t] = costs
		}
	}
	d.tables, d.work = append(d.tables, table{scope, costs}), d.work+2*count
	return true
}

// post adds a term as counters, if that is all that it is.
func (d *draft) post(term wcsp.Term) bool {
	constant, counters := d.constant, len(d.counters)
	if postable(term) && network.Post(d, term, d.sign) && !d.unsuited {
		return true
	}
	d.constant, d.counters, d.unsuited = constant, d.counters[:counters], false
	return false
}

// postable reports whether a term may be counters, and is not dear to post in vain.
func postable(term wcsp.Term) bool {
	switch f := network.Recognise(term.Function).(type) {
	case *constraint.Cumulative, *constraint.Circuit, *constraint.Automaton:
		return false
	case *constraint.Conditional:
		return postable(wcsp.Term{Function: f.Inner})
	case constraint.Poster:
		return true
	}
	return len(term.Scope) == 0
}

// Constant implements constraint.Model.
func (d *draft) Constant(cost int64) { d.constant += cost }

// Clause implements constraint.Model, with a count of the true conditions.
func (d *draft) Clause(weight int64, conditions ...constraint.Condition) {
	sum := constraint.Sum{Amounts: make([]constraint.Amount, len(conditions)), Lower: 1, Upper: unbounded}
	for i, c := range conditions {
		sum.Amounts[i] = constraint.Amount{Var: c.Var, Value: c.Value, Amount: 1}
		if c.Op == run.NotEqual {
			sum.Amounts[i].Amount, sum.Lower = -1, sum.Lower-1
		}
		d.unsuited = d.unsuited || c.Op > run.NotEqual || c.Value < 0 || c.Value >= d.sizes[c.Var]
	}
	d.Sum(weight, sum)
	d.counters[len(d.counters)-1].clause = true
}

// Sum implements constraint.Model.
func (d *draft) Sum(weight int64, sum constraint.Sum) {
	d.watch.Count(10 + len(sum.Amounts) + len(sum.Multiples))
	c := counter{
		lower: max(sum.Lower, -unbounded), upper: min(sum.Upper, unbounded), weight: weight, definition: -1,
		addends: &addends{amounts: make([]amount, len(sum.Amounts)), multiples: sum.Multiples},
	}
	total, largest := 0.0, int64(0)
	for i, a := range sum.Amounts {
		c.amounts[i] = amountOf(a.Var, a.Value, a.Amount)
		d.unsuited = d.unsuited || d.sizes[a.Var] > mostListed && d.unary[a.Var] == nil && d.symbols[a.Var] == nil
		total, largest = total+math.Abs(float64(a.Amount)), max(largest, a.Amount, -a.Amount)
	}
	for _, m := range sum.Multiples {
		total, largest = total+math.Abs(float64(m.Factor)), max(largest, m.Factor, -m.Factor)
	}
	d.unsuited = d.unsuited || largest > math.MaxInt32 || len(sum.If) > 0
	if weight == wcsp.Forbidden {
		c.unit = float64(len(sum.Amounts)+len(sum.Multiples)+1) / (total + 1)
		c.weight, c.rate = 0, c.unit
	}
	d.counters, d.work = append(d.counters, c), d.work+100+40*len(sum.Amounts)
}

// AllDifferent implements constraint.Model, with a count of each symbol.
func (d *draft) AllDifferent(vars []int, symbols constraint.Symbols) {
	var takers [][]constraint.Amount // by symbol, in the order of the variables' indexes
	positions := make([]int, len(vars))
	for k := range positions {
		positions[k] = k
	}
	slices.SortFunc(positions, func(j, k int) int { return vars[j] - vars[k] })
	for _, k := range positions {
		d.watch.Count(len(symbols[k]))
		x, counters := vars[k], make([]int32, len(symbols[k]))
		for a, symbol := range symbols[k] {
			takers = append(takers, make([][]constraint.Amount, max(0, symbol+1-len(takers)))...)
			takers[symbol] = halt.Append(d.watch, takers[symbol], constraint.Amount{Var: x, Value: a, Amount: 1})
			counters[a] = int32(len(d.counters) + symbol)
		}
		if d.symbols[x] == nil && !d.unsuited {
			d.symbols[x] = counters
		}
	}
	for _, amounts := range takers {
		d.Sum(wcsp.Forbidden, constraint.Sum{Amounts: amounts, Lower: -unbounded, Upper: 1})
	}
}

// NewVar implements constraint.Model. A term that needs it is tracked instead.
func (d *draft) NewVar(int) int {
	d.unsuited = true
	return 0
}

// Disjoint implements constraint.Model, like NewVar.
func (d *draft) Disjoint(int, int64, int, int64, ...constraint.Condition) { d.unsuited = true }

// Cumulative implements constraint.Model, like NewVar.
func (d *draft) Cumulative([]constraint.Job, int64) { d.unsuited = true }

// Circuit implements constraint.Model, like NewVar.
func (d *draft) Circuit([]int) { d.unsuited = true }

// Paths implements constraint.Model, like NewVar.
func (d *draft) Paths([]int, *sweep.Diagram, int64) { d.unsuited = true }
