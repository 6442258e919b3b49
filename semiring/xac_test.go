package semiring_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/testkit/semirings"
	"github.com/softac-go/softac/semiring"
)

// complete returns the problem with one table on every pair of n binary
// variables, and another on the first variable.
func complete[V any](s semiring.Semiring[V], n int, first, pair []V) *semiring.Problem[V] {
	p := semiring.New(s)
	for y := range n {
		p.AddVariable("", 2)
		for x := range y {
			p.Add("", pair, x, y)
		}
	}
	p.Add("", first, 0)
	return p
}

func TestXACRulesOutOnlyWhatIsInfeasible(t *testing.T) {
	const top = math.MaxInt64
	rapid.Check(t, func(t *rapid.T) {
		p := semirings.Weighted(top).Problems().Draw(t, "p")
		options := &semiring.XACOptions[int64]{Iterations: rapid.IntRange(1, 8).Draw(t, "iterations")}
		if rapid.Bool().Draw(t, "damped") {
			options.Damp = func(old, next int64) int64 { return old/2 + next/2 }
		}
		got, want := must(p.XAC(t.Context(), options)), must(p.Marginals(t.Context(), 0))
		for x, marginal := range got.Marginals {
			for a, v := range marginal {
				if (v == top || got.Exact) && v != want[x][a] {
					t.Fatalf("variable %d has the marginal %v, and exactly %v", x, marginal, want[x])
				}
			}
			if least := slices.Min(marginal); !got.Exact && least != 0 && least != top {
				t.Fatalf("the marginal %v is not normalised", marginal)
			}
		}
	})
}

func TestXACStaysInRangeOnCycles(t *testing.T) {
	p := complete(semiring.SumProduct(), 12, []float64{1, 3}, []float64{1e30, 0.9e30, 0.9e30, 1e30})
	got, exact := must(p.XAC(t.Context(), nil)), must(p.Marginals(t.Context(), 0))
	if m := got.Marginals[5]; got.Exact || math.Abs(m[0]+m[1]-1) > 1e-9 || m[1] <= m[0] {
		t.Errorf("got %+v", got)
	}
	if !math.IsInf(exact[5][0], 1) {
		t.Errorf("the unnormalised marginal %v does not overflow, so this shows nothing", exact[5])
	}
}

func TestDampingCalmsXAC(t *testing.T) {
	p := complete(semiring.WeightedReal(), 3, []float64{0, 1}, []float64{4, 0, 0, 4})
	swing := func(damp func(old, next float64) float64) float64 {
		at := func(n int) float64 {
			m := must(p.XAC(t.Context(), &semiring.XACOptions[float64]{Iterations: n, Damp: damp})).Marginals[1]
			return m[0] - m[1]
		}
		return math.Abs(at(96)-at(98)) + math.Abs(at(98)-at(100))
	}
	if got := must(p.XAC(t.Context(), nil)); got.Converged || got.Iterations != 100 {
		t.Errorf("without damping: %+v", got)
	}
	if plain, damped := swing(nil), swing(func(old, next float64) float64 { return (old + next) / 2 }); plain < 0.5 || damped > 1e-3 {
		t.Errorf("the marginal swings by %v, and by %v with damping", plain, damped)
	}
}

func TestXACRefusesToCountRoundACycle(t *testing.T) {
	_, err := colouring(4, func(int, int) bool { return true }).XAC(t.Context(), nil)
	if err == nil || !strings.Contains(err.Error(), "cycle") {
		t.Errorf("got %v", err)
	}
}
