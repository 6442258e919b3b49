package semiring

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
)

// Weighted returns the c-semiring of integer costs, which add up and are best
// when least. Costs are not negative, and top, which must be positive, forbids:
// a greater cost or sum counts as top. For no such limit, pass math.MaxInt64.
func Weighted(top int64) CSemiring[int64] { return FromValuation(weighted{top}) }

type weighted struct{ top int64 }

func (weighted) Best() int64              { return 0 }
func (w weighted) Worst() int64           { return w.top }
func (w weighted) Compare(a, b int64) int { return cmp.Compare(min(a, w.top), min(b, w.top)) }

func (w weighted) Combine(a, b int64) int64 {
	if a >= w.top-b {
		return w.top
	}
	return a + b
}

func (w weighted) Difference(a, b int64) int64 {
	if a >= w.top {
		return w.top
	}
	return a - b
}

func (w weighted) vet(int64) error {
	if w.top <= 0 {
		return fmt.Errorf("the top of a weighted semiring is %d, want at least 1", w.top)
	}
	return nil
}

// WeightedReal returns the c-semiring of real costs, from 0 to +Inf, which
// forbids. Sums are rounded, so results are exact only up to that rounding.
func WeightedReal() CSemiring[float64] { return FromValuation(weightedReal{}) }

type weightedReal struct{ floats }

func (weightedReal) Best() float64                { return 0 }
func (weightedReal) Worst() float64               { return math.Inf(1) }
func (weightedReal) Combine(a, b float64) float64 { return a + b }
func (weightedReal) Compare(a, b float64) int     { return cmp.Compare(a, b) }

func (weightedReal) Difference(a, b float64) float64 {
	if math.IsInf(a, 1) {
		return a
	}
	return a - b
}

// WeightedRational returns the c-semiring of exact rational costs, which are
// not negative. nil is infinite, and forbids. A value that has been given to a
// problem, or returned by one, must not be modified.
func WeightedRational() CSemiring[*big.Rat] { return FromValuation(weightedRational{}) }

type weightedRational struct{}

func (weightedRational) Best() *big.Rat  { return new(big.Rat) }
func (weightedRational) Worst() *big.Rat { return nil }

func (weightedRational) Combine(a, b *big.Rat) *big.Rat {
	if a == nil || b == nil {
		return nil
	}
	return new(big.Rat).Add(a, b)
}

func (weightedRational) Compare(a, b *big.Rat) int {
	if a == nil || b == nil {
		return classical{}.Compare(a != nil, b != nil)
	}
	return a.Cmp(b)
}

func (weightedRational) Difference(a, b *big.Rat) *big.Rat {
	if a == nil {
		return nil
	}
	return new(big.Rat).Sub(a, b)
}
