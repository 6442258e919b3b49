package semiringtest

import (
	"cmp"
	"slices"

	"github.com/softac-go/softac/semiring"
)

// monoidLaws say that an operation is commutative and associative, with a neutral value.
func monoidLaws[V any](name string, op func(a, b V) V, neutralName string, neutral V, equal func(a, b V) bool) []law[V] {
	return []law[V]{
		{name + " is commutative", 2, func(a, b, _ V) bool { return equal(op(a, b), op(b, a)) }},
		{name + " is associative", 3, func(a, b, c V) bool { return equal(op(op(a, b), c), op(a, op(b, c))) }},
		{neutralName + " is neutral for " + name, 1, func(a, _, _ V) bool { return equal(op(a, neutral), a) }},
	}
}

// semiringLaws are definition 2.12 of the thesis, with a commutative Times.
func semiringLaws[V any](s semiring.Semiring[V]) []law[V] {
	equality := []law[V]{
		{"Equal is reflexive", 1, func(a, _, _ V) bool { return s.Equal(a, a) }},
		{"Equal is symmetric", 2, func(a, b, _ V) bool { return s.Equal(a, b) == s.Equal(b, a) }},
		{"Equal is transitive", 3, func(a, b, c V) bool { return !s.Equal(a, b) || !s.Equal(b, c) || s.Equal(a, c) }},
		{"Zero is not One", 1, func(a, _, _ V) bool { return !s.Equal(a, s.Zero()) || !s.Equal(a, s.One()) }},
	}
	return slices.Concat(equality,
		monoidLaws("Plus", s.Plus, "Zero", s.Zero(), s.Equal),
		monoidLaws("Times", s.Times, "One", s.One(), s.Equal),
		[]law[V]{
			{"Zero absorbs under Times: a×0 = 0", 1, func(a, _, _ V) bool { return s.Equal(s.Times(a, s.Zero()), s.Zero()) }},
			{"Times distributes over Plus: a×(b+c) = a×b + a×c", 3, func(a, b, c V) bool {
				return s.Equal(s.Times(a, s.Plus(b, c)), s.Plus(s.Times(a, b), s.Times(a, c)))
			}},
		})
}

// cSemiringLaws are definition 2.13, and the order that it induces.
func cSemiringLaws[V any](s semiring.CSemiring[V]) []law[V] {
	return []law[V]{
		{"Plus is idempotent: a+a = a", 1, func(a, _, _ V) bool { return s.Equal(s.Plus(a, a), a) }},
		{"One absorbs under Plus: a+1 = 1", 1, func(a, _, _ V) bool { return s.Equal(s.Plus(a, s.One()), s.One()) }},
		{"Better agrees with Plus: a is better than b when they differ and a+b = a", 2, func(a, b, _ V) bool {
			return s.Better(a, b) == (!s.Equal(a, b) && s.Equal(s.Plus(a, b), a))
		}},
	}
}

func dividerLaws[V any](s semiring.Divider[V]) []law[V] {
	laws := []law[V]{{"Divide undoes Times: (a÷(a+b))×(a+b) = a", 2, func(a, b, _ V) bool {
		sum := s.Plus(a, b)
		return s.Equal(s.Times(s.Divide(a, sum), sum), a)
	}}}
	if order, ok := s.(semiring.CSemiring[V]); ok {
		laws = append(laws, law[V]{"Divide gives the worst quotient: (a×b)÷b is no better than a", 2, func(a, b, _ V) bool {
			return s.Equal(order.Plus(s.Divide(s.Times(a, b), b), a), a)
		}})
	}
	return laws
}

// valuationLaws are definition 2.7.
func valuationLaws[V any](v semiring.Valuation[V]) []law[V] {
	equal := func(a, b V) bool { return v.Compare(a, b) == 0 }
	order := []law[V]{
		{"Compare is antisymmetric", 2, func(a, b, _ V) bool { return cmp.Compare(v.Compare(a, b), 0) == cmp.Compare(0, v.Compare(b, a)) }},
		{"Compare is transitive", 3, func(a, b, c V) bool { return v.Compare(a, b) > 0 || v.Compare(b, c) > 0 || v.Compare(a, c) <= 0 }},
		{"nothing is better than Best", 1, func(a, _, _ V) bool { return v.Compare(a, v.Best()) >= 0 }},
		{"nothing is worse than Worst", 1, func(a, _, _ V) bool { return v.Compare(a, v.Worst()) <= 0 }},
		{"Best is not Worst", 1, func(a, _, _ V) bool { return !equal(a, v.Best()) || !equal(a, v.Worst()) }},
	}
	return slices.Concat(order, monoidLaws("Combine", v.Combine, "Best", v.Best(), equal), []law[V]{
		{"Worst absorbs under Combine: a⊕Worst = Worst", 1, func(a, _, _ V) bool { return equal(v.Combine(a, v.Worst()), v.Worst()) }},
		{"Combine is monotonic: if a is no worse than b, a⊕c is no worse than b⊕c", 3, func(a, b, c V) bool {
			return v.Compare(a, b) > 0 || v.Compare(v.Combine(a, c), v.Combine(b, c)) <= 0
		}},
	})
}

// fairLaws are definition 3.4 and theorem 3.1.
func fairLaws[V any](v semiring.Fair[V]) []law[V] {
	return []law[V]{
		{"Difference undoes Combine: (a⊖b)⊕b = a", 2, func(a, b, _ V) bool {
			return v.Compare(b, a) > 0 || v.Compare(v.Combine(v.Difference(a, b), b), a) == 0
		}},
		{"Difference is maximal: (a⊕b)⊖b is no better than a", 2, func(a, b, _ V) bool {
			return v.Compare(v.Difference(v.Combine(a, b), b), a) >= 0
		}},
		{"a⊖b is no worse than a", 2, func(a, b, _ V) bool { return v.Compare(b, a) > 0 || v.Compare(v.Difference(a, b), a) <= 0 }},
		{"moving a penalty keeps the total: (c⊕b)⊕(a⊖b) = c⊕a", 3, func(a, b, c V) bool {
			return v.Compare(b, a) > 0 || v.Compare(v.Combine(v.Combine(c, b), v.Difference(a, b)), v.Combine(c, a)) == 0
		}},
	}
}

func rankerLaws[V any](s semiring.Ranker[V]) []law[V] {
	return []law[V]{
		{"Rank is antisymmetric", 2, func(a, b, _ V) bool { return cmp.Compare(s.Rank(a, b), 0) == cmp.Compare(0, s.Rank(b, a)) }},
		{"Rank is transitive", 3, func(a, b, c V) bool { return s.Rank(a, b) > 0 || s.Rank(b, c) > 0 || s.Rank(a, c) <= 0 }},
		{"Rank never prefers the worse value: a+b ranks no later than a", 2, func(a, b, _ V) bool { return s.Rank(s.Plus(a, b), a) <= 0 }},
		{"Rank prefers any other value to Zero", 1, func(a, _, _ V) bool { return s.Equal(a, s.Zero()) || s.Rank(a, s.Zero()) < 0 }},
	}
}
