package msac

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/run"
)

func TestShortenedNodesCoverTheirParts(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var parts []Part[int]
		for range rapid.IntRange(1, 3).Draw(t, "walks") {
			var path []run.Decision
			for x := range rapid.IntRange(0, 6).Draw(t, "length") {
				path = append(path, run.Decision{Var: x, Op: run.Op(rapid.IntRange(0, 1).Draw(t, "op"))})
				parts = append(parts, Part[int]{path, rapid.Bool().Draw(t, "negate"), rapid.IntRange(0, 9).Draw(t, "bound")})
			}
		}
		depth := rapid.IntRange(1, 7).Draw(t, "depth")
		nodes := spell(parts, depth, func(a, b int) bool { return a <= b })
		for _, p := range parts {
			whole := p.Node(nil).Decisions
			if !slices.ContainsFunc(nodes, func(n run.Node[int]) bool {
				return n.Bound <= p.Bound && slices.Equal(n.Decisions, whole[:min(depth, len(whole))])
			}) {
				t.Fatalf("%v does not cover %v of bound %d", nodes, whole, p.Bound)
			}
		}
	})
}

func TestTheFrontierGivesTheBestBoundFirst(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		f := frontier[int]{asGood: func(a, b int) bool { return a <= b }}
		bounds := rapid.SliceOf(rapid.IntRange(0, 20)).Draw(t, "bounds")
		for i, bound := range bounds {
			if f.add(Part[int]{Bound: bound}); i == len(bounds)/2 {
				f.bestFirst = true
				f.reorder()
			}
		}
		f.keep(func(bound int) bool { return bound != 7 })
		for _, want := range slices.DeleteFunc(slices.Sorted(slices.Values(bounds)), func(bound int) bool { return bound == 7 }) {
			if floor, got := f.floor(99), f.take().Bound; floor != want || got != want {
				t.Fatalf("the floor is %d and the next bound %d, want %d", floor, got, want)
			}
		}
		if len(f.entries) > 0 || f.bytes != 0 {
			t.Fatalf("%d entries and %d bytes are left", len(f.entries), f.bytes)
		}
	})
}
