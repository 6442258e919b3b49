package order

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func drawGraph(t *rapid.T) (sizes []int, scopes [][]int) {
	sizes = rapid.SliceOfN(rapid.IntRange(1, 4), 1, 90).Draw(t, "sizes")
	return sizes, rapid.SliceOfN(rapid.SliceOfNDistinct(rapid.IntRange(0, len(sizes)-1), 1, 3, rapid.ID), 0, 120).Draw(t, "scopes")
}

func TestTreesAreDecompositions(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		sizes, scopes := drawGraph(t)
		f := NewFinder(sizes, scopes, 1)
		f.Improve()
		tree := f.Best()
		covers := func(scope []int) {
			x := tree.Lowest(scope)
			for _, y := range scope {
				if y != x && !slices.Contains(tree.Context[x], y) {
					t.Fatalf("the context %v of %d does not cover %v", tree.Context[x], x, scope)
				}
			}
		}
		for _, scope := range slices.Concat(scopes, tree.Context) {
			if len(scope) > 0 {
				covers(scope)
			}
		}
	})
}

func TestMinFillKeepsItsCounts(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		sizes, scopes := drawGraph(t)
		m := newMinFill(sizes, neighboursOf(len(sizes), scopes))
		copy(m.fill, m.startFill)
		left := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0)).Perm(len(sizes))
		for ; len(left) > 0; left = left[1:] {
			for _, x := range left {
				var lacking int32
				for y := range m.row(x).All {
					lacking += apart(m.row(x), m.row(y)) - 1
				}
				if m.fill[x] != lacking/2 {
					t.Fatalf("the fill of %d is kept as %d, want %d", x, m.fill[x], lacking/2)
				}
			}
			m.eliminate(left[0])
		}
	})
}

func TestAShuffledGridGetsANarrowOrder(t *testing.T) {
	const side = 16
	name := rand.New(rand.NewPCG(1, 1)).Perm(side * side)
	var scopes [][]int
	for i := range name {
		if i%side > 0 {
			scopes = append(scopes, []int{name[i-1], name[i]})
		}
		if i >= side {
			scopes = append(scopes, []int{name[i-side], name[i]})
		}
	}
	if tree := NewFinder(slices.Repeat([]int{2}, len(name)), scopes, 1).Best(); tree.Width > side+1 {
		t.Errorf("the width is %d with 2^%.0f tuples, want about %d", tree.Width, math.Log2(tree.Tuples), side)
	}
}
