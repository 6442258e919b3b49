// Package local is local search on whole assignments, which may break hard constraints. Package delta
// prices its moves, and package moves proposes them.
//
// It has three phases. Construction places the decisions one by one, the hardest first. Repair raises
// the weights of the rules that stay broken, until none is (Morris 1993; Luteberget and Sartor 2023).
// Simulated annealing then lowers the cost, in cycles that grow longer, each over the temperatures
// that the last one found to matter.
//
// It counts a node for each 1,024 moves that it tries.
package local

import (
	"github.com/softac-go/softac/internal/delta"
	"github.com/softac-go/softac/internal/solver"
)

// New returns the solver, which takes any model.
func New(task solver.Task) *solver.Solver { return Judged(task, nil) }

// A Judge takes the place of the sum of the costs, in saying which moves are good.
type Judge interface {
	// Start gives it the state, in which every variable has a value.
	Start(s *delta.State)
	// Accepts reports whether the settled trial is worse by no more than an allowance, in the
	// units of the costs. If that is negative, the trial must be better by as much.
	Accepts(allowance float64) bool
	// Commit commits the settled trial. The judge keeps and offers the best solutions itself.
	Commit()
}

// Judged returns the solver under a judge, or with nil under the sum of the costs.
func Judged(task solver.Task, judge Judge) *solver.Solver {
	return &solver.Solver{Work: func(host solver.Host) { work(host, task, judge) }}
}

func work(host solver.Host, task solver.Task, judge Judge) {
	found := 0
	for _, relax := range []bool{judge == nil, false} {
		s := newSearch(host, task.Model, task.Seed, judge, relax)
		if s == nil {
			break
		}
		s.run(judge)
		found += s.found
		if !s.misled {
			break
		}
	}
	host.Note(solver.Moves, "found "+solver.Counted(found, "better solution")+" by moves")
}
