package search_test

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"math"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/semiring"
	"github.com/softac-go/softac/wcsp"
)

// An asker runs one of the package's functions to its end.
type asker func(context.Context, *wcsp.Problem, *search.Options) (search.Result, error)

type sequencer func(context.Context, *wcsp.Problem, *search.Options) (iter.Seq[solution], search.Outcome)

func sequencers() map[string]sequencer {
	return map[string]sequencer{
		"Improvements": search.Improvements,
		"All":          search.All,
		"Best": func(ctx context.Context, p *wcsp.Problem, o *search.Options) (iter.Seq[solution], search.Outcome) {
			return search.Best(ctx, p, 3, o)
		},
		"Diverse": func(ctx context.Context, p *wcsp.Problem, o *search.Options) (iter.Seq[solution], search.Outcome) {
			return search.Diverse(ctx, p, 3, 2, o)
		},
	}
}

func askers() map[string]asker {
	all := map[string]asker{
		"Solve": search.Solve,
		"Count": func(ctx context.Context, p *wcsp.Problem, o *search.Options) (search.Result, error) {
			_, res, err := search.Count(ctx, p, o)
			return res, err
		},
		"MinMarginals": func(ctx context.Context, p *wcsp.Problem, o *search.Options) (search.Result, error) {
			_, res, err := search.MinMarginals(ctx, p, 0, o)
			return res, err
		},
		"Pareto": func(ctx context.Context, p *wcsp.Problem, o *search.Options) (search.Result, error) {
			front, err := search.Pareto(ctx, p, p, o)
			return search.Result{Status: front.Status, Reason: front.Reason, Stats: front.Stats}, err
		},
		"Explain": func(ctx context.Context, p *wcsp.Problem, o *search.Options) (search.Result, error) {
			if p != nil {
				p = p.Clone()
				p.SetCutoff(1)
			}
			c, err := search.Explain(ctx, p, o)
			return search.Result{Status: c.Status, Reason: c.Reason, Stats: c.Stats}, err
		},
	}
	for name, start := range sequencers() {
		all[name] = func(ctx context.Context, p *wcsp.Problem, o *search.Options) (search.Result, error) {
			solutions, outcome := start(ctx, p, o)
			solutions(func(solution) bool { return true })
			return outcome()
		}
	}
	return all
}

func wantStop(t *testing.T, res search.Result, err error, reason search.Reason) {
	t.Helper()
	if err != nil || res.Reason != reason || res.Status == search.Optimal || res.Status == search.Infeasible || res.Bound > 1 {
		t.Errorf("got %v (%v) with the bound %d, %v; want %v", res.Status, res.Reason, res.Bound, err, reason)
	}
}

func TestLimitsEndEveryQuestion(t *testing.T) {
	p := perched(20, 2)
	for name, ask := range askers() {
		t.Run(name, func(t *testing.T) {
			res, err := ask(t.Context(), p, &search.Options{TimeLimit: 5 * time.Millisecond})
			wantStop(t, res, err, search.TimeLimit)

			ctx, cancel := context.WithTimeout(t.Context(), 5*time.Millisecond)
			defer cancel()
			res, err = ask(ctx, p, nil)
			wantStop(t, res, err, search.TimeLimit)

			res, err = ask(t.Context(), p, &search.Options{NodeLimit: 100, Workers: 3})
			if wantStop(t, res, err, search.NodeLimit); res.Stats.Nodes != 100 {
				t.Errorf("%d nodes under a limit of 100", res.Stats.Nodes)
			}

			ctx, cancel = context.WithCancel(t.Context())
			cancel()
			res, err = ask(ctx, p, nil)
			wantStop(t, res, err, search.Canceled)

			res, err = ask(t.Context(), p, &search.Options{Workers: 1, Hooks: search.Hooks{Progress: func(search.Result) search.Action { return search.Stop }}})
			wantStop(t, res, err, search.Stopped)
		})
	}
}

func TestGapEndsTheSearch(t *testing.T) {
	p := pigeons(20)
	p.Add("", wcsp.Dense(nil, []wcsp.Cost{-100}))
	for _, name := range []string{"Solve", "Diverse"} {
		res, err := askers()[name](t.Context(), p, &search.Options{Gap: 0.05})
		if wantStop(t, res, err, search.GapLimit); res.Cost > -96 || res.Bound != -100 {
			t.Errorf("%s: the cost %d and the bound %d are not within 5%%", name, res.Cost, res.Bound)
		}
	}
}

// An event is one call of a hook.
type event struct {
	Hook     string
	Decision search.Decision
	Cost     wcsp.Cost
}

// recording returns hooks that list their calls, and stop at the hook named.
func recording(events *[]event, stopAt string) search.Hooks {
	record := func(e event) search.Action {
		if *events = append(*events, e); e.Hook == stopAt {
			return search.Stop
		}
		return search.Continue
	}
	return search.Hooks{
		Decision: func(d search.Decision) search.Action { return record(event{Hook: "Decision", Decision: d}) },
		Failure:  func(d search.Decision) search.Action { return record(event{Hook: "Failure", Decision: d}) },
		Solution: func(c wcsp.Cost, _ []int) search.Action { return record(event{Hook: "Solution", Cost: c}) },
		Bound:    func(c wcsp.Cost) search.Action { return record(event{Hook: "Bound", Cost: c}) },
		Progress: func(r search.Result) search.Action { return record(event{Hook: "Progress", Cost: r.Cost}) },
	}
}

func TestHooksTellTheSearch(t *testing.T) {
	var events []event
	p, _ := opposed(1, 16, false)
	res, err := search.Solve(t.Context(), p, &search.Options{Propagator: propagate.NC, Workers: 1, Hooks: recording(&events, "")})
	if err != nil {
		t.Fatal(err)
	}
	cost, bound, calls := wcsp.Forbidden, wcsp.Cost(-1), map[string]int64{}
	var last search.Decision
	for i, e := range events {
		right := true
		switch calls[e.Hook]++; e.Hook {
		case "Decision":
			right, last = e.Decision.Depth >= 1 && e.Decision.Depth <= last.Depth+1, e.Decision
			calls[last.Relation.String()]++
		case "Failure":
			right = e.Decision == last
		case "Solution":
			right, cost = e.Cost < cost, e.Cost
		case "Bound":
			right, bound = e.Cost > bound && e.Cost <= res.Cost, e.Cost
		}
		if !right {
			t.Fatalf("event %d is out of place: %+v", i, e)
		}
	}
	if cost != res.Cost || bound != res.Bound || calls["="] != res.Stats.Nodes || calls["Failure"] != res.Stats.Failures {
		t.Errorf("the hooks saw the cost %d, the bound %d and %v; the result is %+v", cost, bound, calls, res)
	}
}

func TestEachHookCanStop(t *testing.T) {
	p := pigeons(20)
	p.Add("", wcsp.Dense([]int{19}, slices.Repeat([]wcsp.Cost{0, -1}, 10)[:19]), 0)
	p.Add("", wcsp.Dense([]int{19}, slices.Repeat([]wcsp.Cost{0, 1}, 10)[:19]), 0) // so that the bound has a step to take
	for _, hook := range []string{"Decision", "Failure", "Solution", "Bound", "Progress"} {
		var events []event
		res, err := search.Solve(t.Context(), p, &search.Options{Workers: 3, Hooks: recording(&events, hook)})
		wantStop(t, res, err, search.Stopped)
		if first := slices.IndexFunc(events, func(e event) bool { return e.Hook == hook }); first != len(events)-1 {
			t.Errorf("%s returned Stop at call %d of %d", hook, first+1, len(events))
		}
	}
}

// endless returns a plug-in that is NC until a flag is set. It then calls stuck,
// and propagates for as long as it is allowed to.
func endless(flag *atomic.Bool, stuck func()) propagate.Plugin {
	return propagate.Chain(propagate.NC, func(s *propagate.State) propagate.Propagator {
		return propagate.Func(func() bool {
			if flag.Load() {
				for stuck(); s.Err() == nil; {
					runtime.Gosched()
				}
			}
			return true
		})
	})
}

func TestCancelingInsideAPropagationKeepsTheSolution(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var solved atomic.Bool
	res, err := search.Solve(ctx, pigeons(20), &search.Options{Propagator: endless(&solved, cancel), Hooks: search.Hooks{
		Solution: func(wcsp.Cost, []int) search.Action { solved.Store(true); return search.Continue },
	}})
	if wantStop(t, res, err, search.Canceled); res.Status != search.Feasible {
		t.Errorf("the status is %v", res.Status)
	}
}

func TestCancelingCutsShortTheWorkAtTheRoot(t *testing.T) {
	const terms, tuples, cancelAt = 40, 1 << 16, 1000
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var calls atomic.Int64
	p := wcsp.New()
	for x := range terms + 1 {
		if p.AddVariable("", 256); x > 0 {
			p.Add("", wcsp.Computed([]int{256, 256}, 0, 1, func(t []int) wcsp.Cost {
				if calls.Add(1) == cancelAt {
					cancel()
				}
				return wcsp.If(t[0] == t[1], 1)
			}), x-1, x)
		}
	}
	res, err := search.Solve(ctx, p, nil)
	if wantStop(t, res, err, search.Canceled); calls.Load() > 2*tuples {
		t.Errorf("%d costs were read, though the search was canceled at %d", calls.Load(), cancelAt)
	}
}

func TestBadOptionsAreErrors(t *testing.T) {
	for name, ask := range askers() {
		t.Run(name, func(t *testing.T) {
			for want, o := range map[string]search.Options{
				"TimeLimit": {TimeLimit: -1}, "NodeLimit": {NodeLimit: -1}, "Memory": {Memory: -1}, "Workers": {Workers: -1},
				"SplitAbove": {SplitAbove: -1}, "CheckpointEvery": {CheckpointEvery: -1}, "Gap is -1": {Gap: -1}, "Gap is NaN": {Gap: math.NaN()},
				"VarOrder": {VarOrder: 99}, "ValueOrder": {ValueOrder: -1}, "Start": {Start: []int{-2}},
				"on variable 6":         {Assume: []wcsp.Literal{{Var: 6}}},
				`"x1" does not`:         {Assume: []wcsp.Literal{{Var: 1, Value: -1}}},
				"ChooseVar returned 77": {Propagator: propagate.NC, ChooseVar: func(search.View[wcsp.Cost]) int { return 77 }},
				"ChooseValue returned":  {Propagator: propagate.NC, ChooseValue: func(search.View[wcsp.Cost], int) int { return -1 }},
			} {
				_, err := ask(t.Context(), pigeons(6), &o)
				wantError(t, err, want)
			}
			_, err := ask(t.Context(), nil, nil)
			wantError(t, err, "the problem is nil")
			if name != "Solve" && name != "Improvements" {
				_, err = ask(t.Context(), pigeons(6), &search.Options{Hooks: search.LogHooks(nil, nil)})
				wantError(t, err, "hook Solution has no meaning for "+name)
				_, err = ask(t.Context(), pigeons(6), &search.Options{Resume: new(search.Checkpoint)})
				wantError(t, err, "option Resume has no meaning for "+name)
			}
		})
	}
}

func TestBadQuestionsAreErrors(t *testing.T) {
	ctx, p := t.Context(), pigeons(4)
	failure := func(solutions iter.Seq[solution], outcome search.Outcome) error {
		_, early := outcome()
		wantError(t, early, "no loop")
		for s := range solutions {
			t.Errorf("got %v", s)
		}
		_, err := outcome()
		return err
	}
	wantError(t, failure(search.Best(ctx, p, 0, nil)), "asked for 0")
	wantError(t, failure(search.Diverse(ctx, p, 2, 0, nil)), "distance of 0")
	wantError(t, failure(search.All(ctx, p, &search.Options{Gap: 0.1})), "Gap has no meaning")
	_, _, err := search.MinMarginals(ctx, p, 4, nil)
	wantError(t, err, "variable 4 is not among")
	_, err = search.Pareto(ctx, p, pigeons(5), nil)
	wantError(t, err, "4 variables, and the second 5")
	_, err = search.Pareto(ctx, p, p, &search.Options{Cutoff: new(wcsp.Cost)})
	wantError(t, err, "Cutoff has no meaning")
	_, err = search.SolveOver(ctx, semiring.New(semiring.Weighted(wcsp.Forbidden)), &search.Options{Assume: []wcsp.Literal{{}}})
	wantError(t, err, "Assume has no meaning")
}

func TestOneWorkerAndOneSeedGiveOneRun(t *testing.T) {
	p := pigeons(7)
	trace := func(seed uint64) (events []event) {
		hooks := recording(&events, "")
		hooks.Progress = nil
		res, err := search.Solve(t.Context(), p, &search.Options{
			Workers: 1, Seed: seed, ValueOrder: search.RandomValue, Without: search.Elimination, Hooks: hooks,
		})
		return append(events, event{Hook: fmt.Sprint(res.Assignment, res.Stats.Nodes, res.Stats.Checks, err)})
	}
	if diff := cmp.Diff(trace(1), trace(1)); diff != "" {
		t.Error(diff)
	}
	if slices.Equal(trace(1), trace(2)) {
		t.Error("the seed makes no difference")
	}
}

func TestOneProblemServesManyGoroutines(t *testing.T) {
	p, _ := opposed(2, 7, true)
	var group sync.WaitGroup
	for name, ask := range askers() {
		for a := range 3 {
			o := &search.Options{Workers: 2, Assume: []wcsp.Literal{{Var: 1, Value: a}}}
			want, _ := ask(t.Context(), p, o)
			for range 2 {
				group.Go(func() {
					if got, err := ask(t.Context(), p, o); err != nil || got.Status != want.Status || got.Cost != want.Cost {
						t.Errorf("%s: got %+v, %v; want %+v", name, got, err, want)
					}
				})
			}
		}
	}
	group.Wait()
}

// A synctest bubble fails if one of its goroutines is left blocked, and never
// ends if one is left running.
func TestNoGoroutineIsLeftBehind(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		o := search.Options{Workers: 3, TimeLimit: time.Hour, Hooks: search.Hooks{Progress: func(search.Result) search.Action { return search.Continue }}}
		for name, ask := range askers() {
			for p, nodes := range map[*wcsp.Problem]int64{pigeons(4): 0, pigeons(20): 1000} {
				o.NodeLimit = nodes
				if _, err := ask(t.Context(), p, &o); err != nil {
					t.Error(name, err)
				}
			}
		}
	})
}

var errThrown = errors.New("thrown")

func wantPanic(t *testing.T, f func()) {
	t.Helper()
	defer func() {
		if err, _ := recover().(error); !errors.Is(err, errThrown) {
			t.Errorf("recovered %v", err)
		}
	}()
	f()
}

func TestLoopsStopCleanly(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		for name, start := range sequencers() {
			p, reason := pigeons(20), search.Stopped
			if name == "Best" || name == "Diverse" { // they yield after a proof
				p = pigeons(5)
			}
			if name == "Best" {
				reason = search.Completed
			}
			solutions, outcome := start(t.Context(), p, &search.Options{Workers: 3})
			for range solutions {
				break
			}
			if res, err := outcome(); err != nil || res.Reason != reason || res.Assignment == nil {
				t.Errorf("%s: got %+v, %v after a break", name, res, err)
			}
			wantPanic(t, func() {
				for range solutions {
					panic(errThrown)
				}
			})
			solutions, _ = start(t.Context(), p, &search.Options{
				Workers: 1, Propagator: propagate.NC, ChooseVar: func(search.View[wcsp.Cost]) int { panic(errThrown) },
			})
			wantPanic(t, func() { solutions(func(solution) bool { return true }) })
		}
	})
}
