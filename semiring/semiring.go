package semiring

// A Semiring is a set of values with two commutative, associative operations,
// where Times distributes over Plus. No method may modify its arguments.
type Semiring[V any] interface {
	// Zero is the value of what is impossible. It is neutral for Plus, and
	// anything times Zero is Zero.
	Zero() V
	// One is the value of what is unconstrained. It is neutral for Times.
	One() V
	// Plus gathers the values of two alternatives.
	Plus(a, b V) V
	// Times combines the values that two constraints give to one assignment.
	Times(a, b V) V
	// Equal reports whether a and b are the same value.
	Equal(a, b V) bool
}

// A CSemiring is a semiring of preferences. Plus(a, b) is the worst value that
// is as good as both a and b, Zero is the worst of all and One the best. So
// combining never improves a value, which is what lets a search prune.
//
// The order may be partial: of two values, neither need be better.
type CSemiring[V any] interface {
	Semiring[V]
	// Better reports whether a is strictly better than b: they differ, and
	// Plus(a, b) is a.
	Better(a, b V) bool
}

// A Divider is a semiring that can take a factor back out of a value. Search
// uses that for tighter bounds, and [Problem.XAC] to keep messages in range.
type Divider[V any] interface {
	Semiring[V]
	// Divide returns a q with Times(q, b) equal to a; in a CSemiring, the worst
	// such q. It is called only when b is a sum that has a among its terms.
	Divide(a, b V) V
}

// A Ranker is a partially ordered c-semiring that can still say which of any two
// solutions is preferred, as [OWA] does. A search bounds by the partial order, and
// looks for a solution of the best rank.
type Ranker[V any] interface {
	CSemiring[V]
	// Rank is negative if a is preferred to b, positive if b is, and otherwise zero.
	// It is transitive, never prefers the worse of two values, and prefers any other
	// to Zero. Unlike Better, it need not hold when both are combined with a third.
	Rank(a, b V) int
}

// A Valuation is a valuation structure: totally ordered penalties, with a
// commutative and associative way to combine them under which a worse argument
// never gives a better result. No method may modify its arguments.
type Valuation[V any] interface {
	// Best is no penalty. It is neutral for Combine.
	Best() V
	// Worst is the penalty of what is forbidden. Anything combined with it is Worst.
	Worst() V
	// Combine returns the penalty of incurring both a and b.
	Combine(a, b V) V
	// Compare is negative if a is better than b, positive if it is worse, and
	// zero if they are the same.
	Compare(a, b V) int
}

// A Fair valuation structure can take a penalty back out of a greater one.
type Fair[V any] interface {
	Valuation[V]
	// Difference returns the worst d for which Combine(d, b) is a. It is
	// called only when b is no worse than a.
	Difference(a, b V) V
}

// FromValuation returns v as a c-semiring: Zero is Worst, One is Best, Times is
// Combine, and Plus keeps the better value. If v is [Fair], the result is a [Divider].
func FromValuation[V any](v Valuation[V]) CSemiring[V] {
	if v == nil {
		return nil
	}
	if fair, ok := v.(Fair[V]); ok {
		return fairSemiring[V]{orderedSemiring[V]{v}, fair}
	}
	return orderedSemiring[V]{v}
}

// ToValuation is the inverse of [FromValuation]. The order of s must be total.
// If s is a [Divider], the result is [Fair].
func ToValuation[V any](s CSemiring[V]) Valuation[V] {
	switch s := s.(type) {
	case nil:
		return nil
	case orderedSemiring[V]:
		return s.v
	case fairSemiring[V]:
		return s.v
	}
	if divider, ok := s.(Divider[V]); ok {
		return fairValuation[V]{valuation[V]{s}, divider}
	}
	return valuation[V]{s}
}

type orderedSemiring[V any] struct{ v Valuation[V] }

func (s orderedSemiring[V]) Zero() V            { return s.v.Worst() }
func (s orderedSemiring[V]) One() V             { return s.v.Best() }
func (s orderedSemiring[V]) Times(a, b V) V     { return s.v.Combine(a, b) }
func (s orderedSemiring[V]) Equal(a, b V) bool  { return s.v.Compare(a, b) == 0 }
func (s orderedSemiring[V]) Better(a, b V) bool { return s.v.Compare(a, b) < 0 }

func (s orderedSemiring[V]) Plus(a, b V) V {
	if s.Better(b, a) {
		return b
	}
	return a
}

func (s orderedSemiring[V]) vet(a V) error {
	if v, ok := s.v.(vetter[V]); ok {
		return v.vet(a)
	}
	return nil
}

type fairSemiring[V any] struct {
	orderedSemiring[V]
	fair Fair[V]
}

func (s fairSemiring[V]) Divide(a, b V) V { return s.fair.Difference(a, b) }

type valuation[V any] struct{ s CSemiring[V] }

func (v valuation[V]) Best() V          { return v.s.One() }
func (v valuation[V]) Worst() V         { return v.s.Zero() }
func (v valuation[V]) Combine(a, b V) V { return v.s.Times(a, b) }

func (v valuation[V]) Compare(a, b V) int {
	switch {
	case v.s.Better(a, b):
		return -1
	case v.s.Equal(a, b):
		return 0
	}
	return 1
}

type fairValuation[V any] struct {
	valuation[V]
	divider Divider[V]
}

func (v fairValuation[V]) Difference(a, b V) V { return v.divider.Divide(a, b) }
