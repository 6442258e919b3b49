package flat

import (
	"math/big"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

var domains = rapid.Custom(func(t *rapid.T) Domain { return Only(rapid.SliceOf(rapid.Int64Range(-6, 6)).Draw(t, "values")...) })

func TestDomainsAreSets(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		d, e := domains.Draw(t, "d"), domains.Draw(t, "e")
		factor, constant := rapid.SampledFrom([]int64{-2, -1, 1, 3}).Draw(t, "factor"), rapid.Int64Range(-3, 3).Draw(t, "constant")
		values := slices.Collect(d.Values())
		for n := int64(-9); n <= 9; n++ {
			in := slices.Contains(values, n)
			if d.Has(n) != in || d.Complement().Has(n) == in || d.Meet(e).Has(n) != (in && e.Has(n)) || d.Within(Interval{constant, 4}).Has(n) != (in && constant <= n && n <= 4) {
				t.Fatalf("%d is misplaced", n)
			}
			if d.Covers(Interval{n, n + 2}) != (in && d.Has(n+1) && d.Has(n+2)) || (Interval{constant, 4}).Over(factor).Has(n) != (constant <= factor*n && factor*n <= 4) {
				t.Fatalf("an interval at %d is misplaced", n)
			}
		}
	})
}

// An interval holds a number past Inf if it has no bound on that side.
func TestIntervalsHoldWhatOverflows(t *testing.T) {
	numbers := rapid.OneOf(rapid.Int64Range(1-Inf, Inf-1), rapid.SampledFrom([]int64{1 - Inf, -1, 0, 1, Inf - 1}))
	around := func(t *rapid.T, n int64) Interval {
		return Point(n).Join(Point(rapid.OneOf(numbers, rapid.SampledFrom([]int64{-Inf, n, Inf})).Draw(t, "end")))
	}
	rapid.Check(t, func(t *rapid.T) {
		a, b := numbers.Draw(t, "a"), numbers.Draw(t, "b")
		i, j := around(t, a), around(t, b)
		for exact, bounds := range map[*big.Int]Interval{
			new(big.Int).Add(big.NewInt(a), big.NewInt(b)): i.Plus(j),
			new(big.Int).Mul(big.NewInt(a), big.NewInt(b)): i.Times(j),
		} {
			if bounds.Lo > -Inf && exact.Cmp(big.NewInt(bounds.Lo)) < 0 || bounds.Hi < Inf && exact.Cmp(big.NewInt(bounds.Hi)) > 0 {
				t.Fatalf("%v is outside %v", exact, bounds)
			}
		}
	})
}
