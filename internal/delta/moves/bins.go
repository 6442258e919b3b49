package moves

import (
	"cmp"
	"math"
	"slices"

	"github.com/softac-go/softac/internal/base/halt"
)

const (
	// longestEjection is the most items that an ejection chain pushes out.
	longestEjection = 3
	// An item that is pushed out looks at so many bins.
	refuges = 16
	// mostEvicted is the most items that make room for one.
	mostEvicted = 12
)

// items has what the moves between bins know of the decisions.
type items struct {
	demands  []float32 // by variable
	heaviest []int32   // the decisions, by falling demand
	inside   []int     // scratch
}

func (g *Generator) weighItems(watch *halt.Watch) {
	g.demands, g.heaviest = make([]float32, len(g.Values)), slices.Clone(g.Decisions)
	for _, x := range g.Decisions {
		watch.Count(200)
		g.demands[x] = float32(g.Demand(int(x), g.AnyValue(int(x))))
	}
	slices.SortStableFunc(g.heaviest, func(x, y int32) int {
		watch.Count(1)
		return cmp.Compare(g.demands[y], g.demands[x])
	})
}

// anyHeavy returns a random decision, and far more often one of the heaviest. Those are the hardest to
// move, and most of the cost rests on them.
func (g *Generator) anyHeavy() int {
	u := g.Random.Float64()
	return int(g.heaviest[int(u*u*u*float64(len(g.heaviest)))])
}

// eject has an item take the place of another, which takes that of a third, and so on. The last goes
// where there is room, or else to the bin that the first has left.
func (g *Generator) eject() {
	first := g.First()
	x := first
	for range 1 + g.Below(longestEjection) {
		y := g.anyHeavy()
		a := g.Counterpart(y, g.Values[y], x)
		if a < 0 || a == g.Values[x] || g.Values[y] != g.Committed[y] || !g.fitsInstead(x, a, y) {
			g.Undo()
			return
		}
		g.Set(x, a)
		x = y
	}
	if !g.shelter(x, g.Counterpart(first, g.Committed[first], x)) {
		g.Undo()
	}
}

// makeRoom puts a heavy item in a bin where it does not fit, and pushes others out until it does.
func (g *Generator) makeRoom() {
	x := g.anyHeavy()
	g.Set(x, g.AnyValue(x))
	g.inside = g.inside[:0]
	for evicted := 0; ; evicted++ {
		counter, over := g.Overfull(x)
		if !over {
			return
		}
		if evicted == 0 {
			g.inside = g.AppendCounting(g.inside, counter, 8*mostEvicted, g.Random.Float64())
		}
		if evicted == mostEvicted || len(g.inside) == 0 {
			g.Undo()
			return
		}
		if y := g.takeInside(x); y != x && g.Inputs(y) == nil {
			g.shelter(y, g.Counterpart(x, g.Committed[x], y))
		}
	}
}

// takeInside removes one of the items inside a bin from their list: of a few, the nearest in demand to x.
func (g *Generator) takeInside(x int) int {
	const sample = 4
	distance := func(k int) float64 { return math.Abs(float64(g.demands[g.inside[k]] - g.demands[x])) }
	best := g.Below(len(g.inside))
	for range sample - 1 {
		if k := g.Below(len(g.inside)); distance(k) < distance(best) {
			best = k
		}
	}
	g.Work += 5 * sample
	y, last := g.inside[best], len(g.inside)-1
	g.inside[best], g.inside = g.inside[last], g.inside[:last]
	return y
}

// shelter moves x to the cheapest of a few values that have room, of which it first tries one that has been
// vacated, or -1. It reports whether there was any.
func (g *Generator) shelter(x, vacated int) bool {
	const compared = 3
	own, best, least, found := g.Values[x], -1, int64(0), 0
	for i, a := 0, vacated; i < refuges && found < compared; i, a = i+1, g.AnyValue(x) {
		if a < 0 || a == own || a == g.Values[x] || g.Strain(x, a, 0) > 0 {
			continue
		}
		g.Set(x, a)
		found++
		if best < 0 || g.ExtraCost < least {
			best, least = a, g.ExtraCost
		}
	}
	if best >= 0 {
		g.Set(x, best)
	}
	return best >= 0
}
