package semiring

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/bits"
	"slices"
)

// MinMax returns the c-semiring in which only the greatest cost counts. Costs are
// not negative, and math.MaxInt64 forbids.
func MinMax() CSemiring[int64] { return FromValuation(minMax{}) }

type minMax struct{}

func (minMax) Best() int64                 { return 0 }
func (minMax) Worst() int64                { return math.MaxInt64 }
func (minMax) Combine(a, b int64) int64    { return max(a, b) }
func (minMax) Compare(a, b int64) int      { return cmp.Compare(a, b) }
func (minMax) Difference(a, _ int64) int64 { return a }

// Leximin returns the c-semiring that makes whoever is worst off as well off as
// possible, then the next, and so on. A value lists everyone's cost, the greatest
// first, so that of one person is []int64{cost}. Lists combine by merging, and the
// first place at which two differ says which is better.
//
// Costs are not negative. Those left off the end are 0, so nil is the best value, and
// math.MaxInt64 forbids. A value that has been given to a problem, or returned by
// one, must not be modified.
func Leximin() CSemiring[[]int64] { return FromValuation(leximin{}) }

type leximin struct{}

func (leximin) Best() []int64  { return nil }
func (leximin) Worst() []int64 { return []int64{math.MaxInt64} }

func (leximin) Combine(a, b []int64) []int64 {
	switch {
	case len(b) == 0 || isWorst(a):
		return a
	case len(a) == 0 || isWorst(b):
		return b
	}
	merged := make([]int64, 0, len(a)+len(b))
	for len(a) > 0 && len(b) > 0 {
		if a[0] < b[0] {
			a, b = b, a
		}
		merged, a = append(merged, a[0]), a[1:]
	}
	return append(append(merged, a...), b...)
}

func (leximin) Compare(a, b []int64) int {
	if isWorst(a) && isWorst(b) {
		return 0
	}
	for k := range max(len(a), len(b)) {
		if c := cmp.Compare(level(a, k), level(b, k)); c != 0 {
			return c
		}
	}
	return 0
}

func (leximin) vet(a []int64) error {
	for k, c := range a {
		if c < 0 || k > 0 && c > a[k-1] {
			return fmt.Errorf("the costs %v are not in descending order down to 0", a)
		}
	}
	return nil
}

func isWorst(descending []int64) bool { return level(descending, 0) == math.MaxInt64 }

// OWA returns the structure of ordered weighted averages. Its values are those of
// [Leximin], and one ranks by the sum of the first weight times its greatest cost, the
// second weight times its next, and so on. The last weight serves for all further costs.
// So OWA(1) is the plain sum, OWA(1, 0) the greatest cost, and weights that fall lie between.
// There must be a weight, and none may be negative.
//
// Which of two such averages is less can change when a cost joins both, so they
// are no [Valuation]. The result is a [Ranker] instead: as a c-semiring it has
// one value better than another only if no place of its list is greater.
func OWA(weights ...int64) Ranker[[]int64] { return &owa{weights: slices.Clone(weights)} }

type owa struct {
	lists   leximin
	weights []int64
}

func (o *owa) Zero() []int64              { return o.lists.Worst() }
func (o *owa) One() []int64               { return o.lists.Best() }
func (o *owa) Times(a, b []int64) []int64 { return o.lists.Combine(a, b) }
func (o *owa) Equal(a, b []int64) bool    { return o.lists.Compare(a, b) == 0 }
func (o *owa) Better(a, b []int64) bool   { return covers(a, b) && !o.Equal(a, b) }

func (o *owa) Plus(a, b []int64) []int64 {
	switch {
	case covers(a, b):
		return a
	case covers(b, a):
		return b
	}
	least := make([]int64, min(len(a), len(b)))
	for k := range least {
		least[k] = min(a[k], b[k])
	}
	return least
}

// covers reports whether b forbids, or has at least the cost of a at each place.
func covers(a, b []int64) bool {
	for k := 0; k < len(a) && !isWorst(b); k++ {
		if a[k] > level(b, k) {
			return false
		}
	}
	return true
}

func (o *owa) Rank(a, b []int64) int {
	if isWorst(a) || isWorst(b) {
		return classical{}.Compare(!isWorst(a), !isWorst(b))
	}
	x, y := o.sum(a), o.sum(b)
	return slices.Compare(x[:], y[:])
}

// sum returns the weighted sum in 192 bits, the highest first, so that it cannot overflow.
func (o *owa) sum(costs []int64) (sum [3]uint64) {
	for k, c := range costs {
		high, low := bits.Mul64(uint64(c), uint64(o.weights[min(k, len(o.weights)-1)]))
		var carry uint64
		sum[2], carry = bits.Add64(sum[2], low, 0)
		sum[1], carry = bits.Add64(sum[1], high, carry)
		sum[0] += carry
	}
	return sum
}

func (o *owa) vet(a []int64) error {
	switch {
	case len(o.weights) == 0:
		return errors.New("an ordered weighted average has no weights")
	case slices.Min(o.weights) < 0:
		return fmt.Errorf("an ordered weighted average has the negative weight %d", slices.Min(o.weights))
	}
	return o.lists.vet(a)
}
