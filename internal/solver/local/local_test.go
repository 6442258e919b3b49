package local

import (
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/testkit/modeltest"
	"github.com/softac-go/softac/internal/testkit/problems"
	"github.com/softac-go/softac/internal/testkit/solvertest"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

// A heuristic may miss, so this counts.
func TestItNearlyAlwaysFindsTheOptimumOfASmallProblem(t *testing.T) {
	tried, missed := 0, 0
	rapid.Check(t, func(t *rapid.T) {
		p := rapid.OneOf(wcsptest.Problems(wcsptest.Shape{Named: true}), problems.Problems(8), problems.Models()).Draw(t, "problem")
		p.SetCutoff(wcsp.Forbidden)
		host := solvertest.NewHost(p)
		host.Effort = 1 << 22
		work(host, solver.Task{Model: modeltest.Of(p), Seed: 1}, nil)
		if want, _ := wcsptest.Optimum(p); want != wcsp.Forbidden && newSearch(solvertest.NewHost(p), modeltest.Of(p), 1, nil, false) != nil {
			if tried++; host.Cutoff() != model.Sign(p)*want {
				missed++
			}
		}
	})
	if missed > 2+tried/20 {
		t.Errorf("it missed the optimum of %d problems in %d", missed, tried)
	}
}

func TestEveryCommitAgreesWithEvaluation(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := rapid.OneOf(wcsptest.Problems(wcsptest.Shape{Named: true}), problems.Problems(12), problems.Models()).Draw(t, "problem")
		host, m := solvertest.NewHost(p), modeltest.Of(p)
		host.Effort = 1 << 19
		if s := newSearch(host, m, rapid.Uint64().Draw(t, "seed"), nil, false); s != nil {
			s.checked = m
			s.run(nil)
		}
	})
}

// bins has items that fill so many bins exactly, three to each, and half as many bins again to choose from.
func bins(count int, byLoads bool) *wcsp.Problem {
	p, random := wcsp.New(), rand.New(rand.NewPCG(1, 1))
	var sizes []int
	for range count {
		a, b := 12+random.IntN(10), 13+random.IntN(5)
		sizes = append(sizes, a, b, 50-a-b)
	}
	items := numbered(p, len(sizes), count*3/2)
	if byLoads {
		for _, load := range wcsp.Loads(p, "", items, sizes, items[0].Values()...) {
			wcsp.Require(p, "", wcsp.Forbidden, load.AtMost(50))
			wcsp.Pay(p, "", 1, wcsp.HowMany(load.AtLeast(1)))
		}
		return p
	}
	wcsp.BinPacking(p, "", wcsp.Forbidden, items, sizes, func(int) int { return 50 })
	wcsp.Pay(p, "", 1, wcsp.Distinct(items...))
	return p
}

func TestSqueezingEmptiesTheBinsThatConstructionLeaves(t *testing.T) {
	for _, byLoads := range []bool{false, true} {
		p := bins(20, byLoads)
		host := solvertest.NewHost(p)
		s := newSearch(host, modeltest.Of(p), 1, nil, true)
		s.construct(nil)
		s.offer()
		first := host.Cutoff()
		s.firstSchedule()
		s.squeeze(1 << 24)
		if first <= 20 || first > 30 || host.Cutoff() != 20 {
			t.Errorf("by loads %v: it went from %d bins to %d, want over 20 and then 20", byLoads, first, host.Cutoff())
		}
	}
}

func TestTheDescentLowersCostsOfEitherSign(t *testing.T) {
	for _, constant := range []int{-1e6, 1e6} {
		p := tables(50, 5)
		wcsp.Pay(p, "", 1, wcsp.Const(constant))
		s := newSearch(solvertest.NewHost(p), modeltest.Of(p), 1, nil, true)
		first := s.Cost
		if s.descend(s.firstSchedule().frozen); s.Cost >= first {
			t.Errorf("it stayed at %d", first)
		}
	}
}

// Any order but the most constrained first gives some vertices of a crown a third colour.
func TestConstructionColoursACrownWithTwoColours(t *testing.T) {
	p := wcsp.New()
	vertices := numbered(p, 40, 3)
	for i := range 20 {
		for j := range 20 {
			if i != j {
				wcsp.Binary(p, "", vertices[2*i], vertices[2*j+1], func(a, b int) wcsp.Cost { return wcsp.If(a == b, wcsp.Forbidden) })
			}
		}
	}
	for _, v := range vertices {
		wcsp.Unary(p, "", v, func(colour int) wcsp.Cost { return wcsp.If(colour == 2, 1) })
	}
	for seed := range uint64(20) {
		s := newSearch(solvertest.NewHost(p), modeltest.Of(p), seed, nil, true)
		if s.construct(nil); s.bestCost != 0 {
			t.Errorf("with seed %d the first cost is %d", seed, s.bestCost)
		}
	}
}

func TestTheLastCoolingEndsWithinTheEffortThatIsLeft(t *testing.T) {
	p := tables(100, 10)
	host := solvertest.NewHost(p)
	s := newSearch(host, modeltest.Of(p), 1, nil, true)
	s.construct(nil)
	c := s.firstSchedule()
	host.Effort = 1 << 25
	s.cool(&c, 1<<40, true)
	if s.stopped || host.Effort > 1<<23 || s.temperature > c.frozen*1.01 {
		t.Errorf("it ended at a temperature of %g, with %d left", s.temperature, host.Effort)
	}
}

func TestProspectsRiseOnlyWhileLongerCyclesMayPay(t *testing.T) {
	for name, c := range map[string]struct {
		results []int64
		bound   int64
		rises   bool
	}{
		"the best, again and again":   {[]int64{99, 99, 99}, 95, true},
		"near, with no bound":         {[]int64{105, 103, 104}, 0, true},
		"near, with a proof in sight": {[]int64{101, 101, 101}, 92, false},
		"the same cost again":         {[]int64{99, 99, 100}, 0, false},
		"far behind":                  {[]int64{99, 200, 200}, 0, false},
	} {
		p := prospects{factor: 1}
		for _, result := range c.results {
			p.next(result, 100, c.bound, 0)
		}
		if p.factor > 1 != c.rises {
			t.Errorf("%s: the factor is %g", name, p.factor)
		}
	}
}

func numbered(p *wcsp.Problem, count, size int) []wcsp.Var[int] {
	vars, values := make([]wcsp.Var[int], count), make([]int, size)
	for a := range values {
		values[a] = a
	}
	for i := range vars {
		vars[i] = wcsp.NewVar(p, "", values...)
	}
	return vars
}

// roster has ten people work two shifts for four weeks, at most five days running.
func roster() *wcsp.Problem {
	p, days := wcsp.New(), make([][]wcsp.Var[int], 28)
	for range 10 {
		row := numbered(p, len(days), 3)
		wcsp.Sequence(p, "rest", row, 0, func(run, shift int) (int, wcsp.Cost) {
			return min(shift, 1) * (run + 1), wcsp.If(shift > 0 && run == 5, wcsp.Forbidden)
		}, nil)
		wcsp.Among(p, "contract", wcsp.Forbidden, row, 16, 17, 1, 2)
		for day, x := range row {
			days[day] = append(days[day], x)
		}
	}
	for _, staff := range days {
		wcsp.Cardinality(p, "cover", 10, staff, wcsp.Count[int]{Value: 1, Lower: 3, Upper: 3}, wcsp.Count[int]{Value: 2, Lower: 3, Upper: 3})
	}
	return p
}

func clauses() *wcsp.Problem {
	p, random := wcsp.New(), rand.New(rand.NewPCG(1, 1))
	vars := numbered(p, 500, 2)
	literal := func() wcsp.Literal { return vars[random.IntN(len(vars))].Is(random.IntN(2)) }
	for range 4000 {
		wcsp.Clause(p, "", 1+random.Int64N(9), literal(), literal(), literal())
	}
	return p
}

func tables(count, size int) *wcsp.Problem {
	p, random := wcsp.New(), rand.New(rand.NewPCG(1, 1))
	vars := numbered(p, count, size)
	for range 10 * count {
		x := random.IntN(count - 1)
		wcsp.Binary(p, "", vars[x], vars[x+1+random.IntN(count-1-x)], func(_, _ int) wcsp.Cost { return random.Int64N(100) })
	}
	return p
}

// ring has places on a line, the best tour of which costs twice its length.
func ring() *wcsp.Problem {
	p, at := wcsp.New(), rand.New(rand.NewPCG(1, 1)).Perm(40)
	next := numbered(p, len(at), len(at))
	for i, x := range next {
		wcsp.Unary(p, "", x, func(j int) wcsp.Cost { return wcsp.Cost(max(at[i]-at[j], at[j]-at[i])) })
	}
	wcsp.Circuit(p, "", wcsp.Forbidden, next)
	return p
}

// seating has costs on both sides of an inverse, of which none need be paid.
func seating() *wcsp.Problem {
	p := wcsp.New()
	seats, guests := numbered(p, 30, 30), numbered(p, 30, 30)
	for i := range seats {
		wcsp.Require(p, "", 1, seats[i].Where(func(seat int) bool { return seat%5 == i%5 }))
		wcsp.Require(p, "", 1, guests[i].Where(func(guest int) bool { return guest%6 == (i+1)%6 }))
	}
	wcsp.Inverse(p, "", wcsp.Forbidden, seats, guests)
	return p
}

func TestMovesKeepCircuitsAndInverses(t *testing.T) {
	for want, p := range map[wcsp.Cost]*wcsp.Problem{78: ring(), 0: seating()} {
		host := solvertest.NewHost(p)
		host.Effort = 1 << 27
		if work(host, solver.Task{Model: modeltest.Of(p), Seed: 1}, nil); host.Cutoff() != want {
			t.Errorf("it found %d, want %d", host.Cutoff(), want)
		}
	}
}

var samples = map[string]func() *wcsp.Problem{
	"roster": roster, "tour": ring, "bins": func() *wcsp.Problem { return bins(30, false) }, "clauses": clauses,
	"tables":    func() *wcsp.Problem { return tables(200, 20) },
	"quadratic": func() *wcsp.Problem { return tables(1000, 2) },
}

func TestAnInfeasibleStartIsRepaired(t *testing.T) {
	p := roster()
	host := solvertest.NewHost(p)
	host.Effort = 1 << 27
	host.Start(make([]int, p.NumVariables()))
	if work(host, solver.Task{Model: modeltest.Of(p), Seed: 1}, nil); host.Cutoff() != 0 {
		t.Errorf("the best roster costs %d, want 0", host.Cutoff())
	}
}

func TestOrdersThatBreakASymmetryAreLeftOutAndRestored(t *testing.T) {
	for _, symmetric := range []bool{true, false} {
		p := wcsp.New()
		vars := numbered(p, 6, 12)
		for i, x := range vars {
			wcsp.Unary(p, "", x, func(a int) wcsp.Cost { return wcsp.Cost(a%2) + wcsp.If(!symmetric && a != 2*i, 1) })
			if i > 0 {
				wcsp.Binary(p, "", vars[i-1], x, func(a, b int) wcsp.Cost { return wcsp.If(a >= b, wcsp.Forbidden) })
			}
		}
		host := solvertest.NewHost(p)
		host.Effort = 1 << 23
		s := newSearch(host, modeltest.Of(p), 1, nil, true)
		if s.run(nil); (len(s.orders) > 0) != symmetric || host.Cutoff() != 0 {
			t.Errorf("symmetric %v: it left out %d orders, and found %d", symmetric, len(s.orders), host.Cutoff())
		}
	}
}

// warm returns a search that has cooled once, at a middling temperature.
func warm(p *wcsp.Problem) *search {
	s := newSearch(solvertest.NewHost(p), modeltest.Of(p), 1, nil, true)
	c := s.firstSchedule()
	s.cool(&c, 1<<26, false)
	s.temperature, s.bestCost, s.offered = between(c.hot, c.cold, 1, 2), -1, true
	return s
}

func TestMovesDoNotAllocate(t *testing.T) {
	for name, sample := range samples {
		s := warm(sample())
		if n := testing.AllocsPerRun(20, func() { s.walk(1 << 18) }); n > 0 {
			t.Errorf("%s: a walk allocates %v times", name, n)
		}
	}
}

func BenchmarkMoves(b *testing.B) {
	for name, sample := range samples {
		b.Run(name, func(b *testing.B) {
			s := warm(sample())
			host := solvertest.NewHost(sample())
			s.host = host
			for b.Loop() {
				s.walk(1 << 20)
			}
			b.ReportMetric(float64(host.Nodes)*movesPerNode/1e6/b.Elapsed().Seconds(), "Mmoves/s")
		})
	}
}
