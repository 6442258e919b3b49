package wcsp_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/testkit/routestest"
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
)

func drawDay(t *rapid.T, mostStops int) *routestest.Day {
	random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	return routestest.Draw(random, 1+random.IntN(mostStops), 1+random.IntN(3))
}

func TestRoutesCostWhatTheirRulesSay(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		day := drawDay(t, 4)
		p, r := day.State()
		for plan := range day.Plans {
			assignment := day.Assignment(p, r, plan)
			if cost, err := p.Evaluate(assignment); err != nil || cost != day.Cost(plan) {
				t.Fatalf("%v costs %d (%v), want %d", plan, cost, err, day.Cost(plan))
			}
			if got := r.In(assignment); fmt.Sprint(got) != fmt.Sprint(plan) {
				t.Fatalf("%v reads back as %v", plan, got)
			}
		}
	})
}

func TestSmallRoutesAreProvedOptimal(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		day := drawDay(t, 4)
		p, r := day.State()
		without := rapid.SampledFrom([]search.Technique{0, search.LocalSearch, search.Presolve, search.LocalSearch | search.Learning | search.Relaxation}).Draw(t, "without")
		res, err := search.Solve(t.Context(), p, &search.Options{Workers: 1, Without: without})
		switch want := day.Optimum(); {
		case err != nil:
			t.Fatal(err)
		case want == wcsp.Forbidden && res.Status == search.Infeasible:
		case res.Status != search.Optimal || res.Cost != want || day.Cost(r.In(res.Assignment)) != want:
			t.Fatalf("got %v at %d with %v, want the optimum %d", res.Status, res.Cost, r.In(res.Assignment), want)
		}
	})
}

func TestRoutesHaveOneSolutionForEachPlan(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 20 {
		day, want := routestest.Draw(random, 1+random.IntN(3), 1+random.IntN(2)), 0
		for plan := range day.Plans {
			want += int(wcsp.If(day.Cost(plan) != wcsp.Forbidden, 1))
		}
		p, _ := day.State()
		solutions, _ := search.All(t.Context(), p, nil)
		if got := len(slices.Collect(solutions)); got != want {
			t.Errorf("%+v has %d solutions, want %d", day, got, want)
		}
	}
}

func TestTravelsGiveTheirLengths(t *testing.T) {
	x, y := []float64{0, 3.2}, []float64{1, -3}
	for _, c := range []struct {
		travel wcsp.Travel
		want   wcsp.Cost
	}{
		{wcsp.Travel{}, 0},
		{wcsp.Euclidean(x, y), 5 + 5},
		{wcsp.Manhattan(x, y), 7 + 7},
		{wcsp.Matrix([][]int{{9, 1}, {2, 9}}), 1 + 2},
		{wcsp.Matrix([][]int{{9, 1}, {-1, 9}}), wcsp.Forbidden},
		{wcsp.TravelFunc(2, 4, func(from, to int) int { return 4*from + to }), 1 + 4},
		{wcsp.TravelFunc(2, 3, func(from, to int) int { return 4*from + to }), wcsp.Forbidden},
	} {
		p := wcsp.New()
		wcsp.PayTravel(p, "", 1, wcsp.NewRoutes(p, "", []wcsp.Stop{{Place: 1}}, make([]wcsp.Vehicle, 1)), c.travel)
		if cost, err := p.Evaluate(p.Complete([]int{1, 0})); err != nil || cost != c.want {
			t.Errorf("the round trip costs %d (%v), want %d", cost, err, c.want)
		}
	}
}

func TestTotalsAreUnassignedUntilTheRoutesAreWhole(t *testing.T) {
	p := wcsp.New()
	wcsp.Accumulate(p, "", wcsp.NewRoutes(p, "", make([]wcsp.Stop, 1), make([]wcsp.Vehicle, 1)), wcsp.Quantity{Amounts: []int{2}})
	if got, want := p.Complete([]int{1, wcsp.Unassigned, 0, 0, 0}), []int{1, -1, -1, -1, -1}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestMistakesInRoutesAreNamed(t *testing.T) {
	travelling := func(travel wcsp.Travel) func(*wcsp.Problem, wcsp.Routes) {
		return func(p *wcsp.Problem, r wcsp.Routes) { wcsp.PayTravel(p, "rule", 1, r, travel) }
	}
	carrying := func(q wcsp.Quantity) func(*wcsp.Problem, wcsp.Routes) {
		return func(p *wcsp.Problem, r wcsp.Routes) { wcsp.Accumulate(p, "rule", r, q).At(1) }
	}
	foreign := wcsp.NewRoutes(wcsp.New(), "", make([]wcsp.Stop, 2), make([]wcsp.Vehicle, 1))
	for want, build := range map[string]func(*wcsp.Problem, wcsp.Routes){
		"row 1 of the matrix":      travelling(wcsp.Matrix([][]int{{0, 1}, {1}})),
		"place 1 is not among":     travelling(wcsp.Matrix([][]int{{0}})),
		"not a finite number":      travelling(wcsp.Euclidean([]float64{0, math.NaN()}, []float64{0, 0})),
		"2 coordinates in x":       travelling(wcsp.Manhattan([]float64{0, 1}, nil)),
		"use larger units":         travelling(wcsp.Euclidean([]float64{0, 1e10}, []float64{0, 0})),
		"function is nil":          travelling(wcsp.TravelFunc(2, 1, nil)),
		"longest way is -1":        travelling(wcsp.TravelFunc(2, -1, func(int, int) int { return 0 })),
		"Amounts has 1 numbers":    carrying(wcsp.Quantity{Amounts: []int{1}}),
		"Initial has 2 numbers":    carrying(wcsp.Quantity{Initial: []int{1, 2}}),
		"not among the travel's 0": carrying(wcsp.Quantity{Travel: wcsp.Matrix(nil)}),
		"no vehicle":               func(p *wcsp.Problem, _ wcsp.Routes) { wcsp.NewRoutes(p, "rule", nil, nil) },
		"PayTravel is Forbidden":   func(p *wcsp.Problem, r wcsp.Routes) { wcsp.PayTravel(p, "rule", wcsp.Forbidden, r, wcsp.Travel{}) },
		"want two of the 2 stops":  func(p *wcsp.Problem, r wcsp.Routes) { wcsp.Shipment(p, "rule", 1, r, 0, 2) },
		"another problem":          func(p *wcsp.Problem, _ wcsp.Routes) { wcsp.Shipment(p, "rule", 1, foreign, 0, 1) },
		"belongs to another":       func(p *wcsp.Problem, _ wcsp.Routes) { wcsp.Accumulate(p, "rule", wcsp.Routes{}, wcsp.Quantity{}) },
	} {
		p := wcsp.New()
		build(p, wcsp.NewRoutes(p, "", []wcsp.Stop{{Place: 0}, {Place: 1}}, make([]wcsp.Vehicle, 1)))
		if err := p.Err(); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), `"rule"`) {
			t.Errorf("got %v, want an error in the rule with %q", err, want)
		}
	}
}
