package engine

import (
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/network"
	"github.com/softac-go/softac/internal/run"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/space"
	"github.com/softac-go/softac/internal/testkit/problems"
	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

// logic draws clauses and sums on 28 Boolean variables.
func logic(t *rapid.T) *wcsp.Problem {
	p, random := wcsp.New(), rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	vars, longest, hardness := make([]wcsp.Var[int], 28), 2+random.IntN(2), random.IntN(3)
	for i := range vars {
		vars[i] = wcsp.NewVar(p, "", 0, 1)
	}
	weight := func() wcsp.Cost { return max(1+random.Int64N(20), wcsp.If(random.IntN(16) < hardness, wcsp.Forbidden)) }
	for range 40 + random.IntN(120) {
		var literals []wcsp.Literal
		for range 1 + min(random.IntN(2*longest), longest-1) {
			literals = append(literals, vars[random.IntN(len(vars))].Is(random.IntN(2)))
		}
		wcsp.Clause(p, "", weight(), literals...)
	}
	for range random.IntN(3) * random.IntN(4) {
		first := random.IntN(len(vars) - 10)
		wcsp.Linear(p, "", weight(), vars[first:first+10], 15, 25, func(_, a int) int64 { return int64(a) * random.Int64N(10) })
	}
	return p
}

// eager returns a row whose solver starts at once, with nearly all the effort.
func eager(r row) row {
	hasten := func(made *solver.Solver) *solver.Solver {
		if made != nil {
			made.Share, made.Least, made.Delay = 16, 16, 0
		}
		return made
	}
	if construct := r.onProblem; construct != nil {
		r.onProblem = func(task solver.Task) *solver.Solver { return hasten(construct(task)) }
	}
	if construct := r.onRoot; construct != nil {
		r.onRoot = func(task solver.Task, root *space.Root) *solver.Solver { return hasten(construct(task, root)) }
	}
	return r
}

// Each solver runs beside a tree search that is too weak to get there first, on problems
// that are too large for brute force, and must agree with a strong one.
func TestEachSolverAgreesWithTheTreeSearch(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := rapid.OneOf(
			wcsptest.Problems(wcsptest.Shape{Variables: 16, Terms: 28, Arity: 5, Named: true}), problems.Problems(30), rapid.Custom(logic),
		).Draw(t, "problem")
		solve := func(table []row, plugin propagate.Plugin, techniques solver.Technique, effort int64) run.Summary[wcsp.Cost] {
			r := run.New(t.Context(), run.Config[wcsp.Cost]{
				Order: run.Order[wcsp.Cost]{AsGood: func(a, b wcsp.Cost) bool { return a <= b }, Best: network.Floor(p), Worst: wcsp.Forbidden},
			})
			solveWith(table, r, p, Settings{Workers: 1, Memory: 1 << 28, Techniques: techniques, Tactics: space.Tactics{Plugin: plugin}, pace: func(total int64) {
				if total > effort {
					r.Stop()
				}
			}})
			return r.Close()
		}
		want := solve(nil, propagate.EDAC, 0, 1<<40)
		for _, row := range solvers {
			got := solve(append(solvers[:0:0], eager(row)), propagate.None, row.technique, 1<<22)
			if got.Err != nil || got.Bound > want.Bound || len(got.Solutions) > 0 && got.Solutions[0].Cost < want.Bound {
				t.Fatalf("%s: got %+v, but the optimum is %d", row.name, got, want.Bound)
			}
		}
	})
}
