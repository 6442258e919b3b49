package encode

import (
	"cmp"
	"slices"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/constraint/sweep"
	"github.com/softac-go/softac/internal/solver/learning/cdcl"
	"github.com/softac-go/softac/internal/solver/learning/global"
	"github.com/softac-go/softac/wcsp"
)

// roomPerEdge is about the literals that an edge of a diagram takes, with its Boolean.
const roomPerEdge = 16

// An arc is an edge, and the value that it reads.
type arc struct {
	sweep.Edge
	value int
}

// Paths implements constraint.Model. Each node and each bundle of parallel edges gets a Boolean,
// so that clauses remove every value that is on no path.
func (e *encoder) Paths(vars []int, diagram *sweep.Diagram) {
	root, cost := diagram.Root()
	switch {
	case cost == wcsp.Forbidden:
		e.require()
		return
	case diagram.Edges() > e.Room/roomPerEdge:
		e.evaluatePaths(vars, diagram)
		return
	}
	e.Room -= diagram.Edges() * roomPerEdge / 2 // the clauses take the rest
	e.Constant(cost)
	nodes := slices.Repeat([]cdcl.Lit{cdcl.False()}, diagram.Nodes())
	nodes[root] = e.guard
	for k := 0; k < len(vars) && !e.s.Stopped(); k++ {
		var arcs []arc
		for a := range e.variables[vars[k]].size {
			for _, edge := range diagram.Reading(k, a) {
				if e.HardOnly {
					edge.Cost = 0
				}
				arcs = append(arcs, arc{edge, a})
			}
		}
		first, end := diagram.Layer(k)
		e.layer(vars[k], arcs, nodes, first, end)
	}
}

// layer encodes the arcs that read x and leave the nodes from first to end-1. It gives literals
// to the nodes that they enter.
func (e *encoder) layer(x int, arcs []arc, nodes []cdcl.Lit, first, end int) {
	e.s.Effort += 150 * int64(len(arcs))
	slices.SortStableFunc(arcs, func(a, b arc) int {
		return cmp.Or(cmp.Compare(a.To, b.To), cmp.Compare(a.From, b.From), cmp.Compare(a.Cost, b.Cost))
	})
	leaving, reading := make([][]cdcl.Lit, end-first), make([][]cdcl.Lit, e.variables[x].size)
	var costs []int64
	var bundles []cdcl.Lit
	for entering := range runs(arcs, func(a, b arc) bool { return a.To == b.To }) {
		before := len(bundles)
		for bundle := range runs(entering, func(a, b arc) bool { return a.Edge == b.Edge }) {
			taken, from := e.s.NewBool(), int(bundle[0].From)
			clause := []cdcl.Lit{taken.Not()}
			for _, a := range bundle {
				clause, reading[a.value] = append(clause, e.is(x, a.value)), append(reading[a.value], taken)
			}
			if len(bundle) < len(reading) {
				e.require(clause...)
			}
			e.s.AddClause(taken.Not(), nodes[from])
			leaving[from-first] = append(leaving[from-first], taken)
			bundles, costs = append(bundles, taken), append(costs, bundle[0].Cost)
		}
		if nodes[entering[0].To] = e.guard; len(entering) < len(arcs) {
			nodes[entering[0].To], _ = e.union(bundles[before:])
		}
	}
	for i, literals := range leaving {
		e.require(append(literals, nodes[first+i].Not())...)
	}
	for a, literals := range reading {
		e.require(append(literals, e.is(x, a).Not())...)
	}
	if levels := e.ladder(costs); len(levels.costs) > 1 {
		at := make([][]cdcl.Lit, len(levels.costs))
		for i, taken := range bundles {
			k := levels.find(costs[i])
			e.require(taken.Not(), levels.reached[k])
			at[k] = append(at[k], taken)
		}
		for k, literals := range at[:len(at)-1] {
			e.require(append(literals, levels.reached[k].Not(), levels.reached[k+1])...)
		}
	}
}

// evaluatePaths adds a diagram that is too large for clauses.
func (e *encoder) evaluatePaths(vars []int, diagram *sweep.Diagram) {
	root, rootCost := diagram.Root()
	distances := make([]int64, diagram.Nodes())
	// shortest returns the least cost of a path times a sign, among the values that allowed returns.
	shortest := func(sign int64, allowed func(k int) (first, end int)) int64 {
		sweep.Fill(distances[1:], wcsp.Forbidden)
		for k := range slices.Backward(vars) {
			for a, end := allowed(k); a < end; a++ {
				for _, edge := range diagram.Reading(k, a) {
					distances[edge.From] = min(distances[edge.From], arith.Add(distances[edge.To], sign*edge.Cost))
				}
				e.s.Effort += int64(3 * len(diagram.Reading(k, a)))
			}
		}
		return arith.Add(distances[root], sign*rootCost)
	}
	every := func(k int) (first, end int) { return 0, e.variables[vars[k]].size }
	least := shortest(1, every)
	if least == wcsp.Forbidden {
		e.require()
		return
	}
	e.evaluate(vars, least, -shortest(-1, every), global.Costs{Of: func(values []int) int64 {
		return shortest(1, func(k int) (first, end int) { return values[k], values[k] + 1 })
	}})
}

// A ladder charges for the greatest of some costs that is reached.
type ladder struct {
	costs   []int64 // finite, distinct and in order
	reached []cdcl.Lit
}

// ladder returns one that has the least of the costs for certain.
func (e *encoder) ladder(costs []int64) ladder {
	e.s.Effort += 40 * int64(len(costs))
	l := ladder{costs: slices.DeleteFunc(slices.Clone(costs), func(c int64) bool { return c == wcsp.Forbidden })}
	slices.Sort(l.costs)
	l.costs = slices.Compact(l.costs)
	for k, c := range l.costs {
		if k == 0 {
			e.Constant(c)
			l.reached = append(l.reached, cdcl.True())
			continue
		}
		l.reached = append(l.reached, e.s.NewBool())
		e.s.AddClause(l.reached[k].Not(), l.reached[k-1])
		e.charge(c-l.costs[k-1], l.reached[k])
		e.Room -= roomPerEdge
	}
	l.reached = append(l.reached, cdcl.False())
	return l
}

// find returns the place in reached of one of the ladder's costs, or of Forbidden.
func (l ladder) find(cost int64) int {
	k, _ := slices.BinarySearch(l.costs, cost)
	return k
}
