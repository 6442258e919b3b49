package msac

import "github.com/softac-go/softac/internal/run"

// A Step is what a Walker has just done.
type Step uint8

// The steps.
const (
	Entered  Step = iota // applied the decisions of its starting node
	Tried                // took a decision
	Refuted              // took the negation of one
	Finished             // reached a node that needs no decision
)

// A Verdict tells a Walker how to go on.
type Verdict uint8

// The verdicts.
const (
	Proceed Verdict = iota
	Pause           // stop; the last step was complete
	Hold            // stay at this node, to go on from it later
	Abort           // stop; the last step may have been cut short, and proves nothing
)

// A Monitor follows a Walker.
type Monitor interface {
	// After is called after each step, with whether the node is still alive.
	After(step Step, alive bool) Verdict
}

// A Counter is a run.Run, as a Monitor sees it.
type Counter interface {
	Decided(d run.Decision, depth int, isNode, alive bool) bool
	Over() bool
}

// Follow is what every Monitor owes the run after a step of a walker: it counts
// the step and tells the hooks. It returns false if the step must not be
// trusted, because the run is over.
func Follow[V any](r Counter, w *Walker[V], step Step, alive bool) bool {
	if step == Tried || step == Refuted {
		return r.Decided(w.Last(), w.Depth(), step == Tried, alive)
	}
	return !r.Over()
}

// A Follower is a Monitor for searches that keep their own depth and count their
// own work: it is told of each decision or negation, and of about how many costs
// were read since the last.
type Follower func(step Step, alive bool, d run.Decision, depth, work int) Verdict
