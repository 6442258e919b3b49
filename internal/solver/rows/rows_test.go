package rows

import (
	"fmt"
	"math/rand/v2"
	"slices"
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

// A sketch is a small random problem with rows.
type sketch struct {
	*wcsp.Problem
	*rand.Rand
	rows [][]wcsp.Var[int]
	vars []wcsp.Var[int]
}

func drawProblem(t *rapid.T) *wcsp.Problem {
	seed := problems.Seeds().Draw(t, "seed")
	s := &sketch{Problem: wcsp.New(), Rand: rand.New(rand.NewPCG(seed, 0))}
	for range 1 + s.IntN(2) {
		s.addRow(2 + s.IntN(3))
	}
	for i := s.IntN(8); i > 0 && s.assignments() < 1000; i-- {
		s.addRule()
	}
	if s.assignments() > 30_000 {
		t.Skip("too large for brute force")
	}
	s.SetMaximize(s.IntN(8) == 0)
	return problems.Shuffled(s.Problem, seed, false)
}

func (s *sketch) assignments() float64 {
	count := 1.0
	for x := range s.NumVariables() {
		count *= float64(s.Size(x))
	}
	return count
}

func (s *sketch) newVar(size int) wcsp.Var[int] {
	x := wcsp.NewVar(s.Problem, fmt.Sprint("x", s.NumVariables()), s.Perm(size)...)
	s.vars = append(s.vars, x)
	return x
}

// cost is Forbidden one time in so many.
func (s *sketch) cost(oneIn int) wcsp.Cost {
	return wcsp.Total(s.Int64N(9)-2, wcsp.If(s.IntN(oneIn) == 0, wcsp.Forbidden))
}

func (s *sketch) addRow(length int) {
	var row []wcsp.Var[int]
	for range length {
		row = append(row, s.newVar(2+s.IntN(2)))
	}
	s.rows = append(s.rows, row)
	s.addAutomaton(row)
}

func (s *sketch) addAutomaton(vars []wcsp.Var[int]) {
	wcsp.Sequence(s.Problem, "", vars, 0, func(_, _ int) (int, wcsp.Cost) { return s.IntN(3), s.cost(10) }, func(int) wcsp.Cost { return s.cost(10) })
}

// some returns a part of a row in order, or else any variables.
func (s *sketch) some() []wcsp.Var[int] {
	if row := s.rows[s.IntN(len(s.rows))]; s.IntN(2) == 0 {
		return row[s.IntN(len(row)-1):]
	}
	var vars []wcsp.Var[int]
	for range 2 + s.IntN(3) {
		vars = append(vars, s.vars[s.IntN(len(s.vars))])
	}
	return vars
}

func (s *sketch) total() wcsp.Int {
	var numbers []wcsp.Int
	for _, x := range s.some() {
		numbers = append(numbers, wcsp.IntOf(x, func(a int) int { return a % 2 }))
	}
	return wcsp.Sum(numbers...)
}

func (s *sketch) addRule() {
	p, vars, weight := s.Problem, s.some(), s.cost(3)
	switch s.IntN(13) {
	case 0:
		wcsp.Unary(p, "", vars[0], func(int) wcsp.Cost { return s.cost(6) })
	case 1:
		wcsp.Binary(p, "", vars[0], vars[1], func(_, _ int) wcsp.Cost { return s.cost(6) })
	case 2:
		wcsp.Clause(p, "", weight, vars[0].Is(0), vars[1].IsNot(1))
	case 3:
		wcsp.Ternary(p, "", vars[0], vars[1], s.newVar(2), func(a, b, c int) wcsp.Cost { return wcsp.If(min(a+b, 1) != c, wcsp.Forbidden) })
	case 4:
		wcsp.AllDifferent(p, "", weight, vars[:2])
	case 5:
		wcsp.Cardinality(p, "", weight, vars, wcsp.Count[int]{Value: 0, Lower: s.IntN(2), Upper: 1}, wcsp.Count[int]{Value: 1, Upper: 2})
	case 6:
		s.addAutomaton(vars)
	case 7:
		s.newVar(3)
	case 8:
		wcsp.Pay(p, "", 1+s.Int64N(5), wcsp.Max(s.total(), s.total()))
	case 9:
		wcsp.Pay(p, "", s.Int64N(5)-1, wcsp.Product(s.total(), s.total()))
	case 10:
		wcsp.Among(p, "", weight, vars, s.IntN(3), len(vars), 0)
		wcsp.Among(p, "", s.cost(3), vars, 0, s.IntN(3), 0)
	default:
		unit := []int64{1, 3, 100}[s.IntN(3)]
		low := unit*s.Int64N(5) - s.Int64N(2)
		wcsp.Linear(p, "", weight, vars, low, low+unit*s.Int64N(4), func(int, int) int64 { return unit*(s.Int64N(4)-1) + s.Int64N(unit)/50 })
	}
}

func taskOf(p *wcsp.Problem, seed uint64) solver.Task {
	return solver.Task{Model: modeltest.Of(p), Seed: seed, Memory: 1 << 28}
}

func solve(p *wcsp.Problem, effort int64) *solvertest.Host {
	host := solvertest.NewHost(p)
	host.Effort = effort
	New(taskOf(p, 1)).Work(host)
	return host
}

func TestItProvesNothingFalse(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := drawProblem(t)
		solvertest.Check(t, p, func(host solver.Host) {
			h := host.(*solvertest.Host)
			h.Effort = min(h.Effort, 1<<22)
			New(taskOf(p, rapid.Uint64().Draw(t, "solver's seed"))).Work(h)
		})
	})
}

func TestAnyMultipliersGiveATrueBound(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := drawProblem(t)
		optimum, _ := wcsptest.Optimum(p)
		host := solvertest.NewHost(p)
		s := setUp(taskOf(p, 0), host)
		if s == nil || optimum == wcsp.Forbidden {
			t.Skip("nothing to bound")
		}
		for range 20 {
			for i := range s.bound.prices {
				s.bound.prices[i].multiplier = rapid.Float64Range(-12, 12).Draw(t, "multiplier")
			}
			s.bound.prove()
		}
		if optimum *= model.Sign(p); host.Bound() > optimum {
			t.Fatalf("it proved %d; the optimum is %d", host.Bound(), optimum)
		}
	})
}

func TestThePlanCostsWhatTheModelSays(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := drawProblem(t)
		task := taskOf(p, rapid.Uint64().Draw(t, "solver's seed"))
		s := setUp(task, solvertest.NewHost(p))
		if s == nil {
			t.Skip("nothing to search")
		}
		for range 10 {
			start := slices.Clone(task.Model.Sizes)
			for x, size := range start {
				start[x] = s.random.IntN(size+1) - 1
			}
			s.load(start)
			s.penalty, s.noise = s.random.Float64(), 10*s.random.Float64()
			r := &s.rows[s.random.IntN(len(s.rows))]
			k := s.random.IntN(len(r.vars))
			for _, step := range []func(){func() { s.rewrite(r, k, k+2) }, s.sweep} {
				step()
				if got, want := s.value(), task.Model.Total(s.values); got != want {
					t.Fatalf("%v costs %d, not %d", s.values, want, got)
				}
			}
			if s.record.cost != wcsp.Forbidden && task.Model.Total(s.record.values) != s.record.cost {
				t.Fatalf("the record %v does not cost %d", s.record.values, s.record.cost)
			}
		}
	})
}

// The sums are too long to be part of the diagram, and too short for a path to leave the lanes.
func TestAWindowIsExactOnTheSumsThatItTracks(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		k := &sketch{Problem: wcsp.New(), Rand: rand.New(rand.NewPCG(problems.Seeds().Draw(t, "seed"), 0))}
		k.addRow(7)
		x := k.rows[0]
		if k.IntN(2) == 0 {
			wcsp.Among(k.Problem, "", k.cost(2), []wcsp.Var[int]{x[0], x[3], x[6]}, 1, 2, 0)
		} else {
			wcsp.Among(k.Problem, "", wcsp.Forbidden, []wcsp.Var[int]{x[0], x[4]}, 1, 1, 0)
			wcsp.Among(k.Problem, "", wcsp.Forbidden, []wcsp.Var[int]{x[1], x[5]}, 1, 1, 1)
		}
		optimum, _ := wcsptest.Optimum(k.Problem)
		s := setUp(taskOf(k.Problem, 0), solvertest.NewHost(k.Problem))
		if s == nil || len(s.grid.rest.Constraints) > 0 {
			t.Skip("no path, or a reward")
		}
		s.rewrite(&s.rows[0], 0, len(x))
		if s.value() != optimum {
			t.Fatalf("it found %d; the optimum is %d", s.value(), optimum)
		}
	})
}

func TestAPlantIsPlannedNearItsBound(t *testing.T) {
	for _, extras := range []extra{0, crew | weekly} {
		host := solve(plant(20, 28, extras), 1<<28)
		if !host.Solved() || host.Bound() < host.Cutoff()*7/8 {
			t.Errorf("with the extras %b it found %d and proved %d", extras, host.Cutoff(), host.Bound())
		}
	}
}

func TestOtherRulesAreSearchedAndNotOnlyKept(t *testing.T) {
	plain := solve(plant(10, 21, crew), 1<<26).Best()
	for _, extras := range []extra{weekly, peak, squares} {
		p := plant(10, 21, crew|extras)
		padded := append(slices.Clone(plain), slices.Repeat([]int{wcsp.Unassigned}, p.NumVariables()-len(plain))...)
		blind, err := p.Evaluate(p.Complete(padded))
		if host := solve(p, 1<<26); err != nil || blind == wcsp.Forbidden || host.Cutoff() >= blind {
			t.Errorf("with the extras %b it found %d, and a plan made without them costs %d (%v)", extras, host.Cutoff(), blind, err)
		}
	}
	if !solve(plant(10, 21, allExtras), 1<<26).Solved() {
		t.Error("with all extras it found no solution")
	}
}

func TestItLeavesAModelWithNoAutomaton(t *testing.T) {
	p := wcsp.New()
	wcsp.NewVar(p, "x", 0, 1)
	if host := solve(p, 1<<30); host.Solved() || host.Over() {
		t.Error("it searched")
	}
}

func BenchmarkEffort(b *testing.B) {
	const effort = 1 << 29
	for name, extras := range map[string]extra{"plain": 0, "extras": allExtras} {
		p := plant(50, 182, extras)
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				solve(p, effort)
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/effort, "ns/unit")
		})
	}
}
