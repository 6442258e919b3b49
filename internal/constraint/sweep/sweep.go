// Package sweep is how the solver reasons about a cost function of any arity
// without listing its tuples: by the least cost that each value can have.
package sweep

import "github.com/softac-go/softac/internal/base/arith"

// Forbidden is the infinite cost, the same number as wcsp.Forbidden.
const Forbidden = arith.Forbidden

// A Sweeper bounds one function f. It owns scratch space, so it serves one
// goroutine, and it does not allocate once warm.
type Sweeper interface {
	// Sweep calls settle for the positions k = 0, 1, ... in turn. least[a] is
	// a lower bound on
	//
	//	f(t) + weights[0][t[0]] + weights[1][t[1]] + ...
	//
	// over the tuples t with t[k] = a, and Forbidden only if none is finite.
	// It is exact when every other position has one finite weight left.
	//
	// A weight is Forbidden for a removed value, and may be negative. settle
	// may change the finite weights of position k, which then hold for the later
	// positions; it must not keep least. The magnitudes in any such
	// sum total less than 2^61.
	//
	// Sweep returns about how many costs it read.
	Sweep(weights [][]int64, settle func(k int, least []int64)) (checks int)
}

// A Source is a cost function that knows a better way to be swept than
// listing its tuples.
type Source interface {
	// Sweeper returns a new Sweeper of the function times scale, where scale
	// is not 0 and Forbidden stays Forbidden. It returns nil if it has no
	// method for a scale of that sign.
	Sweeper(scale int64) Sweeper
}
