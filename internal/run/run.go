// Package run is what all who work on one problem share: the best solution, the
// proved bound, the limits, the counters and the hooks. It is generic in the
// type V of valuations.
package run

import (
	"cmp"
	"context"
	"errors"
	"runtime/debug"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

// The causes with which a Run ends its context.
var (
	ErrProved    = errors.New("the search is complete")
	ErrTimeLimit = errors.New("the time limit was reached")
	ErrNodeLimit = errors.New("the node limit was reached")
	ErrGap       = errors.New("the gap is small enough")
	ErrStalled   = errors.New("the solution has stopped improving")
	ErrHook      = errors.New("a hook stopped the search")
)

// progressEvery is the period of the Progress hook.
const progressEvery = 100 * time.Millisecond

// An Order compares valuations.
type Order[V any] struct {
	// AsGood reports whether a is at least as good as b.
	AsGood func(a, b V) bool
	// Best is as good as any valuation; Worst is that of no solution.
	Best, Worst V
	// Partial says that the order is not total. The run then keeps every
	// solution that no other dominates, and proves no bound.
	Partial bool
}

// Config sets up a Run.
type Config[V any] struct {
	Order[V]
	TimeLimit time.Duration // 0 for none
	NodeLimit int64         // 0 for none
	Stall     Stall
	Enough    func(cost, bound V) bool // whether the gap is small enough; may be nil
	Hooks     Hooks[V]
}

// Hooks are called one at a time, and return false to stop. Any may be nil.
type Hooks[V any] struct {
	Decision func(d Decision, depth int) bool
	Failure  func(d Decision, depth int) bool
	Solution func(Solution[V]) bool
	Bound    func(V) bool
	Progress func(Summary[V]) bool
}

// A Solution is an assignment with its valuation.
type Solution[V any] struct {
	Cost       V
	Assignment []int
	Solver     string // that found it, or empty if that is not known
}

// A Summary is how far a Run has come.
type Summary[V any] struct {
	Solutions []Solution[V] // the best one, or all that are not dominated
	Bound     V             // Worst if it is proved that there is no solution
	Proved    bool          // that no better solution exists
	Cause     error         // why the run ended; nil while it goes on
	Err       error         // what was passed to Fail
	Gains     []Gain[V]

	Nodes, Failures, Checks int64
	Elapsed                 time.Duration
}

// A Run is one search of one problem. It is safe for concurrent use.
type Run[V any] struct {
	config   Config[V]
	ctx      context.Context
	stop     context.CancelCauseFunc
	start    time.Time
	timer    *time.Timer
	stall    stallWatch
	ticker   sync.WaitGroup
	panicked atomic.Pointer[func()]

	cutoffs atomic.Pointer[[]V] // replaced, never modified
	*counters
	describe func(Decision) Decision

	mu        sync.Mutex // guards what follows, and is held during hooks
	solutions []Solution[V]
	bound     V
	proved    bool
	err       error
	gains     []Gain[V]
	lead      string
}

// New starts the clock. The caller must Close the run.
func New[V any](ctx context.Context, config Config[V]) *Run[V] {
	r := &Run[V]{config: config, start: time.Now(), bound: config.Best}
	ctx, r.stop = context.WithCancelCause(ctx)
	r.ctx = observed(ctx)
	r.counters = &counters{limit: config.NodeLimit, halt: r.stop}
	r.cutoffs.Store(&[]V{config.Worst})
	if config.TimeLimit > 0 {
		r.timer = time.AfterFunc(config.TimeLimit, func() { r.stop(ErrTimeLimit) })
	}
	if config.Hooks.Progress != nil {
		r.Go(&r.ticker, r.reportProgress)
	}
	return r
}

// Go runs f on a new goroutine of a group. If a user's function panics there,
// the run ends, and Close panics with the same value on the caller's goroutine.
// It does so while panicking with the stack, which is printed if nobody recovers.
func (r *Run[V]) Go(group *sync.WaitGroup, f func()) {
	group.Go(func() {
		defer func() {
			if value := recover(); value != nil {
				stack := debug.Stack()
				rethrow := func() {
					defer panic(value)
					panic("in a search, on " + string(stack))
				}
				r.panicked.CompareAndSwap(nil, &rethrow)
				r.stop(ErrHook)
			}
		}()
		f()
	})
}

func (r *Run[V]) reportProgress() {
	tick := time.NewTicker(progressEvery)
	defer tick.Stop()
	for {
		select {
		case <-r.ctx.Done():
			return
		case <-tick.C:
			r.hook(func() bool { return r.config.Hooks.Progress(r.summary()) })
		}
	}
}

// hook runs a user's hook under the lock, unless the run is over.
func (r *Run[V]) hook(call func() bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.ctx.Err() == nil && !call() {
		r.stop(ErrHook)
	}
}

// Close ends the run and returns its outcome. It may be called more than once.
func (r *Run[V]) Close() Summary[V] {
	r.stop(ErrProved) // no effect if something else came first
	if r.timer != nil {
		r.timer.Stop()
	}
	r.ticker.Wait()
	r.endStall()
	if rethrow := r.panicked.Swap(nil); rethrow != nil {
		(*rethrow)()
	}
	return r.Summary()
}

// Summary returns the state of the run now.
func (r *Run[V]) Summary() Summary[V] {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.summary()
}

func (r *Run[V]) summary() Summary[V] {
	s := Summary[V]{
		Solutions: r.solutions, Bound: r.bound, Proved: r.proved, Cause: context.Cause(r.ctx), Err: r.err, Gains: slices.Clone(r.gains),
		Nodes: r.nodes.Load(), Failures: r.failures.Load(), Checks: r.checks.Load(), Elapsed: time.Since(r.start),
	}
	if r.proved {
		s.Cause, s.Bound = ErrProved, r.config.Worst
		if len(r.solutions) > 0 {
			s.Bound = r.solutions[0].Cost
		}
	}
	return s
}

// Order returns how the run compares valuations.
func (r *Run[V]) Order() *Order[V] { return &r.config.Order }

// Context returns a context that ends when the run is over, for any reason.
func (r *Run[V]) Context() context.Context { return r.ctx }

// Over reports whether the run is over.
func (r *Run[V]) Over() bool { return r.ctx.Err() != nil }

// Stop ends the run, as a hook can.
func (r *Run[V]) Stop() { r.stop(ErrHook) }

// Fail ends the run with an error, unless that is only the news that the run
// is over.
func (r *Run[V]) Fail(err error) {
	if r.Over() && errors.Is(err, r.ctx.Err()) {
		return
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.err == nil {
		r.err = err
	}
	r.stop(err)
}

// Cutoff returns what a solution must beat, in a total order.
func (r *Run[V]) Cutoff() V { return (*r.cutoffs.Load())[0] }

// Bound returns a valuation that no solution which beats the cutoff is better than.
func (r *Run[V]) Bound() V {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.bound
}

// Admits reports whether something with this valuation would be a new solution.
func (r *Run[V]) Admits(v V) bool {
	for _, cutoff := range *r.cutoffs.Load() {
		if r.config.AsGood(cutoff, v) {
			return false
		}
	}
	return true
}

// Offer records a solution if it is an improvement, and reports whether it
// was. It copies the assignment. With a nil one, the cost is only a cutoff:
// something that solutions must beat.
func (r *Run[V]) Offer(cost V, assignment []int) bool { return r.OfferBy("", cost, assignment) }

// OfferBy is Offer in the name of a solver.
func (r *Run[V]) OfferBy(solver string, cost V, assignment []int) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	s := Solution[V]{cost, assignment, cmp.Or(solver, r.lead)}
	if !r.Admits(s.Cost) {
		return false
	}
	beaten := func(v V) bool { return r.config.AsGood(s.Cost, v) }
	cutoffs := append(slices.DeleteFunc(slices.Clone(*r.cutoffs.Load()), beaten), s.Cost)
	r.cutoffs.Store(&cutoffs)
	if s.Assignment != nil {
		r.gain(solver, false, cost)
		r.restartStall()
		s.Assignment = append([]int{}, s.Assignment...)
		r.solutions = append(slices.DeleteFunc(slices.Clone(r.solutions), func(old Solution[V]) bool { return beaten(old.Cost) }), s)
		if hook := r.config.Hooks.Solution; hook != nil && !errors.Is(context.Cause(r.ctx), ErrHook) && !hook(s) {
			r.stop(ErrHook)
		}
	}
	r.judge()
	return true
}

// Prove records that no solution which beats the cutoff is better than bound.
// A bound of Worst says that there is none, and completes the run.
func (r *Run[V]) Prove(bound V) { r.ProveBy("", bound) }

// ProveBy is Prove in the name of a solver.
func (r *Run[V]) ProveBy(solver string, bound V) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.config.Partial {
		r.proved = r.proved || r.config.AsGood(r.config.Worst, bound)
		r.judge()
		return
	}
	if cutoff := r.Cutoff(); r.config.AsGood(cutoff, bound) {
		bound = cutoff
	}
	if !r.config.AsGood(bound, r.bound) {
		r.bound = bound
		r.gain(solver, true, bound)
		final := len(r.solutions) == 0 && !r.Admits(bound) // there is nothing to bound
		if hook := r.config.Hooks.Bound; hook != nil && !final && r.ctx.Err() == nil && !hook(bound) {
			r.stop(ErrHook)
		}
	}
	r.judge()
}

// judge ends the run if its solution and bound are close enough.
func (r *Run[V]) judge() {
	r.proved = r.proved || !r.Admits(r.bound)
	if r.proved {
		r.stop(ErrProved)
	} else if r.config.Enough != nil && len(r.solutions) > 0 && r.config.Enough(r.solutions[0].Cost, r.bound) {
		r.stop(ErrGap)
	}
}
