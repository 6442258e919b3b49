package engine

import (
	"slices"
	"testing"

	"github.com/softac-go/softac/internal/network"
	"github.com/softac-go/softac/internal/run"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/gen"
)

// Presolve removes the variable 0, and peeling the variable 1. The solver decides before
// there is a root, and after.
func TestDecisionsOnTheModelReachTheHooksInTheProblemsVariables(t *testing.T) {
	const variables, ownDepth = 60, -1
	dense, err := gen.Uniform(1, variables, 5, 1, 9)
	if err != nil {
		t.Fatal(err)
	}
	p := wcsp.New()
	for range variables + 2 {
		p.AddVariable("", 5)
	}
	p.Add("", dense.Terms()[slices.IndexFunc(dense.Terms(), func(term wcsp.Term) bool { return len(term.Scope) == 2 })].Function, 1, 2)
	for _, term := range dense.Terms() {
		p.Add("", term.Function, term.Scope[0]+2, term.Scope[1]+2)
	}
	var told []int
	r := run.New(t.Context(), run.Config[wcsp.Cost]{
		Order: run.Order[wcsp.Cost]{AsGood: func(a, b wcsp.Cost) bool { return a <= b }, Worst: wcsp.Forbidden},
		Hooks: run.Hooks[wcsp.Cost]{Decision: func(d run.Decision, depth int) bool {
			if depth == ownDepth {
				told = append(told, d.Var)
			}
			return true
		}},
	})
	defer r.Close()
	hasRoot := false
	decide := func(host solver.Host) {
		for done := false; !done && host.Spend(1<<20); {
			done = hasRoot
			host.Decided(run.Decision{Var: 0}, ownDepth, true, true)
		}
		r.Stop()
	}
	table := []row{
		{technique: solver.Learning, rank: heavy, onModel: func(solver.Task) *solver.Solver { return &solver.Solver{Work: decide} }},
		{technique: solver.Learning, rank: heavy, onRoot: onNetwork(func(solver.Task, *network.Network) *solver.Solver {
			hasRoot = true
			return nil
		})},
	}
	settings := Settings{Workers: 1, Memory: 1 << 30}
	settings.Choose(propagate.NC, solver.Learning|solver.Presolve|solver.Peeling, 0)
	solveWith(table, r, p, settings)
	if variables := slices.Compact(told); !slices.Equal(variables, []int{1}) {
		t.Errorf("decisions on the variable 1 were told as on %v", variables)
	}
}
