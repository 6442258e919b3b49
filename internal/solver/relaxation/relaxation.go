// Package relaxation bounds a problem by linear programming, and branches on that. The
// folders below it are its parts, and two solvers for structures whose linear programs
// are too large: location and permutation.
//
// Each node of its trees counts as a node, those of its neighbourhoods included.
package relaxation

import (
	"fmt"

	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/relaxation/branch"
	"github.com/softac-go/softac/internal/solver/relaxation/linearize"
)

// The program, with all its copies and its cuts, takes up to a quarter of the memory budget.
// The blocks take up to a sixteenth, and the open nodes half as much.
const (
	bytesPerEntry = 256
	bytesPerEdge  = 32
	// Past these sizes, time runs out before memory does.
	mostEntries    = 1 << 22
	mostEdges      = 1 << 22
	mostBlockEdges = 1 << 17
)

// New returns the solver, with a share that depends on how much of the problem is linear.
func New(task solver.Task) *solver.Solver {
	limits := linearize.Limits{
		Entries:    int(min(task.Memory/4/bytesPerEntry, mostEntries)),
		Edges:      int(min(task.Memory/16/bytesPerEdge, mostEdges)),
		BlockEdges: mostBlockEdges,
	}
	terms := survey(task.Problem, int64(limits.Entries), task.Watch)
	if terms == nil {
		return nil
	}
	made := terms.schedule()
	if made == nil {
		return nil
	}
	made.Work = func(host solver.Host) {
		p := linearize.Program(task.Problem, limits, host.Spend)
		if p == nil {
			return
		}
		host.Note(solver.Relaxation, fmt.Sprintf("made a linear program of %s, %s and %s",
			solver.Counted(len(p.Upper), "column"), solver.Counted(len(p.Rows), "row"), solver.Counted(len(p.Blocks), "block")))
		counts := branch.Solve(p, host, branch.Options{
			Seed: task.Seed, NodeBytes: task.Memory / 32, CutEntries: limits.Entries / 2, Share: made.Share, Least: made.Least, Memos: task.Memos,
		})
		if counts.Outrun {
			host.Note(solver.Relaxation, "gave way to better bounds")
		}
		host.Note(solver.Relaxation, fmt.Sprintf("took %s, %s, %s and %s", solver.Counted(counts.Nodes, "node"),
			solver.Counted(counts.Pivots, "pivot"), solver.Counted(counts.Cuts, "cut"), solver.Counted(counts.Paths, "path")))
	}
	return made
}
