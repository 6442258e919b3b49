// Package constraint holds the cost functions that are given by a few parameters
// instead of a table. Each kind has a file of its own, with its cost, what the
// solvers ask of it, its encoding and a generator for tests, and registers there.
//
// A constructor keeps the slices it is given, and the exported fields are there
// to be read: every function is immutable and safe for concurrent use.
//
// A weight is the cost of one unit of violation. It is Forbidden for a hard
// constraint, and negative for a penalty in a problem that maximises.
package constraint

import (
	"math"
	"math/bits"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/constraint/sweep"
)

// Forbidden is the infinite cost, the same number as wcsp.Forbidden.
const Forbidden = sweep.Forbidden

// Function has the methods of wcsp.Function.
type Function interface {
	Sizes() []int
	Cost(tuple []int) int64
	Range() (least, most int64)
}

// A Piece is a function of some positions of a larger one.
type Piece struct {
	Positions []int
	Function  Function
}

// A Decomposer is a function that may bound better, or faster, in pieces.
type Decomposer interface {
	// Decompose returns pieces that sum to exactly the function, or nil if it
	// should stay whole. One piece may be the function itself.
	Decompose() []Piece
}

// A Definer is a function that makes some of its positions follow from others.
type Definer interface {
	// Definitions yields pieces, each a *Definition, that hold in every tuple that the function allows.
	Definitions(yield func(Piece) bool)
}

// shape is what every function knows of itself from the start.
type shape struct {
	sizes       []int
	least, most int64
}

// Sizes returns the number of values at each position.
func (s *shape) Sizes() []int { return s.sizes }

// Range returns bounds on the finite costs. One that would overflow is far past
// what a problem admits.
func (s *shape) Range() (least, most int64) { return s.least, s.most }

// allow widens the range by a summand that lies between 0 and c.
func (s *shape) allow(c int64) {
	if c != Forbidden {
		s.least, s.most = Plus(s.least, min(c, 0)), Plus(s.most, max(c, 0))
	}
}

func sizesOf[T any](rows [][]T) []int {
	sizes := make([]int, len(rows))
	for k, row := range rows {
		sizes[k] = len(row)
	}
	return sizes
}

// complete makes a Sweeper of f from a bound that need not be exact.
func complete(f Function, scale int64, bound sweep.Sweeper) sweep.Sweeper {
	return sweep.Complete(f.Sizes(), func(t []int) int64 { return arith.Scale(f.Cost(t), scale) }, bound)
}

// penalises reports whether violations, once scaled, never lower the cost.
func penalises(weight, scale int64) bool {
	return weight == Forbidden || weight == 0 || (weight > 0) == (scale > 0)
}

// huge is where sums and products saturate. Two of them add without overflow.
const huge = math.MaxInt64 / 2

func clamp(v, low, high int64) int64 { return max(low, min(v, high)) }

// Plus returns a + b, saturated, or Forbidden if either is.
func Plus(a, b int64) int64 {
	if max(a, b) == Forbidden {
		return Forbidden
	}
	return clamp(clamp(a, -huge, huge)+clamp(b, -huge, huge), -huge, huge)
}

// Penalty returns the cost, saturated, of some units of violation.
func Penalty(weight, units int64) int64 {
	switch {
	case units <= 0:
		return 0
	case weight == Forbidden:
		return Forbidden
	case weight < 0:
		return -Penalty(-max(weight, -huge), units)
	}
	if high, low := bits.Mul64(uint64(weight), uint64(units)); high == 0 && low < huge {
		return int64(low)
	}
	return huge
}

// over returns by how much a exceeds b, saturated, or 0 if it does not.
func over(a, b int64) int64 {
	if a <= b {
		return 0
	}
	return int64(min(uint64(a)-uint64(b), huge))
}
