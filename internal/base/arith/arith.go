// Package arith is arithmetic on costs, where one number stands for infinity.
package arith

import "math"

// Forbidden is the infinite cost, the same number as wcsp.Forbidden.
const Forbidden = math.MaxInt64

// Add returns a + b, or Forbidden if either is.
func Add(a, b int64) int64 {
	if max(a, b) == Forbidden {
		return Forbidden
	}
	return a + b
}

// Scale returns c times scale, or Forbidden if c is.
func Scale(c, scale int64) int64 {
	if c == Forbidden {
		return Forbidden
	}
	return c * scale
}
