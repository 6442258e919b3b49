package sweep

import (
	"slices"

	"github.com/softac-go/softac/internal/base/arith"
)

// An Estimator bounds a function's own cost over the values that are left, with no
// regard for their weights.
type Estimator interface {
	// Prepare starts a sweep, and returns about how many costs that will read.
	Prepare(weights [][]int64) (checks int)
	// Estimate sets least[a] to a lower bound on the scaled cost of the tuples that
	// have the value a at position k. It need not for a value that is removed.
	Estimate(k int, least []int64)
}

// Estimated returns the bound, for [Complete], that adds the least weights to an
// estimate. It keeps sizes.
func Estimated(sizes []int, e Estimator) Sweeper {
	return &estimated{e, sizes, make([]int64, len(sizes)+1), make([]int64, Widest(sizes))}
}

type estimated struct {
	Estimator
	sizes        []int
	after, least []int64
}

func (e *estimated) Sweep(weights [][]int64, settle func(k int, least []int64)) (checks int) {
	for k := len(e.sizes) - 1; k >= 0; k-- {
		e.after[k] = arith.Add(e.after[k+1], slices.Min(weights[k]))
	}
	before, possible := int64(0), e.after[0] != Forbidden
	if possible {
		checks = e.Prepare(weights)
	}
	for k, size := range e.sizes {
		others, least := arith.Add(before, e.after[k+1]), e.least[:size]
		if possible && others != Forbidden {
			e.Estimate(k, least)
		}
		for a, w := range weights[k] {
			least[a] = arith.Add(arith.Add(others, w), least[a])
		}
		settle(k, least)
		before = arith.Add(before, slices.Min(weights[k]))
	}
	return checks
}

// A Floor is the Estimator of a function about which nothing is known but that no
// cost is below this.
type Floor int64

// Prepare implements Estimator.
func (Floor) Prepare([][]int64) int { return 0 }

// Estimate implements Estimator.
func (f Floor) Estimate(_ int, least []int64) { Fill(least, int64(f)) }
