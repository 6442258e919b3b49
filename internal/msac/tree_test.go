package msac

import (
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestShortenedNodesCoverTheirParts(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var parts []Part[int]
		for range rapid.IntRange(1, 3).Draw(t, "walks") {
			var path []Decision
			for x := range rapid.IntRange(0, 6).Draw(t, "length") {
				path = append(path, Decision{Var: x, Op: Op(rapid.IntRange(0, 1).Draw(t, "op"))})
				parts = append(parts, Part[int]{path, rapid.Bool().Draw(t, "negate"), rapid.IntRange(0, 9).Draw(t, "bound")})
			}
		}
		depth := rapid.IntRange(1, 7).Draw(t, "depth")
		nodes := spell(parts, depth, func(a, b int) bool { return a <= b })
		for _, p := range parts {
			whole := p.Node(nil).Decisions
			if !slices.ContainsFunc(nodes, func(n Node[int]) bool {
				return n.Bound <= p.Bound && slices.Equal(n.Decisions, whole[:min(depth, len(whole))])
			}) {
				t.Fatalf("%v does not cover %v of bound %d", nodes, whole, p.Bound)
			}
		}
	})
}
