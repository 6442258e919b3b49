package tree

import (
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

// keep has the effort so far and the weights of the functions outlast the search.
func (e *exploration) keep() {
	const mostCounted = 1 << 60
	basis := func(w *pack.Writer) {
		for f := range e.from.NumFunctions() {
			pack.List(w, e.from.Scope(f))
		}
	}
	r := e.Memos.Keep("tree", basis, func(w *pack.Writer) {
		w.Number(e.spent)
		pack.List(w, branch.Failures(e.branchers))
	})
	if r != nil {
		e.spent = r.Number(0, mostCounted)
		e.branchers[0].Recall(pack.ReadList[int64](r, 0, mostCounted))
	}
}
