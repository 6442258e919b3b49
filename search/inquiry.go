package search

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/softac-go/softac/internal/engine"
	"github.com/softac-go/softac/internal/origin"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/wcsp"
)

// reportEvery is the period of the Progress hook between the searches of an inquiry.
const reportEvery = 100 * time.Millisecond

// An inquiry answers a question that is more than one Solve. Its searches share
// the limits, the statistics and the Progress hook.
type inquiry struct {
	ctx     context.Context
	close   context.CancelFunc
	problem *wcsp.Problem // under the assumptions
	o       Options
	started time.Time

	judge    *origin.Judge // nil if the problem is the very model that was read
	unranked bool          // the answer does not rest on the costs of solutions

	// reason is why the latest search ended, and unproved whether any left a doubt.
	reason   Reason
	unproved bool
	stopped  atomic.Bool // by a hook, though its search may have finished all the same

	mu       sync.Mutex // guards what follows
	sofar    Result     // of the problem; its Stats are those of the finished searches
	reported time.Time
}

// A question is a function that runs an inquiry, and the options that have a
// meaning for it but not for every other.
type question struct {
	name        string
	gap, cutoff bool // gap stands for the stall limits too
}

// newInquiry checks the problem and the options. The caller must close it.
func newInquiry(ctx context.Context, asked question, p *wcsp.Problem, opts *Options) (*inquiry, error) {
	o, err := checkWeighted(p, opts)
	if err != nil {
		return nil, err
	}
	if err := refuse(asked.name, append(o.checkpointing(),
		setting{"hook Solution", o.Hooks.Solution != nil}, setting{"hook Bound", o.Hooks.Bound != nil},
		setting{"option Gap", o.Gap != 0 && !asked.gap}, setting{"option Cutoff", o.Cutoff != nil && !asked.cutoff},
		setting{"option StallTime", o.StallTime != 0 && !asked.gap}, setting{"option StallEffort", o.StallEffort != 0 && !asked.gap},
	)...); err != nil {
		return nil, err
	}
	q := startInquiry(ctx, assuming(p, o.Assume...), o)
	q.judge = origin.NewJudge(p, o.Cutoff)
	return q, nil
}

// startInquiry is newInquiry with checked options, whose assumptions p holds already.
func startInquiry(ctx context.Context, p *wcsp.Problem, o Options) *inquiry {
	q := &inquiry{ctx: ctx, close: func() {}, problem: p, o: o, started: time.Now(), reason: Completed}
	q.sofar, q.reported = Result{Cost: wcsp.Forbidden, Bound: floor(p)}, q.started
	if o.TimeLimit > 0 {
		q.ctx, q.close = context.WithTimeout(ctx, o.TimeLimit)
	}
	return q
}

// A searcher runs one search within the options given.
type searcher func(o Options) (Result, error)

// search runs one search within what is left of the limits. If it is whole, then
// its solution and bound are the problem's too.
func (q *inquiry) search(whole bool, run searcher) (Result, error) {
	o := q.o
	o.TimeLimit, o.Hooks.Decision, o.Hooks.Failure = 0, heeded(q, o.Hooks.Decision), heeded(q, o.Hooks.Failure)
	if o.Hooks.Progress != nil {
		o.Hooks.Progress = heeded(q, func(r Result) Action { return q.report(whole, r) })
	}
	var err error
	r := Result{Cost: wcsp.Forbidden}
	switch {
	case o.NodeLimit > 0 && o.NodeLimit <= q.sofar.Stats.Nodes:
		r.Reason = NodeLimit
	case q.stopped.Load() || o.Hooks.Progress != nil && time.Since(q.reported) >= reportEvery && q.report(false, r) == Stop:
		r.Reason = Stopped
	default:
		o.NodeLimit = max(0, o.NodeLimit-q.sofar.Stats.Nodes)
		if r, err = run(o); whole && err == nil {
			q.learn(r)
		}
	}
	q.sofar.Stats.add(r.Stats)
	if q.sofar.Stats.Steps == nil {
		q.sofar.Stats.Steps = r.Stats.Steps
	}
	if !r.Status.proved() {
		q.reason, q.unproved = r.Reason, true
	}
	return r, err
}

// heeded returns a hook whose Stop ends the later searches too.
func heeded[A any](q *inquiry, hook func(A) Action) func(A) Action {
	if hook == nil {
		return nil
	}
	return func(argument A) Action {
		action := hook(argument)
		if action == Stop {
			q.stopped.Store(true)
		}
		return action
	}
}

// tell calls a hook, if it is set, unless one has stopped the inquiry.
func (q *inquiry) tell(set bool, hook func() Action) Action {
	if q.stopped.Load() || set && hook() == Stop {
		q.stopped.Store(true)
		return Stop
	}
	return Continue
}

// solving returns a searcher for the best solution of p, given a proved bound.
func (q *inquiry) solving(p *wcsp.Problem, start []int, bound wcsp.Cost) searcher {
	return func(o Options) (Result, error) {
		o.Start = start
		return solve(q.ctx, p, o, nil, bound)
	}
}

// running returns a searcher that drives a run on p in a way of its own.
func (q *inquiry) running(p *wcsp.Problem, drive func(*solver.Run, engine.Settings)) searcher {
	return func(o Options) (Result, error) {
		view := weightedLens(p)
		run := startWeighted(q.ctx, p, &o, view)
		defer run.Close()
		drive(run, settings(&o))
		summary := run.Close()
		return view.result(summary), summary.Err
	}
}

// found records a solution of the problem, and copies it if it is the best.
func (q *inquiry) found(cost wcsp.Cost, assignment []int) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.problem.Better(cost, q.sofar.Cost) {
		q.sofar.Status, q.sofar.Cost, q.sofar.Assignment = Feasible, cost, slices.Clone(assignment)
	}
}

// learn takes in a result that bounds every solution not found before.
func (q *inquiry) learn(r Result) {
	q.found(r.Cost, r.Assignment)
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.sofar.Bound = r.Bound; q.problem.Better(q.sofar.Cost, r.Bound) {
		q.sofar.Bound = q.sofar.Cost
	}
}

// report calls the Progress hook in the middle of a search that has got to r.
func (q *inquiry) report(whole bool, r Result) Action {
	if whole {
		q.learn(r)
	}
	q.mu.Lock()
	sofar := q.sofar
	q.reported = time.Now()
	q.mu.Unlock()
	sofar.Stats.add(r.Stats)
	sofar.Assignment, sofar.Stats.Elapsed, sofar.Stats.Steps = slices.Clone(sofar.Assignment), time.Since(q.started), nil
	return q.o.Hooks.Progress(q.claim(sofar))
}

// result returns the outcome, which is a proof if every search gave one.
func (q *inquiry) result() Result {
	r := q.sofar
	r.Status, r.Reason, r.Stats.Elapsed = statusOf(r.Assignment != nil, !q.unproved), q.reason, time.Since(q.started)
	return q.claim(r)
}
