package semiring

import (
	"fmt"
	"math"
	"math/big"
)

// SumProduct returns the semiring of the non-negative reals under + and ×, in
// which marginals are probabilities up to a common factor. It is a [Divider]
// but not a [CSemiring]: it sums over assignments and does not rank them.
// Results are rounded, and overflow and underflow as float64 does.
func SumProduct() Semiring[float64] { return sumProduct{} }

type sumProduct struct{}

func (sumProduct) Zero() float64             { return 0 }
func (sumProduct) One() float64              { return 1 }
func (sumProduct) Plus(a, b float64) float64 { return a + b }
func (sumProduct) Equal(a, b float64) bool   { return a == b }

func (sumProduct) Times(a, b float64) float64 {
	if a == 0 || b == 0 { // even if the other has overflowed
		return 0
	}
	return a * b
}

func (sumProduct) Divide(a, b float64) float64 {
	if a == 0 {
		return 0
	}
	return a / b
}

func (sumProduct) vet(a float64) error {
	if a >= 0 && a <= math.MaxFloat64 {
		return nil
	}
	return fmt.Errorf("the weight %v is negative or not finite", a)
}

// Counting returns the semiring of the natural numbers under + and ×. If each
// constraint gives 1 to the tuples it allows and 0 to the rest, marginals count
// solutions. It is not a [CSemiring]. A value that has been given to a problem,
// or returned by one, must not be modified.
func Counting() Semiring[*big.Int] { return counting{} }

type counting struct{}

func (counting) Zero() *big.Int               { return new(big.Int) }
func (counting) One() *big.Int                { return big.NewInt(1) }
func (counting) Plus(a, b *big.Int) *big.Int  { return new(big.Int).Add(a, b) }
func (counting) Times(a, b *big.Int) *big.Int { return new(big.Int).Mul(a, b) }
func (counting) Equal(a, b *big.Int) bool     { return a.Cmp(b) == 0 }

func (counting) vet(a *big.Int) error {
	if a == nil || a.Sign() < 0 {
		return fmt.Errorf("the count %v is not a natural number", a)
	}
	return nil
}
