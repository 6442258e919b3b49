package kernel

import (
	"testing"

	"pgregory.net/rapid"
)

func TestCombineAgreesWithItsDefinition(t *testing.T) {
	small := rapid.Map(rapid.IntRange(-100, 100), func(n int) float32 { return float32(n) }) // so that sums are exact
	rapid.Check(t, func(t *rapid.T) {
		rows := make([]Vector, rapid.IntRange(0, 9).Draw(t, "rows"))
		weights := rapid.SliceOfN(small, len(rows), len(rows)).Draw(t, "weights")
		var want Vector
		for j := range rows {
			rows[j] = Vector(rapid.SliceOfN(small, Lanes, Lanes).Draw(t, "row"))
			for k, v := range rows[j] {
				want[k] += weights[j] * v
			}
		}
		chosen, plain := Vector{1}, Vector{1}
		Combine(&chosen, weights, rows)
		if portableCombine(&plain, weights, rows); chosen != want || plain != want {
			t.Fatalf("got %v, and in Go %v; want %v", chosen, plain, want)
		}
	})
}
