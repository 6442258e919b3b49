package checkpoint

import (
	"math/bits"

	"github.com/softac-go/softac/internal/tuple"
	"github.com/softac-go/softac/wcsp"
)

// A function's costs are the coefficients of a polynomial, with one unknown for
// each value at each position. Its value at a fixed, arbitrary point modulo a
// prime is a hash that does not depend on how the costs are stored, and that a
// sparse table gives without a visit to the tuples it leaves out.
const prime = 1<<61 - 1

func tablePolynomial(t *wcsp.Table) uint64 {
	fallback, _ := t.Default() // 0 if the table is dense
	base := residue(fallback)
	sum := base
	for k, size := range t.Sizes() {
		var all uint64
		for a := range size {
			all = (all + coordinate(k, a)) % prime
		}
		sum = times(sum, all)
	}
	for values, cost := range t.Tuples() {
		if cost != fallback {
			sum = (sum + monomial((residue(cost)+prime-base)%prime, values)) % prime
		}
	}
	return sum
}

func functionPolynomial(f wcsp.Function) (sum uint64) {
	values := make([]int, len(f.Sizes()))
	for more := true; more; more = tuple.Next(f.Sizes(), values) {
		sum = (sum + monomial(residue(f.Cost(values)), values)) % prime
	}
	return sum
}

func monomial(coefficient uint64, values []int) uint64 {
	for k, a := range values {
		coefficient = times(coefficient, coordinate(k, a))
	}
	return coefficient
}

// residue is different for each cost that a problem admits.
func residue(c wcsp.Cost) uint64 {
	if c == wcsp.Forbidden {
		return 1 << 60
	}
	return uint64(c%prime+prime) % prime
}

// coordinate is the unknown of value a at position k: a step of SplitMix64.
func coordinate(k, a int) uint64 {
	z := (uint64(k)<<32 + uint64(a) + 1) * 0x9e3779b97f4a7c15
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return (z ^ z>>31) % prime
}

func times(a, b uint64) uint64 {
	high, low := bits.Mul64(a, b)
	return (high<<3 + low>>61 + low&prime) % prime
}
