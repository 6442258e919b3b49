package engine

import (
	"testing"

	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/wcsp/gen"
)

// Checkpoints are made at pauses. The solver only pretends to work, for minutes.
func TestPausesDoNotGrowApartInALongSolve(t *testing.T) {
	const step, whole, halfASecond = 1 << 20, 1 << 37, 1 << 29
	p, err := gen.Uniform(1, 60, 5, 1, 9)
	if err != nil {
		t.Fatal(err)
	}
	r := newRun(t)
	var spent, lastPause, longest int64
	pretend := func(host solver.Host) {
		for spent < whole && host.Spend(step) {
			spent += step
		}
		r.Stop()
	}
	table := []row{{technique: solver.Learning, rank: always(rank{1 << 12, 1 << 12, 0}), onModel: func(solver.Task) *solver.Solver {
		return &solver.Solver{Work: pretend}
	}}}
	settings := Settings{Techniques: solver.Learning, Workers: 1, Memory: 1 << 30}
	settings.Plugin = propagate.NC
	settings.Pause = func(Standstill) { longest, lastPause = max(longest, spent-lastPause), spent }
	if solveWith(table, r, p, settings); spent < whole || longest > halfASecond {
		t.Errorf("of %d units of effort, %d passed without a pause", spent, longest)
	}
}
