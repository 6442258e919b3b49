package constraint

import (
	"iter"
	"math/bits"

	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/base/tuple"
)

// Nothing in this file may change its value: fingerprints rest on it.
//
// A function's costs are the coefficients of a polynomial, with one unknown for
// each value at each position. Its value at a fixed, arbitrary point modulo a
// prime is a hash that does not depend on how the costs are stored, and that a
// sparse table gives without a visit to the tuples it leaves out.
const prime = 1<<61 - 1

// Polynomial appends the hash of a function's costs.
func (r Record) Polynomial(hash uint64) Record { return r.Text("costs").Numbers(int64(hash)) }

// CallSteps is what a call of a user's function counts for on a watch.
const CallSteps = 64

// ListedPolynomial returns the hash of a table that lists some tuples, and gives
// all others the fallback.
func ListedPolynomial(w *halt.Watch, sizes []int, fallback int64, listed iter.Seq2[[]int, int64]) uint64 {
	base := residue(fallback)
	sum := base
	for k, size := range sizes {
		if sum == 0 { // it stays so, and a range may have billions of values
			break
		}
		var all uint64
		for a := range size {
			w.Count(1)
			all = (all + Coordinate(k, a)) % prime
		}
		sum = product(sum, all)
	}
	for values, cost := range listed {
		w.Count(1 + len(values))
		if cost != fallback {
			sum = (sum + monomial((residue(cost)+prime-base)%prime, values)) % prime
		}
	}
	return sum
}

// Polynomial returns the hash of a function, from the cost of every tuple.
func Polynomial(w *halt.Watch, f Function) (sum uint64) {
	values := make([]int, len(f.Sizes()))
	for more := true; more; more = tuple.Next(f.Sizes(), values) {
		w.Count(CallSteps + len(values))
		sum = (sum + monomial(residue(f.Cost(values)), values)) % prime
	}
	return sum
}

func monomial(coefficient uint64, values []int) uint64 {
	for k, a := range values {
		coefficient = product(coefficient, Coordinate(k, a))
	}
	return coefficient
}

// residue is different for each cost that a problem admits.
func residue(c int64) uint64 {
	if c == Forbidden {
		return 1 << 60
	}
	return uint64(c%prime+prime) % prime
}

// Coordinate is the unknown of value a at position k: a step of SplitMix64.
func Coordinate(k, a int) uint64 {
	z := (uint64(k)<<32 + uint64(a) + 1) * 0x9e3779b97f4a7c15
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return (z ^ z>>31) % prime
}

func product(a, b uint64) uint64 {
	high, low := bits.Mul64(a, b)
	return (high<<3 + low>>61 + low&prime) % prime
}
