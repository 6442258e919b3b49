package search_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/model/levels"
	"github.com/softac-go/softac/internal/testkit/problems"
	"github.com/softac-go/softac/internal/testkit/programs"
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
)

// minimised returns costs of p with the sign that makes less better.
func minimised(p *wcsp.Problem, costs []wcsp.Cost) []wcsp.Cost {
	costs = slices.Clone(costs)
	for i := range costs {
		costs[i] *= model.Sign(p)
	}
	return costs
}

func TestOptimalMeansInEveryLevel(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := programs.New(problems.Seeds().Draw(t, "seed"))
		p := g.Ruled(g.IntN(4) > 0)
		if p.Declare(0, "nothing"); g.IntN(4) == 0 {
			p.SetCutoff(g.Int64N(9) - 2)
		}
		var all [][]wcsp.Cost
		for a := range g.Assignments(p) {
			if cost, _ := p.Evaluate(a); cost != wcsp.Forbidden {
				costs, _ := p.Levels(a)
				all = append(all, minimised(p, costs))
			}
		}
		opts := &search.Options{Workers: 1, Without: search.Technique(g.Uint32() & g.Uint32()), NodeLimit: programs.Pick[int64](g, 0, 0, 1, 3)}
		var last []wcsp.Cost
		opts.Hooks.Solution = func(cost wcsp.Cost, a []int) search.Action {
			want, _ := p.Evaluate(a)
			costs, _ := p.Levels(a)
			if costs = minimised(p, costs); cost != want || last != nil && levels.Compare(costs, last) >= 0 {
				t.Errorf("the hook is told of %d and %v after %v; it costs %d", cost, costs, last, want)
			}
			last = costs
			return search.Continue
		}
		res, err := search.Solve(t.Context(), p, opts)
		proved := res.Status == search.Optimal || res.Status == search.Infeasible
		if err != nil || !proved && opts.NodeLimit == 0 || proved && (res.Status == search.Infeasible) != (all == nil) {
			t.Fatalf("got %+v, %v, with %d solutions in\n%#v", res, err, len(all), p)
		}
		if res.Assignment == nil {
			return
		}
		got, bounds := minimised(p, res.Levels), minimised(p, res.LevelBounds)
		if cost, _ := p.Evaluate(res.Assignment); cost != res.Cost || !slices.Equal(got, last) || proved && !slices.Equal(got, bounds) {
			t.Fatalf("got %+v, which costs %d", res, cost)
		}
		for _, costs := range all {
			for i := len(costs) - 1; i >= 0; i-- {
				if costs[i] < bounds[i] {
					t.Fatalf("%v beats the bounds %v of %v in\n%#v", costs, bounds, got, p)
				}
				if costs[i] > got[i] {
					break
				}
			}
		}
	})
}

// colouring returns a soft colouring of a random graph, whose edges are dealt to some levels.
func colouring(n, edges, count int, most wcsp.Cost) *wcsp.Problem {
	p, random := wcsp.New(), rand.New(rand.NewPCG(1, 2))
	var vars []wcsp.Var[int]
	for range n {
		vars = append(vars, wcsp.NewVar(p, "", 0, 1, 2))
	}
	for i := range edges {
		name, weight := fmt.Sprint("level ", i%count), 1+random.Int64N(most)
		p.Declare(i%count, name)
		wcsp.Binary(p, name, vars[random.IntN(n)], vars[random.IntN(n)], func(a, b int) wcsp.Cost { return wcsp.If(a == b, weight) })
	}
	return p
}

func TestAllSixtyFourLevelsWork(t *testing.T) {
	p := colouring(7, 4*64, 64, 1000)
	var want []wcsp.Cost
	for i := range 3 * 3 * 3 * 3 * 3 * 3 * 3 {
		a := []int{i % 3, i / 3 % 3, i / 9 % 3, i / 27 % 3, i / 81 % 3, i / 243 % 3, i / 729}
		if costs, _ := p.Levels(a); want == nil || levels.Compare(costs, want) < 0 {
			want = costs
		}
	}
	res, err := search.Solve(t.Context(), p, &search.Options{Workers: 1})
	if err != nil || res.Status != search.Optimal || !slices.Equal(res.Levels, want) || res.Cost != want[63] || res.Bound != want[63] {
		t.Errorf("got %+v, %v; want %v", res, err, want)
	}
	solutions, outcome := search.Best(t.Context(), p, 2, nil)
	if _, err := outcomeOf(solutions, outcome); !errors.Is(err, wcsp.ErrOverflow) {
		t.Errorf("Best gives %v", err)
	}
}

func outcomeOf(solutions func(func(search.Solution[wcsp.Cost]) bool), outcome search.Outcome) (search.Result, error) {
	solutions(func(search.Solution[wcsp.Cost]) bool { return true })
	return outcome()
}

func TestALowerLevelImprovesThoughAHigherIsNotProved(t *testing.T) {
	p := colouring(200, 1500, 1, 1<<30)
	p.SetPriority(1, "level 0")
	free := wcsp.NewInt(p, "free", 0, 9)
	wcsp.Pay(p, "low", -1<<30, free)
	var saved *search.Checkpoint
	opts := &search.Options{Workers: 1, StallEffort: 1 << 24}
	opts.Hooks.Checkpoint = func(c *search.Checkpoint) search.Action {
		saved = c
		return search.Continue
	}
	res, err := search.Solve(t.Context(), p, opts)
	if err != nil || res.Status != search.Feasible || res.Reason != search.Stalled || free.In(res.Assignment) != 9 {
		t.Fatalf("got %v, %v, %v, %v", res.Status, res.Reason, res.Levels, err)
	}
	again, err := search.Solve(t.Context(), p, &search.Options{Workers: 1, Resume: saved, NodeLimit: 1, Without: search.AllTechniques})
	if err != nil || levels.Compare(again.Levels, res.Levels) > 0 || again.Bound < res.Bound || again.Stats.Nodes < res.Stats.Nodes {
		t.Errorf("%v at the bound %d was resumed to %v at %d, %v", res.Levels, res.Bound, again.Levels, again.Bound, err)
	}
}

func TestASearchStopsWhenItStalls(t *testing.T) {
	p := colouring(200, 1500, 1, 9)
	var results []search.Result
	for _, o := range []search.Options{{StallEffort: 1 << 24}, {StallEffort: 1 << 24}, {StallTime: 30 * time.Millisecond}} {
		o.Workers = 1
		res, err := search.Solve(t.Context(), p, &o)
		if err != nil || res.Status != search.Feasible || res.Reason != search.Stalled {
			t.Fatalf("got %v, %v, %v", res.Status, res.Reason, err)
		}
		results = append(results, res)
	}
	if !slices.Equal(results[0].Assignment, results[1].Assignment) || results[0].Stats.Nodes != results[1].Stats.Nodes {
		t.Error("a limit on effort does not repeat itself")
	}
	if _, _, err := search.Count(t.Context(), p, &search.Options{StallTime: time.Second}); err == nil {
		t.Error("Count takes a stall limit")
	}
}
