// Package learning solves a problem by clause learning with lazy clause generation. It raises
// the bound through cores, and lowers the cost by guided search, neighbourhoods, trades,
// list scheduling and the user's hint, all on one solver, so that each gains from what the others learn.
//
// The folders below it are that solver (cdcl), its propagators (global), the restating of a
// problem for it (encode), and the placing of tasks in a given order (schedule).
//
// Each conflict counts as a node, and so does each search.
package learning

import (
	"fmt"

	"github.com/softac-go/softac/internal/solver"
)

// The model may take two thirds of the memory that is granted, and the learnt clauses the rest.
const (
	// BytesPerLiteral is about what the model takes.
	BytesPerLiteral = 48
	mostLiterals    = 1 << 24
	learntDivisor   = 3
)

// Room returns about the most literals that a solver with so much memory spends on tables and diagrams.
func Room(memory int64) int {
	return int(min((memory-memory/learntDivisor)/BytesPerLiteral, mostLiterals))
}

// New returns the solver, which takes any model.
func New(task solver.Task) *solver.Solver { return NewHinted(task, nil) }

// NewHinted returns one that has a strategy more: to decide in the order of some phases.
func NewHinted(task solver.Task, phases []solver.Phase) *solver.Solver {
	return &solver.Solver{Work: func(host solver.Host) { work(task, host, phases...) }}
}

func work(task solver.Task, host solver.Host, phases ...solver.Phase) {
	o := newOptimiser(task, host)
	if o.Stopped() {
		return
	}
	host.Note(solver.Learning, "restated the problem on "+solver.Counted(o.Variables()-1, "variable"))
	o.hint.phases = phases
	o.run()
	host.Note(solver.Learning, fmt.Sprintf("took %s, %s and %s", solver.Counted(o.Conflicts, "conflict"),
		solver.Counted(o.cores.taken, "core"), solver.Counted(o.neighbourhoods.searched, "neighbourhood")))
}
