package mincut_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/base/mincut"
)

func TestTheCutIsTheSmallestOfTheCheapest(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		n := 1 + random.IntN(11)
		g, costs := mincut.New(n, 0), make([]int64, 1<<n) // by the set on the source's side
		for range random.IntN(5 * n) {
			v, w, supply, amount := random.IntN(n), random.IntN(n), random.Int64N(9)-4, random.Int64N(5)
			if v == w {
				continue
			}
			g.Supply(v, supply)
			g.Join(v, w, amount)
			for set := range costs {
				costs[set] += supply*int64(^set>>v&1) + amount*int64(set>>v&(^set>>w)&1)
			}
		}
		g.Cut(func(int) bool { return true })
		got, want, least := 0, 0, int64(math.MaxInt64)
		for v := range n {
			if g.WithSource(v) {
				got |= 1 << v
			}
		}
		for set, cost := range costs { // the smallest is in all the others, and so comes first
			if cost < least {
				want, least = set, cost
			}
		}
		if got != want {
			t.Fatalf("got %b at %d, want %b at %d", got, costs[got], want, least)
		}
	})
}
