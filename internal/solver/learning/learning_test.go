package learning

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/testkit/problems"
	"github.com/softac-go/softac/internal/testkit/solvertest"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

func smallProblems() *rapid.Generator[*wcsp.Problem] {
	return rapid.OneOf(wcsptest.Problems(wcsptest.Shape{}), wcsptest.Problems(wcsptest.Shape{Named: true}),
		wcsptest.Problems(wcsptest.Shape{Named: true, Variables: 10, Values: 2, Terms: 40, Cost: 9}), problems.Models())
}

func drawTask(t *rapid.T, p *wcsp.Problem) solver.Task {
	return solver.Task{Problem: p, Seed: rapid.Uint64().Draw(t, "seed"), Memory: 1 << rapid.SampledFrom([]int{30, 30, 15, 0}).Draw(t, "memory")}
}

func TestItProvesTheOptimum(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		task := drawTask(t, smallProblems().Draw(t, "problem"))
		if !solvertest.Check(t, task.Problem, func(host solver.Host) { work(task, host) }) {
			t.Fatal("it ended without a proof")
		}
	})
}

// On a small problem the first strategy would finish before the others had a turn.
func TestTheStrategiesProveItInAnyOrder(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		task := drawTask(t, smallProblems().Draw(t, "problem"))
		turns := rapid.SliceOfN(rapid.IntRange(0, 2), 1, 4).Draw(t, "turns")
		effort := int64(1) << rapid.IntRange(8, 20).Draw(t, "turn")
		if !solvertest.Check(t, task.Problem, func(host solver.Host) { takeTurns(newOptimiser(task, host), turns, effort) }) {
			t.Fatal("it ended without a proof")
		}
	})
}

// takeTurns runs the strategies with the given numbers round and round, and then as usual.
func takeTurns(o *optimiser, turns []int, effort int64) {
	strategies := []func(int64) bool{o.cores.work, o.neighbourhoods.work, o.descent.work}
	for i := 0; i < 40 && o.alive(); i++ {
		strategies[turns[i%len(turns)]](o.Effort + effort)
		o.Report()
	}
	o.run()
}
