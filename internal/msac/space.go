// Package msac is the one branch-and-bound driver: Maintaining Soft Arc
// Consistency, section 3.5 of the thesis. It knows nothing of cost functions.
// It takes decisions in a Space and compares bounds, so it is generic in the
// type V of those.
//
// Walker is the loop. Run shares a best solution and a frontier of open nodes
// between walkers, which gives depth-first, best-first and parallel search.
package msac

// An Op relates a variable to a value.
type Op uint8

// The relations. Each even one is the negation of the next.
const (
	Equal Op = iota
	NotEqual
	AtMost
	Above
)

// A Decision restricts one variable.
type Decision struct {
	Var, Value int
	Op         Op
}

// Negated returns the decision that allows just the values which d does not.
func (d Decision) Negated() Decision {
	d.Op ^= 1
	return d
}

// Allows reports whether the decision leaves its variable the value a.
func (d Decision) Allows(a int) bool {
	if d.Op <= NotEqual {
		return (a == d.Value) == (d.Op == Equal)
	}
	return (a <= d.Value) == (d.Op == AtMost)
}

// A Node is a part of the search that is still to do, as plain data.
type Node[V any] struct {
	Decisions []Decision
	Bound     V // no assignment under the decisions is better
}

// A Space is a problem with its propagation and heuristics. It serves one
// Walker, and prunes against the best solution known at the time of each call.
type Space[V any] interface {
	// Try marks the state, applies the decisions and propagates (procedure 15).
	// It returns false if no better solution is left. The mark stays either way.
	Try(decisions []Decision) bool
	// AddInfer is Try without the mark (procedure 16).
	AddInfer(d Decision) bool
	// Backjump restores the latest mark and drops it (procedure 17).
	Backjump()
	// Bound returns a valuation that no remaining assignment is better than.
	Bound() V
	// Branch returns the next decision, which must leave values on both sides.
	// If none is needed it reports the node's solutions and returns false.
	Branch() (Decision, bool)
	// Checks returns the work done so far, in constraint checks.
	Checks() int64
}
