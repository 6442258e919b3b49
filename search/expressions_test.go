package search_test

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
)

// diverseCosts returns the costs of up to three solutions at a distance from each other.
func diverseCosts(t *testing.T, p *wcsp.Problem, distance int) (costs []wcsp.Cost) {
	t.Helper()
	solutions, outcome := search.Diverse(t.Context(), p, 3, distance, nil)
	for s := range solutions {
		costs = append(costs, s.Cost)
	}
	if res, err := outcome(); err != nil || res.Status != search.Optimal {
		t.Fatalf("got %+v, %v", res, err)
	}
	return costs
}

func TestDiverseDoesNotCountDerivedVariables(t *testing.T) {
	p := wcsp.New()
	x := wcsp.NewVar(p, "x", 0, 1, 2)
	double := wcsp.Map(p, "", x, func(n int) int { return 2 * n })
	y := wcsp.NewInt(p, "y", 0, 2)
	wcsp.Unary(p, "", double, func(n int) wcsp.Cost { return wcsp.Cost(n) })
	wcsp.Pay(p, "", 10, y)
	for distance, want := range map[int][]wcsp.Cost{1: {0, 2, 4}, 2: {0, 12, 24}, 3: {0}} {
		if got := diverseCosts(t, p, distance); !slices.Equal(got, want) {
			t.Errorf("at the distance %d: got the costs %v, want %v", distance, got, want)
		}
	}
}

func TestQuestionsTakeOrRefuseAHugeRange(t *testing.T) {
	p := wcsp.New()
	wcsp.Pay(p, "", 1, wcsp.NewInt(p, "horizon", 0, 2e9))
	if got := diverseCosts(t, p, 1); !slices.Equal(got, []wcsp.Cost{0, 1, 2}) {
		t.Errorf("Diverse gives the costs %v", got)
	}
	_, _, marginals := search.MinMarginals(t.Context(), p, 0, nil)
	_, pareto := search.Pareto(t.Context(), p, p, nil)
	solutions, outcome := search.Best(t.Context(), p, 2, nil)
	var costs []wcsp.Cost
	for s := range solutions {
		costs = append(costs, s.Cost)
	}
	if _, err := outcome(); err != nil || !slices.Equal(costs, []wcsp.Cost{0, 1}) {
		t.Errorf("Best gives the costs %v, and the error %v", costs, err)
	}
	for name, err := range map[string]error{"MinMarginals": marginals, "Pareto": pareto} {
		if err == nil || !strings.Contains(err.Error(), "2000000001 values") {
			t.Errorf("%s: got the error %v", name, err)
		}
	}
}

func TestParetoKeepsEachProblemsDerivedVariablesApart(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		base := wcsp.New()
		numbers := []wcsp.Int{wcsp.NewInt(base, "x", 0, 2), wcsp.NewInt(base, "y", 0, 2), wcsp.NewInt(base, "z", 0, 2)}
		draw := func() wcsp.Int {
			e, f := rapid.SampledFrom(numbers).Draw(t, "e"), rapid.SampledFrom(numbers).Draw(t, "f")
			return rapid.SampledFrom([]wcsp.Int{e, wcsp.Max(e, f), wcsp.Min(e, f), wcsp.Product(e, f)}).Draw(t, "operation")
		}
		shared := draw().AtMost(rapid.IntRange(1, 4).Draw(t, "most"))
		wcsp.Require(base, "", wcsp.Forbidden, shared)
		first, second := base.Clone(), base.Clone()
		costs := [2]wcsp.Int{draw().Minus(draw()), draw().Minus(draw())}
		wcsp.Pay(first, "", 1, costs[0])
		wcsp.Pay(second, "", 1, costs[1])
		point := func(a []int) [2]wcsp.Cost { return [2]wcsp.Cost{wcsp.Cost(costs[0].In(a)), wcsp.Cost(costs[1].In(a))} }

		var all, want, got [][2]wcsp.Cost
		for i := range 27 {
			if a := []int{i % 3, i / 3 % 3, i / 9}; shared.In(a) {
				all = append(all, point(a))
			}
		}
		slices.SortFunc(all, func(a, b [2]wcsp.Cost) int { return slices.Compare(a[:], b[:]) })
		for _, c := range all {
			if want == nil || c[1] < want[len(want)-1][1] {
				want = append(want, c)
			}
		}

		start := rapid.SliceOfN(rapid.IntRange(0, 2), 0, 3).Draw(t, "start")
		front, err := search.Pareto(t.Context(), first, second, &search.Options{Start: start})
		for _, s := range front.Solutions {
			if cost, err := first.Evaluate(s.Assignment); err != nil || cost != s.Cost[0] || point(s.Assignment) != s.Cost {
				t.Fatalf("%v costs %v: %v", s, point(s.Assignment), err)
			}
			got = append(got, s.Cost)
		}
		if err != nil || front.Status != search.Optimal || !slices.Equal(got, want) {
			t.Fatalf("got %v, %v, %v, want %v", got, front.Status, err, want)
		}
	})
}
