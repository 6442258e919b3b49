package semiring_test

import (
	"context"
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/testkit/semirings"
	"github.com/softac-go/softac/semiring"
	"github.com/softac-go/softac/semiring/semiringtest"
)

func TestTotalOrders(t *testing.T) {
	t.Run("classical", totalOrder(semirings.Classical(), semiringtest.CheckIdempotent))
	t.Run("weighted", totalOrder(semirings.Weighted(math.MaxInt64), semiringtest.CheckStrict))
	t.Run("bounded", totalOrder(semirings.Weighted(12), semiringtest.CheckValuation))
	t.Run("undivided", totalOrder(semirings.Undivided(semirings.Weighted(99)), semiringtest.CheckStrict))
	t.Run("real", totalOrder(semirings.Real(), semiringtest.CheckStrict))
	t.Run("rational", totalOrder(semirings.Rational(), semiringtest.CheckStrict))
	t.Run("fuzzy", totalOrder(semirings.Fuzzy(), semiringtest.CheckIdempotent))
	t.Run("possibilistic", totalOrder(semirings.Possibilistic(), semiringtest.CheckIdempotent))
	t.Run("probabilistic", totalOrder(semirings.Probabilistic(), semiringtest.CheckStrict))
	t.Run("lexicographic", totalOrder(semirings.Lexicographic(1), semiringtest.CheckStrict))
	t.Run("min-max", totalOrder(semirings.MinMax(), semiringtest.CheckIdempotent))
	t.Run("leximin", totalOrder(semirings.Leximin(), semiringtest.CheckStrict))
}

func TestOtherStructures(t *testing.T) {
	t.Run("sets", structure(semirings.Sets()))
	t.Run("product", structure(semirings.Product()))
	t.Run("ordered weighted average", structure(semirings.OWA(2, 1, 0)))
	t.Run("counting", structure(semirings.Counting()))
	rounded := semirings.SumProduct()
	rounded.Semiring = nearly{rounded.Semiring.(semiring.Divider[float64])}
	t.Run("sum-product", structure(rounded))
}

// nearly forgives the rounding of a division.
type nearly struct{ semiring.Divider[float64] }

func (nearly) Equal(a, b float64) bool { return math.Abs(a-b) <= 1e-12*max(a, b) }

func TestChainOfSetsIsAFairValuation(t *testing.T) {
	v := semiring.ToValuation(semiring.Sets(7))
	if _, fair := v.(semiring.Fair[uint64]); !fair {
		t.Fatal("a Divider became a valuation that is not fair")
	}
	semiringtest.CheckValuation(t, v, rapid.SampledFrom([]uint64{0, 1, 3, 7}))
}

func TestExtremeValues(t *testing.T) {
	semiringtest.Check(t, semiring.Weighted(math.MaxInt64), rapid.Int64Min(0))
	if semiring.Probabilistic().Times(1e-300, 1e-300) == 0 {
		t.Error("a product of probabilities underflowed to the value that forbids")
	}
}

func totalOrder[V any](s semirings.Structure[V], extra func(rapid.TB, semiring.Valuation[V], *rapid.Generator[V])) func(*testing.T) {
	return func(t *testing.T) {
		v := semiring.ToValuation(s.Semiring.(semiring.CSemiring[V]))
		semiringtest.CheckValuation(t, v, s.Values)
		extra(t, v, s.Values)
		structure(s)(t)
	}
}

func structure[V any](s semirings.Structure[V]) func(*testing.T) {
	return func(t *testing.T) {
		t.Run("laws", func(t *testing.T) { semiringtest.Check(t, s.Semiring, s.Values) })
		t.Run("elimination", rapid.MakeCheck(func(t *rapid.T) { checkElimination(t, s.Problems().Draw(t, "p")) }))
		t.Run("valued CSP", rapid.MakeCheck(func(t *rapid.T) { checkValued(t, s.Forests().Draw(t, "p")) }))
		t.Run("xAC on forests", rapid.MakeCheck(func(t *rapid.T) { checkXAC(t, s.Forests().Draw(t, "p")) }))
	}
}

// bruteForce returns the projection of p onto some variables.
func bruteForce[V any](p *semiring.Problem[V], onto ...int) []V {
	var sums []V
	var sizes []int
	for _, x := range onto {
		sizes = append(sizes, p.Size(x))
	}
	for count, _ := tuple.Count(sizes, math.MaxInt); len(sums) < count; {
		sums = append(sums, p.Semiring().Zero())
	}
	for a, v := range semirings.Assignments(p) {
		i := tuple.Index(sizes, tuple.Gather(nil, a, onto))
		sums[i] = p.Semiring().Plus(sums[i], v)
	}
	return sums
}

func expect[V any](t *rapid.T, p *semiring.Problem[V], what string, got, want []V) {
	t.Helper()
	for i := range want {
		if len(got) != len(want) || !p.Semiring().Equal(got[i], want[i]) {
			t.Fatalf("%s = %v, want %v", what, got, want)
		}
	}
}

func must[T any](result T, err error) T {
	if err != nil {
		panic(err)
	}
	return result
}

func checkElimination[V any](t *rapid.T, p *semiring.Problem[V]) {
	marginals := must(p.Marginals(context.Background(), 0))
	variables, free := make([]int, p.NumVariables()), semiring.Constraint[V]{Values: []V{p.Semiring().One()}}
	for x := range variables {
		variables[x] = x
		expect(t, p, "a marginal", marginals[x], bruteForce(p, x))
		ones := semiring.Constraint[V]{Scope: []int{x}}
		for range p.Size(x) {
			ones.Values = append(ones.Values, p.Semiring().One())
		}
		free = must(p.Combine(free, ones))
	}
	onto := rapid.Permutation(variables).Draw(t, "order")[:rapid.IntRange(0, len(variables)).Draw(t, "kept")]
	want := bruteForce(p, onto...)
	expect(t, p, "Sum", must(p.Sum(context.Background(), 0, onto...)).Values, want)
	all := must(p.Combine(append(p.Constraints(), free)...))
	expect(t, p, "Project of Combine", must(p.Project(all, onto...)).Values, want)
}

func checkValued[V any](t *rapid.T, p *semiring.Problem[V]) {
	q := semiring.New(p.Semiring())
	for x := range p.NumVariables() {
		q.AddVariable("", p.Size(x))
	}
	for _, c := range p.Valued() {
		q.AddValued(c)
	}
	for a, want := range semirings.Assignments(p) {
		expect(t, p, "a value", []V{must(q.Evaluate(a))}, []V{want})
	}
}

func checkXAC[V any](t *rapid.T, p *semiring.Problem[V]) {
	got, want := must(p.XAC(context.Background(), nil)), must(p.Marginals(context.Background(), 0))
	if !got.Exact || !got.Converged {
		t.Fatalf("a forest gave %+v", got)
	}
	for x := range want {
		expect(t, p, "a marginal", got.Marginals[x], want[x])
	}
}
