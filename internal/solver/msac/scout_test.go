package msac

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/run"
)

// A halving is the space of a list of costs, which each decision cuts in two.
type halving struct {
	run    *run.Run[int]
	costs  []int
	marks  [][]int
	checks int64
}

func (h *halving) Try(decisions []run.Decision) bool {
	h.marks = append(h.marks, h.costs)
	for _, d := range decisions {
		h.AddInfer(d)
	}
	return h.run.Admits(h.Bound())
}

func (h *halving) AddInfer(d run.Decision) bool {
	if h.checks++; d.Op == run.Equal {
		h.costs = h.costs[:len(h.costs)/2]
	} else {
		h.costs = h.costs[len(h.costs)/2:]
	}
	return h.run.Admits(h.Bound())
}

func (h *halving) Branch() (run.Decision, bool) {
	if len(h.costs) == 1 {
		h.run.Offer(h.costs[0], []int{})
	}
	return run.Decision{Op: run.Equal}, len(h.costs) > 1
}

func (h *halving) Backjump()     { h.costs, h.marks = h.marks[len(h.marks)-1], h.marks[:len(h.marks)-1] }
func (h *halving) Bound() int    { return slices.Min(h.costs) - 5*(len(h.costs)-1) }
func (h *halving) Checks() int64 { return h.checks }

func TestScoutingLosesNoSolution(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		costs := rapid.SliceOfN(rapid.IntRange(0, 300), 40, 200).Draw(t, "costs")
		r := run.New(t.Context(), run.Config[int]{Order: run.Order[int]{AsGood: func(a, b int) bool { return a <= b }, Best: math.MinInt, Worst: math.MaxInt}})
		tree := NewTree(r, Strategy{Memory: rapid.SampledFrom([]int64{1 << 20, 400}).Draw(t, "memory")})
		for range 3 {
			tree.AddWorker(&halving{run: r, costs: costs})
		}
		for done := false; !done; {
			budget, workers := rapid.Int64Range(0, 20).Draw(t, "budget"), rapid.IntRange(1, 3).Draw(t, "workers")
			switch rapid.IntRange(0, 8).Draw(t, "step") {
			case 0, 1, 2:
				done = tree.Explore(budget, workers)
			case 3:
				tree.Replace(tree.Open())
			default:
				done = tree.Scout(budget, workers)
			}
			if r.Bound() > slices.Min(costs) {
				t.Fatalf("the bound %d is past the optimum %d", r.Bound(), slices.Min(costs))
			}
		}
		if s := r.Close(); !s.Proved || s.Solutions[0].Cost != slices.Min(costs) {
			t.Fatalf("got %+v, want a proof of %d", s, slices.Min(costs))
		}
	})
}
