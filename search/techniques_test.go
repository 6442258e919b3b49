package search_test

import (
	"context"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/testkit/problems"
	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/gen"
)

// The problem's own cutoff is not the run's, and every technique must see that
// a bound which reaches it is a proof.
func TestACutoffAtTheOptimumIsInfeasible(t *testing.T) {
	check := func(t rapid.TB, p *wcsp.Problem, without search.Technique) {
		o := &search.Options{Workers: 1, Without: without, TimeLimit: time.Minute}
		best, err := search.Solve(context.Background(), p, o)
		if err != nil {
			t.Fatal(err)
		}
		p.SetCutoff(best.Cost)
		if res, err := search.Solve(context.Background(), p, o); err != nil || res.Status != search.Infeasible {
			t.Fatalf("got %+v, %v", res, err)
		}
	}
	rapid.Check(t, func(t *rapid.T) {
		check(t, problems.Problems(40).Draw(t, "problem"), someTechniques(t, "without", 3))
	})
	check(t, independentSet(), 0)
}

func TestAPanicInAHookReachesTheCaller(t *testing.T) {
	p, err := gen.Uniform(1, 40, 10, 0.5, 10)
	if err != nil {
		t.Fatal(err)
	}
	decisions := 0
	for name, hooks := range map[string]search.Hooks{
		"progress": {Progress: func(search.Result) search.Action { panic("progress") }},
		"decision": {Decision: func(search.Decision) search.Action {
			if decisions++; decisions > 3000 {
				panic("decision")
			}
			return search.Continue
		}},
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if got := recover(); got != name {
					t.Errorf("recovered %v", got)
				}
			}()
			_, _ = search.Solve(t.Context(), p, &search.Options{Workers: 3, Hooks: hooks})
		})
	}
}

func TestBestFirstRaisesTheBoundAsItRuns(t *testing.T) {
	p, err := gen.Uniform(1, 60, 3, 0.5, 10)
	if err != nil {
		t.Fatal(err)
	}
	var bounds [2]wcsp.Cost
	for i, with := range []search.Technique{0, search.BestFirst} {
		res, err := search.Solve(t.Context(), p, &search.Options{Propagator: propagate.EDAC, With: with, Workers: 1, NodeLimit: 30_000})
		if bounds[i] = res.Bound; err != nil || res.Reason != search.NodeLimit {
			t.Fatalf("got %+v, %v", res, err)
		}
	}
	if bounds[1] <= bounds[0] {
		t.Errorf("the bound is %d depth first and %d best first", bounds[0], bounds[1])
	}
}
