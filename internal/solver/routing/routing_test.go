package routing

import (
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/routing/instance"
	"github.com/softac-go/softac/internal/testkit/modeltest"
	"github.com/softac-go/softac/internal/testkit/routestest"
	"github.com/softac-go/softac/internal/testkit/solvertest"
	"github.com/softac-go/softac/wcsp"
)

func drawProblem(random *rand.Rand, stops int) *wcsp.Problem {
	if vehicles := 1 + random.IntN(3); random.IntN(3) == 0 {
		return routestest.DrawTrip(random, stops, vehicles, routestest.Way(random.IntN(int(routestest.Ways))), routestest.Way(random.IntN(3))).Problem
	}
	p, _ := routestest.Draw(random, stops, 1+random.IntN(3)).State()
	return p
}

// checkState holds what a search has kept up to the model's own evaluation of its routes.
func checkState(t *rapid.T, m *model.Model, s *search) {
	values := make([]int, len(s.Rest.Sizes))
	cost, feasible := s.Constant+s.cost, s.isSolution()
	if s.rules != nil {
		copy(values, s.rules.Committed)
		cost, feasible = cost+s.rules.Cost, feasible && s.rules.Feasible()
	}
	set, served := func(x, a int) { values[x] = a }, 0
	for stop := range int32(s.Stops) {
		s.WriteIdle(set, stop)
		if isAbsent := slices.Contains(s.absentSet(stop).Members, stop); isAbsent != (s.routeOf[stop] == none) || !isAbsent && s.routes[s.routeOf[stop]].nodes[s.indexOf[stop]] != stop {
			t.Fatalf("stop %d is misplaced in %+v", stop, s.routes)
		}
	}
	for _, r := range s.routes {
		s.WriteRoute(set, r.nodes)
		served += r.stops()
	}
	if absent := len(s.missing.Members) + len(s.declined.Members); served+absent != s.Stops {
		t.Fatalf("%d stops are served and %d left out, of %d", served, absent, s.Stops)
	}
	if want := m.Total(values[:s.ModelVariables]); feasible && cost != want {
		t.Fatalf("%v is kept at %d, but costs %d", values, cost, want)
	}
}

func TestEveryStepKeepsTheTrueCost(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		p := drawProblem(random, 1+random.IntN(1<<random.IntN(7)))
		m := modeltest.Of(p)
		in := instance.Read(m, nil)
		if in == nil {
			t.Skip("its chains run both ways")
		}
		store(in, random.Int64N(2)<<30, random, nil)
		s := newSearch(solvertest.NewHost(p), in, random, nil)
		start := make([]int, len(m.Sizes))
		for x, size := range m.Sizes {
			start[x] = random.IntN(size+1) - 1
		}
		s.load(start)
		for range 30 {
			checkState(t, m, s)
			before := float64(s.cost)
			switch way := random.IntN(3); {
			case way == 0 && s.walker != nil:
				s.walker.leeway = 10
				s.walk(5)
			case way == 1:
				s.descend(s.near[0])
				if extra := float64(s.cost) - before + s.rules.extra(); extra > 1e-9*max(before, -before) {
					t.Fatalf("a descent added %v", extra)
				}
				s.keep()
			default:
				s.step(20 * random.Float64())
			}
		}
	})
}

func solve(p *wcsp.Problem, effort int64) *solvertest.Host {
	host := solvertest.NewHost(p)
	host.Effort = effort
	New(solver.Task{Model: modeltest.Of(p), Memory: 1 << 30}).Work(host)
	return host
}

func TestItFindsTheOptimaOfSmallDays(t *testing.T) {
	const days = 150
	random, missed := rand.New(rand.NewPCG(1, 2)), 0
	for range days {
		day := routestest.Draw(random, 5, 1+random.IntN(3))
		p, _ := day.State()
		missed += int(wcsp.If(solve(p, 1<<22).Cutoff() != day.Optimum(), 1))
	}
	if missed > days/25 {
		t.Errorf("it missed %d of %d", missed, days)
	}
}

// grid returns stops on a grid with rows of 20, and one vehicle at the first for each so many.
func grid(stops, perVehicle int) (*wcsp.Problem, wcsp.Routes) {
	var x, y []float64
	var list []wcsp.Stop
	for i, place := range rand.New(rand.NewPCG(1, 2)).Perm(stops) {
		x, y, list = append(x, float64(i%20*10)), append(y, float64(i/20*10)), append(list, wcsp.Stop{Place: place})
	}
	p := wcsp.New()
	r := wcsp.NewRoutes(p, "", list, make([]wcsp.Vehicle, stops/perVehicle))
	wcsp.PayTravel(p, "", 1, r, wcsp.Euclidean(x, y))
	load := wcsp.Accumulate(p, "", r, wcsp.Quantity{Amounts: slices.Repeat([]int{1}, stops)})
	for v := range stops / perVehicle {
		wcsp.Require(p, "", wcsp.Forbidden, load.End(v).AtMost(perVehicle))
	}
	return p, r
}

func TestATourOfAGridIsNearlyTheShortest(t *testing.T) {
	p, _ := grid(400, 400)
	if got := solve(p, 1<<27).Cutoff(); got > 4000*103/100 {
		t.Errorf("it is %d long, and the shortest 4000", got)
	}
}

func TestAnotherRuleDoesNotSwitchTheSearchOff(t *testing.T) {
	p, r := grid(200, 20)
	free := solve(p, 1<<27).Cutoff()
	for first := 0; first < 40; first += 4 {
		wcsp.AllDifferent(p, "", wcsp.Forbidden, []wcsp.Var[int]{r.Vehicle(first), r.Vehicle(first + 1), r.Vehicle(first + 2), r.Vehicle(first + 3)})
	}
	if got := solve(p, 1<<28).Cutoff(); got > free*106/100 {
		t.Errorf("the routes cost %d, and without the rule %d", got, free)
	}
}

func TestShipmentsThatLieAlongGoodRoutesCostLittle(t *testing.T) {
	p, r := grid(200, 20)
	free := solve(p, 1<<27)
	for _, stops := range r.In(free.Best()) {
		for k := range len(stops) / 2 {
			wcsp.Shipment(p, "", wcsp.Forbidden, r, stops[k], stops[k+len(stops)/2])
		}
	}
	if got := solve(p, 1<<28).Cutoff(); got > free.Cutoff()*105/100 {
		t.Errorf("the routes cost %d, and some that keep the shipments %d", got, free.Cutoff())
	}
}

func TestItMakesTheDecisionsThatAreNotTheRoutes(t *testing.T) {
	p, r := grid(40, 20)
	driver := wcsp.NewInt(p, "", 0, 999)
	wcsp.Require(p, "", wcsp.Forbidden, driver.Minus(wcsp.AsInt(r.Vehicle(0)).Times(300)).AtLeast(500))
	if !solve(p, 1<<24).Solved() {
		t.Error("it found no solution")
	}
}

func TestItGoesOnFromTheBestSolution(t *testing.T) {
	p, _ := grid(200, 20)
	best := solve(p, 1<<26)
	random := rand.New(rand.NewPCG(1, 2))
	s := newSearch(solvertest.NewHost(p), instance.Read(modeltest.Of(p), nil), random, nil)
	if s.load(best.Best()); s.host.Cutoff() > best.Cutoff() {
		t.Errorf("it started at %d from a solution of %d", s.host.Cutoff(), best.Cutoff())
	}
}

func TestClustersFindMostNeighbours(t *testing.T) {
	p, _ := grid(800, 800)
	in, random := instance.Read(modeltest.Of(p), nil), rand.New(rand.NewPCG(1, 2))
	defer func(size int) { clusterSize = size }(clusterSize)
	clusterSize = 100
	missed := 0
	for stop, near := range nearest(in, random, nil) {
		if len(slices.Compact(slices.Sorted(slices.Values(near)))) != mostNear {
			t.Fatalf("stop %d has the neighbours %v", stop, near)
		}
		missed += int(wcsp.If(in.Arcs.At(int32(stop), near[1]) > 10, 1))
	}
	if missed > 8 {
		t.Errorf("%d stops lack their two nearest neighbours", missed)
	}
}

func BenchmarkStep(b *testing.B) {
	p, _ := grid(1000, 20)
	in, random := instance.Read(modeltest.Of(p), nil), rand.New(rand.NewPCG(1, 2))
	store(in, 1<<30, random, nil)
	s := newSearch(solvertest.NewHost(p), in, random, nil)
	s.load(nil)
	before := s.spent
	for b.Loop() {
		s.step(10)
	}
	b.ReportMetric(float64(s.spent-before)/float64(b.N), "effort/op")
}
