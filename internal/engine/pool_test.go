package engine

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/wcsp"
)

func TestThePoolKeepsTheBestAndNoTwoAlike(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var p pool
		least := wcsp.Forbidden
		for range 30 {
			solution := append(rapid.SliceOfN(rapid.IntRange(0, 1), 6, 6).Draw(t, "solution"), make([]int, alikeDivisor)...)
			cost := rapid.Int64Range(-9, 9).Draw(t, "cost")
			p.add(cost, solution)
			if least = min(least, cost); p.costs[0] != least || !slices.IsSorted(p.costs) || len(p.costs) > poolSize {
				t.Fatalf("the costs are %v, and the least was %d", p.costs, least)
			}
			for i, kept := range p.solutions {
				if slices.ContainsFunc(p.solutions[:i], func(other []int) bool { return alike(kept, other) }) {
					t.Fatalf("%v has a like among %v", kept, p.solutions[:i])
				}
			}
		}
	})
}
