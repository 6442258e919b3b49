package kernel

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestRelaxAgreesWithItsDefinition(t *testing.T) {
	const nodes = 3
	closed := float32(math.NaN())
	number := rapid.SampledFrom([]float32{-3, 0, 1, 2, 7, float32(math.Inf(1)), closed})
	arc := rapid.Custom(func(t *rapid.T) Arc {
		node := rapid.Int32Range(0, nodes-1)
		return Arc{node.Draw(t, "from"), node.Draw(t, "to"), float32(rapid.IntRange(0, 4).Draw(t, "cost"))}
	})
	rapid.Check(t, func(t *rapid.T) {
		lanes := Block * rapid.IntRange(1, 3).Draw(t, "blocks")
		stride := lanes + rapid.IntRange(0, 9).Draw(t, "margin")
		table := rapid.SliceOfN(number, nodes*stride, nodes*stride)
		want, far, arcs := table.Draw(t, "near"), table.Draw(t, "far"), rapid.SliceOf(arc).Draw(t, "arcs")
		chosen, plain := slices.Clone(want), slices.Clone(want)
		for _, a := range arcs {
			for i := range lanes {
				if d := far[int(a.To)*stride+i]; !math.IsNaN(float64(d)) {
					want[int(a.From)*stride+i] = min(want[int(a.From)*stride+i], d+a.Cost-2)
				}
			}
		}
		Relax(chosen, far, arcs, -2, stride, lanes)
		portableRelax(plain, far, arcs, -2, stride, lanes)
		if slices.Compare(chosen, want) != 0 || slices.Compare(plain, want) != 0 {
			t.Fatalf("got %v, and in Go %v; want %v", chosen, plain, want)
		}
	})
}
