package constraint

import (
	"math/rand/v2"
	"slices"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/constraint/sweep"
)

var _ = register("maximum", decodeMaximum, drawMaximum)

// Maximum costs the largest of Numbers[k][t[k]], and 0 at arity 0.
type Maximum struct {
	Numbers [][]int64
	shape
}

// NewMaximum returns the function with these numbers, which must be finite.
func NewMaximum(numbers [][]int64) *Maximum {
	f := &Maximum{numbers, shape{sizes: sizesOf(numbers)}}
	if all := slices.Concat(numbers...); len(all) > 0 {
		f.least, f.most = slices.Min(all), slices.Max(all)
	}
	return f
}

// Cost returns the largest number.
func (f *Maximum) Cost(tuple []int) int64 {
	largest := f.least
	for k, a := range tuple {
		largest = max(largest, f.Numbers[k][a])
	}
	return largest
}

// Sweeper is exact, in time proportional to the arity times the count of
// different numbers. There is none for a negative scale.
func (f *Maximum) Sweeper(scale int64) sweep.Sweeper {
	if scale < 0 {
		return nil
	}
	levels := f.levels()
	s := &maximumSweeper{
		levels: levels, ranks: f.ranks(levels), sums: make([]int64, len(levels)),
		missing: make([]int64, len(levels)), scratch: make([]int64, len(levels)), least: make([]int64, sweep.Widest(f.sizes)),
	}
	for l := range levels {
		levels[l] *= scale
	}
	return s
}

// A maximumSweeper tries each level as the maximum, under which the positions
// are independent.
type maximumSweeper struct {
	levels []int64 // scaled, rising
	ranks  [][]int // the level of each value
	// For each level, the sum of the positions' least weights at or under it,
	// and the number of positions that have none.
	sums, missing  []int64
	scratch, least []int64
}

func (s *maximumSweeper) Sweep(weights [][]int64, settle func(k int, least []int64)) (checks int) {
	clear(s.sums)
	clear(s.missing)
	for k := range s.ranks {
		s.count(k, weights[k], 1)
	}
	for k, ranks := range s.ranks {
		s.count(k, weights[k], -1)
		best := int64(Forbidden)
		for l := len(s.levels) - 1; l >= 0; l-- {
			if s.missing[l] == 0 {
				best = min(best, s.levels[l]+s.sums[l])
			}
			s.scratch[l] = best
		}
		for a, w := range weights[k] {
			s.least[a] = arith.Add(w, s.scratch[ranks[a]])
		}
		settle(k, s.least[:len(ranks)])
		s.count(k, weights[k], 1)
	}
	return len(s.ranks) * len(s.levels)
}

// count adds position k to the sums, or with a sign of -1 takes it out.
func (s *maximumSweeper) count(k int, weights []int64, sign int64) {
	sweep.Fill(s.scratch, Forbidden)
	for a, l := range s.ranks[k] {
		s.scratch[l] = min(s.scratch[l], weights[a])
	}
	least := int64(Forbidden)
	for l, w := range s.scratch {
		if least = min(least, w); least == Forbidden {
			s.missing[l] += sign
		} else {
			s.sums[l] += sign * least
		}
	}
}

// Tracker counts the positions at each level.
func (f *Maximum) Tracker() Tracker {
	levels, top := f.levels(), 0 // no position is above top
	if len(levels) == 0 {
		return nil
	}
	c := newCensus(f.ranks(levels), len(levels), func(level int, _, _ int64) { top = max(top, level) })
	return censusTracker{c, func() (cost, violation int64) {
		for c.times[top] == 0 {
			top--
		}
		return levels[top], 0
	}}
}

// ranks returns the level of each value.
func (f *Maximum) ranks(levels []int64) [][]int {
	ranks := make([][]int, len(f.Numbers))
	for k, row := range f.Numbers {
		ranks[k] = make([]int, len(row))
		for a, number := range row {
			ranks[k][a], _ = slices.BinarySearch(levels, number)
		}
	}
	return ranks
}

// Post implements Poster, with a variable for the rank of the largest number.
func (f *Maximum) Post(m Model, scope []int) bool {
	if levels := f.levels(); len(levels) > 0 {
		level := m.NewVar(len(levels))
		PostUnary(m, level, levels)
		for k, row := range f.Numbers {
			for a, number := range row {
				rank, _ := slices.BinarySearch(levels, number)
				m.Clause(Forbidden, Is(scope[k], a).Negated(), atMost(level, rank-1).Negated())
			}
		}
	}
	return true
}

// levels returns the different numbers, rising.
func (f *Maximum) levels() []int64 {
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(f.Numbers...))))
}

func (f *Maximum) encode(r Record) Record {
	return r.rows(f.Numbers)
}

func decodeMaximum(r *reader) (*Maximum, error) {
	return NewMaximum(r.rows()), nil
}

func drawMaximum(random *rand.Rand, sizes []int, _ int64) Constraint {
	return NewMaximum(drawRows[int64](random, sizes, -2, 9))
}
