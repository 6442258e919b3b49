package semiring

import (
	"cmp"
	"math"
)

// Classical returns the c-semiring of hard constraints: true allows, false forbids.
func Classical() CSemiring[bool] { return FromValuation(classical{}) }

type classical struct{}

func (classical) Best() bool                { return true }
func (classical) Worst() bool               { return false }
func (classical) Combine(a, b bool) bool    { return a && b }
func (classical) Difference(a, _ bool) bool { return a }

func (classical) Compare(a, b bool) int {
	switch {
	case a == b:
		return 0
	case a:
		return -1
	}
	return 1
}

// Fuzzy returns the c-semiring of degrees of satisfaction, from 0, which
// forbids, to 1. An assignment is as good as its least satisfied constraint.
func Fuzzy() CSemiring[float64] { return FromValuation(fuzzy{}) }

type fuzzy struct{ floats }

func (fuzzy) Best() float64                   { return 1 }
func (fuzzy) Worst() float64                  { return 0 }
func (fuzzy) Combine(a, b float64) float64    { return min(a, b) }
func (fuzzy) Compare(a, b float64) int        { return cmp.Compare(b, a) }
func (fuzzy) Difference(a, _ float64) float64 { return a }

// Possibilistic returns the c-semiring of degrees of violation, from 0 to 1,
// which forbids. An assignment is as bad as its most violated constraint.
func Possibilistic() CSemiring[float64] { return FromValuation(possibilistic{}) }

type possibilistic struct{ floats }

func (possibilistic) Best() float64                   { return 0 }
func (possibilistic) Worst() float64                  { return 1 }
func (possibilistic) Combine(a, b float64) float64    { return max(a, b) }
func (possibilistic) Compare(a, b float64) int        { return cmp.Compare(a, b) }
func (possibilistic) Difference(a, _ float64) float64 { return a }

// Probabilistic returns the c-semiring of probabilities, which multiply and are
// best when greatest; 0 forbids. Products are rounded, though never down to 0.
// Where they may fall below 1e-300, use [WeightedReal] on minus their logarithms.
func Probabilistic() CSemiring[float64] { return FromValuation(probabilistic{}) }

type probabilistic struct{ floats }

func (probabilistic) Best() float64                   { return 1 }
func (probabilistic) Worst() float64                  { return 0 }
func (probabilistic) Compare(a, b float64) int        { return cmp.Compare(b, a) }
func (probabilistic) Difference(a, b float64) float64 { return sumProduct{}.Divide(a, b) }

func (probabilistic) Combine(a, b float64) float64 {
	if a == 0 || b == 0 {
		return 0
	}
	return max(a*b, math.SmallestNonzeroFloat64)
}
