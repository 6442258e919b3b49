package search_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

func anyProblem() *rapid.Generator[*wcsp.Problem] {
	return rapid.OneOf(
		wcsptest.Problems(wcsptest.Shape{}),
		wcsptest.Problems(wcsptest.Shape{Variables: 11, Values: 2, Arity: 3, Terms: 30}),
		wcsptest.Problems(wcsptest.Shape{Variables: 8, Values: 3, Arity: 2, Terms: 24}),
		wcsptest.Problems(wcsptest.Shape{Variables: 7, Values: 3, Arity: 7, Terms: 6}),
		wcsptest.Problems(wcsptest.Shape{Variables: 3, Values: 16, Arity: 3}),
		wcsptest.Problems(wcsptest.Shape{Named: true}),
		wcsptest.Problems(wcsptest.Shape{Named: true, Variables: 7, Values: 4, Arity: 7, Terms: 8}),
		wcsptest.Problems(wcsptest.Shape{Named: true, Variables: 3, Values: 20, Arity: 3, Terms: 6}),
	)
}

func anyAssignment(t *rapid.T, p *wcsp.Problem) []int {
	assignment := make([]int, p.NumVariables())
	for x := range assignment {
		assignment[x] = rapid.IntRange(0, p.Size(x)-1).Draw(t, "value")
	}
	return assignment
}

func sometimes(t *rapid.T, label string) bool { return rapid.IntRange(0, 4).Draw(t, label) == 4 }

// anyOptions draws options that set no limit.
func anyOptions(t *rapid.T, p *wcsp.Problem) *search.Options {
	plugins := []propagate.Plugin{nil, nil, nil, propagate.None, propagate.NC, propagate.AC, propagate.DAC, propagate.FDAC, propagate.EDAC}
	o := &search.Options{
		Propagator: plugins[rapid.IntRange(0, len(plugins)-1).Draw(t, "propagator")],
		With:       someTechniques(t, "with", 2),
		Without:    someTechniques(t, "without", 3),
		VarOrder:   search.VarOrder(rapid.IntRange(0, 1).Draw(t, "varOrder")),
		ValueOrder: search.ValueOrder(rapid.IntRange(0, 2).Draw(t, "valueOrder")),
		SplitAbove: rapid.SampledFrom([]int{0, 1, 2, math.MaxInt}).Draw(t, "split"),
		Memory:     rapid.SampledFrom([]int64{0, 1, 300, 3000}).Draw(t, "memory"),
		Workers:    rapid.IntRange(0, 3).Draw(t, "workers"),
		Seed:       rapid.Uint64().Draw(t, "seed"),
	}
	if sometimes(t, "start") {
		o.Start = anyAssignment(t, p)
	}
	if sometimes(t, "cutoff") {
		cost, _ := p.Evaluate(anyAssignment(t, p))
		o.Cutoff = &cost
	}
	if sometimes(t, "ownVar") {
		o.ChooseVar = func(v search.View[wcsp.Cost]) int {
			x := v.NumVariables() - 1
			for v.Remaining(x) == 1 {
				x--
			}
			return x
		}
	}
	if sometimes(t, "ownValue") {
		o.ChooseValue = func(v search.View[wcsp.Cost], x int) int { return slices.Max(slices.Collect(v.Values(x))) }
	}
	return o
}

// checkResult checks everything that a result claims against brute force.
func checkResult(t *rapid.T, p *wcsp.Problem, o *search.Options, res search.Result) {
	optimum, _ := wcsptest.Optimum(p)
	if o.Cutoff != nil && !p.Better(optimum, *o.Cutoff) {
		optimum = wcsp.Forbidden
	}
	checkAgainst(t, p, optimum, res)
}

func checkAgainst(t *rapid.T, p *wcsp.Problem, optimum wcsp.Cost, res search.Result) {
	cost := wcsp.Forbidden
	if res.Assignment != nil {
		cost, _ = p.Evaluate(res.Assignment)
	}
	found := res.Status == search.Feasible || res.Status == search.Optimal
	proved := res.Status == search.Infeasible || res.Status == search.Optimal
	switch {
	case cost != res.Cost || found != (cost != wcsp.Forbidden) || p.Better(cost, optimum):
		t.Fatalf("%+v: the assignment costs %d, and the optimum is %d", res, cost, optimum)
	case p.Better(optimum, res.Bound):
		t.Fatalf("%+v: the bound passes the optimum %d", res, optimum)
	case proved && (res.Cost != optimum || res.Bound != optimum || res.Reason != search.Completed):
		t.Fatalf("%+v: the optimum is %d", res, optimum)
	}
}

func TestSolveAgreesWithBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := anyProblem().Draw(t, "problem")
		for range 5 {
			o := anyOptions(t, p)
			res, err := search.Solve(context.Background(), p, o)
			if err != nil || res.Status != search.Optimal && res.Status != search.Infeasible {
				t.Fatalf("got %+v, %v; want a proof", res, err)
			}
			checkResult(t, p, o, res)
		}
	})
}

// An all-different passes what it costs one variable to give up a value to all the others.
func TestAHugeCostSpreadOverALongScopeDoesNotOverflow(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		random, p := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0)), wcsp.New()
		values, vars := random.Perm(4+random.IntN(7)), []wcsp.Var[int]{}
		for range values {
			vars = append(vars, wcsp.NewVar(p, "", values...))
			wcsp.Unary(p, "", vars[len(vars)-1], func(int) wcsp.Cost { return random.Int64N(100) })
		}
		huge, cheap := (wcsp.MaxTotal-1000)>>(random.IntN(2)*random.IntN(20)), 1+random.IntN(2)
		wcsp.Unary(p, "", vars[random.IntN(len(vars))], func(a int) wcsp.Cost { return wcsp.If(a >= cheap, huge) })
		if random.IntN(2) == 0 {
			wcsp.AllDifferent(p, "", wcsp.Forbidden, vars)
		} else {
			wcsp.Circuit(p, "", wcsp.Forbidden, vars)
		}
		want, err := search.Solve(t.Context(), p, &search.Options{Workers: 1, Propagator: propagate.AC}) // which lends no costs
		for _, plugin := range []propagate.Plugin{nil, propagate.DAC, propagate.EDAC} {
			got, failure := search.Solve(t.Context(), p, &search.Options{Workers: 1, Propagator: plugin})
			if err != nil || failure != nil {
				t.Fatal(err, failure)
			}
			checkAgainst(t, p, want.Cost, got)
		}
	})
}

// Tiny and huge costs on cycles can make full supports raise the bound by one
// unit at a time, a huge number of times.
func TestMixedCostsDoNotMakePropagationCreep(t *testing.T) {
	for seed := range uint64(1500) {
		rng, p := rand.New(rand.NewPCG(seed, 0)), wcsp.New()
		for range 5 {
			p.AddVariable("", 3)
		}
		for range 7 {
			scope := rng.Perm(5)[:2+rng.IntN(3)/2]
			costs := make([]wcsp.Cost, 9+18*(len(scope)-2))
			for i := range costs {
				costs[i] = []wcsp.Cost{0, 1, 1 << 40, 1<<40 + 1, wcsp.Forbidden}[rng.IntN(5)]
			}
			p.Add("", wcsp.Dense(slices.Repeat([]int{3}, len(scope)), costs), scope...)
		}
		res, err := search.Solve(t.Context(), p, &search.Options{Propagator: propagate.EDAC, Workers: 1})
		if optimum, _ := wcsptest.Optimum(p); err != nil || res.Cost != optimum || res.Stats.Checks > 1e8 {
			t.Fatalf("seed %d: got %+v, %v; want the cost %d", seed, res, err, optimum)
		}
	}
}
