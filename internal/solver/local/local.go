// Package local is local search on whole assignments, which may break hard
// constraints. Weights on the broken ones lead it to a solution, and simulated
// annealing then lowers the cost.
//
// It counts a node for each 1,024 moves that it tries.
package local

import (
	"slices"

	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/space"
	"github.com/softac-go/softac/wcsp"
)

// New returns the solver of a problem that has named constraints or long clauses.
// Presolve would only blur those.
func New(task solver.Task) *solver.Solver {
	p := task.Problem
	if onlyTables(p) {
		return nil
	}
	return &solver.Solver{Share: 8, Least: 0.5, Work: func(host solver.Host) { work(host, p, 0, task.Seed) }}
}

// NewOnRoot returns the solver of any other problem, once that is reduced.
func NewOnRoot(task solver.Task, root *space.Root) *solver.Solver {
	if !onlyTables(task.Problem) {
		return nil
	}
	n := root.Network
	return &solver.Solver{Share: 1, Least: 1.0 / 8, Work: func(host solver.Host) { work(host, n.Problem(), n.Constant, task.Seed) }}
}

func onlyTables(p *wcsp.Problem) bool {
	return !slices.ContainsFunc(p.Terms(), func(term wcsp.Term) bool {
		t, isTable := term.Function.(*wcsp.Table)
		return len(term.Scope) > 1 && !isTable || len(term.Scope) > 2 && isClause(t)
	})
}

// work searches p, whose costs are the host's less an offset.
func work(host solver.Host, p *wcsp.Problem, offset wcsp.Cost, seed uint64) {
	found := 0
	for _, relax := range []bool{true, false} {
		s := newSearch(host, p, offset, seed, relax)
		if s == nil {
			break
		}
		s.run()
		if found += s.found; !s.misled {
			break
		}
	}
	host.Note(solver.Moves, "found "+solver.Counted(found, "better solution")+" by moves")
}
