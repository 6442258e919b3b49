// Package local is local search on whole assignments, which may break hard
// constraints. Weights on the broken ones lead it to a solution, and simulated
// annealing then lowers the cost.
//
// It counts a node for each 1,024 moves that it tries.
package local

import (
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/solver"
)

// New returns the solver, which takes any model.
func New(task solver.Task) *solver.Solver {
	return &solver.Solver{Work: func(host solver.Host) { work(host, task.Model, task.Seed) }}
}

func work(host solver.Host, m *model.Model, seed uint64) {
	found := 0
	for _, relax := range []bool{true, false} {
		s := newSearch(host, m, seed, relax)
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
