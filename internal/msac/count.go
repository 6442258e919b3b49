package msac

import (
	"context"
	"sync/atomic"
)

// counters are shared by a run and its parts.
type counters struct {
	nodes, failures, checks atomic.Int64
	limit                   int64
	halt                    context.CancelCauseFunc
}

// CountChecks adds to the count of constraint checks.
func (c *counters) CountChecks(n int64) { c.checks.Add(n) }

// countNode counts one node. If the node limit does not allow it, countNode
// ends the run instead and returns false.
func (c *counters) countNode() bool {
	if c.nodes.Add(1) > c.limit && c.limit > 0 {
		c.nodes.Add(-1)
		c.halt(ErrNodeLimit)
		return false
	}
	return true
}

// Follow is what every Monitor owes the run after a step of a walker: it counts
// the step and tells the hooks. It returns Abort if the step must not be
// trusted, because the run is over.
func (r *Run[V]) Follow(w *Walker[V], step Step, alive bool) Verdict {
	if step == Tried || step == Refuted {
		return r.Decided(step, alive, w.Last(), w.Depth())
	}
	if r.Over() {
		return Abort
	}
	return Proceed
}

// A Follower is a Monitor for searches that keep their own depth and count their
// own work: it is told of each decision or negation, and of about how many costs
// were read since the last.
type Follower func(step Step, alive bool, d Decision, depth, work int) Verdict

// Decided is Follow for a step that is known to be a decision or its negation.
func (r *Run[V]) Decided(step Step, alive bool, d Decision, depth int) Verdict {
	if r.Over() || step == Tried && !r.countNode() {
		return Abort
	}
	r.tell(r.config.Hooks.Decision, d, depth)
	if !alive {
		r.failures.Add(1)
		r.tell(r.config.Hooks.Failure, d, depth)
	}
	return Proceed
}

func (r *Run[V]) tell(hook func(Decision, int) bool, d Decision, depth int) {
	if hook == nil {
		return
	}
	if r.describe != nil {
		d = r.describe(d)
	}
	r.hook(func() bool { return hook(d, depth) })
}

// Describe sets how decisions are put to the hooks, when the spaces number
// their variables differently from the user. Call it while nothing searches.
func (r *Run[V]) Describe(describe func(Decision) Decision) { r.describe = describe }

// Watched reports whether some hook is told of decisions.
func (r *Run[V]) Watched() bool {
	return r.config.Hooks.Decision != nil || r.config.Hooks.Failure != nil
}

// Part starts a run for an independent part of the problem, with solutions and
// a bound of its own. It ends when r does, counts towards r's limit, and passes
// its decisions through describe to r's hooks. The caller must Close it.
func (r *Run[V]) Part(best V, describe func(Decision) Decision, found func(Solution[V])) *Run[V] {
	forward := func(hook func(Decision, int) bool) func(Decision, int) bool {
		if hook == nil {
			return nil
		}
		return func(d Decision, depth int) bool {
			r.tell(hook, describe(d), depth)
			return true
		}
	}
	part := NewRun(r.ctx, Config[V]{AsGood: r.config.AsGood, Best: best, Worst: r.config.Worst, Hooks: Hooks[V]{
		Decision: forward(r.config.Hooks.Decision), Failure: forward(r.config.Hooks.Failure),
		Solution: func(s Solution[V]) bool { found(s); return true },
	}})
	part.counters = r.counters
	return part
}
