package constraint_test

import (
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

func numbers(random *rand.Rand, sizes []int, limit int64) [][]int64 {
	rows := make([][]int64, len(sizes))
	for k, size := range sizes {
		for range size {
			rows[k] = append(rows[k], random.Int64N(limit))
		}
	}
	return rows
}

// randomFunction returns any of the functions that suit the sizes.
func randomFunction(t *rapid.T, random *rand.Rand, sizes []int, maximize bool) (wcsp.Function, error) {
	weight, symbols := rapid.SampledFrom([]int64{2, -3, wcsp.Forbidden}).Draw(t, "weight"), constraint.Indexes(sizes)
	if len(sizes) == 2 {
		x, y := constraint.Task{Length: 9, Never: int64(sizes[0] - 1), Cost: weight}, constraint.Task{Length: 30, Never: 60, Cost: 4}
		return rapid.SampledFrom([]wcsp.Function{
			constraint.NewComparison(sizes[0], sizes[1], constraint.Relation(random.IntN(5)), random.Int64N(9), random.Int64N(40), weight),
			constraint.NewDisjunction(sizes[0], sizes[1], x.Length, y.Length, weight),
			constraint.NewOptionalDisjunction(sizes[0], sizes[1], x, y),
		}).Draw(t, "pair"), nil
	}
	switch rapid.IntRange(0, 5).Draw(t, "kind") {
	case 0:
		return constraint.NewAllDifferent(symbols, constraint.Measure(random.IntN(3)), weight), nil
	case 1:
		measure := rapid.SampledFrom([]constraint.Measure{constraint.Var, constraint.Dec, constraint.WeightedDec}).Draw(t, "measure")
		return constraint.NewCardinality(symbols, measure, weight, []constraint.Count{
			{Symbol: 0, Lower: 2, Upper: 3, Shortage: weight, Excess: 1}, {Symbol: 2, Lower: random.IntN(2), Upper: 1, Shortage: 4, Excess: weight},
		})
	case 2:
		lower := random.Int64N(int64(len(sizes)) << 20)
		return constraint.NewLinear(numbers(random, sizes, 1<<20), lower, lower+1<<18, weight)
	case 3:
		return constraint.NewMaximum(numbers(random, sizes, 20)), nil
	case 4:
		return constraint.NewDistinct(symbols, random.IntN(3)), nil
	}
	transitions := make([]constraint.Transition, 20)
	for i := range transitions {
		transitions[i] = constraint.Transition{From: random.IntN(3), Symbol: random.IntN(4), To: random.IntN(3), Cost: random.Int64N(9) - 4}
	}
	stops := []constraint.Stop{{State: 0}, {State: 1, Cost: weight}}
	return constraint.NewAutomaton(symbols, stops, stops, transitions, maximize), nil
}

// The functions here have too many tuples for the solver to tabulate, so it
// has to sweep them.
func TestSolvingAgreesWithBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p, random := wcsp.New(), rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		p.SetMaximize(rapid.Bool().Draw(t, "maximize"))
		sizes := rapid.SampledFrom([][]int{{3, 4, 4, 3, 4, 3, 4}, {5, 6, 6, 6, 5}, {260, 270}}).Draw(t, "sizes")
		for x, costs := range numbers(random, sizes, rapid.Int64Range(1, 9).Draw(t, "unary")) {
			p.Add("", wcsp.Dense(sizes[x:x+1], costs), p.AddVariable("", sizes[x]))
		}
		for range rapid.IntRange(1, 3).Draw(t, "terms") {
			scope, scoped := random.Perm(len(sizes)), []int(nil)
			for range rapid.IntRange(0, min(2, len(sizes)-2)).Draw(t, "repeats") {
				scope = append(scope, random.IntN(len(sizes)))
			}
			for _, x := range scope {
				scoped = append(scoped, sizes[x])
			}
			f, err := randomFunction(t, random, scoped, p.Maximizes())
			if err != nil {
				t.Fatal(err)
			}
			p.Add("", f, scope...)
		}
		want, _ := wcsptest.Optimum(p)
		for _, opts := range []*search.Options{nil, {Propagator: propagate.AC}, {Propagator: propagate.EDAC}} {
			if res, err := search.Solve(t.Context(), p, opts); err != nil || res.Cost != want || res.Bound != want {
				t.Fatalf("got %+v and %v, want the cost %d", res, err, want)
			}
		}
	})
}
