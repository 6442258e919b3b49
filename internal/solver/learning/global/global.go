// Package global has the propagators of the learning solver that are not built into it: for
// resources, all-different, circuits, and functions that can only be evaluated.
package global

import "github.com/softac-go/softac/internal/solver/learning/cdcl"

const none = -1

// longestRest is the most calls that a propagator sits out.
const longestRest = 64

// A throttle rests a propagator that only strengthens others, while it infers nothing.
type throttle struct{ rest, misses int }

// resting reports whether to sit this call out, which is never so before the second decision.
func (t *throttle) resting(s *cdcl.Solver) bool {
	t.rest--
	return t.rest >= 0 && s.Level() > 1
}

// record takes the outcome of a call.
func (t *throttle) record(inferred bool) {
	if t.misses++; inferred {
		t.misses /= 4
	}
	t.misses = min(t.misses, 16*longestRest)
	t.rest = t.misses / 16
}
