package search_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

// widened returns a problem of sums, clauses and an all-different in which each
// variable has three values that are allowed, and so many more that are not.
func widened(seed uint64, padding int) *wcsp.Problem {
	p, random := wcsp.New(), rand.New(rand.NewPCG(seed, 0))
	weight := func() wcsp.Cost { return []wcsp.Cost{wcsp.Forbidden, 2, 5}[random.IntN(3)] }
	vars := make([]wcsp.Var[int], 6)
	for i := range vars {
		values, costs := random.Perm(8)[:3], random.Perm(8)
		for a := range padding {
			values = append(values, 8+a)
		}
		vars[i] = wcsp.NewVar(p, "", values...)
		wcsp.Unary(p, "", vars[i], func(a int) wcsp.Cost { return max(wcsp.Cost(costs[a%8]), wcsp.If(a >= 8, wcsp.Forbidden)) })
	}
	for range 2 {
		factors, middle := random.Perm(len(vars)), random.Int64N(30)
		bounds := [][2]int64{{middle, middle + 6}, {middle, math.MaxInt64}, {math.MinInt64, middle}}[random.IntN(3)]
		wcsp.Linear(p, "", weight(), vars, bounds[0], bounds[1], func(i, a int) int64 { return int64((factors[i] - 2) * (a % 8)) })
		var literals []wcsp.Literal
		for _, x := range vars[random.IntN(3):] {
			literals = append(literals, wcsp.Literal{Var: x.Index(), Value: random.IntN(3), Not: random.IntN(8) == 0})
		}
		wcsp.Clause(p, "", weight(), literals...)
	}
	wcsp.AllDifferent(p, "", wcsp.Forbidden, slices.Clone(vars[random.IntN(2):]))
	return p
}

// The propagators sweep a function over very many values only when that may pay.
func TestLazilySweptFunctionsKeepTheOptimum(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		seed := rapid.Uint64().Draw(t, "seed")
		want, _ := wcsptest.Optimum(widened(seed, 0))
		opts := &search.Options{Workers: rapid.IntRange(1, 2).Draw(t, "workers")}
		opts.Propagator = rapid.SampledFrom([]propagate.Plugin{propagate.NC, propagate.AC, propagate.FDAC, propagate.EDAC}).Draw(t, "propagator")
		res, err := search.Solve(t.Context(), widened(seed, 110), opts)
		if err != nil || res.Cost != want || res.Bound != want {
			t.Fatalf("got %+v, %v; want %d", res, err, want)
		}
	})
}
