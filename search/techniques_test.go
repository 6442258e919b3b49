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
	"github.com/softac-go/softac/wcsp/wcsptest"
)

// A case is a problem with its optimum. Small ones have that from brute force.
// The others are large enough for the techniques to take turns and for workers
// to start, and have it from plain search, which the small ones vouch for.
func drawCase(t *rapid.T) (*wcsp.Problem, wcsp.Cost) {
	var p *wcsp.Problem
	switch rapid.IntRange(0, 4).Draw(t, "kind") {
	case 0:
		p = rapid.OneOf(anyProblem(), problems.Problems(10), problems.Models()).Draw(t, "problem")
		optimum, _ := wcsptest.Optimum(p)
		return p, optimum
	case 1:
		p = uniform(t, rapid.Uint64().Draw(t, "seed"), 5, 0.6, rapid.IntRange(2, 6).Draw(t, "first"), 14)
	default:
		p = problems.Problems(rapid.IntRange(20, 60).Draw(t, "size")).Draw(t, "problem")
	}
	res, err := search.Solve(context.Background(), p, &search.Options{Propagator: propagate.EDAC, Workers: 1})
	if err != nil {
		t.Fatal(err)
	}
	return p, res.Cost
}

// TestWholeSolver solves a random problem under random options and workers,
// and cancels it at a random moment or not at all. If it was canceled, it goes
// on from the checkpoint under other options.
func TestWholeSolver(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p, optimum := drawCase(t)
		var checkpoint *search.Checkpoint
		for stops := rapid.IntRange(0, 3).Draw(t, "stops"); ; stops-- {
			o := anyOptions(t, p)
			o.Cutoff, o.Resume = nil, checkpoint
			if p.NumVariables() > 11 { // too large for the weak propagators and blind orders
				o.VarOrder, o.ChooseVar = search.ByConflicts, nil
				if o.Propagator != nil {
					o.Propagator = propagate.FDAC
				}
			}
			ctx, cancel := context.WithCancel(context.Background())
			if stops > 0 {
				interrupt(t, o, cancel)
				o.Hooks.Checkpoint = func(c *search.Checkpoint) search.Action { checkpoint = c; return search.Continue }
			}
			res, err := search.Solve(ctx, p, o)
			if cancel(); err != nil {
				t.Fatal(err)
			}
			checkAgainst(t, p, optimum, res)
			if res.Reason == search.Completed {
				return
			}
			if stops <= 0 {
				t.Fatalf("%+v: want a proof", res)
			}
		}
	})
}

func interrupt(t *rapid.T, o *search.Options, cancel func()) {
	moment := 1 << rapid.IntRange(0, 11).Draw(t, "moment")
	switch rapid.IntRange(0, 2).Draw(t, "how") {
	case 0:
		o.NodeLimit = int64(moment)
	case 1:
		time.AfterFunc(time.Duration(moment)*10*time.Microsecond, cancel)
	default:
		o.Hooks.Decision = func(search.Decision) search.Action {
			if moment--; moment == 0 {
				cancel()
			}
			return search.Continue
		}
	}
}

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
