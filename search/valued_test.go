package search_test

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/origin"
	"github.com/softac-go/softac/internal/testkit/problems"
	"github.com/softac-go/softac/internal/testkit/semirings"
	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/semiring"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

var valuedStructures = map[string]func(*rapid.T, *wcsp.Problem){
	"classical": valuedUnder(semirings.Classical(), true), "weighted": valuedUnder(semirings.Weighted(math.MaxInt64), true),
	"bounded": valuedUnder(semirings.Weighted(40), true), "real": valuedUnder(semirings.Real(), true),
	"rational": valuedUnder(semirings.Rational(), true), "fuzzy": valuedUnder(semirings.Fuzzy(), true),
	"possibilistic": valuedUnder(semirings.Possibilistic(), true), "probabilistic": valuedUnder(semirings.Probabilistic(), true),
	"lexicographic": valuedUnder(semirings.Lexicographic(1), true), "min-max": valuedUnder(semirings.MinMax(), true),
	"leximin": valuedUnder(semirings.Leximin(), true), "average": valuedUnder(semirings.OWA(3, 2, 1, 0), true),
	"idempotent": valuedUnder(semirings.Grades(), true), "not fair": valuedUnder(semirings.Adding(), true),
	"sets": valuedUnder(semirings.Sets(), false), "product": valuedUnder(semirings.Product(), false),
	"divisors": valuedUnder(semirings.Divisors(), false), "front of averages": valuedUnder(semirings.OWA(1), false),
}

func TestValuedProblemsAgreeWithBruteForce(t *testing.T) {
	for name, check := range valuedStructures {
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
			check(t, wcsptest.Problems(wcsptest.Shape{Variables: 4, Terms: 8, Cost: 9, Named: true}).Draw(t, "p"))
		}))
	}
}

// The families have every kind of constraint, with expressions, tasks and priorities.
func TestValuedModelsOfEveryFamilyAgreeWithBruteForce(t *testing.T) {
	names := slices.Sorted(maps.Keys(valuedStructures))
	rapid.Check(t, func(t *rapid.T) {
		seed := problems.Seeds().Draw(t, "seed")
		sample := problems.Small(seed)
		sizes := make([]int, sample.NumVariables())
		for x := range sizes {
			sizes[x] = sample.Size(x)
		}
		if _, few := tuple.Count(sizes, 1<<16); !few || origin.NewJudge(sample.Problem, nil) != nil {
			t.Skip()
		}
		valuedStructures[names[seed/64%uint64(len(names))]](t, sample.Problem)
	})
}

func drawValuedOptions[V any](t *rapid.T, s semirings.Structure[V], v *wcsp.Valued[V]) *search.OptionsOf[V] {
	p := v.Problem()
	sometimes := func(what string) bool { return rapid.IntRange(0, 4).Draw(t, what) == 4 }
	o := &search.OptionsOf[V]{
		Workers: rapid.IntRange(1, 2).Draw(t, "Workers"), VarOrder: search.VarOrder(rapid.IntRange(0, 1).Draw(t, "VarOrder")),
		ValueOrder: search.ValueOrder(rapid.IntRange(0, 2).Draw(t, "ValueOrder")), SplitAbove: rapid.IntRange(0, 2).Draw(t, "SplitAbove"),
		Without: rapid.SampledFrom([]search.Technique{0, search.Presolve, search.AllTechniques}).Draw(t, "Without"),
		Memory:  rapid.SampledFrom([]int64{0, 1, 1 << 12}).Draw(t, "Memory"), // with little, accounts do not become tables
	}
	if sometimes("NodeLimit") {
		o.NodeLimit = rapid.Int64Range(1, 5).Draw(t, "nodes")
	}
	some := make([]int, p.NumVariables())
	for x := range some {
		some[x] = rapid.IntRange(0, p.Size(x)-1).Draw(t, "value")
	}
	if sometimes("Start") {
		o.Start = some[:rapid.IntRange(max(0, len(some)-1), len(some)).Draw(t, "length")]
	}
	if near, _ := v.Evaluate(some); sometimes("Cutoff") {
		o.Cutoff = new(s.Times(near, s.Values.Draw(t, "slack")))
	}
	if len(some) > 0 && sometimes("Assume") {
		o.Assume = []wcsp.Literal{{Var: 0, Value: some[0], Not: rapid.Bool().Draw(t, "not")}}
	}
	if sometimes("ChooseValue") {
		o.ChooseValue = func(view search.View[V], x int) int { return slices.Max(slices.Collect(view.Values(x))) }
	}
	if _, fair := s.Semiring.(semiring.Divider[V]); fair && sometimes("PropagatorOf") {
		idle := func(*propagate.StateOf[V]) propagate.Propagator { return propagate.Func(func() bool { return true }) }
		o.PropagatorOf = []propagate.PluginOf[V]{propagate.NCOf[V], propagate.ACOf[V], propagate.DACOf[V], idle}[rapid.IntRange(0, 3).Draw(t, "which")]
	}
	return o
}

// valuedUnder returns a check of the optimum of a problem, or else of its front.
func valuedUnder[V any](s semirings.Structure[V], optimum bool) func(*rapid.T, *wcsp.Problem) {
	asGood := func(a, b V) bool { return s.Equal(s.Plus(a, b), a) }
	if ranker, ranks := s.Semiring.(semiring.Ranker[V]); ranks && optimum {
		asGood = func(a, b V) bool { return ranker.Rank(a, b) <= 0 }
	}
	return func(t *rapid.T, p *wcsp.Problem) {
		v := s.Valued(t, p)
		if err := v.Err(); err != nil {
			t.Fatal(err)
		}
		o := drawValuedOptions(t, s, v)
		allowed := func(a []int) bool { return o.Assume == nil || (a[0] == o.Assume[0].Value) != o.Assume[0].Not }
		var cutoffs, bounds []V
		if o.Cutoff != nil {
			cutoffs = append(cutoffs, *o.Cutoff)
		}
		want := semirings.Front(v, asGood, allowed, cutoffs...)
		checkWitness := func(cost V, a []int) search.Action {
			if value, err := v.Evaluate(a); err != nil || !s.Equal(value, cost) || !allowed(a) {
				t.Errorf("%v is said to be worth %v, but Evaluate gives %v, %v", a, cost, value, err)
			}
			return search.Continue
		}
		o.Hooks.Solution = checkWitness
		var got search.Front[V]
		var err error
		if optimum {
			var r search.ResultOf[V]
			o.Hooks.Bound = func(bound V) search.Action { bounds = append(bounds, bound); return search.Continue }
			r, err = search.SolveValued(t.Context(), v, o)
			got, bounds = search.Front[V]{Status: r.Status, Reason: r.Reason}, append(bounds, r.Bound)
			if r.Assignment != nil {
				got.Solutions = []search.Solution[V]{{Cost: r.Cost, Assignment: r.Assignment}}
			}
		} else {
			got, err = search.SolveValuedFront(t.Context(), v, o)
		}
		if err != nil {
			t.Fatal(err)
		}
		for _, solution := range got.Solutions {
			checkWitness(solution.Cost, solution.Assignment)
		}
		missing := func(w V) bool {
			return !slices.ContainsFunc(got.Solutions, func(found search.Solution[V]) bool { return asGood(found.Cost, w) })
		}
		proved := checkStatusOver(t, got.Status, got.Reason, o.NodeLimit > 0, len(got.Solutions) > 0)
		if proved && (len(got.Solutions) != len(want) || slices.ContainsFunc(want, missing)) {
			t.Fatalf("got %+v, want %v", got, want)
		}
		if len(want) > 0 && slices.ContainsFunc(bounds, func(bound V) bool { return !asGood(bound, want[0]) }) {
			t.Fatalf("the bounds are %v, and the optimum %v", bounds, want[0])
		}
	}
}

// summed returns p under a structure that takes its costs as they are.
func summed(p *wcsp.Problem, s semiring.CSemiring[int64], per wcsp.Grouping) *wcsp.Valued[int64] {
	return wcsp.NewValued(p, s, per, func(_ wcsp.Account, c wcsp.Cost) int64 { return c })
}

// The integer engine is the fast path of the generic one, so each propagator and its generic twin
// must prove the same optimum, on problems too large for brute force.
func TestTheIntegerEngineAndTheGenericOneAgree(t *testing.T) {
	weighted := semiring.Weighted(wcsp.Forbidden)
	twins := []struct {
		integer propagate.Plugin
		generic propagate.PluginOf[int64]
	}{{propagate.NC, propagate.NCOf[int64]}, {propagate.AC, propagate.ACOf[int64]}, {propagate.DAC, propagate.DACOf[int64]}, {propagate.FDAC, propagate.FDACOf[int64]}, {}}
	rapid.Check(t, func(t *rapid.T) {
		drawn := wcsptest.Problems(wcsptest.Shape{Variables: 12, Values: 4, Arity: 3, Cost: 9}).Draw(t, "p")
		tables, _, err := wcsp.ToSemiring(drawn)
		if err != nil {
			t.Fatal(err)
		}
		p, _ := wcsp.FromSemiring(tables)
		p.SetCutoff(wcsp.Forbidden)
		twin := twins[rapid.IntRange(0, len(twins)-1).Draw(t, "twin")]
		want, err1 := search.Solve(t.Context(), p, &search.Options{Propagator: twin.integer, Workers: 1})
		got, err2 := search.SolveValued(t.Context(), summed(p, weighted, wcsp.PerInstance()), &search.Options{PropagatorOf: twin.generic, Workers: 1})
		if err1 != nil || err2 != nil || got.Status != want.Status || got.Cost != want.Cost {
			t.Fatalf("got %v at %d, %v; want %v at %d, %v", got.Status, got.Cost, err2, want.Status, want.Cost, err1)
		}
	})
}

// A node takes time for what it changes, however long the chain is.
func TestANodeDoesNotCostTheWholeProblem(t *testing.T) {
	for name, s := range map[string]semiring.CSemiring[int64]{"fair": semiring.Weighted(wcsp.Forbidden), "not fair": semirings.Adding().Order()} {
		perNode := func(n int) int64 {
			p := wcsp.New()
			for x := range n {
				p.AddVariable("", 3)
				if x > 0 {
					p.Add("", wcsp.Dense([]int{3, 3}, []wcsp.Cost{1, 0, 0, 0, 2, 0, 0, 0, 3}), x-1, x)
				}
			}
			r, err := search.SolveValued(t.Context(), summed(p, s, wcsp.PerInstance()), &search.Options{Workers: 1, Without: search.AllTechniques})
			if err != nil || r.Status != search.Optimal || r.Cost != 0 {
				t.Fatalf("%s: got %v at %d, %v", name, r.Status, r.Cost, err)
			}
			return r.Stats.Checks / r.Stats.Nodes
		}
		if short, long := perNode(100), perNode(10_000); long > 3*short {
			t.Errorf("%s: a node takes %d checks among 100 variables, and %d among 10,000", name, short, long)
		}
	}
}

func TestHooksOfAValuedProblemSpeakOfItsOwnVariables(t *testing.T) {
	p := wcsp.New()
	fixed, free := wcsp.NewVar(p, "fixed", 0, 1), wcsp.NewVar(p, "free", 0, 1)
	wcsp.Clause(p, "pin", wcsp.Forbidden, fixed.Is(1))
	wcsp.Unary(p, "any", free, func(int) wcsp.Cost { return 0 })
	var decided []int
	r, err := search.SolveValued(t.Context(), summed(p, semiring.MinMax(), wcsp.PerRule()), &search.Options{Hooks: search.Hooks{
		Decision: func(d search.Decision) search.Action { decided = append(decided, d.Var); return search.Continue },
	}})
	if err != nil || r.Status != search.Optimal || !slices.Equal(decided, []int{free.Index()}) {
		t.Errorf("got %v, %v, after decisions on %v", r.Status, err, decided)
	}
}

func TestAValuedProblemOnWideRangesIsSearchedUnderALimit(t *testing.T) {
	p := wcsp.New()
	x, y := wcsp.NewInt(p, "x", 0, 1<<29), wcsp.NewInt(p, "y", 0, 1<<29)
	wcsp.Require(p, "sum", wcsp.Forbidden, x.Plus(y).AtLeast(1<<20))
	wcsp.Pay(p, "x", 1, x)
	wcsp.Pay(p, "y", 1, y)
	v := summed(p, semiring.MinMax(), wcsp.PerRule())
	if _, err := search.SolveValued(t.Context(), v, nil); !strings.Contains(fmt.Sprint(err), "set a limit") {
		t.Errorf("with no limit, the error is %v", err)
	}
	r, err := search.SolveValued(t.Context(), v, &search.Options{Workers: 1, NodeLimit: 300})
	if err != nil || r.Status != search.Feasible || r.Cost > 1<<19+1<<15 {
		t.Errorf("got %v at %d, %v; want about %d", r.Status, r.Cost, err, 1<<19)
	}
}

func TestMisuseOfAValuedProblem(t *testing.T) {
	p := wcsp.New()
	x := wcsp.NewVar(p, "x", 0, 1, 2)
	wcsp.Unary(p, "up", x, func(a int) wcsp.Cost { return wcsp.Cost(a) })
	wcsp.Unary(p, "down", x, func(a int) wcsp.Cost { return wcsp.Cost(2 - a) })
	under := func(s semiring.CSemiring[int64], o search.Options) error {
		_, err := search.SolveValued(t.Context(), summed(p, s, wcsp.PerRule()), &o)
		return err
	}
	_, absent := search.SolveValued[int](t.Context(), nil, nil)
	_, integer := search.Solve(t.Context(), p, &search.Options{PropagatorOf: propagate.ACOf[int64]})
	_, partial := search.SolveValued(t.Context(), wcsp.NewValued(p, twoCosts, wcsp.PerRule(), func(a wcsp.Account, c wcsp.Cost) costPair {
		return costPair{First: wcsp.If(a.Rule == "up", c), Second: wcsp.If(a.Rule == "down", c)}
	}), nil)
	for want, err := range map[string]error{
		"is nil":                 absent,
		"PropagatorOf has no":    integer,
		"SolveValuedFront":       partial,
		"needs a fair structure": under(semirings.Adding().Order(), search.Options{PropagatorOf: propagate.ACOf[int64]}),
		"nil Propagator":         under(semiring.MinMax(), search.Options{PropagatorOf: func(*propagate.StateOf[int64]) propagate.Propagator { return nil }}),
		"there is PropagatorOf":  under(semiring.MinMax(), search.Options{Propagator: propagate.AC}),
		"Gap needs":              under(semiring.MinMax(), search.Options{Gap: 0.1}),
		"option Resume":          under(semiring.MinMax(), search.Options{Resume: new(search.Checkpoint)}),
		"option Start":           under(semiring.MinMax(), search.Options{Start: []int{3}}),
		"assumption 0":           under(semiring.MinMax(), search.Options{Assume: []wcsp.Literal{{Var: 1}}}),
		"option Cutoff":          under(semiring.MinMax(), search.Options{Cutoff: new(int64(-1))}),
	} {
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if r, err := search.SolveValued(cancelled, summed(p, semiring.MinMax(), wcsp.PerRule()), nil); err != nil || r.Reason != search.Canceled {
		t.Errorf("got %+v, %v from a cancelled search", r, err)
	}
}
