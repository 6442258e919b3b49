// Package semiringtest checks that a semiring or a valuation structure obeys
// the laws that solving relies on.
//
// Each check draws values from your generator, adds the structure's own extreme
// values, and fails the test with the name of a broken law and the simplest
// values that pgregory.net/rapid can find to break it.
//
// Laws are checked exactly. For floating-point values, draw ones whose sums and
// products are not rounded, such as small multiples of 1/8.
package semiringtest

import (
	"fmt"
	"strings"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/semiring"
)

// Check tests the laws of a [semiring.Semiring], and those of a
// [semiring.CSemiring], a [semiring.Divider] and a [semiring.Ranker] if s is one.
func Check[V any](t rapid.TB, s semiring.Semiring[V], values *rapid.Generator[V]) {
	t.Helper()
	laws := semiringLaws(s)
	if c, ok := s.(semiring.CSemiring[V]); ok {
		laws = append(laws, cSemiringLaws(c)...)
	}
	if d, ok := s.(semiring.Divider[V]); ok {
		laws = append(laws, dividerLaws(d)...)
	}
	if r, ok := s.(semiring.Ranker[V]); ok {
		laws = append(laws, rankerLaws(r)...)
	}
	check(t, laws, values, s.Zero(), s.One())
}

// CheckValuation tests the laws of a [semiring.Valuation], and those of a
// [semiring.Fair] one if v is.
func CheckValuation[V any](t rapid.TB, v semiring.Valuation[V], values *rapid.Generator[V]) {
	t.Helper()
	laws := valuationLaws(v)
	if fair, ok := v.(semiring.Fair[V]); ok {
		laws = append(laws, fairLaws(fair)...)
	}
	check(t, laws, values, v.Worst(), v.Best())
}

// CheckStrict tests that v is strictly monotonic: a worse penalty stays worse
// when both are combined with any other than Worst. Solving does not need this.
func CheckStrict[V any](t rapid.TB, v semiring.Valuation[V], values *rapid.Generator[V]) {
	t.Helper()
	check(t, []law[V]{{"Combine is strictly monotonic: if a is worse than b and c is not Worst, a⊕c is worse than b⊕c", 3, func(a, b, c V) bool {
		return v.Compare(a, b) <= 0 || v.Compare(c, v.Worst()) == 0 || v.Compare(v.Combine(a, c), v.Combine(b, c)) > 0
	}}}, values, v.Worst(), v.Best())
}

// CheckIdempotent tests that a penalty incurred twice counts once. Solving does
// not need this.
func CheckIdempotent[V any](t rapid.TB, v semiring.Valuation[V], values *rapid.Generator[V]) {
	t.Helper()
	check(t, []law[V]{{"Combine is idempotent: a⊕a = a", 1, func(a, _, _ V) bool {
		return v.Compare(v.Combine(a, a), a) == 0
	}}}, values, v.Worst(), v.Best())
}

// A law is a statement about the first few of three values.
type law[V any] struct {
	name  string
	arity int
	holds func(a, b, c V) bool
}

// check tries each law on every tuple from a pool of drawn and extreme values.
func check[V any](t rapid.TB, laws []law[V], values *rapid.Generator[V], worst, best V) {
	t.Helper()
	rapid.Check(t, func(t *rapid.T) {
		pool := []V{values.Draw(t, "value"), values.Draw(t, "value"), values.Draw(t, "value"), worst, best}
		before := fmt.Sprint(pool)
		for _, l := range laws {
			if broken := l.counterexample(pool); broken != "" {
				t.Fatalf("the law %q fails for %s", l.name, broken)
			}
			if after := fmt.Sprint(pool); after != before {
				t.Fatalf("a method modified its arguments, from %s to %s, under the law %q", before, after, l.name)
			}
		}
	})
}

func (l law[V]) counterexample(pool []V) string {
	sizes, at := []int{len(pool), len(pool), len(pool)}, make([]int, 3)
	for l.holds(pool[at[0]], pool[at[1]], pool[at[2]]) {
		if !tuple.Next(sizes[:l.arity], at[:l.arity]) {
			return ""
		}
	}
	words := make([]string, l.arity)
	for k := range words {
		words[k] = fmt.Sprintf("%c = %v", 'a'+k, pool[at[k]])
	}
	return strings.Join(words, ", ")
}
