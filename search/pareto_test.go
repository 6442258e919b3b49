package search_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/semiring"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

type tradeoff = [2]wcsp.Cost

// rival returns a problem over the variables of p: another drawn problem's
// terms, with their values folded to fit.
func rival(t *rapid.T, p *wcsp.Problem) *wcsp.Problem {
	q, other := variablesOf(p), anyProblem().Draw(t, "other")
	q.SetMaximize(other.Maximizes())
	for _, term := range other.Terms() {
		if p.NumVariables() == 0 {
			break
		}
		var scope, sizes []int
		for _, x := range term.Scope {
			scope, sizes = append(scope, x%p.NumVariables()), append(sizes, p.Size(x%p.NumVariables()))
		}
		least, most := term.Function.Range()
		q.Add("", wcsp.Computed(sizes, least, most, func(values []int) wcsp.Cost {
			values = slices.Clone(values)
			for k, size := range term.Function.Sizes() {
				values[k] %= size
			}
			return term.Function.Cost(values)
		}), scope...)
	}
	if sometimes(t, "rivalCutoff") {
		cost, _ := q.Evaluate(anyAssignment(t, q))
		q.SetCutoff(cost)
	}
	return q
}

// opposed returns two problems with a long front, and with named constraints.
func opposed(seed uint64, variables int, named bool) (first, second *wcsp.Problem) {
	random, first := rand.New(rand.NewPCG(seed, 0)), wcsp.New()
	var vars []wcsp.Var[int]
	for x := range variables {
		vars = append(vars, wcsp.NewVar(first, fmt.Sprint(x), 0, 1, 2))
	}
	second = first.Clone()
	for _, p := range []*wcsp.Problem{first, second} {
		for x := range 2 * variables {
			wcsp.Binary(p, "", vars[x/2], vars[random.IntN(variables)], func(int, int) wcsp.Cost { return random.Int64N(20) })
		}
		if named {
			wcsp.Among(p, "", 3, vars, 1, 2, random.IntN(3))
			wcsp.AllDifferent(p, "", 2, vars)
		}
	}
	return first, second
}

func bruteFront(first, second *wcsp.Problem, assumptions []wcsp.Literal) (front []tradeoff) {
	covers := func(a, b tradeoff) bool { return !first.Better(b[0], a[0]) && !second.Better(b[1], a[1]) }
	for a, cost := range wcsptest.Assignments(first) {
		other, _ := second.Evaluate(a)
		c := tradeoff{cost, other}
		if max(cost, other) != wcsp.Forbidden && holds(assumptions, a) && !slices.ContainsFunc(front, func(f tradeoff) bool { return covers(f, c) }) {
			front = append(slices.DeleteFunc(front, func(f tradeoff) bool { return covers(c, f) }), c)
		}
	}
	slices.SortFunc(front, func(a, b tradeoff) int { return slices.Compare(a[:], b[:]) })
	if first.Maximizes() {
		slices.Reverse(front)
	}
	return front
}

func TestParetoAgreesWithBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		first, second := opposed(rapid.Uint64().Draw(t, "seed"), 6, true)
		second.SetMaximize(sometimes(t, "maximize"))
		if sometimes(t, "heavy") { // so that the weights do not fit
			first.Add("", wcsp.Dense(nil, []wcsp.Cost{wcsp.MaxTotal / 3 * 2}))
			second.Add("", wcsp.Dense(nil, []wcsp.Cost{wcsp.MaxTotal / rapid.Int64Range(2, 20).Draw(t, "share")}))
		} else if rapid.Bool().Draw(t, "drawn") {
			first = anyProblem().Draw(t, "first")
			second = rival(t, first)
		}
		o := examOptions(t, first)
		o.Cutoff = nil
		front, err := search.Pareto(t.Context(), first, second, o)
		if err != nil {
			t.Fatal(err)
		}
		var got []tradeoff
		for _, s := range front.Solutions {
			a, _ := first.Evaluate(s.Assignment)
			b, _ := second.Evaluate(s.Assignment)
			if got = append(got, s.Cost); s.Cost != (tradeoff{a, b}) || !holds(o.Assume, s.Assignment) {
				t.Fatalf("%v costs %d and %d", s, a, b)
			}
		}
		if want := bruteFront(first, second, o.Assume); isProof(t, o, front.Status, front.Stats) && !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

func TestParetoAgreesWithTheProductSemiring(t *testing.T) {
	for seed := range uint64(10) {
		first, second := opposed(seed, 8, false)
		product := semiring.New(semiring.Product(semiring.Weighted(wcsp.Forbidden), semiring.Weighted(wcsp.Forbidden)))
		for range first.NumVariables() {
			product.AddVariable("", 3)
		}
		for i, p := range []*wcsp.Problem{first, second} {
			for _, term := range p.Terms() {
				var values []semiring.Pair[int64, int64]
				for _, cost := range term.Function.(*wcsp.Table).Costs() {
					values = append(values, semiring.Pair[int64, int64]{First: wcsp.If(i == 0, cost), Second: wcsp.If(i == 1, cost)})
				}
				product.Add("", values, term.Scope...)
			}
		}
		want, err := search.SolveFront(t.Context(), product, nil)
		if err != nil {
			t.Fatal(err)
		}
		got, err := search.Pareto(t.Context(), first, second, nil)
		if err != nil || len(got.Solutions) != len(want.Solutions) {
			t.Fatalf("got %v, %v; want %v", got, err, want)
		}
		for _, w := range want.Solutions {
			if !slices.ContainsFunc(got.Solutions, func(s search.Solution[tradeoff]) bool { return s.Cost == tradeoff{w.Cost.First, w.Cost.Second} }) {
				t.Errorf("seed %d: %v is missing", seed, w.Cost)
			}
		}
	}
}

func BenchmarkPareto(b *testing.B) {
	first, second := opposed(1, 24, false)
	for b.Loop() {
		front, err := search.Pareto(b.Context(), first, second, &search.Options{Workers: 1})
		if err != nil {
			b.Fatal(err)
		}
		b.ReportMetric(float64(len(front.Solutions)), "points")
		b.ReportMetric(float64(front.Stats.Nodes), "nodes")
	}
}
