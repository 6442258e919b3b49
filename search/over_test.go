package search_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/testkit/semirings"
	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/semiring"
)

func TestSolveOverAgreesWithBruteForce(t *testing.T) {
	t.Run("classical", overTotal(semirings.Classical()))
	t.Run("weighted", overTotal(semirings.Weighted(math.MaxInt64)))
	t.Run("bounded", overTotal(semirings.Weighted(15)))
	t.Run("undivided", overTotal(semirings.Undivided(semirings.Weighted(25))))
	t.Run("too large for Solve", overTotal(semirings.Structure[int64]{
		Semiring: semiring.Weighted(math.MaxInt64), Values: rapid.SampledFrom([]int64{0, 1, 1 << 58, 1<<61 + 1}),
	}))
	t.Run("real", overTotal(semirings.Real()))
	t.Run("reals far apart", overTotal(semirings.Structure[float64]{
		Semiring: semiring.WeightedReal(), Values: rapid.SampledFrom([]float64{0, 0x1p-900, 0x3p-900, 1, 0x1p900, math.Inf(1)}),
	}))
	t.Run("rational", overTotal(semirings.Rational()))
	t.Run("fuzzy", overTotal(semirings.Fuzzy()))
	t.Run("possibilistic", overTotal(semirings.Possibilistic()))
	t.Run("probabilistic", overTotal(semirings.Probabilistic()))
	t.Run("lexicographic", overTotal(semirings.Lexicographic(1)))
	t.Run("wide lexicographic", overTotal(semirings.Lexicographic(1<<30)))
	t.Run("min-max", overTotal(semirings.MinMax()))
	t.Run("leximin", overTotal(semirings.Leximin()))
}

func TestSolveFrontAgreesWithBruteForce(t *testing.T) {
	t.Run("sets", overPartial(semirings.Sets()))
	t.Run("product", overPartial(semirings.Product()))
	t.Run("undivided", overPartial(semirings.Undivided(semirings.Product())))
	t.Run("divisors", overPartial(semirings.Divisors()))
	t.Run("total", overPartial(semirings.Weighted(15)))
}

func drawOptionsOver[V any](t *rapid.T, s semirings.Structure[V], p *semiring.Problem[V]) *search.OptionsOf[V] {
	sometimes := func(what string) bool { return rapid.IntRange(0, 3).Draw(t, what) == 3 }
	o := &search.OptionsOf[V]{
		Workers:    rapid.IntRange(1, 2).Draw(t, "Workers"),
		VarOrder:   search.VarOrder(rapid.IntRange(0, 1).Draw(t, "VarOrder")),
		ValueOrder: search.ValueOrder(rapid.IntRange(0, 2).Draw(t, "ValueOrder")),
		SplitAbove: rapid.IntRange(0, 2).Draw(t, "SplitAbove"),
		Without:    rapid.SampledFrom([]search.Technique{0, search.AllTechniques}).Draw(t, "Without"),
	}
	if sometimes("NodeLimit") {
		o.NodeLimit = rapid.Int64Range(1, 5).Draw(t, "nodes")
	}
	someAssignment := func() []int {
		a := make([]int, p.NumVariables())
		for x := range a {
			a[x] = rapid.IntRange(0, p.Size(x)-1).Draw(t, "value")
		}
		return a
	}
	if sometimes("Start") {
		o.Start = someAssignment()
	}
	if sometimes("Cutoff") {
		near, _ := p.Evaluate(someAssignment())
		o.Cutoff = new(s.Times(near, s.Values.Draw(t, "slack")))
	} else if sometimes("any Cutoff") {
		o.Cutoff = new(s.Values.Draw(t, "cutoff"))
	}
	if sometimes("ChooseValue") {
		o.ChooseValue = func(view search.View[V], x int) int { return slices.Max(slices.Collect(view.Values(x))) }
	}
	return o
}

// nonDominated returns the valuations that no other is better than, and that
// neither Zero nor the cutoff is as good as.
func nonDominated[V any](p *semiring.Problem[V], cutoff *V) (front []V) {
	s := p.Semiring().(semiring.CSemiring[V])
	for _, v := range semirings.Assignments(p) {
		covers := func(w V) bool { return s.Equal(s.Plus(v, w), w) }
		if !covers(s.Zero()) && (cutoff == nil || !covers(*cutoff)) && !slices.ContainsFunc(front, covers) {
			front = append(slices.DeleteFunc(front, func(w V) bool { return s.Better(v, w) }), v)
		}
	}
	return front
}

func checkWitness[V any](t *rapid.T, p *semiring.Problem[V], cost V, assignment []int) {
	if v, err := p.Evaluate(assignment); err != nil || !p.Semiring().Equal(v, cost) {
		t.Errorf("%v is said to cost %v, but Evaluate gives %v, %v", assignment, cost, v, err)
	}
}

func checkStatusOver(t *rapid.T, status search.Status, reason search.Reason, limited, found bool) (proved bool) {
	proved = status == search.Optimal || status == search.Infeasible
	if proved != (reason == search.Completed) || !proved && !limited || found != (status == search.Optimal || status == search.Feasible) {
		t.Fatalf("the status is %v (%v), and a solution was found: %v", status, reason, found)
	}
	return proved
}

func overTotal[V any](s semirings.Structure[V]) func(*testing.T) {
	order := s.Semiring.(semiring.CSemiring[V])
	return rapid.MakeCheck(func(t *rapid.T) {
		p := s.Problems().Draw(t, "p")
		o := drawOptionsOver(t, s, p)
		want := append(nonDominated(p, o.Cutoff), s.Zero())[0]
		var bounds []V
		var found []search.Solution[V]
		o.Hooks.Bound = func(bound V) search.Action { bounds = append(bounds, bound); return search.Continue }
		o.Hooks.Solution = func(cost V, a []int) search.Action {
			found = append(found, search.Solution[V]{Cost: cost, Assignment: a})
			return search.Continue
		}
		got, err := search.SolveOver(t.Context(), p, o)
		if err != nil {
			t.Fatal(err)
		}
		if checkStatusOver(t, got.Status, got.Reason, o.NodeLimit > 0, len(found) > 0) && (!s.Equal(got.Cost, want) || !s.Equal(got.Bound, want)) {
			t.Fatalf("got %+v, want %v", got, want)
		}
		if got.Assignment != nil {
			found = append(found, search.Solution[V]{Cost: got.Cost, Assignment: got.Assignment})
		}
		for _, solution := range found {
			checkWitness(t, p, solution.Cost, solution.Assignment)
		}
		for _, bound := range append(bounds, got.Bound) {
			if order.Better(want, bound) || order.Better(bound, s.One()) {
				t.Fatalf("the bound is %v, and the optimum %v", bound, want)
			}
		}
	})
}

func overPartial[V any](s semirings.Structure[V]) func(*testing.T) {
	return rapid.MakeCheck(func(t *rapid.T) {
		p := s.Problems().Draw(t, "p")
		o := drawOptionsOver(t, s, p)
		got, err := search.SolveFront(t.Context(), p, o)
		if err != nil {
			t.Fatal(err)
		}
		for _, solution := range got.Solutions {
			checkWitness(t, p, solution.Cost, solution.Assignment)
		}
		want := nonDominated(p, o.Cutoff)
		missing := func(v V) bool {
			return !slices.ContainsFunc(got.Solutions, func(found search.Solution[V]) bool { return s.Equal(found.Cost, v) })
		}
		if checkStatusOver(t, got.Status, got.Reason, o.NodeLimit > 0, len(got.Solutions) > 0) &&
			(len(got.Solutions) != len(want) || slices.ContainsFunc(want, missing)) {
			t.Fatalf("got %+v, want %v", got, want)
		}
		// On a partial order SolveOver may refuse, but must not be wrong.
		one, err := search.SolveOver(t.Context(), p, o)
		if err == nil && one.Status == search.Optimal && (len(want) != 1 || !s.Equal(one.Cost, want[0])) {
			t.Fatalf("SolveOver gave %+v, but the front is %v", one, want)
		}
	})
}

// randomOver returns a problem with n variables of d values, and a table of
// random values on each pair that is joined.
func randomOver[V any](s semiring.Semiring[V], n, d int, joined func(x, y int) bool, value func(*rand.Rand) V) *semiring.Problem[V] {
	p, random, table := semiring.New(s), rand.New(rand.NewPCG(1, 2)), make([]V, d*d)
	for y := range n {
		p.AddVariable("", d)
		for x := range y {
			if joined(x, y) {
				for i := range table {
					table[i] = value(random)
				}
				p.Add("", table, x, y)
			}
		}
	}
	return p
}

type costPair = semiring.Pair[int64, int64]

var twoCosts = semiring.Product(semiring.Weighted(math.MaxInt64), semiring.Weighted(math.MaxInt64))

// ownReals are real costs in a structure that the search does not recognise.
var ownReals = semiring.FromValuation(struct{ semiring.Fair[float64] }{semiring.ToValuation(semiring.WeightedReal()).(semiring.Fair[float64])})

func everyPair(int, int) bool          { return true }
func realDigit(r *rand.Rand) float64   { return float64(r.IntN(10)) }
func digitPair(r *rand.Rand) costPair  { return costPair{First: r.Int64N(10), Second: r.Int64N(10)} }
func digitLevels(r *rand.Rand) []int64 { return []int64{r.Int64N(2), r.Int64N(10)} }

func TestFairStructuresSolveAChainAtTheRoot(t *testing.T) {
	p := randomOver(ownReals, 200, 4, func(x, y int) bool { return y == x+1 }, realDigit)
	var root []float64
	got, err := search.SolveOver(t.Context(), p, &search.OptionsOf[float64]{Hooks: search.HooksOf[float64]{
		Bound: func(bound float64) search.Action { root = append(root, bound); return search.Continue },
	}})
	if err != nil || got.Status != search.Optimal || root[0] != got.Cost {
		t.Errorf("got %v at %v with the bounds %v, %v", got.Status, got.Cost, root, err)
	}
}

// The problem sums its costs to 0.6000000000000001 and the search to 0.6, which
// must not send it through the 2^40 assignments that tie.
func TestRoundingDoesNotMultiplyTies(t *testing.T) {
	for _, s := range []semirings.Structure[float64]{semirings.Real(), semirings.Undivided(semirings.Real())} {
		for _, variables := range [][]int{{0, 1, 2}, {2, 1, 0}} {
			p := randomOver(s.Semiring, 40, 2, func(int, int) bool { return false }, realDigit)
			for i, cost := range []float64{0.1, 0.2, 0.3} {
				p.Add("", []float64{cost, cost}, variables[i])
			}
			got, err := search.SolveOver(t.Context(), p, &search.OptionsOf[float64]{NodeLimit: 1000})
			if err != nil || got.Status != search.Optimal {
				t.Errorf("got %+v, %v", got, err)
			}
		}
	}
}

// Each constraint has a cost near the optimum, so no rounding is as fine as floating point.
func TestWhatTheRoundingLeavesInDoubtIsVisited(t *testing.T) {
	p, want := semiring.New(semiring.WeightedReal()), 0.0
	for range 60 {
		cost := 1 + 0x1p-45*0.99
		p.Add("", []float64{59, cost}, p.AddVariable("", 2))
		want += cost
	}
	if got, err := search.SolveOver(t.Context(), p, nil); err != nil || got.Status != search.Optimal || got.Cost != want {
		t.Errorf("got %+v, %v; want %v", got, err, want)
	}
}

func TestOtherSemiringsRunOnTheIntegerEngine(t *testing.T) {
	for _, s := range []semiring.CSemiring[float64]{semiring.Fuzzy(), semiring.Possibilistic(), semiring.Probabilistic(), semiring.WeightedReal()} {
		got, err := search.SolveOver(t.Context(), randomOver(s, 8, 3, everyPair, (*rand.Rand).Float64), nil)
		if err != nil || got.Status != search.Optimal || got.Stats.Steps == nil {
			t.Errorf("%T: got %+v, %v", s, got, err)
		}
	}
}

func TestWorkersAgreeOverASemiring(t *testing.T) {
	single := randomOver(ownReals, 14, 4, everyPair, realDigit)
	double := randomOver(twoCosts, 11, 4, everyPair, digitPair)
	var answers []string
	for _, workers := range []int{1, 3} {
		one, err1 := search.SolveOver(t.Context(), single, &search.OptionsOf[float64]{Workers: workers})
		front, err2 := search.SolveFront(t.Context(), double, &search.OptionsOf[costPair]{Workers: workers})
		if err1 != nil || err2 != nil || min(one.Stats.Checks, front.Stats.Checks) < 1<<21 {
			t.Fatalf("too little work to share (%d and %d checks), or %v, %v", one.Stats.Checks, front.Stats.Checks, err1, err2)
		}
		slices.SortFunc(front.Solutions, func(a, b search.Solution[costPair]) int { return int(a.Cost.First - b.Cost.First) })
		answer := fmt.Sprint(one.Status, one.Cost, front.Status)
		for _, s := range front.Solutions {
			answer += fmt.Sprint(s.Cost)
		}
		answers = append(answers, answer)
	}
	if answers[0] != answers[1] {
		t.Errorf("one worker: %s\nthree: %s", answers[0], answers[1])
	}
}

func TestLimitsOverASemiring(t *testing.T) {
	p := randomOver(semiring.WeightedReal(), 40, 5, everyPair, realDigit)
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for want, o := range map[search.Reason]*search.OptionsOf[float64]{
		search.TimeLimit: {TimeLimit: 10 * time.Millisecond},
		search.NodeLimit: {NodeLimit: 50},
		search.Stopped:   {Hooks: search.HooksOf[float64]{Solution: func(float64, []int) search.Action { return search.Stop }}},
		search.Canceled:  nil,
	} {
		ctx := t.Context()
		if want == search.Canceled {
			ctx = cancelled
		}
		one, err1 := search.SolveOver(ctx, p, o)
		front, err2 := search.SolveFront(ctx, p, o)
		if err1 != nil || err2 != nil || one.Reason != want || front.Reason != want || max(one.Status, front.Status) > search.Feasible {
			t.Errorf("want %v, got %+v, %v and %+v, %v", want, one, err1, front, err2)
		}
	}
}

func TestPrioritiesThatFitRunOnTheIntegerEngine(t *testing.T) {
	used := false
	spy := func(s *propagate.State) propagate.Propagator { used = true; return propagate.EDAC(s) }
	p := randomOver(semiring.Lexicographic(), 6, 3, everyPair, digitLevels)
	got, err := search.SolveOver(t.Context(), p, &search.OptionsOf[[]int64]{Propagator: spy, Workers: 1})
	if err != nil || !used || !slices.Equal(got.Cost, nonDominated(p, nil)[0]) {
		t.Errorf("got %+v, %v; the propagator was used: %v", got, err, used)
	}
}

func TestMisuseOverASemiring(t *testing.T) {
	type options = search.OptionsOf[float64]
	ctx, p := t.Context(), randomOver(ownReals, 4, 3, everyPair, realDigit)
	over := func(p *semiring.Problem[float64], o options) error {
		_, err := search.SolveOver(ctx, p, &o)
		return err
	}
	front := func(o options) error { _, err := search.SolveFront(ctx, p, &o); return err }
	_, partial := search.SolveOver(ctx, randomOver(twoCosts, 6, 3, everyPair, digitPair), nil)
	_, gap := search.SolveOver(ctx, semiring.New(semiring.Lexicographic()), &search.OptionsOf[[]int64]{Gap: 0.1})
	for want, err := range map[string]error{
		"is nil":             over(nil, options{}),
		"no Better method":   over(semiring.New(semiring.SumProduct()), options{}),
		"use SolveFront":     partial,
		"Gap has no meaning": gap,
		"Gap needs":          over(p, options{Gap: 0.1}),
		"Propagator needs":   over(p, options{Propagator: propagate.EDAC}),
		"With (elimination)": over(p, options{With: search.Elimination | search.BestFirst}),
		"Workers":            over(p, options{Workers: -1}),
		"1 values for 4":     over(p, options{Start: []int{0}}),
		"unassigned":         over(p, options{Start: []int{0, 0, 0, semiring.Unassigned}}),
		"Cutoff":             over(p, options{Cutoff: new(math.NaN())}),
		"ChooseVar returned": over(p, options{ChooseVar: func(search.View[float64]) int { return 9 }}),
		"BestFirst":          front(options{With: search.BestFirst}),
		"hook Bound":         front(options{Hooks: search.HooksOf[float64]{Bound: func(float64) search.Action { return search.Continue }}}),
	} {
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

// BenchmarkSolveOver solves one problem three ways.
func BenchmarkSolveOver(b *testing.B) {
	weighted := semiring.Weighted(math.MaxInt64)
	for _, engine := range []struct {
		name string
		s    semiring.Semiring[int64]
	}{
		{"integer", weighted},
		{"fair", semiring.FromValuation(struct{ semiring.Fair[int64] }{semiring.ToValuation(weighted).(semiring.Fair[int64])})},
		{"forward-checking", struct{ semiring.CSemiring[int64] }{weighted}},
	} {
		p := randomOver(engine.s, 24, 5, func(x, y int) bool { return (x*7+y*y*3+x*y)%5 == 0 }, func(r *rand.Rand) int64 { return r.Int64N(10) })
		b.Run(engine.name, func(b *testing.B) {
			for b.Loop() {
				got, err := search.SolveOver(b.Context(), p, &search.OptionsOf[int64]{Workers: 1, Without: search.LocalSearch})
				if err != nil {
					b.Fatal(err)
				}
				b.ReportMetric(float64(got.Stats.Nodes), "nodes")
			}
		})
	}
}
