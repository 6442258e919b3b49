// Package rows is local search on models that are made of rows under automata, such as rosters.
//
// A row is the scope of an automaton, with the variables that follow from a few neighbours in it. The automaton and the
// constraints between neighbours unfold into a diagram, whose paths are the ways to fill the row. A decision that is in no
// automaton is a row by itself. Sums are either a row's own, such as the hours of one person, or links between rows, such as the
// cover of one shift. All other constraints are the rest.
//
// The links are priced by an augmented Lagrangian: a multiplier for each, and a penalty that rises over a run. Under those
// prices, dynamic programming gives one window of one row after another its best path. It counts the row's tightest sums
// exactly, and prices the others. A sweep does that for every row, and then moves the multipliers.
//
// With every sum priced, the rows fall apart, and their shortest paths add up to a bound.
//
// It counts a node for each window.
package rows

import (
	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/solver"
)

// New returns the solver. It ends at once if the model has no row under a deterministic automaton.
func New(task solver.Task) *solver.Solver {
	return &solver.Solver{Work: func(host solver.Host) { work(task, host) }}
}

func work(task solver.Task, host solver.Host) {
	s := setUp(task, host)
	if s == nil {
		return
	}
	s.search()
	host.Note(solver.Moves, "found "+solver.Counted(s.found, "better solution")+" by rewriting rows")
}

// effortPerLook is about that of a set-up between two looks of its watch.
const effortPerLook = 1 << 16

// setUp returns nil if there is nothing to search.
func setUp(task solver.Task, host solver.Host) (s *search) {
	var definitions *model.Definitions
	if !halt.Run(host.Over, func(watch *halt.Watch) { definitions = task.Model.Definitions(watch) }) {
		return nil
	}
	halt.Run(func() bool { return !host.Spend(effortPerLook) }, func(watch *halt.Watch) {
		switch g := newGrid(layOut(task.Model, definitions, watch), task.Memory); {
		case g == nil:
		case g.constant == model.Forbidden:
			host.Prove(model.Forbidden)
		default:
			s = newSearch(g, task, host, watch)
		}
	})
	return s
}
