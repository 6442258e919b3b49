package cluster

import (
	"context"
	"errors"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"pgregory.net/rapid"

	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
)

func TestSolveAgreesWithBruteForce(t *testing.T) {
	t.Parallel()
	s := serve(t)
	hire(t, s.Conn(), 2)
	rapid.Check(t, func(t *rapid.T) {
		p, o, optimum := drawCase(t)
		told := wcsp.Forbidden
		o.Hooks.Solution = func(cost wcsp.Cost, assignment []int) search.Action {
			if !p.Better(cost, told) || must(p.Evaluate(assignment)) != cost {
				t.Errorf("after %d the hook is told of %v at %d", told, assignment, cost)
			}
			told = cost
			return search.Continue
		}
		o.Hooks.Bound = func(bound wcsp.Cost) search.Action {
			if optimum != wcsp.Forbidden && p.Better(optimum, bound) {
				t.Errorf("the bound %d is past the optimum %d", bound, optimum)
			}
			return search.Continue
		}
		want := search.Optimal
		if optimum == wcsp.Forbidden {
			want = search.Infeasible
		}
		res, err := Cluster{Conn: s.Conn(), Slice: 50 * time.Microsecond}.Solve(t.Context(), p, &o)
		if err != nil || res.Status != want || res.Cost != optimum || res.Bound != optimum || told != optimum {
			t.Fatalf("got %+v, the error %v and the last hook at %d; want %v at %d", res, err, told, want, optimum)
		}
	})
	wantClean(t, s.Conn())
}

func TestGainsNameTheSolverOfEachSolutionAndBound(t *testing.T) {
	t.Parallel()
	s := serve(t)
	hire(t, s.Conn(), 2)
	for _, c := range []struct {
		p       *wcsp.Problem
		o       *search.Options
		hasTree bool
	}{{dense(medium), plain(0), true}, {wideSchedule(), nil, false}} {
		res := must(Cluster{Conn: s.Conn(), Slice: brief}.Solve(t.Context(), c.p, c.o))
		cost, bound := search.Gain{Cost: wcsp.Forbidden}, search.Gain{Cost: -wcsp.MaxTotal}
		for _, g := range res.Stats.Gains {
			if g.Solver == unnamed || g.Cost >= cost.Cost && !g.IsBound || g.Cost <= bound.Cost && g.IsBound {
				t.Errorf("%+v follows %+v and %+v", g, cost, bound)
			}
			if g.IsBound {
				bound = g
			} else {
				cost = g
			}
		}
		if cost.Cost != res.Cost || bound.Cost != res.Bound || (bound.Solver == treeSearch) != c.hasTree {
			t.Errorf("the last gains are %+v and %+v, and the optimum is %d", cost, bound, res.Cost)
		}
	}
}

func TestTheFirstReleasesBestSolutionIsRead(t *testing.T) {
	if got := findIn([]byte("[1,0,2]")); !slices.Equal(got.Values, []int{1, 0, 2}) {
		t.Errorf("got %+v", got)
	}
}

func TestJobsAreKeptApart(t *testing.T) {
	t.Parallel()
	s := serve(t)
	hire(t, s.Conn(), 2)
	var solving sync.WaitGroup
	for _, p := range []*wcsp.Problem{dense(small), dense(small), dense(small), dense(small + 1)} {
		solving.Go(func() {
			res, err := Cluster{Conn: s.Conn(), Slice: time.Millisecond}.Solve(t.Context(), p, plain(1))
			wantOptimum(t, p, res, err)
		})
	}
	solving.Wait()
	wantClean(t, s.Conn())
}

func TestAWorkerThatLeavesHandsBack(t *testing.T) {
	s := serve(t)
	leave, o := hire(t, s.Conn(), 1), plain(0)
	o.Hooks.Solution = func(wcsp.Cost, []int) search.Action {
		leave()
		return search.Continue
	}
	o.Hooks.Progress = func(sofar search.Result) search.Action { return stopIf(sofar.Stats.Nodes > 0) }
	if res := must(Cluster{Conn: s.Conn(), Slice: time.Hour}.Solve(t.Context(), dense(endless), o)); res.Status != search.Feasible || res.Bound <= 0 {
		t.Errorf("got %+v", res)
	}
}

// Only a recall ends a slice of an hour, and only one for an idle worker does so
// while all solutions come from the one that is busy.
func TestAnIdleWorkerGetsAShare(t *testing.T) {
	o := plain(2)
	o.TimeLimit = 30 * time.Second
	o.Hooks.Progress = func(sofar search.Result) search.Action { return stopIf(sofar.Stats.Nodes > 0) }
	if res := must(Cluster{Slice: time.Hour}.Solve(t.Context(), dense(endless), o)); res.Reason != search.Stopped {
		t.Errorf("the first task was not recalled: %+v", res)
	}
}

func stopIf(condition bool) search.Action {
	if condition {
		return search.Stop
	}
	return search.Continue
}

func TestLimits(t *testing.T) {
	t.Parallel()
	s, p := serve(t), dense(endless)
	hire(t, s.Conn(), 2)
	for reason, limit := range map[search.Reason]func(*search.Options, context.CancelFunc){
		search.TimeLimit: func(o *search.Options, _ context.CancelFunc) { o.TimeLimit = 200 * time.Millisecond },
		search.NodeLimit: func(o *search.Options, _ context.CancelFunc) { o.NodeLimit = 300 },
		search.GapLimit:  func(o *search.Options, _ context.CancelFunc) { o.Gap = 0.95 },
		search.Stopped: func(o *search.Options, _ context.CancelFunc) {
			o.Hooks.Solution = func(wcsp.Cost, []int) search.Action { return search.Stop }
		},
		search.Canceled: func(o *search.Options, cancel context.CancelFunc) {
			o.Hooks.Bound = func(wcsp.Cost) search.Action {
				cancel()
				return search.Continue
			}
		},
	} {
		ctx, cancel := context.WithCancel(t.Context())
		o, saved := plain(0), 0
		o.Hooks.Checkpoint = func(*search.Checkpoint) search.Action {
			saved++
			return search.Continue
		}
		limit(o, cancel)
		res, err := Cluster{Conn: s.Conn(), Slice: 20 * time.Millisecond}.Solve(ctx, p, o)
		cancel()
		if err != nil || res.Reason != reason || res.Status > search.Feasible || res.Bound >= res.Cost || saved != 1 ||
			o.NodeLimit > 0 && res.Stats.Nodes != o.NodeLimit {
			t.Errorf("for %v got %+v, the error %v and %d checkpoints", reason, res, err, saved)
		}
	}
}

func TestCheckpointsPassBetweenSearchAndCluster(t *testing.T) {
	p, o := dense(small+2), plain(1)
	o.NodeLimit = 30
	o.Assume = []wcsp.Literal{{Not: true, Value: (must(search.Solve(t.Context(), p, o)).Assignment[0] + 1) % 5}}
	want := must(search.Solve(t.Context(), p, &search.Options{Assume: o.Assume})).Cost
	o.Hooks.Checkpoint = func(c *search.Checkpoint) search.Action {
		o.Resume = c
		return search.Continue
	}
	solvers := []func(context.Context, *wcsp.Problem, *search.Options) (search.Result, error){Cluster{Conn: serve(t).Conn()}.Solve, search.Solve}
	for round := int64(0); ; round++ {
		res := must(solvers[round%2](t.Context(), p, o))
		if res.Status == search.Optimal && res.Cost == want && round > 2 {
			return
		}
		if res.Reason != search.NodeLimit || res.Stats.Nodes != (round+1)*o.NodeLimit || res.Bound > want {
			t.Fatalf("round %d gave %+v, and the optimum is %d", round, res, want)
		}
	}
}

func TestMisuse(t *testing.T) {
	wide := wcsp.New()
	wide.Add("wide", wcsp.Computed([]int{2000, 2000}, 0, 1, func([]int) wcsp.Cost { return 1 }), wide.AddVariable("", 2000), wide.AddVariable("", 2000))
	decision := func(search.Decision) search.Action { return search.Continue }
	closed := serve(t).Conn()
	closed.Close()
	solve := func(c Cluster, p *wcsp.Problem, o search.Options) error {
		_, err := c.Solve(t.Context(), p, &o)
		return err
	}
	under := func(o search.Options) error { return solve(Cluster{}, dense(small), o) }
	for want, err := range map[string]error{
		"option ChooseVar":        under(search.Options{ChooseVar: func(search.View[wcsp.Cost]) int { return 0 }}),
		"option Hint":             under(search.Options{Hint: []search.Phase{{}}}),
		"option ChooseValue":      under(search.Options{ChooseValue: func(search.View[wcsp.Cost], int) int { return 0 }}),
		"hook Decision":           under(search.Options{Hooks: search.Hooks{Decision: decision}}),
		"hook Failure":            under(search.Options{Hooks: search.Hooks{Failure: decision}}),
		"option Propagator":       under(search.Options{Propagator: propagate.Chain(propagate.NC)}),
		"NodeLimit is negative":   under(search.Options{NodeLimit: -1}),
		"option Start":            under(search.Options{Start: []int{99}}),
		"problem is nil":          solve(Cluster{}, nil, search.Options{}),
		`("wide") cannot be sent`: solve(Cluster{}, wide, search.Options{}),
		"Slice is negative":       solve(Cluster{Slice: -1}, dense(small), search.Options{}),
		"connection closed":       solve(Cluster{Conn: closed}, dense(small), search.Options{}),
		"needs a Conn":            Cluster{}.Work(t.Context(), 1),
		"workers is negative":     Cluster{Conn: closed}.Work(t.Context(), -1),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want one about %q", err, want)
		}
	}
}

func TestWorkEndsWithItsConnection(t *testing.T) {
	conn := serve(t).Conn()
	time.AfterFunc(50*time.Millisecond, conn.Close)
	if err := (Cluster{Conn: conn}).Work(t.Context(), 2); !errors.Is(err, nats.ErrConnectionClosed) {
		t.Errorf("got the error %v", err)
	}
}

// A new option or hook must be sent to workers, honoured by the coordinator, or refused.
func TestNoOptionIsOverlooked(t *testing.T) {
	known := strings.Fields(`TimeLimit NodeLimit Gap Workers Seed StallTime StallEffort PropagatorOf Start Hint HintFirst Cutoff Assume Resume CheckpointEvery Hooks
		Solution Bound Progress Checkpoint ChooseVar ChooseValue Decision Failure`)
	for _, options := range []reflect.Type{reflect.TypeFor[search.Options](), reflect.TypeFor[search.Hooks]()} {
		for field := range options.Fields() {
			if _, sent := reflect.TypeFor[tactics]().FieldByName(field.Name); !sent && !slices.Contains(known, field.Name) {
				t.Errorf("the cluster does not know what to do with %s", field.Name)
			}
		}
	}
}
