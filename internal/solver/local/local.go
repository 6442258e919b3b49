// Package local is local search on whole assignments, which may break hard
// constraints. Weights on the broken ones lead it to a solution, and simulated
// annealing then lowers the cost.
//
// It counts a node for each 1,024 moves that it tries.
package local

import (
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/space"
	"github.com/softac-go/softac/wcsp"
)

// New returns the solver of a problem that has named constraints or many long clauses.
// Presolve would only blur those.
func New(task solver.Task) *solver.Solver {
	p := task.Problem
	if mainlyTables(p) {
		return nil
	}
	return &solver.Solver{Share: 8, Least: 0.5, Work: func(host solver.Host) { work(host, p, 0, task.Seed) }}
}

// NewOnRoot returns the solver of any other problem, once that is reduced.
func NewOnRoot(task solver.Task, root *space.Root) *solver.Solver {
	if !mainlyTables(task.Problem) {
		return nil
	}
	n := root.Network
	return &solver.Solver{Share: 1, Least: 1.0 / 24, Work: func(host solver.Host) { work(host, n.Problem(), n.Constant, task.Seed) }}
}

// mainlyTables reports whether there is no named constraint, and few of the tables are long clauses.
func mainlyTables(p *wcsp.Problem) bool {
	const few = 8 // one in so many
	tables, clauses := 0, 0
	for _, term := range p.Terms() {
		switch t, isTable := term.Function.(*wcsp.Table); {
		case len(term.Scope) < 2:
		case !isTable:
			return false
		case len(term.Scope) > 2 && isClause(t):
			clauses++
		default:
			tables++
		}
	}
	return few*clauses <= tables+clauses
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
