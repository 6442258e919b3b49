// Package semirings holds what the tests of semiring problems share: every
// ready-made structure with values to draw, random problems, and brute force.
package semirings

import (
	"iter"
	"math"
	"math/big"
	"slices"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/semiring"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

// A Structure is a semiring and a generator of its values. Floating-point
// values are dyadic, so that their sums and products are exact.
type Structure[V any] struct {
	semiring.Semiring[V]
	Values *rapid.Generator[V]
}

func of[V any](s semiring.Semiring[V], values ...V) Structure[V] {
	return Structure[V]{s, rapid.SampledFrom(values)}
}

// Classical allows most tuples.
func Classical() Structure[bool] {
	return of(semiring.Classical(), true, true, true, true, true, true, false, true)
}

// Weighted has small costs, and the top.
func Weighted(top int64) Structure[int64] {
	return of(semiring.Weighted(top), 0, 1, 2, 0, 3, 5, math.MaxInt64, 7)
}

// Real has costs in quarters.
func Real() Structure[float64] {
	return of(semiring.WeightedReal(), 0, 0.25, 1, 0, 2.5, 4, math.Inf(1), 7.75)
}

// Rational has costs that no float holds.
func Rational() Structure[*big.Rat] {
	return of(semiring.WeightedRational(), new(big.Rat), big.NewRat(1, 3), big.NewRat(2, 7), big.NewRat(5, 1), nil, big.NewRat(2, 3))
}

// Fuzzy has degrees that are mostly high.
func Fuzzy() Structure[float64] { return of(semiring.Fuzzy(), 1, 0.9, 0.8, 1, 0.6, 0.3, 0, 0.7) }

// Possibilistic has degrees that are mostly low.
func Possibilistic() Structure[float64] {
	return of(semiring.Possibilistic(), 0, 0.1, 0.2, 0, 0.4, 0.7, 1, 0.3)
}

// Probabilistic has powers of two, whose quotients are exact as well.
func Probabilistic() Structure[float64] {
	return of(semiring.Probabilistic(), 1, 0.5, 0.25, 1, 0.125, 0, 0.0625)
}

// Lexicographic has three levels, with costs in steps of unit.
func Lexicographic(unit int64) Structure[[]int64] {
	return of(semiring.Lexicographic(), nil, []int64{0, unit}, []int64{0, 0, 3 * unit}, []int64{unit}, []int64{unit, -2 * unit, 1},
		[]int64{0, 2*unit + 1, unit}, []int64{0, math.MaxInt64}, []int64{1, 0, unit})
}

// MinMax has small costs.
func MinMax() Structure[int64] { return of(semiring.MinMax(), 0, 1, 2, 0, 3, 5, math.MaxInt64, 7) }

var costLists = [][]int64{nil, {1}, {2}, {0}, {5}, {4, 4}, {3, 1, 0}, {math.MaxInt64, 1}, {9}}

// Leximin has lists of up to three costs.
func Leximin() Structure[[]int64] { return of(semiring.Leximin(), costLists...) }

// OWA has the same lists.
func OWA(weights ...int64) Structure[[]int64] { return of(semiring.OWA(weights...), costLists...) }

// Sets has four elements.
func Sets() Structure[uint64] { return of(semiring.Sets(15), 15, 15, 14, 15, 13, 11, 7, 15, 6, 0, 9) }

// Product pairs integer costs with fuzzy degrees.
func Product() Structure[semiring.Pair[int64, float64]] {
	return Structure[semiring.Pair[int64, float64]]{
		semiring.Product(semiring.Weighted(40), semiring.Fuzzy()),
		rapid.Custom(func(t *rapid.T) semiring.Pair[int64, float64] {
			return semiring.Pair[int64, float64]{First: Weighted(40).Values.Draw(t, "cost"), Second: Fuzzy().Values.Draw(t, "degree")}
		}),
	}
}

// Undivided hides the Divide method of a c-semiring.
func Undivided[V any](s Structure[V]) Structure[V] {
	return Structure[V]{struct{ semiring.CSemiring[V] }{s.Semiring.(semiring.CSemiring[V])}, s.Values}
}

// SumProduct has weights on both sides of 1.
func SumProduct() Structure[float64] { return of(semiring.SumProduct(), 1, 0.5, 2, 3, 0, 0.25) }

// Counting has small multiplicities.
func Counting() Structure[*big.Int] {
	return of(semiring.Counting(), big.NewInt(1), big.NewInt(2), big.NewInt(0), big.NewInt(1))
}

// Problems draws problems with the variables and scopes of wcsptest's.
func (s Structure[V]) Problems() *rapid.Generator[*semiring.Problem[V]] {
	return rapid.Custom(func(t *rapid.T) *semiring.Problem[V] {
		model := wcsptest.Problems(wcsptest.Shape{Values: 3, Terms: 12}).Draw(t, "model")
		p := semiring.New(s.Semiring)
		for x := range model.NumVariables() {
			p.AddVariable("", model.Size(x))
		}
		for _, term := range model.Terms() {
			s.constrain(t, p, term.Scope)
		}
		return p
	})
}

// Forests draws problems without cycles, with up to two constraints on a scope
// and others on parts of it.
func (s Structure[V]) Forests() *rapid.Generator[*semiring.Problem[V]] {
	return rapid.Custom(func(t *rapid.T) *semiring.Problem[V] {
		p := semiring.New(s.Semiring)
		for range rapid.IntRange(0, 4).Draw(t, "factors") {
			var scope []int
			if n := p.NumVariables(); n > 0 && rapid.IntRange(0, 4).Draw(t, "joined") < 4 {
				scope = append(scope, rapid.IntRange(0, n-1).Draw(t, "joint"))
			}
			for range rapid.IntRange(1, 2).Draw(t, "new") {
				scope = append(scope, p.AddVariable("", 3-rapid.IntRange(0, 2).Draw(t, "smaller")))
			}
			s.constrain(t, p, rapid.Permutation(scope).Draw(t, "scope"))
			s.constrain(t, p, rapid.SliceOfN(rapid.SampledFrom(scope), 0, 3).Draw(t, "part"))
		}
		if rapid.Bool().Draw(t, "isolated") {
			p.AddVariable("", 2)
		}
		return p
	})
}

func (s Structure[V]) constrain(t *rapid.T, p *semiring.Problem[V], scope []int) {
	count := 1
	for _, x := range scope {
		count *= p.Size(x)
	}
	p.Add("", rapid.SliceOfN(s.Values, count, count).Draw(t, "values"), scope...)
}

// Assignments yields every assignment of a well-formed problem with its value.
// The caller owns each.
func Assignments[V any](p *semiring.Problem[V]) iter.Seq2[[]int, V] {
	return func(yield func([]int, V) bool) {
		sizes, assignment := make([]int, p.NumVariables()), make([]int, p.NumVariables())
		for x := range sizes {
			sizes[x] = p.Size(x)
		}
		for more := true; more; more = tuple.Next(sizes, assignment) {
			v, err := p.Evaluate(assignment)
			if err != nil {
				panic(err)
			}
			if !yield(slices.Clone(assignment), v) {
				return
			}
		}
	}
}
