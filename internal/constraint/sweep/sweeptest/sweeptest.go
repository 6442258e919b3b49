// Package sweeptest checks a Sweeper against enumeration.
package sweeptest

import (
	"slices"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint/sweep"
)

// Costs draws small costs of either sign, and sometimes Forbidden.
func Costs() *rapid.Generator[int64] {
	return rapid.Map(rapid.Int64Range(0, 19), func(c int64) int64 {
		if c%7 == 6 {
			return sweep.Forbidden
		}
		return c - 3*(c%2)*(c/2)
	})
}

// Sizes draws the sizes of a function with few enough tuples to list.
func Sizes(t *rapid.T) []int {
	return rapid.SliceOfN(rapid.IntRange(1, 4), 0, 5).Draw(t, "sizes")
}

// Check sweeps s several times under random weights, which settle changes. It
// fails unless every bound keeps the contract of Sweep for the (scaled) cost
// and, if exact is set, is the true minimum.
func Check(t *rapid.T, s sweep.Sweeper, sizes []int, cost func([]int) int64, exact bool) {
	for range 3 {
		weights, costs := make([][]int64, len(sizes)), Costs()
		switch rapid.IntRange(0, 3).Draw(t, "weights") {
		case 1, 2:
			costs = rapid.SampledFrom([]int64{1, 1, sweep.Forbidden})
		case 3: // A sweeper may give up exactness near the limit of the contract.
			unit := map[bool]int64{true: 1<<50 + 1, false: 1<<52 + 1}[exact]
			costs = rapid.Map(costs, func(c int64) int64 { return arith.Scale(c, unit) })
		}
		for k, size := range sizes {
			weights[k] = rapid.SliceOfN(costs, size, size).Draw(t, "weights")
			if sweep.Live(weights[k]) == 0 && rapid.IntRange(0, 9).Draw(t, "empty") != 7 {
				weights[k][size-1] = 0
			}
			narrow(t, weights[k])
		}
		settled := 0
		s.Sweep(weights, func(k int, least []int64) {
			if k != settled || len(least) != sizes[k] {
				t.Fatalf("call %d settles position %d with %d bounds; sizes %v", settled, k, len(least), sizes)
			}
			settled++
			want, mustEqual := Least(sizes, cost, weights, k), exact || othersFixed(weights, k)
			for a := range want {
				if least[a] > want[a] || mustEqual && least[a] != want[a] {
					t.Fatalf("position %d under %v: bounds %v, minima %v", k, weights, least, want)
				}
			}
			if rapid.Bool().Draw(t, "change") {
				for a, w := range weights[k] {
					weights[k][a] = arith.Add(w, rapid.OneOf(costs, Costs()).Draw(t, "by"))
				}
				narrow(t, weights[k])
			}
		})
		if settled != len(sizes) {
			t.Fatalf("settled %d positions of %d", settled, len(sizes))
		}
	}
}

// narrow sometimes leaves a position one of its live values.
func narrow(t *rapid.T, weights []int64) {
	if rapid.IntRange(0, 3).Draw(t, "narrow") != 3 {
		return
	}
	kept := rapid.IntRange(0, len(weights)-1).Draw(t, "kept")
	if w := weights[kept]; w != sweep.Forbidden {
		sweep.Fill(weights, sweep.Forbidden)
		weights[kept] = w
	}
}

func othersFixed(weights [][]int64, k int) bool {
	open := func(w []int64) bool { return sweep.Live(w) != 1 }
	return !slices.ContainsFunc(weights[:k], open) && !slices.ContainsFunc(weights[k+1:], open)
}

// Least returns what an exact sweep reports for position k.
func Least(sizes []int, cost func([]int) int64, weights [][]int64, k int) []int64 {
	least := slices.Repeat([]int64{sweep.Forbidden}, sizes[k])
	t := make([]int, len(sizes))
	for more := true; more; more = tuple.Next(sizes, t) {
		sum := int64(0)
		for j, a := range t {
			sum = arith.Add(sum, weights[j][a])
		}
		if sum != sweep.Forbidden {
			least[t[k]] = min(least[t[k]], arith.Add(sum, cost(t)))
		}
	}
	return least
}
