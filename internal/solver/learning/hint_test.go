package learning

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/testkit/modeltest"
	"github.com/softac-go/softac/internal/testkit/solvertest"
	"github.com/softac-go/softac/wcsp"
)

func drawPhases(t *rapid.T, variables int) []solver.Phase {
	phases := make([]solver.Phase, rapid.IntRange(1, 3).Draw(t, "phases"))
	for i := range phases {
		f := &phases[i]
		f.Pick, f.Try = solver.Pick(rapid.IntRange(0, 4).Draw(t, "pick")), solver.Try(rapid.IntRange(0, 5).Draw(t, "try"))
		if variables > 0 {
			f.Vars = rapid.SliceOfN(rapid.IntRange(0, variables-1), 0, 8).Draw(t, "vars")
		}
		f.Offsets = rapid.SliceOfN(rapid.Int64Range(-3, 3), len(f.Vars), len(f.Vars)).Draw(t, "offsets")
	}
	return phases
}

func TestAnyHintProvesTheOptimum(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := smallProblems().Draw(t, "problem")
		task, phases := drawTask(t, p), drawPhases(t, p.NumVariables())
		proved := solvertest.Check(t, p, func(host solver.Host) {
			FollowHint(task, host, phases)
			if o := newOptimiser(task, host); !o.Stopped() {
				o.hint.phases = phases
				o.hint.work(o.Effort + 1<<22)
				o.run()
			}
		})
		if !proved {
			t.Fatal("it ended without a proof")
		}
	})
}

// Three variables differ, so the one that is decided first gets the value that all would like.
func TestTheFirstSolutionFollowsTheHint(t *testing.T) {
	for _, c := range []struct {
		pick solver.Pick
		try  solver.Try
		want []int
	}{
		{solver.InOrder, solver.TryLowest, []int{0, 1, 2}},
		{solver.InOrder, solver.TryLowerHalf, []int{0, 1, 2}},
		{solver.InOrder, solver.TryHighest, []int{4, 3, 6}},
		{solver.InOrder, solver.TryUpperHalf, []int{4, 3, 6}},
		{solver.InOrder, solver.TryMedian, []int{2, 1, 4}},
		{solver.FewestValues, solver.TryLowest, []int{1, 0, 2}},
		{solver.MostValues, solver.TryLowest, []int{1, 2, 0}},
		{solver.LowestValue, solver.TryLowest, []int{2, 0, 1}},
		{solver.HighestValue, solver.TryLowest, []int{0, 2, 1}},
	} {
		for _, ordered := range []bool{false, true} {
			p := wcsp.New()
			x, y, z := wcsp.NewInt(p, "x", 0, 4), wcsp.NewInt(p, "y", 0, 3), wcsp.NewInt(p, "z", 0, 6)
			wcsp.AllDifferent(p, "", wcsp.Forbidden, []wcsp.Var[int]{x.Var(p, ""), y.Var(p, ""), z.Var(p, "")})
			if ordered {
				wcsp.Require(p, "", wcsp.Forbidden, wcsp.Sum(x, y, z).AtLeast(1))
			}
			h := solvertest.NewHost(p)
			phase := solver.Phase{Vars: []int{0, 1, 2}, Offsets: []int64{20, 0, 10}, Pick: c.pick, Try: c.try}
			FollowHint(solver.Task{Model: modeltest.Of(p), Memory: 1 << 28}, h, []solver.Phase{phase})
			if !slices.Equal(h.Best(), c.want) {
				t.Errorf("pick %d, try %d, ordered %v: got %v, want %v", c.pick, c.try, ordered, h.Best(), c.want)
			}
		}
	}
}
