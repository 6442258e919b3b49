package relaxation_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/relaxation"
	"github.com/softac-go/softac/internal/solver/relaxation/branch"
	"github.com/softac-go/softac/internal/solver/relaxation/linearize"
	"github.com/softac-go/softac/internal/solver/relaxation/program"
	"github.com/softac-go/softac/internal/testkit/modeltest"
	"github.com/softac-go/softac/internal/testkit/problems"
	"github.com/softac-go/softac/internal/testkit/relaxationtest"
	"github.com/softac-go/softac/internal/testkit/solvertest"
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
	finished := solvertest.Check(t, p, func(host solver.Host) {
		made := linearize.Program(modeltest.Of(p), limits, host.Spend)
		if declined = made == nil; !declined {
			branch.Solve(made, host, branch.Options{NodeBytes: memory, CutEntries: int(memory)})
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

func TestHandWrittenModelsAgreeWithBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) { check(t, problems.Models().Draw(t, "problem")) })
}

func TestSumsOfAnyMagnitudeAgreeWithBruteForce(t *testing.T) {
	for range 5 {
		rapid.Check(t, func(t *rapid.T) { check(t, problemOf(t, relaxationtest.Program(t))) })
	}
}

// Optimal soft arc consistency is exact on a tree of tables.
func TestATreeOfTablesTakesNoNode(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s, p := relaxationtest.Seeded(rapid.Uint64().Draw(t, "seed"), 1000), wcsp.New()
		vars := []wcsp.Var[int]{integers(p, 4)}
		for range 20 {
			x := integers(p, 2+s.IntN(3))
			wcsp.Binary(p, "", vars[s.IntN(len(vars))], x, func(int, int) wcsp.Cost { return s.Signed() })
			vars = append(vars, x)
		}
		host := solvertest.NewHost(p)
		if counts := branch.Solve(linearize.Program(modeltest.Of(p), roomy, host.Spend), host, branch.Options{}); !host.Proved() || counts != (branch.Counts{Pivots: counts.Pivots}) {
			t.Fatalf("it took %+v", counts)
		}
	})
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
	compared := 0
	for seed := range 12 {
		p := roster(rapid.Custom(relaxationtest.NewSource).Example(seed), 4, 6, 3)
		var outcomes []string
		for _, edges := range []int{roomy.BlockEdges, 0} {
			limits, host := roomy, solvertest.NewHost(p)
			limits.BlockEdges, host.Effort = edges, 1<<28
			made := linearize.Program(modeltest.Of(p), limits, host.Spend)
			if made == nil {
				continue
			}
			if branch.Solve(made, host, branch.Options{NodeBytes: 1 << 20}); host.Proved() {
				outcomes = append(outcomes, fmt.Sprint(host.Cutoff()))
			}
		}
		if len(outcomes) == 2 {
			if compared++; outcomes[0] != outcomes[1] {
				t.Errorf("seed %d: the optima are %v", seed, outcomes)
			}
		}
	}
	if compared == 0 {
		t.Error("nothing was proved both ways")
	}
}

// packing draws items that are worth about what they weigh, some capacities, and clauses
// that each rule out three of the items together.
func packing(s relaxationtest.Source, items, capacities, clauses int) *wcsp.Problem {
	p := wcsp.New()
	vars, worth := make([]wcsp.Var[int], items), make([]int64, items)
	for j := range vars {
		vars[j], worth[j] = integers(p, 2), s.Number()/2
	}
	for range capacities {
		weights, total := make([]int64, items), int64(0)
		for j := range weights {
			weights[j] = s.Number()
			worth[j], total = worth[j]+weights[j]/int64(capacities), total+weights[j]
		}
		wcsp.Linear(p, "", wcsp.Forbidden, vars, 0, total/2, func(j, taken int) int64 { return weights[j] * int64(taken) })
	}
	for range clauses {
		three := s.Perm(items)
		wcsp.Clause(p, "", wcsp.Forbidden, vars[three[0]].Is(0), vars[three[1]].Is(0), vars[three[2]].Is(0))
	}
	for j, x := range vars {
		wcsp.Unary(p, "", x, func(taken int) wcsp.Cost { return -worth[j] * int64(taken) })
	}
	return p
}

// These have trees, cuts within them, and more rows than the simplex holds at once.
func TestPackingsAgreeWithBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		check(t, packing(relaxationtest.NewSource(t), 12, 3, rapid.SampledFrom([]int{0, 0, 150}).Draw(t, "clauses")))
	})
}

func TestResumesFromItsMemo(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := relaxationtest.NewSource(t)
		relaxationtest.InPieces(t, []*wcsp.Problem{packing(s, 14, 3, 0), packing(s, 10, 3, 110), roster(s, 3, 4, 3), tour(s, 7, true)}[s.IntN(4)], relaxation.New)
	})
	if whole, pieces := relaxationtest.InPieces(t, packing(relaxationtest.Seeded(1, 1000), 50, 5, 0), relaxation.New); pieces > 2*whole {
		t.Errorf("one run takes %d, and pieces take %d", whole, pieces)
	}
}

func TestGivesWayToABetterBound(t *testing.T) {
	p := packing(relaxationtest.Seeded(1, 1000), 100, 30, 0)
	host := solvertest.NewHost(p)
	host.Deaf, host.Hearing, host.Effort = true, math.MinInt64, 1<<31
	host.Prove(-1)
	if relaxation.New(solver.Task{Model: modeltest.Of(p), Memory: 1 << 28}).Work(host); host.Effort <= 0 {
		t.Errorf("it went on, with the notes %q", host.Notes)
	}
}

// A pacedHost records the shares that a solver asks for.
type pacedHost struct {
	*solvertest.Host
	shares []float64
}

func (h *pacedHost) SetProspects(share float64) { h.shares = append(h.shares, share) }

func TestAsksForMoreWhileItsGapCloses(t *testing.T) {
	p := packing(relaxationtest.Seeded(1, 1000), 100, 10, 0)
	host := &pacedHost{Host: solvertest.NewHost(p)}
	host.Effort = 1 << 28
	branch.Solve(linearize.Program(modeltest.Of(p), roomy, host.Spend), host, branch.Options{NodeBytes: 1 << 24})
	if !slices.Contains(host.shares, 2) {
		t.Errorf("it asked for %v", host.shares)
	}
}
