package relaxation_test

import (
	"fmt"
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/relaxation/branch"
	"github.com/softac-go/softac/internal/solver/relaxation/linearize"
	"github.com/softac-go/softac/internal/solver/relaxation/program"
	"github.com/softac-go/softac/internal/testkit/relaxationtest"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

var roomy = linearize.Limits{Entries: 1 << 20, BlockEdges: 1 << 17, Edges: 1 << 20}

// check solves a problem under limits that may leave out any part of it.
func check(t *rapid.T, p *wcsp.Problem) {
	limits := roomy
	if rapid.IntRange(0, 2).Draw(t, "tight") == 2 {
		limits.Entries, limits.BlockEdges = 1<<rapid.IntRange(5, 10).Draw(t, "entries"), 1<<rapid.IntRange(2, 7).Draw(t, "edges")
	}
	memory, declined := rapid.SampledFrom([]int64{1 << 20, 2000, 0}).Draw(t, "memory"), false
	finished := relaxationtest.Check(t, p, func(host solver.Host) {
		made := linearize.Program(p, limits, host.Spend)
		if declined = made == nil; !declined {
			branch.Solve(made, host, 1, memory)
		}
	})
	if !finished && !declined {
		t.Fatal("it ended without a proof")
	}
}

func TestEveryKindOfTermAgreesWithBruteForce(t *testing.T) {
	for _, shape := range []wcsptest.Shape{{}, {Named: true}, {Named: true, Variables: 7, Values: 3, Arity: 7, Terms: 6}, {Named: true, Variables: 2, Values: 30, Terms: 4}} {
		rapid.Check(t, func(t *rapid.T) { check(t, wcsptest.Problems(shape).Draw(t, "problem")) })
	}
}

func integers(p *wcsp.Problem, size int) wcsp.Var[int] {
	values := make([]int, size)
	for a := range values {
		values[a] = a
	}
	return wcsp.NewVar(p, "", values...)
}

// problemOf restates a program, with some of its rows soft.
func problemOf(t *rapid.T, q *program.Program) *wcsp.Problem {
	p := wcsp.New()
	var vars []wcsp.Var[int]
	for j, upper := range q.Upper {
		vars = append(vars, integers(p, int(upper+1)))
		wcsp.Unary(p, "", vars[j], func(a int) wcsp.Cost { return q.Cost[j] * int64(a) })
	}
	for _, row := range q.Rows {
		var scope []wcsp.Var[int]
		for _, term := range row.Terms {
			scope = append(scope, vars[term.Column])
		}
		weight := rapid.SampledFrom([]wcsp.Cost{wcsp.Forbidden, wcsp.Forbidden, wcsp.Forbidden, 1}).Draw(t, "weight")
		wcsp.Linear(p, "", weight, scope, row.Lower, row.Upper, func(k, a int) int64 { return row.Terms[k].Coefficient * int64(a) })
	}
	return p
}

func TestSumsOfAnyMagnitudeAgreeWithBruteForce(t *testing.T) {
	for range 5 {
		rapid.Check(t, func(t *rapid.T) { check(t, problemOf(t, relaxationtest.Program(t))) })
	}
}

// roster draws rows that each follow an automaton, with sums and a table of their own, and
// sums over the columns.
func roster(s relaxationtest.Source, people, days, shifts int) *wcsp.Problem {
	p := wcsp.New()
	weight := func() wcsp.Cost { return []wcsp.Cost{wcsp.Forbidden, s.Number()}[min(1, s.IntN(3))] }
	columns := make([][]wcsp.Var[int], days)
	for range people {
		var row []wcsp.Var[int]
		for day := range days {
			x := integers(p, shifts)
			row, columns[day] = append(row, x), append(columns[day], x)
			wcsp.Unary(p, "", x, func(int) wcsp.Cost { return s.Signed() })
		}
		longest, excess := 1+s.IntN(3), weight()
		wcsp.Sequence(p, "", row, 0, func(run, shift int) (int, wcsp.Cost) {
			return min(run+1, longest) * min(shift, 1), wcsp.If(shift > 0 && run == longest, excess)
		}, nil)
		wcsp.Among(p, "", weight(), row, 1, 1+s.IntN(days), 1)
		hours := []int64{0, s.Number(), s.Number()}
		wcsp.Linear(p, "", wcsp.Forbidden, row, 0, hours[1]+hours[2]*int64(s.IntN(days)), func(_, shift int) int64 { return hours[shift] })
		if s.IntN(3) == 0 {
			both, penalty := integers(p, 2), weight()
			wcsp.Ternary(p, "", row[days-1], row[0], both, func(a, b, both int) wcsp.Cost { return wcsp.If(min(a, b, 1) != both, penalty) })
			wcsp.Clause(p, "", s.Number(), both.Is(0), row[1].Is(0))
		}
	}
	for _, column := range columns {
		want := s.IntN(people + 1)
		wcsp.Among(p, "", weight(), column, want, math.MaxInt32, 1)
		wcsp.Among(p, "", s.Number(), column, 0, want, 1)
	}
	return p
}

func TestRostersAgreeWithBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		shape := rapid.SampledFrom([][3]int{{3, 3, 2}, {2, 3, 3}, {2, 5, 2}}).Draw(t, "shape")
		check(t, roster(relaxationtest.NewSource(t), shape[0], shape[1], shape[2]))
	})
}

// Too large for brute force, these have trees. Blocks and flows are each other's oracle.
func TestBlocksAndFlowsProveTheSameOptimum(t *testing.T) {
	for seed := range 12 {
		p := roster(rapid.Custom(relaxationtest.NewSource).Example(seed), 4, 6, 3)
		var outcomes []string
		for _, edges := range []int{roomy.BlockEdges, 0} {
			limits, host := roomy, relaxationtest.NewHost(p)
			limits.BlockEdges, host.Effort = edges, 1<<28
			made := linearize.Program(p, limits, host.Spend)
			if made == nil {
				continue
			}
			if branch.Solve(made, host, 1, 1<<20); host.Proved() {
				outcomes = append(outcomes, fmt.Sprint(host.Cutoff()))
			}
		}
		if len(outcomes) == 2 && outcomes[0] != outcomes[1] {
			t.Errorf("seed %d: the optima are %v", seed, outcomes)
		}
		t.Log(outcomes)
	}
}
