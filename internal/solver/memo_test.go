package solver_test

import (
	"testing"

	"github.com/softac-go/softac/internal/base/pack"
	"github.com/softac-go/softac/internal/solver"
)

func writes(values ...int) func(*pack.Writer) { return func(w *pack.Writer) { w.Int(values...) } }

func TestAMemoComesBackOnlyOnItsOwnBasis(t *testing.T) {
	first := solver.NewMemos(nil, 2)
	first.Keep("kept", writes(1), writes(7))
	first.Keep("moved", writes(1), writes(7))
	first.Keep("large", writes(1), writes(7, 8, 9))
	idle := solver.NewMemos(first.Save(), 2) // in which no solver starts
	last := solver.NewMemos(idle.Save(), 2)
	if r := last.Keep("kept", writes(1), writes()); r == nil || r.Int64() != 7 {
		t.Error("a memo was lost")
	}
	if last.Keep("moved", writes(2), writes()) != nil || last.Keep("large", writes(1), writes()) != nil {
		t.Error("a memo came back on another basis, or over the limit")
	}
	if left := last.Save(); left != nil {
		t.Errorf("empty memos were saved: %v", left)
	}
}
