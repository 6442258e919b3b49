package tree

import (
	"math"

	"github.com/softac-go/softac/internal/base/pack"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/msac/branch"
)

// Left returns the nodes that are still to be searched. Call it, like Replace, while
// Work is in a call of Spend or Starved, or has returned.
func (s *Search) Left() []solver.Node {
	if s.current == nil || s.current.spaces[0].Unsound() { // the nodes that it closed do not count
		return s.Open
	}
	return s.current.tree.Open()
}

// Replace has the search go on with other nodes.
func (s *Search) Replace(open []solver.Node) {
	if s.Open = open; s.current != nil {
		s.current.tree.Replace(open)
	}
}

// pending is msac.Tree.Pending for the whole search. The first walk of a resumed one
// starts deep down, below the branches that it has inherited as open nodes.
func (e *exploration) pending() int {
	if e.inherited == 0 {
		return e.tree.Pending()
	}
	return min(e.earlierPending, min(e.tree.Pending(), math.MaxInt32-e.inherited)+e.inherited-1)
}

// keep has the effort so far and the weights of the functions outlast the search.
func (e *exploration) keep() {
	const mostCounted = 1 << 60
	basis := func(w *pack.Writer) {
		for f := range e.from.NumFunctions() {
			pack.List(w, e.from.Scope(f))
		}
	}
	r := e.Memos.Keep("tree", basis, func(w *pack.Writer) {
		w.Number(e.spent, int64(min(e.pending(), math.MaxInt32)))
		pack.List(w, branch.Failures(e.branchers))
	})
	if r != nil {
		e.spent, e.earlierPending, e.inherited = r.Number(0, mostCounted), r.Int(0, math.MaxInt32), len(e.Open)
		e.branchers[0].Recall(pack.ReadList[int64](r, 0, mostCounted))
	}
}
