package andor

import (
	"slices"

	"github.com/softac-go/softac/internal/dense"
	"github.com/softac-go/softac/internal/order"
	"github.com/softac-go/softac/internal/tuple"
	"github.com/softac-go/softac/wcsp"
)

// WithDolls returns a search over oriented tables that is to be bounded by
// Russian dolls (Verfaillie et al. 1996): see Search.Nest.
func WithDolls(tree *order.Tree, sizes []int, tables []dense.Table, room int64, monitor Monitor) *Search {
	padded := make([]int, len(sizes))
	for x, size := range sizes {
		padded[x] = size + 1
	}
	tables = slices.Clone(tables)
	for i, t := range tables {
		tables[i] = withAbsence(t, sizes, padded)
	}
	s := newSearch(tree, sizes, padded, tables, room, monitor)
	copy(s.assignment, sizes)
	return s
}

// withAbsence gives each variable of a table one more value, which stands for
// whichever of the others costs least.
func withAbsence(t dense.Table, sizes, padded []int) dense.Table {
	shape, old := tuple.Gather(nil, padded, t.Scope), tuple.Gather(nil, sizes, t.Scope)
	count := 1
	for _, size := range shape {
		count *= size
	}
	costs, at := make([]wcsp.Cost, count), make([]int, len(shape))
	for i := range costs {
		k, stride := len(at)-1, 1
		for ; k >= 0 && at[k] < old[k]; k-- {
			stride *= shape[k]
		}
		if k < 0 {
			costs[i] = t.Costs[tuple.Index(old, at)]
		} else {
			costs[i] = dense.Infinite
			for a := 1; a <= old[k]; a++ {
				costs[i] = min(costs[i], costs[i-a*stride])
			}
		}
		tuple.Next(shape, at)
	}
	return dense.Table{Scope: t.Scope, Costs: costs}
}

// Nest solves every subtree, from the leaves up, with the variables above it
// absent. Each optimum is a bound for all the later searches that enter that
// subtree, and its solution is their first guess. After each, Nest reports a
// lower bound on the whole problem, and is given the cost that a solution must
// be below. It returns false if the monitor stopped it.
func (s *Search) Nest(report func(bound wcsp.Cost) (limit wcsp.Cost)) bool {
	var total wcsp.Cost
	for _, x := range s.tree.Order {
		l, limit := &s.levels[x], report(total)
		l.share = bound(l.children)
		others := total - l.share
		l.floor = l.solve(limit - others).cost
		if total = add(others, l.floor); total >= limit {
			break
		}
		if l.decode(); s.aborted {
			break
		}
		l.remember()
	}
	return !s.aborted
}

// remember makes the subtree's assignment the guide.
func (l *level) remember() {
	l.s.guide[l.x] = l.s.assignment[l.x]
	for _, child := range l.children {
		child.remember()
	}
}
