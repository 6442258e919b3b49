package bound_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/routing/bound"
	"github.com/softac-go/softac/internal/testkit/modeltest"
	"github.com/softac-go/softac/internal/testkit/routestest"
	"github.com/softac-go/softac/internal/testkit/solvertest"
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

// boundOf returns the bound that is proved with no solution at hand, in the costs of the model.
func boundOf(p *wcsp.Problem, memory int64) wcsp.Cost {
	host := solvertest.NewHost(p)
	if s := bound.New(solver.Task{Model: modeltest.Of(p), Memory: memory}); s != nil {
		s.Work(host)
	}
	return host.Bound()
}

func TestNoPlanOfADayIsBelowTheBound(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		for range 5 {
			day := routestest.Draw(random, 1+random.IntN(5), 1+random.IntN(3))
			if random.IntN(2) == 0 { // so that the bound is often tight
				day.Late, day.Apart, day.Longest, day.Distance = 0, 0, 0, 2-3*random.Int64N(5)/4
			}
			p, _ := day.State()
			if bound, optimum := boundOf(p, random.Int64N(2)<<20), day.Optimum(); bound > optimum {
				t.Fatalf("%+v has the bound %d and the optimum %d", day, bound, optimum)
			}
		}
	})
}

func TestNoTripIsBelowTheBound(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		trip := routestest.DrawTrip(random, 2+random.IntN(3), 1+random.IntN(2), routestest.Way(random.IntN(int(routestest.Ways))))
		trip.SetMaximize(random.IntN(5) == 0)
		res, err := search.Solve(t.Context(), trip.Problem, &search.Options{Workers: 1, Without: search.Relaxation | search.LocalSearch})
		if err != nil {
			t.Fatal(err)
		}
		if bound := boundOf(trip.Problem, 0); res.Status == search.Optimal && bound > model.Sign(trip.Problem)*res.Cost {
			t.Fatalf("the bound is %d and the optimum %d", bound, res.Cost)
		}
	})
}

func TestNoCircuitWithOddValuesIsBelowTheBound(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		p, n := wcsp.New(), 2+random.IntN(3)
		var scope []int
		symbols := make(constraint.Symbols, n)
		for k := range symbols { // which may repeat, or lead nowhere
			symbols[k] = []int{random.IntN(n + 1), (k + 1) % n, random.IntN(n + 1)}
			scope = append(scope, p.AddVariable("", 3))
			p.Add("", wcsp.Dense([]int{3}, []wcsp.Cost{random.Int64N(9), random.Int64N(9), random.Int64N(9) - 4}), k)
		}
		p.Add("", constraint.NewCircuit(symbols, wcsp.Forbidden), scope...)
		if optimum, _ := wcsptest.Optimum(p); boundOf(p, 0) > optimum {
			t.Fatalf("%v has the bound %d and the optimum %d", symbols, boundOf(p, 0), optimum)
		}
	})
}

func routes(stops, vehicles int, travel wcsp.Travel) (*wcsp.Problem, wcsp.Routes) {
	p, list := wcsp.New(), make([]wcsp.Stop, stops)
	for i := range list {
		list[i].Place = i + 1
	}
	r := wcsp.NewRoutes(p, "", list, make([]wcsp.Vehicle, vehicles))
	wcsp.PayTravel(p, "", 1, r, travel)
	return p, r
}

func TestEachRelaxationIsNearlyTightWhereItSuits(t *testing.T) {
	var x, y []float64
	for i := range 24 { // in pairs, which an assignment would join
		angle := 2 * math.Pi * (float64(i/2) + float64(i%2)/10) / 12
		x, y = append(x, 1000*math.Cos(angle)), append(y, 1000*math.Sin(angle))
	}
	ring, _ := routes(23, 1, wcsp.Euclidean(x, y))

	oneWay, _ := routes(19, 1, wcsp.TravelFunc(20, 200, func(from, to int) int { // a tree would use the arcs to place 0 both ways
		return int(wcsp.If(to != 0, 100) + wcsp.If(to != (from+1)%20, 50))
	}))

	star, r := routes(12, 6, wcsp.TravelFunc(13, 200, func(from, to int) int { // with stops at two distances
		if min(from, to) == 0 {
			return 10 + 90*(max(from, to)%2)
		}
		return 90 * ((from + to) % 2)
	}))
	load := wcsp.Accumulate(star, "", r, wcsp.Quantity{Amounts: slices.Repeat([]int{1}, 12)})
	for v := range 6 {
		wcsp.Require(star, "", wcsp.Forbidden, load.End(v).AtMost(2))
	}

	for name, c := range map[string]struct {
		p       *wcsp.Problem
		optimum wcsp.Cost
	}{"trees": {ring, 12 * (52 + 467)}, "assignment": {oneWay, 1900}, "radial": {star, 3*200 + 3*20}} {
		if bound := boundOf(c.p, 0); bound > c.optimum || bound < c.optimum*98/100 {
			t.Errorf("%s: the bound is %d and the optimum %d", name, bound, c.optimum)
		}
	}
}
