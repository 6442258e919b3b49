package reduce_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/solver/rootnode/reduce"
	"github.com/softac-go/softac/internal/testkit/problems"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/gen"
)

func cut(r *reduce.Reduction) int { return r.Cut(1000, 1<<20, func(int) bool { return true }) }

// distances returns n variables with random costs, and tables on random pairs that are
// functions of the difference of the two values.
func distances(random *rand.Rand, n, size, tables int, draw func() func(difference int) wcsp.Cost) *wcsp.Problem {
	p := wcsp.New()
	for range n {
		costs := make([]wcsp.Cost, size-random.IntN(2))
		for a := range costs {
			costs[a] = random.Int64N(30)
		}
		p.Add("", wcsp.Dense([]int{len(costs)}, costs), p.AddVariable("", len(costs)))
	}
	for k := range tables {
		scope, cost := []int{k % n, (k + 1 + random.IntN(n-1)) % n}, draw()
		costs := make([]wcsp.Cost, p.Size(scope[0])*p.Size(scope[1]))
		for i := range costs {
			costs[i] = cost(i/p.Size(scope[1]) - i%p.Size(scope[1]))
		}
		p.Add("", wcsp.Dense([]int{p.Size(scope[0]), p.Size(scope[1])}, costs), scope...)
	}
	return p
}

func TestACutSolvesSubmodularTables(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		p := distances(random, 6, 4, 10, func() func(int) wcsp.Cost {
			shift, linear, square := random.IntN(3)-1, random.Int64N(9), 1+random.Int64N(3)
			return func(d int) wcsp.Cost { return linear*wcsp.Cost(max(d-shift, 0)) + square*wcsp.Cost(d*d) }
		})
		r := start(t, p, nil)
		if fixed := cut(r); fixed != p.NumVariables() {
			t.Fatalf("it fixed %d variables", fixed)
		}
		check(t, p, r, nil)
	})
}

func TestRoofDualityKeepsTheOptimum(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := problems.Booleans(9, 2).Draw(t, "problem")
		r := start(t, p, nil)
		cut(r)
		check(t, p, r, nil)
	})
}

func TestRoofDualityLeavesJustAFrustratedCycle(t *testing.T) {
	p := wcsp.New()
	for range 5 {
		p.AddVariable("", 2)
	}
	for _, scope := range [][]int{{0, 1}, {1, 2}, {0, 2}, {3, 4}} {
		p.Add("", wcsp.Dense([]int{2, 2}, []wcsp.Cost{5, 0, 0, 5}), scope...)
	}
	p.Add("", wcsp.Dense([]int{2}, []wcsp.Cost{0, 1}), 3)
	if fixed := cut(start(t, p, nil)); fixed != 2 {
		t.Errorf("it fixed %d variables, want 2", fixed)
	}
}

func TestShuffledFrequenciesAreSortedAgain(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	p := distances(random, 3, 24, 12, func() func(int) wcsp.Cost {
		apart := 1 + random.IntN(9)
		return func(d int) wcsp.Cost { return wcsp.If(max(d, -d) < apart, 10) }
	})
	shuffled := problems.Shuffled(p, 1, true)
	r := start(t, shuffled, nil)
	if sorted := r.SortValues(10, 0.45); sorted != 3 {
		t.Fatalf("it sorted %d variables", sorted)
	}
	check(t, shuffled, r, nil)
	for _, f := range r.Network.Factors {
		for row := range slices.Chunk(f.Dense(), len(r.Network.Unary[f.Scope[1]])) {
			if steps := len(slices.Compact(slices.Clone(row))); steps > len(row)*2/3 {
				t.Fatalf("a row is %v", row)
			}
		}
	}
	noise, err := gen.Uniform(1, 8, 24, 0.8, 10)
	if err != nil {
		t.Fatal(err)
	}
	if sorted := start(t, noise, nil).SortValues(10, 0.45); sorted > 0 {
		t.Errorf("it sorted %d variables of random tables", sorted)
	}
}
