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

// The program, with all its copies and its cuts, takes up to three quarters of the memory that is
// granted. The blocks take up to a sixth, and the open nodes half as much.
const (
	// BytesPerEntry is about what the program takes.
	BytesPerEntry = 256
	bytesPerEdge  = 32
	// Past these sizes, time runs out before memory does.
	mostEntries    = 1 << 22
	mostEdges      = 1 << 22
	mostBlockEdges = 1 << 17
)

// Room returns about the most entries of the program of a solver with so much memory.
func Room(memory int64) int { return int(min(memory/4*3/BytesPerEntry, mostEntries)) }

// New returns the solver, which takes any model. What it cannot restate counts as its least cost.
func New(task solver.Task) *solver.Solver {
	limits := linearize.Limits{Entries: Room(task.Memory), Edges: int(min(task.Memory/6/bytesPerEdge, mostEdges)), BlockEdges: mostBlockEdges}
	return &solver.Solver{Work: func(host solver.Host) {
		p := linearize.Program(task.Model, limits, host.Spend)
		if p == nil {
			return
		}
		host.Note(solver.Relaxation, fmt.Sprintf("made a linear program of %s, %s and %s",
			solver.Counted(len(p.Upper), "column"), solver.Counted(len(p.Rows), "row"), solver.Counted(len(p.Blocks), "block")))
		counts := branch.Solve(p, host, branch.Options{
			Seed: task.Seed, NodeBytes: task.Memory / 12, CutEntries: limits.Entries / 2, Memos: task.Memos,
		})
		if counts.Outrun {
			host.Note(solver.Relaxation, "gave way to better bounds")
		}
		host.Note(solver.Relaxation, fmt.Sprintf("took %s, %s, %s and %s", solver.Counted(counts.Nodes, "node"),
			solver.Counted(counts.Pivots, "pivot"), solver.Counted(counts.Cuts, "cut"), solver.Counted(counts.Paths, "path")))
	}}
}
