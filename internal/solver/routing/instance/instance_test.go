package instance

import (
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/presolve"
	"github.com/softac-go/softac/internal/testkit/modeltest"
	"github.com/softac-go/softac/internal/testkit/routestest"
	"github.com/softac-go/softac/wcsp"
)

// shape is what an instance has of each thing.
type shape struct{ stops, vehicles, loads, quantities, rest int }

func shapesOf(p *wcsp.Problem) (plain, presolved shape) {
	of := func(m *model.Model) shape {
		in := Read(m, nil)
		s := shape{in.Stops, in.Vehicles, len(in.Loads), len(in.Quantities), 0}
		for _, c := range in.Rest.Constraints {
			s.rest += min(1, len(c.Scope))
		}
		return s
	}
	m := modeltest.Of(p)
	return of(m), of(presolve.Run(m, presolve.Optimum, func(int) bool { return true }).Model)
}

func TestChainsThatAreWrittenByHandAreReadWhole(t *testing.T) {
	for _, c := range []struct {
		ways []routestest.Way
		want shape
	}{
		{nil, shape{14, 1, 0, 0, 0}},
		{[]routestest.Way{routestest.Remaining}, shape{12, 3, 1, 0, 0}},
		{[]routestest.Way{routestest.Carried}, shape{12, 3, 1, 0, 0}},
		{[]routestest.Way{routestest.Waiting}, shape{12, 3, 0, 1, 0}},
		{[]routestest.Way{routestest.Exact}, shape{12, 3, 0, 1, 0}},
		{[]routestest.Way{routestest.Ends}, shape{12, 3, 0, 1, 0}},
		{[]routestest.Way{routestest.Remaining, routestest.Waiting}, shape{12, 3, 1, 1, 0}},
		{[]routestest.Way{routestest.Ends, routestest.Carried}, shape{12, 3, 1, 1, 0}},
	} {
		for seed := range uint64(5) {
			trip := routestest.DrawTrip(rand.New(rand.NewPCG(seed, 0)), 12, 3, c.ways...)
			if plain, presolved := shapesOf(trip.Problem); plain != c.want || presolved != c.want {
				t.Errorf("the ways %v are read as %+v, and after presolve as %+v; want %+v", c.ways, plain, presolved, c.want)
			}
		}
	}
}

func TestAFixedSuccessorKeepsItsChain(t *testing.T) {
	for stop := range 14 {
		trip := routestest.DrawTrip(rand.New(rand.NewPCG(1, 0)), 12, 3, routestest.Waiting)
		wcsp.Require(trip.Problem, "", wcsp.Forbidden, trip.Next[stop].OneOf(stop+1))
		if _, got := shapesOf(trip.Problem); got.quantities != 1 {
			t.Errorf("with the successor of %d fixed, it is read as %+v", stop, got)
		}
	}
}

func TestTheUsualRulesOnStatedRoutesAreReadWhole(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 100 {
		day := routestest.Draw(random, 8, 3)
		day.Apart, day.Longest, day.Shipping, day.Shipments = 0, 0, wcsp.Forbidden, [][2]int{{0, 1}, {5, 3}}
		p, _ := day.State()
		if plain, presolved := shapesOf(p); plain.rest+presolved.rest > 0 {
			t.Fatalf("%+v is read as %+v, and after presolve as %+v", day, plain, presolved)
		}
	}
}

func TestALimitCostsWhatItsConstraintDoes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		size, offset, low := 1+random.IntN(40), random.Int64N(9)-4, random.Int64N(60)-30
		form := constraint.Form{Constant: random.Int64N(9) - 4, Parts: []constraint.Part{{Factor: []int64{1, -1, 3, -4}[random.IntN(4)]}}}
		f, _ := constraint.NewBounded([]int{size}, form, constraint.Span{Low: low, High: low + random.Int64N(30)},
			constraint.Demand(random.IntN(3)), []Cost{model.Forbidden, 3, -2}[random.IntN(3)])
		c := model.NewConstraint(f, []int{0}, model.NoTerm)
		if random.IntN(3) == 0 {
			c = model.NewConstraint(wcsp.Dense(f.Sizes(), c.Costs()), c.Scope, model.NoTerm)
		}
		l, ok := limitOf(&c, offset)
		if !ok && f.Weight != model.Forbidden {
			t.Fatalf("%+v is no limit", f)
		}
		for a, want := range c.Costs() {
			if total := offset + int64(a); ok && (l.Allows(total) != (want != model.Forbidden) || l.Allows(total) && l.Cost(total) != want) {
				t.Fatalf("%+v costs %d at %d, but its limit is %+v", f, want, a, l)
			}
		}
	})
}
