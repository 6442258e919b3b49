// Package learning solves a problem by clause learning with lazy clause generation. It raises
// the bound through cores, and lowers the cost by guided search, neighbourhoods, trades and
// list scheduling, all on one solver, so that each gains from what the others learn.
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

// The model may take a quarter of the memory budget, and the learnt clauses an eighth.
const (
	bytesPerLiteral = 48
	mostLiterals    = 1 << 24
	learntDivisor   = 8
)

func roomFor(memory int64) int { return int(min(memory/4/bytesPerLiteral, mostLiterals)) }

// New returns the solver, with a share that depends on how much of the problem is logic.
func New(task solver.Task) *solver.Solver {
	made := survey(task.Problem).schedule(int64(roomFor(task.Memory)))
	if made != nil {
		made.Complete = true
		made.Work = func(host solver.Host) { work(task, host) }
	}
	return made
}

func work(task solver.Task, host solver.Host) {
	o := newOptimiser(task, host)
	if o.Stopped() {
		return
	}
	host.Note(solver.Learning, "restated the problem on "+solver.Counted(o.Variables()-1, "variable"))
	o.run()
	host.Note(solver.Learning, fmt.Sprintf("took %s, %s and %s", solver.Counted(o.Conflicts, "conflict"),
		solver.Counted(o.cores.taken, "core"), solver.Counted(o.neighbourhoods.searched, "neighbourhood")))
}
