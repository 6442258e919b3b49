package run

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

// LimitNodes allows n more nodes, or any number if n is 0. Call it while nothing searches.
func (c *counters) LimitNodes(n int64) {
	if c.limit = n; n > 0 {
		c.limit += c.nodes.Load()
	}
}

// CountChecks adds to the count of constraint checks.
func (c *counters) CountChecks(n int64) { c.checks.Add(n) }

// CountFailures adds to the count of failures.
func (c *counters) CountFailures(n int64) { c.failures.Add(n) }

// CountNodes counts n nodes. If the node limit does not allow them all, it
// counts up to the limit, ends the run and returns false.
func (c *counters) CountNodes(n int64) bool {
	if total := c.nodes.Add(n); c.limit > 0 && total > c.limit {
		c.nodes.Add(-min(n, total-c.limit))
		c.halt(ErrNodeLimit)
		return false
	}
	return true
}

// Decided counts a decision, which is a node, or the negation of one, which is
// not, and tells the hooks. It returns false if the step must not be trusted,
// because the run is over.
func (r *Run[V]) Decided(d Decision, depth int, isNode, alive bool) bool {
	return r.DecidedAs(r.describe, d, depth, isNode, alive)
}

// DecidedAs is Decided for a search whose variables are not those that Describe was told of.
func (r *Run[V]) DecidedAs(describe func(Decision) Decision, d Decision, depth int, isNode, alive bool) bool {
	if r.Over() || isNode && !r.CountNodes(1) {
		return false
	}
	r.tell(r.config.Hooks.Decision, describe, d, depth)
	if !alive {
		r.failures.Add(1)
		r.tell(r.config.Hooks.Failure, describe, d, depth)
	}
	return true
}

func (r *Run[V]) tell(hook func(Decision, int) bool, describe func(Decision) Decision, d Decision, depth int) {
	if hook == nil {
		return
	}
	if describe != nil {
		d = describe(d)
	}
	r.hook(func() bool { return hook(d, depth) })
}

// Describe sets how decisions are put to the hooks, when the spaces number
// their variables differently from the user. Call it while none of them searches.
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
			r.tell(hook, r.describe, describe(d), depth)
			return true
		}
	}
	part := New(r.ctx, Config[V]{Order: Order[V]{AsGood: r.config.AsGood, Best: best, Worst: r.config.Worst}, Hooks: Hooks[V]{
		Decision: forward(r.config.Hooks.Decision), Failure: forward(r.config.Hooks.Failure),
		Solution: func(s Solution[V]) bool { found(s); return true },
	}})
	part.counters = r.counters
	return part
}
