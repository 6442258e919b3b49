package delta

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
	// MostListed is the number of values up to which a variable may keep something for each.
	MostListed = 1 << 14
)

// A draft is a model's constraints sorted into the forms of a State. It is the
// constraint.Model of those that are nothing but counters.
type draft struct {
	sizes    []int
	constant int64
	unary    [][]wcsp.Cost // by variable; nil if it has none
	isListed []bool        // by variable: whether the model has something for each of its values anyway
	full     []table       // of two or more different variables
	others   []int32       // the constraints that track themselves
	counters
	bins
	definitions
	clusters

	highest   map[int]int64             // by derived load variable: the last index that the rules on it alone allow, if known
	loadOf    map[int]*model.Derivation // by derived load variable
	spelt     map[*wcsp.Table][]wcsp.Cost
	amounts   []Amount            // of the next counter
	block     []Amount            // that those of short counters are cut from
	different map[int][]wcsp.Cost // by size: the table that forbids equal values
	posting   int32               // the constraint that new counters belong to, or none
	unsuited  bool                // whether it needs more than counters
	work      int
	watch     *halt.Watch
}

// A table has a cost for each tuple of its scope.
type table struct {
	scope      []int
	costs      []wcsp.Cost
	constraint int32
}

// newDraft returns that of a model, or nil if spend says to stop.
func newDraft(m *model.Model, derivations []model.Derivation, clustered bool, spend func(effort int) bool, watch *halt.Watch) *draft {
	n := len(m.Sizes)
	d := &draft{sizes: m.Sizes, constant: m.Constant, unary: make([][]wcsp.Cost, n), isListed: make([]bool, n), spelt: map[*wcsp.Table][]wcsp.Cost{}, watch: watch}
	pay := func() bool {
		if d.work <= 1<<16 || spend == nil {
			return true
		}
		effort := 2 * d.work // as much again is to come
		d.work = 0
		return spend(effort)
	}
	covered := make([]bool, len(m.Constraints))
	d.loadOf, d.different = map[int]*model.Derivation{}, map[int][]wcsp.Cost{}
	for i := range m.Constraints {
		d.noteListed(&m.Constraints[i])
	}
	for i := range derivations {
		switch derivation := &derivations[i]; {
		case derivation.Loads != nil:
			d.loadOf[derivation.Var] = derivation
		case d.define(derivation):
			for _, c := range derivation.Covered {
				covered[c] = true
			}
		}
		if !pay() {
			return nil
		}
	}
	if clustered {
		d.cluster(m, covered)
		d.findCapacities(m)
	}
	for i := range m.Constraints {
		if !covered[i] {
			d.add(m, int32(i))
		}
		if !pay() {
			return nil
		}
	}
	return d
}

func (d *draft) noteListed(c *model.Constraint) {
	d.watch.Count(4)
	if isUnary(c) || c.Kind == model.AllDifferent {
		for _, x := range c.Scope {
			d.isListed[x] = true
		}
	}
}

func (d *draft) add(m *model.Model, i int32) {
	c := &m.Constraints[i]
	d.posting, d.work = i, d.work+200+50*len(c.Scope)
	switch t := c.Table(); {
	case isUnary(c):
		d.addUnary(c)
	case t != nil && len(c.Scope) == 2 && (c.Kind == model.Table || model.IsFull(t)) && d.addTable(c):
	case d.addDifferent(c):
	case c.Kind == model.Loads && d.addLoads(c):
	case d.post(c):
	case t != nil && d.addTable(c):
	default:
		d.others = append(d.others, i)
	}
}

// isUnary reports whether a constraint is kept as a cost for each value of its one variable. A table
// on a wide range is, if it has a cost for half of the values or more. A sum on a long range is not,
// since its counter also says how far it is from holding.
func isUnary(c *model.Constraint) bool {
	const shortRange = 64
	if len(c.Scope) != 1 {
		return false
	}
	size, t := c.Function.Sizes()[0], c.Table()
	return size <= MostListed && (c.Kind != model.Sum || size <= shortRange) || t != nil && len(t.Costs()) >= size/2
}

func (d *draft) addUnary(c *model.Constraint) {
	x := c.Scope[0]
	if d.unary[x] == nil {
		d.unary[x] = make([]wcsp.Cost, d.sizes[x])
	}
	for a, cost := range c.Costs() {
		d.unary[x][a] = arith.Add(d.unary[x][a], cost)
	}
	d.work += 4 * d.sizes[x]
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
	d.full, d.work = append(d.full, table{c.Scope, costs, d.posting}), d.work+2*count
	return true
}

// A mark is how much a draft had at some time.
type mark struct {
	constant                         int64
	counters, multiples, definitions int
}

func (d *draft) mark() mark {
	return mark{d.constant, len(d.counter), len(d.multiples), len(d.definition)}
}

// rollBack takes back what has turned out to be unsuited.
func (d *draft) rollBack(m mark) {
	d.constant, d.unsuited = m.constant, false
	d.counter, d.about, d.amounts, d.multiples = d.counter[:m.counters], d.about[:m.counters], d.amounts[:0], d.multiples[:m.multiples]
	d.definition, d.recipes = d.definition[:m.definitions], d.recipes[:m.definitions]
}

// post adds a constraint as counters, if that is all that it is.
func (d *draft) post(c *model.Constraint) bool {
	switch c.InnerKind() {
	case model.Definition, model.Automaton, model.Tasks, model.Route, model.Vehicles: // which would be dear to post in vain
		return false
	case model.Table, model.Opaque:
		if len(c.Scope) > 0 {
			return false
		}
	}
	before := d.mark()
	if (d.addStep(c) || c.Post(d)) && !d.unsuited {
		return true
	}
	d.rollBack(before)
	return false
}

// addStep adds a soft sum that costs the same however far it misses, and reports whether the constraint
// is one. The miss of a span, less that of a span which is wider by 1, is 1 outside it and 0 within.
func (d *draft) addStep(c *model.Constraint) bool {
	f, _ := c.Function.(*constraint.Bounded)
	if f == nil || f.Demand == constraint.Near || f.Weight == wcsp.Forbidden {
		return false
	}
	sum, weight := constraint.Bounding(c.OnScope(f.Form), f.Span), f.Weight
	if f.Demand == constraint.Outside {
		d.constant, weight = d.constant+weight, -weight
	}
	d.Sum(weight, sum)
	sum.Lower, sum.Upper = max(sum.Lower, -unbounded)-1, min(sum.Upper, unbounded)+1
	if all := f.Form.Span(func(k int) int { return d.sizes[c.Scope[k]] }); all.Low+1 < f.Span.Low || all.High-1 > f.Span.High {
		d.Sum(-weight, sum)
	}
	return true
}

// Constant implements constraint.Model.
func (d *draft) Constant(cost int64) { d.constant += cost }

// Clause implements constraint.Model, with a count of the true conditions.
func (d *draft) Clause(weight int64, conditions ...constraint.Condition) {
	lower := int64(1)
	for _, c := range conditions {
		adds := int64(1)
		if c.Op == run.NotEqual {
			adds, lower = -1, lower-1
		}
		d.unsuited = d.unsuited || c.Op > run.NotEqual || c.Value < 0 || c.Value >= d.sizes[c.Var]
		d.addAmount(c.Var, c.Value, adds)
	}
	d.addCounter(weight, lower, unbounded)
	d.about[len(d.about)-1].clause = true
}

// Sum implements constraint.Model.
func (d *draft) Sum(weight int64, sum constraint.Sum) {
	for _, a := range sum.Amounts {
		d.addAmount(a.Var, a.Value, a.Amount)
	}
	for _, m := range sum.Multiples {
		d.multiples = halt.Append(d.watch, d.multiples, m)
		d.unsuited = d.unsuited || max(m.Factor, -m.Factor) > math.MaxInt32
	}
	d.unsuited = d.unsuited || len(sum.If) > 0
	d.addCounter(weight, sum.Lower, sum.Upper)
}

// addAmount adds one to the next counter.
func (d *draft) addAmount(x, a int, adds int64) {
	d.unsuited = d.unsuited || d.sizes[x] > MostListed && !d.isListed[x] || max(adds, -adds) > math.MaxInt32
	d.amounts = halt.Append(d.watch, d.amounts, Amount{int32(x), int32(a), int32(adds)})
}

// takeAmounts returns a copy of those of the next counter, and starts the one after it.
func (d *draft) takeAmounts() []Amount {
	const blockSize = 1 << 12
	n := len(d.amounts)
	if n > cap(d.block)-len(d.block) {
		d.block = make([]Amount, 0, max(n, min(blockSize, 16+len(d.counter))))
	}
	d.block, d.amounts = append(d.block, d.amounts...), d.amounts[:0]
	return slices.Clip(d.block[len(d.block)-n:])
}

func byVariable(a, b Amount) int { return int(a.Var - b.Var) }

// addCounter adds that of the addends since the last one.
func (d *draft) addCounter(weight, lower, upper int64) {
	lower, upper = max(-unbounded, min(lower, unbounded)), max(-unbounded, min(upper, unbounded))
	i := int32(len(d.counter))
	d.counter = halt.Append(d.watch, d.counter, counter{sum: -lower, width: upper - lower, weight: weight})
	d.about = halt.Append(d.watch, d.about, aboutCounter{amounts: d.takeAmounts(), endMultiples: int32(len(d.multiples)), constraint: d.posting})
	amounts, multiples := d.Addends(i)
	d.watch.Count(10 + len(amounts) + len(multiples))
	d.work += 100 + 20*len(amounts)
	if !slices.IsSortedFunc(amounts, byVariable) {
		slices.SortStableFunc(amounts, byVariable)
		d.watch.Count(16 * len(amounts))
	}
	if weight != wcsp.Forbidden {
		return
	}
	total, least, most := 0.0, int64(math.MaxInt32), int64(0)
	for _, a := range amounts {
		total, least, most = total+math.Abs(float64(a.Adds)), min(least, int64(a.Adds)), max(most, int64(a.Adds))
	}
	for _, m := range multiples {
		total += math.Abs(float64(m.Factor))
	}
	about := &d.about[i]
	about.unit = float32(float64(len(amounts)+len(multiples)+1) / (total + 1))
	about.capacity = len(multiples) == 0 && least > 0 && upper < unbounded
	about.exclusive = about.capacity && most == least && most == upper
	d.counter[i].weight, d.counter[i].rate = 0, about.unit
}

// AllDifferent implements constraint.Model, with a count of each symbol.
func (d *draft) AllDifferent(vars []int, symbols constraint.Symbols) {
	positions := make([]int, len(vars))
	for k := range positions {
		positions[k] = k
	}
	slices.SortFunc(positions, func(j, k int) int { return vars[j] - vars[k] })
	var takers [][]Amount // by symbol
	for _, k := range positions {
		d.watch.Count(4 * len(symbols[k]))
		for a, symbol := range symbols[k] {
			takers = append(takers, make([][]Amount, max(0, symbol+1-len(takers)))...)
			takers[symbol] = halt.Append(d.watch, takers[symbol], Amount{int32(vars[k]), int32(a), 1})
		}
	}
	for symbol, amounts := range takers {
		d.amounts, takers[symbol] = append(d.amounts, amounts...), nil
		d.addCounter(wcsp.Forbidden, -unbounded, 1)
	}
}

// addDifferent adds an all-different on two variables as a pair, if it can share its table with the
// like. The edges of a graph to colour would otherwise take a counter for each colour.
func (d *draft) addDifferent(c *model.Constraint) bool {
	const mostValues = 1 << 10
	if c.Kind != model.AllDifferent || !c.IsPair() {
		return false
	}
	size := d.sizes[c.Scope[0]]
	if size != d.sizes[c.Scope[1]] || size > mostValues || !c.Symbols().AreIndexes() {
		return false
	}
	if d.different[size] == nil {
		d.different[size] = make([]wcsp.Cost, size*size)
		for a := range size {
			d.different[size][a*size+a] = wcsp.Forbidden
		}
	}
	d.watch.Count(4 * size)
	d.full, d.work = append(d.full, table{c.Scope, d.different[size], d.posting}), d.work+8*size
	return true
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

// stridesOf returns how far apart a table has the values of each variable of its scope.
func stridesOf(sizes, scope []int) []int {
	strides, stride := tuple.Gather(nil, sizes, scope), 1
	for k, size := range slices.Backward(strides) {
		strides[k], stride = stride, stride*size
	}
	return strides
}
