// Package lookahead solves small, dense problems of Boolean variables as weighted
// clauses, by branch and bound. Its bound is the weight of disjoint conflicts, which it
// finds at each node by unit propagation and failed literals (Li, Manyà and Planes 2007).
// It suits problems whose best solutions break many clauses, where learning from
// conflicts does not.
package lookahead

import (
	"slices"

	"github.com/softac-go/softac/internal/base/pack"
	"github.com/softac-go/softac/internal/network"
	"github.com/softac-go/softac/internal/solver"
)

// Each node copies all clauses, so there may be only so many.
const mostVariables, mostClauses = 256, 1 << 14

// New returns the solver of a network that suits it.
func New(task solver.Task, n *network.Network) *solver.Solver {
	if len(n.Unary) > mostVariables || len(n.Factors) > mostClauses || !n.IsBoolean(mostLiterals) {
		return nil
	}
	if !slices.ContainsFunc(n.Factors, func(f network.Factor) bool { return len(f.Scope) > 2 }) && task.Uses(solver.Quadratic) {
		return nil
	}
	return &solver.Solver{Work: func(host solver.Host) { work(task, n, host) }}
}

func work(task solver.Task, n *network.Network, host solver.Host) {
	clauses := clausesOf(n)
	if len(clauses) > mostClauses {
		return
	}
	s := newSearch(host, len(n.Unary), clauses, n.Constant, n.Top)
	tree := &solver.Exploration{Meter: s.meter, Space: s}
	tree.Keep(task.Memos, "look-ahead", basis(n, clauses), len(n.Unary), 2)
	tree.Run()
	host.Note(solver.LookAhead, "took "+solver.Counted(tree.Nodes, "node")+" on "+solver.Counted(len(clauses), "clause"))
}

// basis describes what the decisions of a memo refer to.
func basis(n *network.Network, clauses []clause) func(*pack.Writer) {
	return func(w *pack.Writer) {
		const layout = 1
		w.Number(layout, int64(len(n.Unary)), n.Constant)
		for _, c := range clauses {
			w.Number(c.weight, int64(c.size))
			for _, l := range c.all() {
				w.Int(int(l))
			}
		}
	}
}
