package sweep

import (
	"slices"

	"github.com/softac-go/softac/internal/base/arith"
)

// Floor returns the bound, for [Complete], of a function about which nothing
// is known but that no cost is below least. It keeps sizes.
func Floor(sizes []int, least int64) Sweeper {
	return &floor{sizes, least, make([]int64, len(sizes)+1), make([]int64, Widest(sizes))}
}

type floor struct {
	sizes        []int
	cost         int64
	after, least []int64
}

func (f *floor) Sweep(weights [][]int64, settle func(k int, least []int64)) (checks int) {
	for k := len(f.sizes) - 1; k >= 0; k-- {
		f.after[k] = arith.Add(f.after[k+1], slices.Min(weights[k]))
	}
	before := f.cost
	for k, size := range f.sizes {
		others := arith.Add(before, f.after[k+1])
		for a, w := range weights[k] {
			f.least[a] = arith.Add(others, w)
		}
		settle(k, f.least[:size])
		before = arith.Add(before, slices.Min(weights[k]))
	}
	return 0
}
