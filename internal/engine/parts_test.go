package engine

import (
	"context"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/run"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/gen"
)

// solveInParts gives presolve's parts next to no effort, and returns the outcome and
// whether parts took turns.
func solveInParts(t rapid.TB, p *wcsp.Problem, with solver.Technique, workers int) (cost wcsp.Cost, tookTurns bool) {
	order := run.Order[wcsp.Cost]{AsGood: func(a, b wcsp.Cost) bool { return a <= b }, Best: 0, Worst: wcsp.Forbidden}
	r := run.New(context.Background(), run.Config[wcsp.Cost]{Order: order})
	settings := Settings{Workers: workers, Memory: 1 << 28, partEffort: 1}
	settings.Choose(nil, 0, ^with.Algorithms()&^(solver.Elimination|solver.Decomposition|solver.LocalSearch))
	steps := Solve(r, p, settings)
	summary := r.Close()
	if !summary.Proved || summary.Err != nil {
		t.Fatalf("got %+v", summary)
	}
	return summary.Bound, slices.ContainsFunc(steps, func(s solver.Step) bool { return strings.Contains(s.Note, "took turns") })
}

// Ten parts together are far beyond one tree.
func TestHardPartsTakeTurns(t *testing.T) {
	whole, want := wcsp.New(), wcsp.Cost(0)
	for seed := range uint64(mostParts + 2) {
		part, err := gen.Uniform(seed, 15, 4, 0.7, 10)
		if err != nil {
			t.Fatal(err)
		}
		first := whole.NumVariables()
		for x := range part.NumVariables() {
			whole.AddVariable("", part.Size(x))
		}
		for _, term := range part.Terms() {
			whole.Add("", term.Function, first+term.Scope[0], first+term.Scope[1])
		}
		cost, _ := solveInParts(t, part, 0, 1)
		want += cost
	}
	for workers, with := range []solver.Technique{solver.Components, solver.Components | solver.Moves, solver.Components} {
		if got, tookTurns := solveInParts(t, whole, with, workers+1); got != want || !tookTurns {
			t.Errorf("%d workers got %d, want %d; parts took turns: %v", workers+1, got, want, tookTurns)
		}
	}
	whole.SetCutoff(want)
	if got, _ := solveInParts(t, whole, solver.Components, 1); got != wcsp.Forbidden {
		t.Errorf("below the optimum there is a solution of %d", got)
	}
}
