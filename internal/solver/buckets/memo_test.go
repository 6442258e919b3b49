package buckets_test

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/network"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/buckets"
	"github.com/softac-go/softac/internal/testkit/problems"
	"github.com/softac-go/softac/internal/testkit/solvertest"
)

func TestDecompositionInPiecesAgreesWithBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		solvertest.CheckInPieces(t, problems.Problems(10).Draw(t, "problem"), solver.Buckets|solver.AndOr, buckets.New)
	})
}

// Each piece is too short to compute the later rounds' messages again and search as well.
func TestTenPiecesTakeAtMostTwiceTheEffort(t *testing.T) {
	p := problems.Showcases()["and-or"].Problem
	n, err := network.From(t.Context(), p)
	if err != nil {
		t.Fatal(err)
	}
	var saved []solver.Memo
	run := func(host *solvertest.Host, effort int64) (spent int64) {
		task := solver.Task{Techniques: solver.AndOr, Memory: 1 << 30, Memos: solver.NewMemos(saved, 1<<24)}
		host.Effort = effort
		buckets.New(task, n).Work(solvertest.UntilProved(host))
		saved = task.Memos.Save()
		return effort - host.Effort
	}
	whole, host := solvertest.NewHost(p), solvertest.NewHost(p)
	want := run(whole, math.MaxInt64)
	saved = nil
	for total := int64(0); !host.Proved(); {
		if total += run(host, want/10); total > 2*want {
			t.Fatalf("the pieces have taken %d, and one search takes %d", total, want)
		}
	}
	if host.Cutoff() != whole.Cutoff() {
		t.Errorf("the pieces prove %d, and one search %d", host.Cutoff(), whole.Cutoff())
	}
}
