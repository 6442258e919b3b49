// Package msac is the one branch-and-bound driver: Maintaining Soft Arc
// Consistency, section 3.5 of the thesis. It knows nothing of cost functions.
// It takes decisions in a Space and compares bounds, so it is generic in the
// type V of those.
//
// Walker is the loop. Tree shares a frontier of open nodes between walkers,
// which gives depth-first, best-first and parallel search.
package msac

import "github.com/softac-go/softac/internal/run"

// A Space is a problem with its propagation and heuristics. It serves one
// Walker, and prunes against the best solution known at the time of each call.
type Space[V any] interface {
	// Try marks the state, applies the decisions and propagates (procedure 15).
	// It returns false if no better solution is left. The mark stays either way.
	Try(decisions []run.Decision) bool
	// AddInfer is Try without the mark (procedure 16).
	AddInfer(d run.Decision) bool
	// Backjump restores the latest mark and drops it (procedure 17).
	Backjump()
	// Bound returns a valuation that no remaining assignment is better than.
	Bound() V
	// Branch returns the next decision, which must leave values on both sides.
	// If none is needed it reports the node's solutions and returns false.
	Branch() (run.Decision, bool)
	// Checks returns the work done so far, in constraint checks.
	Checks() int64
}
