// Package andor searches over a tree decomposition. Once a variable has a
// value, its children's subtrees are independent: each is solved on its own,
// and what was learnt is cached under the values of its context (Marinescu and
// Dechter 2009). The bounds are computed beforehand, by mini-buckets, so
// a node costs a few table lookups.
package andor

import (
	"slices"

	"github.com/softac-go/softac/internal/network"
	"github.com/softac-go/softac/internal/network/dense"
	"github.com/softac-go/softac/internal/network/order"
	"github.com/softac-go/softac/internal/solver/buckets/bucket"
	"github.com/softac-go/softac/internal/solver/msac"
	"github.com/softac-go/softac/wcsp"
)

// A Search solves the subtrees of one decomposition.
type Search struct {
	levels     []level // by variable
	roots      []*level
	assignment []int
	carried    []wcsp.Cost // by message: its cost under the assignment
	room       int64       // the bytes that the caches may still take
	monitor    msac.Follower
	work       int
	aborted    bool
}

// A row reads a table along its last variable, with the others assigned.
type row struct {
	costs   []wcsp.Cost
	axes    []axis
	message int
	current []wcsp.Cost
}

type axis struct{ x, stride int }

func newRow(t dense.Table, sizes []int, message int) row {
	r := row{costs: t.Costs, message: message}
	stride := 1
	for k, x := range slices.Backward(t.Scope) {
		if k < len(t.Scope)-1 {
			r.axes = append(r.axes, axis{x, stride})
		}
		stride *= sizes[x]
	}
	return r
}

func (r *row) read(assignment []int, size int) []wcsp.Cost {
	start := 0
	for _, a := range r.axes {
		start += assignment[a.x] * a.stride
	}
	r.current = r.costs[start : start+size]
	return r.current
}

// newSearch lays out the levels.
func newSearch(tree *order.Tree, sizes []int, tables []dense.Table, room int64, monitor msac.Follower) *Search {
	n := len(sizes)
	s := &Search{levels: make([]level, n), assignment: make([]int, n), room: room, monitor: monitor}
	for _, x := range tree.Order {
		l := &s.levels[x]
		l.s, l.x, l.depth, l.weight = s, x, tree.Depth[x], l.weight+1
		l.own, l.estimates = make([]wcsp.Cost, sizes[x]), make([]wcsp.Cost, sizes[x])
		l.cache = newCache(tree.Context[x], sizes)
		l.walker = msac.NewWalker(l, func(a, b wcsp.Cost) bool { return a <= b })
		slices.SortStableFunc(l.children, func(a, b *level) int { return a.weight - b.weight })
		if p := tree.Parent(x); p >= 0 {
			s.levels[p].children, s.levels[p].weight = append(s.levels[p].children, l), s.levels[p].weight+l.weight
			l.revisited = len(tree.Context[x]) <= len(tree.Context[p])
		} else {
			s.roots = append(s.roots, l)
		}
	}
	for _, t := range tables {
		l := &s.levels[t.Scope[len(t.Scope)-1]]
		l.functions = append(l.functions, newRow(t, sizes, 0))
	}
	return s
}

// Tables returns the network's costs as tables whose scopes run from the root down.
func Tables(a *dense.Algebra, tree *order.Tree, n *network.Network) []dense.Table {
	tables := make([]dense.Table, 0, len(n.Unary)+len(n.Factors))
	for x, costs := range n.Unary {
		tables = append(tables, a.Unary(x, costs))
	}
	for _, f := range n.Factors {
		t, scope := a.Of(f), slices.Clone(f.Scope)
		if tree.RootFirst(scope); !slices.Equal(scope, t.Scope) {
			t = a.Sum(scope, []dense.Table{t})
		}
		tables = append(tables, t)
	}
	return tables
}

// New returns a search over such tables that is bounded by their
// mini-bucket messages.
func New(tree *order.Tree, sizes []int, tables []dense.Table, messages []bucket.Message, room int64, monitor msac.Follower) *Search {
	s := newSearch(tree, sizes, tables, room, monitor)
	s.carried = make([]wcsp.Cost, len(messages))
	for i, m := range messages {
		to := -1
		if len(m.Scope) == 0 {
			s.carried[i] = m.Costs[0]
		} else {
			to = m.Scope[len(m.Scope)-1]
			s.levels[to].messages = append(s.levels[to].messages, newRow(m.Table, sizes, i))
		}
		for x := m.From; x != to; x = tree.Parent(x) {
			s.levels[x].leaving = append(s.levels[x].leaving, int32(i))
			if x != m.From {
				s.levels[x].passing = append(s.levels[x].passing, int32(i))
			}
		}
	}
	return s
}

// Bound returns a lower bound on the whole problem.
func (s *Search) Bound() wcsp.Cost { return bound(s.roots) }

// Greedy gives each variable, from the roots down, its most promising value.
// If the messages are exact, that is an optimal assignment.
func (s *Search) Greedy() []int {
	for todo := slices.Clone(s.roots); len(todo) > 0; {
		l := todo[len(todo)-1]
		l.estimate()
		l.advance()
		l.assign(l.next)
		todo = append(todo[:len(todo)-1], l.children...)
	}
	return s.assignment
}

// Solve looks for the best assignment that costs less than limit. It returns
// nil if there is none; done is false if the monitor stopped it.
func (s *Search) Solve(limit wcsp.Cost) (assignment []int, done bool) {
	if solveAll(s.roots, 0, limit) >= limit {
		return nil, !s.aborted
	}
	for _, root := range s.roots {
		root.decode()
	}
	if s.aborted {
		return nil, false
	}
	return s.assignment, true
}
