package encode

import (
	"cmp"
	"iter"
	"slices"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/constraint/sweep"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/solver/learning/cdcl"
	"github.com/softac-go/softac/internal/solver/learning/global"
	"github.com/softac-go/softac/wcsp"
)

const (
	// mostListed is the most tuples of a function that are listed, if it has not stored them.
	mostListed = 1 << 14
	// mostSpelt is the most values of a variable that get a Boolean each for the sake of a
	// function that is evaluated.
	mostSpelt = 1 << 10
	// A table with up to fewTuples that cost more than the least is a clause for each.
	fewTuples = 8
)

// table adds a constraint that has no form of its own, in the way that suits its tuples.
func (e *encoder) table(c *model.Constraint) {
	f, scope := c.Function, c.Scope
	if t := c.Table(); t != nil {
		if fallback, sparse := t.Default(); sparse && e.sparse(scope, t, e.counted(fallback)) {
			return
		}
	}
	if costs := e.list(c); costs != nil && e.dense(scope, f.Sizes(), costs) {
		return
	}
	costs := global.Costs{Of: f.Cost}
	if own, ok := f.(constraint.Bounder); ok {
		costs.Least = func(values [][]int) int64 {
			least, _ := own.Bound(values)
			return least
		}
	}
	least, most := f.Range()
	e.evaluate(scope, least, most, costs)
}

// counted returns a cost, or 0 if only hard constraints count.
func (e *encoder) counted(cost int64) int64 {
	if e.HardOnly && cost != wcsp.Forbidden {
		return 0
	}
	return cost
}

// list returns the counted costs of all tuples, which must not be changed, or nil if there are too many.
func (e *encoder) list(c *model.Constraint) (costs []int64) {
	f := c.Function
	if t := c.Table(); t != nil && model.IsFull(t) {
		costs = t.Costs()
		if e.HardOnly {
			costs = slices.Clone(costs)
			for i, cost := range costs {
				costs[i] = e.counted(cost)
			}
		}
		e.s.Spend(4 * len(costs))
		return costs
	}
	if _, few := tuple.Count(f.Sizes(), mostListed); !few || e.Room < 0 && len(f.Sizes()) != 1 {
		return nil
	}
	for values, more := make([]int, len(f.Sizes())), true; more; more = tuple.Next(f.Sizes(), values) {
		if costs = append(costs, e.counted(f.Cost(values))); !e.s.Spend(30 + 10*len(values)) {
			return nil
		}
	}
	return costs
}

// sparse adds a table by the tuples that it lists, unless it is better taken as a dense one.
func (e *encoder) sparse(scope []int, t *wcsp.Table, fallback int64) bool {
	_, few := tuple.Count(t.Sizes(), mostListed)
	if few && len(scope) <= 2 || len(scope) > 1 && len(t.Costs())*(len(scope)+1) > e.Room {
		return false
	}
	costs := []int64{fallback}
	for _, c := range t.Costs() {
		costs = append(costs, e.counted(c))
	}
	tuples := func(yield func([]int, int64) bool) {
		for values, c := range t.Tuples() {
			if !yield(values, e.counted(c)) {
				return
			}
		}
	}
	switch least := slices.Min(costs); {
	case least == wcsp.Forbidden:
		e.require()
		return true
	case least == fallback:
		e.nogoods(scope, e.ladder(costs), tuples)
		return true
	case len(scope) == 1 || slices.Max(t.Sizes()) > max(mostSpelt, 2*len(costs)): // a diagram would read each value
		levels := e.ladder(costs)
		e.nogoods(scope, levels, tuples)
		e.oneOf(scope, tuples, levels.reached[levels.find(fallback)])
		return true
	}
	return e.s.Spend(200*len(scope)*len(costs)) && e.diagram(scope, sweep.Sparse(t.Sizes(), fallback, tuples))
}

// oneOf requires the variables to take one of the tuples, unless a literal holds.
func (e *encoder) oneOf(scope []int, tuples iter.Seq2[[]int, int64], unless cdcl.Lit) {
	clause, taken := []cdcl.Lit{unless}, make([]cdcl.Lit, len(scope))
	for values := range tuples {
		for k, a := range values {
			taken[k] = e.is(scope[k], a)
		}
		clause = append(clause, e.conjunction(taken))
		if !e.s.Spend(100 * len(scope)) {
			return
		}
	}
	e.require(clause...)
}

// dense adds a table with a cost for each tuple, unless there is no room for it.
func (e *encoder) dense(scope, sizes []int, costs []int64) bool {
	least, dear := slices.Min(costs), 0
	for _, c := range costs {
		if c != least {
			dear++
		}
	}
	switch {
	case !e.s.Spend(2 * len(costs)):
	case least == wcsp.Forbidden:
		e.require()
	case len(scope) == 1:
		e.unary(scope[0], costs)
	case len(scope) == 2 && dear > 4*(sizes[0]+sizes[1]) && e.comparison(scope, sizes, costs):
	case 4*min(dear, len(costs)-dear)+len(costs)/16 > e.Room:
		return false
	case dear <= fewTuples && (len(scope) > 2 || dear <= 1):
		e.nogoods(scope, e.ladder(costs), func(yield func([]int, int64) bool) {
			for i, values := 0, make([]int, len(sizes)); i < len(costs) && yield(values, costs[i]); i++ {
				tuple.Next(sizes, values)
			}
		})
	case len(scope) == 2:
		levels := e.ladder(costs)
		e.supports(scope[0], scope[1], levels, true, func(a, b int) int64 { return costs[a*sizes[1]+b] })
		e.supports(scope[1], scope[0], levels, false, func(b, a int) int64 { return costs[a*sizes[1]+b] })
	default:
		return e.s.Spend(40*len(costs)) && e.diagram(scope, sweep.Dense(sizes, costs))
	}
	return true
}

func (e *encoder) diagram(scope []int, d *sweep.Diagram) bool {
	if d == nil || d.Edges() > e.Room/roomPerEdge {
		return false
	}
	e.Paths(scope, d)
	return true
}

// nogoods adds a clause for each tuple that costs more than the least of the levels.
func (e *encoder) nogoods(scope []int, levels ladder, tuples iter.Seq2[[]int, int64]) {
	var clause []cdcl.Lit
	for values, c := range tuples {
		if c == levels.costs[0] || e.s.Stopped() {
			continue
		}
		clause = append(clause[:0], levels.reached[levels.find(c)])
		for k, a := range values {
			clause = append(clause, e.is(scope[k], a).Not())
		}
		e.require(clause...)
	}
}

// supports says, for each value of x and each cost, that y has a cheaper value or the cost is reached.
// Where it is shorter to name the values of y that have the cost, it does that if told to.
func (e *encoder) supports(x, y int, levels ladder, naming bool, cost func(a, b int) int64) {
	type cell struct {
		cost int64
		lit  cdcl.Lit
	}
	values := e.all(y)
	row := make([]cell, len(values))
	var clause []cdcl.Lit
	for a, is := range e.all(x) {
		if !e.s.Spend(40 * len(row)) {
			return
		}
		for b, l := range values {
			row[b] = cell{cost(a, b), l}
		}
		slices.SortStableFunc(row, func(c, d cell) int { return cmp.Compare(c.cost, d.cost) })
		clause = append(clause[:0], is.Not(), cdcl.True())
		for equal := range runs(row, func(c, d cell) bool { return c.cost == d.cost }) {
			clause[1] = levels.reached[levels.find(equal[0].cost)]
			named := 3*len(equal) <= len(clause)-2
			if !named && clause[1] != cdcl.True() {
				e.require(clause...)
			}
			for _, c := range equal {
				if clause = append(clause, c.lit); named && naming {
					e.require(clause[0], clause[1], c.lit.Not())
				}
			}
		}
	}
}

// evaluate adds a function that is asked for its cost, from least to most, as its variables get fixed.
func (e *encoder) evaluate(scope []int, least, most int64, costs global.Costs) {
	if e.HardOnly {
		most = least
	}
	distinct := slices.Compact(slices.Sorted(slices.Values(scope)))
	operands, places, values := make([]global.Operand, len(distinct)), make([]int, len(scope)), []int{}
	for i, x := range distinct {
		if e.variables[x].size <= mostSpelt {
			operands[i].Values = e.all(x)
		} else {
			operands[i].Var = e.integer(x, cdcl.Active)
		}
	}
	for k, x := range scope {
		places[k], _ = slices.BinarySearch(distinct, x)
	}
	e.Constant(least)
	e.Opaque = e.Opaque || least < most
	above := func(c int64) int64 { // the host reports a cost that is out of its range
		if c == wcsp.Forbidden {
			return c
		}
		return min(max(c, least), most) - least
	}
	own := global.Costs{Of: func(distinct []int) int64 {
		values = tuple.Gather(values[:0], distinct, places)
		return above(costs.Of(values))
	}}
	if left := make([][]int, len(scope)); costs.Least != nil {
		own.Least = func(distinct [][]int) int64 {
			for k, place := range places {
				left[k] = distinct[place]
			}
			return above(costs.Least(left))
		}
	}
	global.Function(e.s, operands, own, e.meter(1, most-least), e.guard)
}
