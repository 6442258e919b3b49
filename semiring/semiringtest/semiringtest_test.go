package semiringtest_test

import (
	"math/big"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/testkit/mustfail"
	"github.com/softac-go/softac/semiring"
	"github.com/softac-go/softac/semiring/semiringtest"
)

type (
	costs = semiring.CSemiring[int64]
	fair  = semiring.Fair[int64]
)

type averaging struct{ costs }

func (averaging) Times(a, b int64) int64 { return (a + b) / 2 }

type backwards struct{ costs }

func (backwards) Better(a, b int64) bool { return a > b }

type forgetful struct{ costs }

func (forgetful) Divide(a, _ int64) int64 { return a }

type undistributed struct{ semiring.Semiring[float64] }

func (undistributed) Plus(a, b float64) float64 { return a + b + a*b }

type inPlace struct{ semiring.Semiring[*big.Int] }

func (inPlace) Plus(a, b *big.Int) *big.Int { return a.Add(a, b) }

type offByOne struct{ fair }

func (f offByOne) Difference(a, b int64) int64 { return max(0, f.fair.Difference(a, b)-1) }

// timid gives a difference that is right, but not the worst one at the top.
type timid struct{ fair }

func (timid) Difference(a, b int64) int64 { return a - b }

type wrapping struct{ semiring.Valuation[int64] }

func (wrapping) Combine(a, b int64) int64 {
	if max(a, b) == 100 {
		return 100
	}
	return (a + b) % 100
}

func TestFaultsAreCaught(t *testing.T) {
	s, values := semiring.Weighted(100), rapid.Int64Range(0, 100)
	v := semiring.ToValuation(s).(fair)
	reals := rapid.SampledFrom([]float64{0.5, 2})
	counts := rapid.Map(values, big.NewInt)
	for pattern, check := range map[string]func(rapid.TB){
		`"Times is associative" fails for a = 0, b = 0, c = 100`: func(t rapid.TB) { semiringtest.Check(t, averaging{s}, values) },

		"Better agrees":                  func(t rapid.TB) { semiringtest.Check(t, backwards{s}, values) },
		"Divide undoes":                  func(t rapid.TB) { semiringtest.Check(t, forgetful{s}, values) },
		"distributes":                    func(t rapid.TB) { semiringtest.Check(t, undistributed{semiring.SumProduct()}, reals) },
		"modified its arguments|Plus is": func(t rapid.TB) { semiringtest.Check(t, inPlace{semiring.Counting()}, counts) },
		"Difference undoes":              func(t rapid.TB) { semiringtest.CheckValuation(t, offByOne{v}, values) },
		"is maximal":                     func(t rapid.TB) { semiringtest.CheckValuation(t, timid{v}, values) },
		"is monotonic":                   func(t rapid.TB) { semiringtest.CheckValuation(t, wrapping{v}, values) },
		"strictly monotonic":             func(t rapid.TB) { semiringtest.CheckStrict(t, v, values) },
		"idempotent.*a = 1$":             func(t rapid.TB) { semiringtest.CheckIdempotent(t, v, values) },
	} {
		t.Run(pattern, func(t *testing.T) { mustfail.Expect(t, "(?m)"+pattern, check) })
	}
}
