package search_test

import (
	"context"
	"fmt"
	"log"
	"log/slog"
	"os"
	"path/filepath"
	"time"

	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
)

// shifts is the problem of these examples: two people take different shifts.
func shifts() (p *wcsp.Problem, alice, bob wcsp.Var[string]) {
	p = wcsp.New()
	alice, bob = wcsp.NewVar(p, "alice", "early", "late", "night"), wcsp.NewVar(p, "bob", "early", "late")
	wcsp.Unary(p, "alice likes mornings", alice, func(s string) wcsp.Cost { return map[string]wcsp.Cost{"late": 2, "night": 5}[s] })
	wcsp.Unary(p, "bob likes mornings", bob, func(s string) wcsp.Cost { return wcsp.If(s == "late", 1) })
	wcsp.Binary(p, "cover two shifts", alice, bob, func(a, b string) wcsp.Cost { return wcsp.If(a == b, wcsp.Forbidden) })
	return p, alice, bob
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func ExampleSolve() {
	p := wcsp.New()
	alice := wcsp.NewVar(p, "alice", "early", "late", "night")
	bob := wcsp.NewVar(p, "bob", "early", "late")
	wcsp.Unary(p, "alice likes mornings", alice, func(s string) wcsp.Cost { return wcsp.If(s != "early", 5) })
	wcsp.Binary(p, "cover two shifts", alice, bob, func(a, b string) wcsp.Cost { return wcsp.If(a == b, wcsp.Forbidden) })

	res, err := search.Solve(context.Background(), p, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(res.Status, res.Cost, alice.In(res.Assignment), bob.In(res.Assignment))
	// Output: optimal 0 early late
}

func ExampleOptions() {
	p, _, _ := shifts()
	res, err := search.Solve(context.Background(), p, &search.Options{
		TimeLimit:  10 * time.Second,
		Workers:    1,
		Propagator: propagate.AC,
		Cutoff:     new(wcsp.Cost(1)), // is there a roster that costs less than 1?
	})
	check(err)
	fmt.Println(res.Status, res.Reason)
	// Output: infeasible completed
}

func ExampleOptions_assume() {
	p, alice, bob := shifts()
	res, err := search.Solve(context.Background(), p, &search.Options{Assume: []wcsp.Literal{bob.Is("early"), alice.IsNot("late")}})
	check(err)
	fmt.Println(res.Cost, alice.In(res.Assignment))
	// Output: 5 night
}

// To extend a model, clone it and start from the last solution.
func ExampleOptions_start() {
	p, alice, bob := shifts()
	last, err := search.Solve(context.Background(), p, nil)
	check(err)

	q := p.Clone()
	wcsp.Unary(q, "bob has an evening class", bob, func(s string) wcsp.Cost { return wcsp.If(s == "late", 10) })
	res, err := search.Solve(context.Background(), q, &search.Options{Start: last.Assignment})
	check(err)
	fmt.Println(alice.In(last.Assignment), "becomes", alice.In(res.Assignment))
	// Output: early becomes late
}

func ExampleHooks() {
	p, _, _ := shifts()
	goodEnough := func(cost wcsp.Cost, _ []int) search.Action {
		fmt.Println("found", cost)
		if cost <= 5 {
			return search.Stop
		}
		return search.Continue
	}
	res, err := search.Solve(context.Background(), p, &search.Options{Start: []int{2, 0}, Hooks: search.Hooks{Solution: goodEnough}})
	check(err)
	fmt.Println(res.Status, res.Reason)
	// Output:
	// found 5
	// feasible stopped
}

func ExampleLogHooks() {
	untimed := func(_ []string, a slog.Attr) slog.Attr {
		if a.Key == slog.TimeKey {
			return slog.Attr{}
		}
		return a
	}
	logger := slog.New(slog.NewTextHandler(os.Stdout, &slog.HandlerOptions{ReplaceAttr: untimed}))

	p, _, _ := shifts()
	_, err := search.Solve(context.Background(), p, &search.Options{Start: []int{1, 0}, Hooks: search.LogHooks(logger, p)})
	check(err)
	// Output:
	// level=INFO msg=solution cost=2
	// level=INFO msg=solution cost=1
}

func ExampleImprovements() {
	p, _, _ := shifts()
	solutions, outcome := search.Improvements(context.Background(), p, &search.Options{Start: []int{1, 0}})
	for s := range solutions {
		fmt.Println(s.Cost)
	}
	res, err := outcome()
	fmt.Println(res.Status, err)
	// Output:
	// 2
	// 1
	// optimal <nil>
}

func ExampleAll() {
	p, alice, bob := shifts()
	solutions, outcome := search.All(context.Background(), p, &search.Options{Cutoff: new(wcsp.Cost(6))})
	for s := range solutions {
		fmt.Println(s.Cost, alice.In(s.Assignment), bob.In(s.Assignment))
	}
	_, err := outcome()
	check(err)
	// Unordered output:
	// 1 early late
	// 2 late early
	// 5 night early
}

func ExampleCount() {
	p, _, _ := shifts()
	count, res, err := search.Count(context.Background(), p, nil)
	check(err)
	fmt.Println(count, "solutions; exact:", res.Status == search.Optimal)
	// Output: 4 solutions; exact: true
}

func ExampleBest() {
	p, alice, bob := shifts()
	solutions, outcome := search.Best(context.Background(), p, 2, nil)
	for s := range solutions {
		fmt.Println(s.Cost, alice.In(s.Assignment), bob.In(s.Assignment))
	}
	_, err := outcome()
	check(err)
	// Output:
	// 1 early late
	// 2 late early
}

func ExampleDiverse() {
	p, alice, bob := shifts()
	solutions, outcome := search.Diverse(context.Background(), p, 3, 2, nil) // only two rosters differ for both people
	for s := range solutions {
		fmt.Println(s.Cost, alice.In(s.Assignment), bob.In(s.Assignment))
	}
	_, err := outcome()
	check(err)
	// Output:
	// 1 early late
	// 2 late early
}

func ExampleMinMarginals() {
	p, alice, _ := shifts()
	costs, _, err := search.MinMarginals(context.Background(), p, alice.Index(), nil)
	check(err)
	for a, shift := range alice.Values() {
		fmt.Println(shift, costs[a])
	}
	// Output:
	// early 1
	// late 2
	// night 5
}

func ExampleExplain() {
	p, alice, bob := shifts()
	conflict, err := search.Explain(context.Background(), p, &search.Options{Assume: []wcsp.Literal{alice.Is("late"), bob.Is("late")}})
	check(err)
	fmt.Println(conflict.Status, conflict.Names)
	for _, l := range conflict.Assumptions {
		fmt.Println(p.FormatLiteral(l))
	}
	// Output:
	// infeasible [cover two shifts]
	// alice = late
	// bob = late
}

func ExamplePareto() {
	price := wcsp.New()
	route := wcsp.NewVar(price, "route", "bus", "taxi", "train", "plane")
	hours := price.Clone()
	price.Add("fare", wcsp.Dense([]int{4}, []wcsp.Cost{20, 400, 110, 150}), route.Index())
	hours.Add("journey", wcsp.Dense([]int{4}, []wcsp.Cost{9, 7, 6, 3}), route.Index())

	front, err := search.Pareto(context.Background(), price, hours, nil)
	check(err)
	for _, s := range front.Solutions {
		fmt.Println(route.In(s.Assignment), s.Cost)
	}
	// Output:
	// bus [20 9]
	// train [110 6]
	// plane [150 3]
}

func ExampleCheckpoint() {
	dir, err := os.MkdirTemp("", "search")
	check(err)
	defer os.RemoveAll(dir)
	file := filepath.Join(dir, "shifts.checkpoint")
	save := func(c *search.Checkpoint) search.Action {
		check(c.WriteFile(file))
		return search.Continue
	}

	p, _, _ := shifts()
	ctx, interrupt := context.WithCancel(context.Background())
	interrupt() // as Ctrl-C might, at any moment
	res, err := search.Solve(ctx, p, &search.Options{Hooks: search.Hooks{Checkpoint: save}})
	check(err)
	fmt.Println(res.Reason)

	saved, err := search.ReadCheckpoint(file) // later, perhaps in another process
	check(err)
	res, err = search.Solve(context.Background(), p, &search.Options{Resume: saved})
	check(err)
	fmt.Println(res.Status, res.Cost)
	// Output:
	// canceled
	// optimal 1
}
