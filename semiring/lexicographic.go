package semiring

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// maxPriorityCost leaves room to add up millions of costs at one level.
const maxPriorityCost = 1 << 40

// Lexicographic returns the c-semiring of costs by priority. A value lists a
// cost for each level, the most important first, and no saving at a later level
// makes up for a cost at an earlier one. Costs add up level by level.
//
// Levels left off the end cost 0, so nil is the best value. math.MaxInt64 at
// any level forbids. Other costs are at most 2^40 in magnitude, and may be
// negative only after a positive one. A value that has been given to a problem,
// or returned by one, must not be modified.
func Lexicographic() CSemiring[[]int64] { return FromValuation(lexicographic{}) }

type lexicographic struct{}

func (lexicographic) Best() []int64  { return nil }
func (lexicographic) Worst() []int64 { return []int64{math.MaxInt64} }

func (l lexicographic) Combine(a, b []int64) []int64    { return l.add(a, b, 1) }
func (l lexicographic) Difference(a, b []int64) []int64 { return l.add(a, b, -1) }

func (l lexicographic) add(a, b []int64, sign int64) []int64 {
	if forbids(a) || forbids(b) {
		return l.Worst()
	}
	if len(b) == 0 {
		return a
	}
	sum := make([]int64, max(len(a), len(b)))
	for k := range sum {
		sum[k] = level(a, k) + sign*level(b, k)
	}
	return sum
}

func (lexicographic) Compare(a, b []int64) int {
	if forbids(a) || forbids(b) {
		return classical{}.Compare(!forbids(a), !forbids(b))
	}
	for k := range max(len(a), len(b)) {
		if c := cmp.Compare(level(a, k), level(b, k)); c != 0 {
			return c
		}
	}
	return 0
}

func (lexicographic) vet(a []int64) error {
	for k, c := range a {
		if c != math.MaxInt64 && (c > maxPriorityCost || c < -maxPriorityCost) {
			return fmt.Errorf("the cost %d at level %d is more than 2^40 in magnitude", c, k)
		}
	}
	return nil
}

func forbids(a []int64) bool { return slices.Contains(a, math.MaxInt64) }

func level(a []int64, k int) int64 {
	if k < len(a) {
		return a[k]
	}
	return 0
}
