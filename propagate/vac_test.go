package propagate_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/propagate/propagatetest"
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/gen"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

func plainVAC() propagate.Plugin { return propagate.VAC(propagate.VACOptions{}) }

func TestVACConforms(t *testing.T) {
	for name, plugin := range map[string]propagate.Plugin{
		"alone":      plainVAC(),
		"coarse":     propagate.VAC(propagate.VACOptions{Epsilon: math.Inf(1)}),
		"after EDAC": propagate.Chain(propagate.EDAC, plainVAC()),
		"root only":  propagate.Chain(propagate.EDAC, propagate.VAC(propagate.VACOptions{RootOnly: true})),
	} {
		t.Run(name, func(t *testing.T) {
			propagatetest.Check(t, plugin, &propagatetest.Options{Problems: shapes(), NoFixpoint: true, Holds: isNC})
		})
	}
}

// rootBound returns the bound that a plug-in reaches without search.
func rootBound(t rapid.TB, p *wcsp.Problem, plugin propagate.Plugin) wcsp.Cost {
	s, err := propagate.NewState(context.Background(), p)
	if err != nil {
		t.Fatal(err)
	}
	alive := plugin(s).Propagate()
	if err := s.Err(); err != nil {
		t.Fatal(err)
	}
	if !alive {
		return wcsp.Forbidden
	}
	return s.ProblemCost(s.Bound())
}

func TestVACAfterEDACIsNeverWeaker(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := shapes().Draw(t, "problem")
		edac, both := rootBound(t, p, propagate.EDAC), rootBound(t, p, propagate.Chain(propagate.EDAC, plainVAC()))
		if optimum, _ := wcsptest.Optimum(p); p.Better(both, edac) || p.Better(optimum, both) {
			t.Fatalf("EDAC reaches %d and VAC %d, and the optimum is %d", edac, both, optimum)
		}
	})
}

// submodular draws sums of unary costs and of interval functions, which cost
// something if some variables are all high, or all low, and another is not.
func submodular(t *rapid.T, arity int) *wcsp.Problem {
	p := wcsp.New()
	n, size := rapid.IntRange(arity, 6).Draw(t, "variables"), rapid.IntRange(2, 4).Draw(t, "values")
	scale := rapid.SampledFrom([]wcsp.Cost{1, 1000, 1 << 30}).Draw(t, "scale")
	cost := rapid.Map(rapid.Int64Range(0, 9), func(c int64) wcsp.Cost { return c * scale })
	variables := make([]int, n)
	for x := range n {
		variables[x] = p.AddVariable("", size)
		p.Add("", wcsp.Dense([]int{size}, rapid.SliceOfN(cost, size, size).Draw(t, "unary")), x)
	}
	for range rapid.IntRange(0, 5*n).Draw(t, "terms") {
		scope := rapid.Permutation(variables).Draw(t, "scope")[:arity]
		limits, c := rapid.SliceOfN(rapid.IntRange(1, size-1), arity, arity).Draw(t, "limits"), cost.Draw(t, "cost")
		p.Add("", wcsp.Computed(slices.Repeat([]int{size}, arity), 0, c, func(values []int) wcsp.Cost {
			low := false
			for k := 1; k < arity; k++ {
				low = low || values[k] < limits[k]
			}
			return wcsp.If(values[0] >= limits[0] && low, c)
		}), scope...)
	}
	return p
}

func TestVACSolvesSubmodularProblems(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := submodular(t, rapid.IntRange(2, 3).Draw(t, "arity"))
		optimum, _ := wcsptest.Optimum(p)
		if bound := rootBound(t, p, plainVAC()); bound != optimum {
			t.Fatalf("the bound is %d, and the optimum %d", bound, optimum)
		}
	})
}

// mixed draws dense binary problems in which tiny, huge and hard costs meet.
func mixed(t *rapid.T) *wcsp.Problem {
	p := wcsp.New()
	huge := rapid.SampledFrom([]wcsp.Cost{1 << 30, 1 << 45, wcsp.MaxTotal / 32}).Draw(t, "huge")
	cost := rapid.SampledFrom([]wcsp.Cost{0, 0, 1, 2, huge, huge - 1, huge / 3, wcsp.Forbidden})
	for x := range 6 {
		p.AddVariable("", 3)
		for y := range x {
			p.Add("", wcsp.Dense([]int{3, 3}, rapid.SliceOfN(cost, 9, 9).Draw(t, "costs")), y, x)
		}
	}
	return p
}

func TestMixedCostsNeitherCreepNorOverflow(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := mixed(t)
		optimum, _ := wcsptest.Optimum(p)
		for i, plugin := range []propagate.Plugin{
			plainVAC(), propagate.Chain(propagate.EDAC, plainVAC()), propagate.XAC(propagate.XACOptions{TreePruning: true}),
		} {
			res, err := search.Solve(t.Context(), p, &search.Options{Propagator: plugin, Workers: 1})
			if err != nil || res.Cost != optimum || res.Stats.Checks > 5e7 {
				t.Fatalf("plug-in %d gave %+v, %v; want %d, soon", i, res, err, optimum)
			}
		}
	})
}

func TestInvalidOptionsAreErrors(t *testing.T) {
	p := wcsp.New()
	p.AddVariable("x", 2)
	for i, plugin := range []propagate.Plugin{
		propagate.VAC(propagate.VACOptions{Epsilon: -1}),
		propagate.VAC(propagate.VACOptions{Epsilon: math.NaN()}),
		propagate.XAC(propagate.XACOptions{Iterations: -1}),
		propagate.XAC(propagate.XACOptions{Damping: 1}),
		propagate.XAC(propagate.XACOptions{Damping: math.NaN(), RadicalPruning: true}),
	} {
		if res, err := search.Solve(t.Context(), p, &search.Options{Propagator: plugin}); err == nil {
			t.Errorf("plug-in %d gave %+v and no error", i, res)
		}
	}
}

// randomState returns the State of a random problem with many cycles.
func randomState(ctx context.Context, t testing.TB, n, values int) *propagate.State {
	p, err := gen.Uniform(1, n, values, 0.5, 10)
	if err != nil {
		t.Fatal(err)
	}
	s, err := propagate.NewState(ctx, p)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func heavyPlugins() map[string]propagate.Plugin {
	return map[string]propagate.Plugin{
		"VAC":         plainVAC(),
		"xAC":         propagate.XAC(propagate.XACOptions{TreePruning: true}),
		"directional": propagate.XAC(propagate.XACOptions{Directional: true}),
	}
}

// visit does for a node all that a search would.
func visit(s *propagate.State, p propagate.Propagator, assignment []int) {
	s.Mark()
	if s.Keep(0, 0, 0) && p.Propagate() {
		if f, ok := p.(propagate.Finisher); !ok || !f.Finish(assignment) {
			p.(propagate.ValueOrderer).BestValue(1)
		}
	}
	s.Backjump()
}

func TestCancellationStopsVACAndXAC(t *testing.T) {
	for name, plugin := range heavyPlugins() {
		ctx, cancel := context.WithCancel(t.Context())
		s := randomState(ctx, t, 40, 5)
		cancel()
		visit(s, plugin(s), make([]int, 40))
		if onePass := int64(s.NumFunctions() * 25); s.Checks() > onePass || !errors.Is(s.Err(), context.Canceled) {
			t.Errorf("%s made %d checks after the end, with the error %v", name, s.Checks(), s.Err())
		}
	}
}

func TestVACAndXACDoNotAllocatePerNode(t *testing.T) {
	for name, plugin := range heavyPlugins() {
		s := randomState(t.Context(), t, 10, 5)
		p, assignment := plugin(s), make([]int, 10)
		if n := testing.AllocsPerRun(5, func() { visit(s, p, assignment) }); n != 0 {
			t.Errorf("%s allocates %v times a node", name, n)
		}
	}
}

func BenchmarkVACAndXAC(b *testing.B) {
	for name, plugin := range heavyPlugins() {
		b.Run(name, func(b *testing.B) {
			s := randomState(b.Context(), b, 20, 20)
			p, assignment := plugin(s), make([]int, 20)
			for b.Loop() {
				visit(s, p, assignment)
			}
		})
	}
}
