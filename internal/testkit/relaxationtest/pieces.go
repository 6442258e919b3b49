package relaxationtest

import (
	"math"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/testkit/modeltest"
	"github.com/softac-go/softac/internal/testkit/solvertest"
	"github.com/softac-go/softac/wcsp"
)

// InPieces runs a solver once to its proof, and then again in pieces of a tenth of that effort,
// each of which starts from the memos of the last. It fails unless both prove the same, and
// returns the effort of each. Pieces are longer once there have been ten.
func InPieces(t rapid.TB, p *wcsp.Problem, construct func(solver.Task) *solver.Solver) (whole, pieces int64) {
	task, once := solver.Task{Model: modeltest.Of(p), Memory: 1 << 28}, solvertest.NewHost(p)
	if construct(task).Work(once); !once.Proved() {
		t.Fatal("it ended without a proof")
	}
	whole = math.MaxInt64 - once.Effort

	// A drawn problem is small enough to search with no solution but the near optimal. An early
	// optimum would hide the loss of a part of the tree.
	host := solvertest.NewHost(p)
	if drawing, small := t.(*rapid.T); small && once.Solved() {
		host.Deaf, host.Hearing = rapid.Bool().Draw(drawing, "deaf"), once.Cutoff()+1+max(once.Cutoff(), -once.Cutoff())/50
	}
	for count, piece := 0, whole/10+1; !host.Proved(); count++ {
		if count > 10 {
			piece *= 2
		}
		host.Effort, task.Memos = piece, solver.NewMemos(task.Memos.Save(), 1<<22)
		construct(task).Work(host)
		pieces += piece - host.Effort
	}
	if host.Cutoff() != once.Cutoff() {
		t.Fatalf("the optimum is %d in one run, and %d in pieces", once.Cutoff(), host.Cutoff())
	}
	return whole, pieces
}
