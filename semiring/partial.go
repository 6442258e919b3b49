package semiring

import (
	"cmp"
	"fmt"
)

// Sets returns the c-semiring of the subsets of universe, with one bit for each
// element. A constraint gives the set of elements (scenarios, say, or people)
// for which a tuple is acceptable, and an assignment has their intersection.
// A set is better than its subsets, so the order is partial; the empty set forbids.
func Sets(universe uint64) CSemiring[uint64] { return sets{universe} }

type sets struct{ universe uint64 }

func (sets) Zero() uint64              { return 0 }
func (s sets) One() uint64             { return s.universe }
func (sets) Plus(a, b uint64) uint64   { return a | b }
func (sets) Times(a, b uint64) uint64  { return a & b }
func (sets) Divide(a, _ uint64) uint64 { return a }
func (sets) Equal(a, b uint64) bool    { return a == b }
func (sets) Better(a, b uint64) bool   { return a != b && a|b == a }

func (s sets) vet(a uint64) error {
	if a&^s.universe != 0 {
		return fmt.Errorf("the set %#b is not within the universe %#b", a, s.universe)
	}
	return nil
}

// A Pair is a value of a [Product].
type Pair[A, B any] struct {
	First  A
	Second B
}

// Product returns the c-semiring that follows two objectives at once. A pair is
// better than another if it is better in one and no worse in the other, so the
// order is partial. Only the pair of both Zeros forbids. If first and second
// are each a [Divider], so is the result.
func Product[A, B any](first CSemiring[A], second CSemiring[B]) CSemiring[Pair[A, B]] {
	if first == nil || second == nil {
		return nil
	}
	p := product[A, B]{first, second}
	a, dividesFirst := first.(Divider[A])
	b, dividesSecond := second.(Divider[B])
	if dividesFirst && dividesSecond {
		return dividingProduct[A, B]{p, a, b}
	}
	return p
}

type product[A, B any] struct {
	first  CSemiring[A]
	second CSemiring[B]
}

func (p product[A, B]) Zero() Pair[A, B] { return Pair[A, B]{p.first.Zero(), p.second.Zero()} }
func (p product[A, B]) One() Pair[A, B]  { return Pair[A, B]{p.first.One(), p.second.One()} }

func (p product[A, B]) Plus(a, b Pair[A, B]) Pair[A, B] {
	return Pair[A, B]{p.first.Plus(a.First, b.First), p.second.Plus(a.Second, b.Second)}
}

func (p product[A, B]) Times(a, b Pair[A, B]) Pair[A, B] {
	return Pair[A, B]{p.first.Times(a.First, b.First), p.second.Times(a.Second, b.Second)}
}

func (p product[A, B]) Equal(a, b Pair[A, B]) bool {
	return p.first.Equal(a.First, b.First) && p.second.Equal(a.Second, b.Second)
}

func (p product[A, B]) Better(a, b Pair[A, B]) bool {
	return !p.Equal(a, b) && p.Equal(p.Plus(a, b), a)
}

func (p product[A, B]) vet(a Pair[A, B]) error {
	return cmp.Or(vet(p.first, a.First), vet(p.second, a.Second))
}

type dividingProduct[A, B any] struct {
	product[A, B]
	firstDivider  Divider[A]
	secondDivider Divider[B]
}

func (p dividingProduct[A, B]) Divide(a, b Pair[A, B]) Pair[A, B] {
	return Pair[A, B]{p.firstDivider.Divide(a.First, b.First), p.secondDivider.Divide(a.Second, b.Second)}
}
