package local

import (
	"math"
	"slices"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/constraint/sweep"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/run"
	"github.com/softac-go/softac/wcsp"
)

const (
	// mostCells is the size up to which a sparse table is spelt out.
	mostCells = 1 << 16
	// mostListed is the number of values up to which a variable may keep something for each.
	mostListed = 1 << 14
)

// A draft is a model's constraints sorted into the forms of a state. It is the
// constraint.Model of those that are nothing but counters.
type draft struct {
	sizes       []int
	constant    int64
	unary       [][]wcsp.Cost // by variable; nil if it has none
	symbols     [][]int32     // as a variable has them
	counters    []counter
	tables      []table // of two or more different variables
	definitions []definition
	others      []*model.Constraint

	spelt    map[*wcsp.Table][]wcsp.Cost
	unsuited bool // whether the constraint being posted needs more than counters
	work     int
	watch    *halt.Watch
}

// A table has a cost for each tuple of its scope.
type table struct {
	scope []int
	costs []wcsp.Cost
}

// newDraft returns that of a model, or nil if spend says to stop.
func newDraft(m *model.Model, spend func(effort int) bool, watch *halt.Watch) *draft {
	n := len(m.Sizes)
	d := &draft{sizes: m.Sizes, constant: m.Constant, unary: make([][]wcsp.Cost, n), symbols: make([][]int32, n), spelt: map[*wcsp.Table][]wcsp.Cost{}, watch: watch}
	pay := func() bool {
		if d.work <= spendEvery {
			return true
		}
		effort := 2 * d.work // as much again is to come
		d.work = 0
		return spend(effort)
	}
	derivations := m.Definitions(watch).List
	covered := make([]bool, len(m.Constraints))
	for i := range derivations {
		for _, c := range derivations[i].Covered {
			covered[c] = true
		}
	}
	for i := range m.Constraints {
		if !covered[i] {
			d.add(&m.Constraints[i])
		}
		if !pay() {
			return nil
		}
	}
	for i := range derivations {
		if !d.define(&derivations[i]) {
			for _, c := range derivations[i].Covered {
				d.add(&m.Constraints[c])
			}
		}
		if !pay() {
			return nil
		}
	}
	return d
}

func (d *draft) add(c *model.Constraint) {
	d.work += 200 + 100*len(c.Scope)
	switch t := c.Table(); {
	case len(c.Scope) == 1 && (d.sizes[c.Scope[0]] <= mostListed || t != nil && isMostlyListed(t)):
		d.addUnary(c)
	case t != nil && len(c.Scope) == 2 && (c.Kind == model.Table || model.IsFull(t)) && d.addTable(c):
	case d.post(c):
	case t != nil && d.addTable(c):
	default:
		d.others = append(d.others, c)
	}
}

// isMostlyListed reports whether a table on one variable has a cost for half of the values or more.
func isMostlyListed(t *wcsp.Table) bool { return len(t.Costs()) >= t.Sizes()[0]/2 }

func (d *draft) addUnary(c *model.Constraint) {
	x := c.Scope[0]
	if d.unary[x] == nil {
		d.unary[x] = make([]wcsp.Cost, d.sizes[x])
	}
	for a, cost := range c.Costs() {
		d.unary[x][a] = arith.Add(d.unary[x][a], cost)
	}
	d.work += 8 * d.sizes[x]
}

func (d *draft) addTable(c *model.Constraint) bool {
	t := c.Table()
	count, small := tuple.Count(t.Sizes(), max(mostCells, len(t.Costs())))
	if !small || len(c.Scope) < 2 || !c.IsDistinct() {
		return false
	}
	costs := t.Costs()
	if !model.IsFull(t) {
		if d.spelt[t] == nil {
			d.spelt[t] = c.Costs()
		}
		costs = d.spelt[t]
	}
	d.tables, d.work = append(d.tables, table{c.Scope, costs}), d.work+2*count
	return true
}

// post adds a constraint as counters, if that is all that it is.
func (d *draft) post(c *model.Constraint) bool {
	switch c.InnerKind() {
	case model.Definition, model.Automaton, model.Tasks, model.Route: // which would be dear to post in vain
		return false
	case model.Table, model.Opaque:
		if len(c.Scope) > 0 {
			return false
		}
	}
	constant, counters := d.constant, len(d.counters)
	if c.Post(d) && !d.unsuited {
		return true
	}
	d.constant, d.counters, d.unsuited = constant, d.counters[:counters], false
	return false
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

// NewVar implements constraint.Model. A constraint that needs it is tracked instead.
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
func (d *draft) Paths([]int, *sweep.Diagram) { d.unsuited = true }
