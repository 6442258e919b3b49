package learning

import (
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/testkit/modeltest"
	"github.com/softac-go/softac/internal/testkit/problems"
	"github.com/softac-go/softac/internal/testkit/solvertest"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

func smallProblems() *rapid.Generator[*wcsp.Problem] {
	return rapid.OneOf(wcsptest.Problems(wcsptest.Shape{}), wcsptest.Problems(wcsptest.Shape{Named: true}),
		wcsptest.Problems(wcsptest.Shape{Named: true, Variables: 10, Values: 2, Terms: 40, Cost: 9}), problems.Models(), projects())
}

func drawTask(t *rapid.T, p *wcsp.Problem) solver.Task {
	return solver.Task{Model: modeltest.Of(p), Seed: rapid.Uint64().Draw(t, "seed"), Memory: 1 << rapid.SampledFrom([]int{30, 30, 15, 0}).Draw(t, "memory")}
}

func TestItProvesTheOptimum(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := smallProblems().Draw(t, "problem")
		task := drawTask(t, p)
		if !solvertest.Check(t, p, func(host solver.Host) { work(task, host) }) {
			t.Fatal("it ended without a proof")
		}
	})
}

// On a small problem the first strategy would finish before the others had a turn.
func TestTheStrategiesProveItInAnyOrder(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := smallProblems().Draw(t, "problem")
		task, turns := drawTask(t, p), drawTurns(t)
		if !solvertest.Check(t, p, func(host solver.Host) { turns.take(newOptimiser(task, host)) }) {
			t.Fatal("it ended without a proof")
		}
	})
}

// turns are the numbers of some strategies, and the effort of each turn.
type turns struct {
	order  []int
	effort int64
}

func drawTurns(t *rapid.T) turns {
	return turns{rapid.SliceOfN(rapid.IntRange(0, 4), 1, 4).Draw(t, "turns"), 1 << rapid.IntRange(8, 20).Draw(t, "turn")}
}

// take runs the strategies round and round, and then as usual.
func (t turns) take(o *optimiser) {
	if o.Stopped() {
		return
	}
	strategies := []func(int64) bool{o.cores.work, o.neighbourhoods.work, o.trades.work, o.lists.work, o.descent.work}
	for i := 0; i < 40 && o.alive(); i++ {
		strategies[t.order[i%len(t.order)]](o.Effort + t.effort)
		o.Report()
	}
	o.run()
}

// saver saves the memos in a call of Spend, as a checkpoint does, and then ends the search.
type saver struct {
	*solvertest.Host
	memos *solver.Memos
	calls int
	saved []solver.Memo
}

func (h *saver) Spend(int) bool {
	if h.calls--; h.calls == 0 {
		h.saved = h.memos.Save()
	}
	return h.calls > 0
}

func TestAResumedSearchProvesTheOptimum(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := smallProblems().Draw(t, "problem")
		task, turns := drawTask(t, p), drawTurns(t)
		h := &saver{Host: solvertest.NewHost(p)}
		optimum, solution := wcsptest.Optimum(p)
		if optimum != wcsp.Forbidden {
			optimum *= model.Sign(p)
			h.Deaf, h.Hearing = true, optimum+1
		}
		for piece := 0; !h.Proved(); piece++ {
			task.Memos = solver.NewMemos(h.saved, 1<<rapid.IntRange(8, 20).Draw(t, "limit"))
			h.memos, h.calls = task.Memos, rapid.IntRange(1, 12).Draw(t, "calls")<<piece
			o := newOptimiser(task, h)
			if solution != nil && !o.Stopped() {
				witness(o, p, solver.Task{Model: task.Model, Memory: task.Memory}, solution, func(fault string) { t.Fatal(fault) })
			}
			if turns.take(o); h.Bound() > optimum {
				t.Fatalf("piece %d proved %d; the optimum is %d", piece, h.Bound(), optimum)
			}
		}
	})
}

// projects draws a few tasks with precedences, machines and resources, and a cost on their ends.
func projects() *rapid.Generator[*wcsp.Problem] {
	return rapid.Custom(func(t *rapid.T) *wcsp.Problem {
		random, p := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "project"), 0)), wcsp.New()
		tasks, demands := make([]wcsp.Task, 4), make([]int, 4)
		for i := range tasks {
			tasks[i], demands[i] = wcsp.Task{Start: wcsp.NewInt(p, "", i/2, 6), Length: 1 + random.IntN(3)}, 1+random.IntN(3)
			if i > 0 && random.IntN(3) == 0 {
				wcsp.Require(p, "", wcsp.Forbidden, tasks[random.IntN(i)].Before(tasks[i]))
			}
			wcsp.Pay(p, "", random.Int64N(4)-1, tasks[i].End())
		}
		if random.IntN(2) == 0 {
			tasks[0].If = wcsp.NewVar(p, "", false, true).OneOf(true)
			wcsp.Require(p, "", 4, tasks[0].If)
		}
		wcsp.Cumulative(p, "", wcsp.Forbidden, tasks, demands, 3+random.IntN(2))
		wcsp.NoOverlap(p, "", wcsp.Forbidden, tasks[random.IntN(4):])
		return p
	})
}

func TestAWideScheduleIsProved(t *testing.T) {
	p, tasks := wcsp.New(), make([]wcsp.Task, 300)
	var ends []wcsp.Int
	for i := range tasks {
		tasks[i] = wcsp.Task{Start: wcsp.NewInt(p, "", 0, 1<<30), Length: 1_000_000}
		ends = append(ends, tasks[i].End())
	}
	wcsp.Cumulative(p, "", wcsp.Forbidden, tasks, slices.Repeat([]int{2}, len(tasks)), 6)
	wcsp.Pay(p, "", 1, wcsp.Max(ends...))
	h := solvertest.NewHost(p)
	h.Effort = 2e9
	if work(solver.Task{Model: modeltest.Of(p), Memory: 1 << 28}, h); !h.Proved() || h.Cutoff() != 100_000_000 {
		t.Errorf("it got from %d to %d, want 100000000", h.Bound(), h.Cutoff())
	}
}
