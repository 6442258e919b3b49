package encode_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/solver/learning/cdcl"
	"github.com/softac-go/softac/internal/solver/learning/encode"
	"github.com/softac-go/softac/internal/testkit/cdcltest"
	"github.com/softac-go/softac/internal/testkit/modeltest"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

const plenty = 1 << 22

func encoded(p *wcsp.Problem, options encode.Options) (*cdcl.Solver, *encode.Model) {
	s := cdcl.New(1<<20, func(int) bool { return true })
	return s, encode.Encode(s, modeltest.Of(p), options)
}

// modelCost returns the least that the model charges for an assignment, unless it is relaxed.
func modelCost(p *wcsp.Problem, options encode.Options, assignment []int) (cost wcsp.Cost, exact bool) {
	s, m := encoded(p, options)
	for x, a := range assignment {
		for _, l := range m.Is(x, a) {
			s.AddClause(l)
		}
	}
	cost = wcsp.Forbidden
	for bound := s.AddBound(m.Costs); s.Solve(nil, math.MaxInt64) == cdcl.Solved; s.Tighten(bound, cost-1) {
		cost = cdcltest.PointOf(s).Total(m.Costs)
	}
	return arith.Add(cost, m.Offset), !m.Relaxed
}

// checkCosts compares a model with its problem on some assignments.
func checkCosts(t *rapid.T, p *wcsp.Problem, assignments int) {
	p.SetCutoff(wcsp.Forbidden)
	random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "assignments"), 0))
	options := encode.Options{Room: rapid.SampledFrom([]int{plenty, plenty, 200, 0}).Draw(t, "room"), HardOnly: random.IntN(4) == 0}
	assignment := make([]int, p.NumVariables())
	for range assignments {
		for x := range assignment {
			assignment[x] = random.IntN(p.Size(x))
		}
		want, _ := p.Evaluate(assignment)
		want = arith.Scale(want, model.Sign(p))
		got, exact := modelCost(p, options, assignment)
		if options.HardOnly && max(got, want) != wcsp.Forbidden {
			continue
		}
		if got > want && (!options.HardOnly || got == wcsp.Forbidden) || got != want && exact {
			t.Fatalf("%v costs %d in the model, want %d", assignment, got, want)
		}
	}
}

func TestAModelCostsWhatItsProblemDoes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		checkCosts(t, wcsptest.Problems(wcsptest.Shape{Named: true, Terms: 3}).Draw(t, "problem"), 10)
	})
}

// drawShape returns a cost of a number in a range: some bands, and perhaps a slope at either end.
func drawShape(random *rand.Rand, low, high int) func(int) wcsp.Cost {
	point := func() int { return low + random.IntN(high-low+1) }
	cost := func() wcsp.Cost { return []wcsp.Cost{0, 0, 3, -2, wcsp.Forbidden}[random.IntN(5)] }
	left, right, leftSlope, rightSlope := point(), point(), random.Int64N(3), random.Int64N(3)
	from, to, inside, below, above := point(), point(), cost(), cost(), cost()
	return func(n int) wcsp.Cost {
		band := inside
		if n < from {
			band = below
		} else if n > to {
			band = above
		}
		return arith.Add(band, leftSlope*int64(max(0, left-n))+rightSlope*int64(max(0, n-right)))
	}
}

func values(count int) []int {
	all := make([]int, count)
	for a := range all {
		all[a] = a
	}
	return all
}

func TestTablesThatAreComparisonsKeepTheirCosts(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		p := wcsp.New()
		p.SetMaximize(random.IntN(4) == 0)
		x, y := wcsp.NewVar(p, "", values(20+random.IntN(70))...), wcsp.NewVar(p, "", values(20+random.IntN(10))...)
		if shape := drawShape(random, -30, 60); random.IntN(3) == 0 {
			wcsp.Unary(p, "", x, shape)
		} else {
			wcsp.Binary(p, "", x, []wcsp.Var[int]{y, y, y, x}[random.IntN(4)], func(a, b int) wcsp.Cost { return shape(a - b) })
		}
		checkCosts(t, p, 8)
	})
}

func TestOrderCostsNothingForEachValue(t *testing.T) {
	for name, add := range map[string]func(p *wcsp.Problem, x, y wcsp.Var[int]){
		"a table of a precedence": func(p *wcsp.Problem, x, y wcsp.Var[int]) {
			wcsp.Binary(p, "", x, y, func(a, b int) wcsp.Cost { return wcsp.If(a+5 > b, wcsp.Forbidden) })
		},
		"a table of two tasks": func(p *wcsp.Problem, x, y wcsp.Var[int]) {
			wcsp.Binary(p, "", x, y, func(a, b int) wcsp.Cost { return wcsp.If(a+15 > b && b+7 > a, 4) })
		},
		"a table of a distance": func(p *wcsp.Problem, x, y wcsp.Var[int]) {
			wcsp.Binary(p, "", x, y, func(a, b int) wcsp.Cost { return int64(max(a-b, b-a)) })
		},
		"a deadline": func(p *wcsp.Problem, x, _ wcsp.Var[int]) {
			wcsp.Unary(p, "", x, func(a int) wcsp.Cost { return 3 * int64(max(0, a-40)) })
		},
		"an affine sum": func(p *wcsp.Problem, x, y wcsp.Var[int]) {
			wcsp.Linear(p, "", wcsp.Forbidden, []wcsp.Var[int]{x, y}, 5, 90, func(i, a int) int64 { return int64((3*i - 1) * a) })
		},
	} {
		p := wcsp.New()
		add(p, wcsp.NewVar(p, "", values(200)...), wcsp.NewVar(p, "", values(200)...))
		if s, _ := encoded(p, encode.Options{Room: plenty}); s.Variables() > 8 {
			t.Errorf("%s takes %d variables", name, s.Variables())
		}
	}
}

func TestSparseCostsOnAWideRange(t *testing.T) {
	const size = 1 << 30
	for _, fallback := range []wcsp.Cost{0, 5, wcsp.Forbidden} {
		p := wcsp.New()
		wcsp.NewInt(p, "", 0, size-1)
		p.Add("", wcsp.Sparse([]int{size}, fallback, []int{7, 1000, size - 1}, []wcsp.Cost{2, wcsp.Forbidden, 9}), 0)
		for a, want := range map[int]wcsp.Cost{7: 2, 8: fallback, 1000: wcsp.Forbidden, size - 1: 9} {
			if got, _ := modelCost(p, encode.Options{}, []int{a}); got != want {
				t.Errorf("with the fallback %d, the value %d costs %d, want %d", fallback, a, got, want)
			}
		}
	}
}

// Resolution alone takes millions of conflicts for either.
func TestCountingArgumentsNeedNoSearch(t *testing.T) {
	for name, add := range map[string]func(p *wcsp.Problem, vars []wcsp.Var[int]){
		"all different": func(p *wcsp.Problem, vars []wcsp.Var[int]) { wcsp.AllDifferent(p, "", wcsp.Forbidden, vars) },
		"pairs of tasks": func(p *wcsp.Problem, vars []wcsp.Var[int]) {
			for i, x := range vars {
				for _, y := range vars[:i] {
					wcsp.Disjoint(p, "", wcsp.Forbidden, x, 1, y, 1)
				}
			}
		},
	} {
		p, vars := wcsp.New(), make([]wcsp.Var[int], 20)
		for i := range vars {
			vars[i] = wcsp.NewVar(p, "", values(len(vars)-1)...)
		}
		add(p, vars)
		if s, _ := encoded(p, encode.Options{Room: plenty}); s.Propagate() {
			t.Errorf("%s: propagation leaves 20 variables 19 values", name)
		}
	}
}
