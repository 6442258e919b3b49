package cdcl

import "math"

// The events of one Var form a list, from its latest back. Most lists are short, and are walked.
// Bounds that creep make long ones, and to walk those for each step of a conflict would be
// quadratic. So a long walk goes on by skew-binary jump pointers, in logarithmic time.

// shortWalk is the most events that a walk passes one by one.
const shortWalk = 8

// A jump leads from an event to an earlier one of its Var, or to itself if there is none.
type jump struct {
	to    int32
	depth int32 // the number of earlier events of the Var
}

// extendJumps gives a jump to each event that has none yet.
func (s *Solver) extendJumps() {
	s.Effort += 5 * int64(len(s.trail)-len(s.jumps))
	for at := int32(len(s.jumps)); at < s.Now(); at++ {
		next := jump{to: at}
		if previous := s.trail[at].previous; previous != none {
			first := s.jumps[previous]
			second := s.jumps[first.to]
			next = jump{previous, first.depth + 1}
			if first.depth-second.depth == second.depth-s.jumps[second.to].depth {
				next.to = second.to
			}
		}
		s.jumps = append(s.jumps, next)
	}
}

// rewind goes back from an event through those of its Var. It stops at the first that raised a
// bound below the given one, or whose previous event is before a place in the trail.
func (s *Solver) rewind(from, bound, place int32) int32 {
	passes := func(at int32) bool { return s.trail[at].old >= bound && s.trail[at].previous >= place }
	for range shortWalk {
		if !passes(from) {
			return from
		}
		from = s.trail[from].previous
	}
	s.extendJumps()
	for passes(from) {
		s.Effort += 10
		if to := s.jumps[from].to; passes(to) {
			from = to
		} else {
			from = s.trail[from].previous
		}
	}
	return from
}

// cause returns the place of the event that made l true, or none if l holds at the root.
func (s *Solver) cause(l Lit) int32 {
	if s.root[l.Var] >= l.Bound {
		return none
	}
	last := s.views[l.Var].last
	if s.trail[last].old < l.Bound {
		return last
	}
	return s.rewind(last, l.Bound, 0)
}

// eventBefore returns the last event of v before a place in the trail, or none.
func (s *Solver) eventBefore(v Var, at int32) int32 {
	last := s.views[v].last
	if last < at {
		return last
	}
	return s.trail[s.rewind(last, math.MinInt32, at)].previous
}

// LowerAt returns the lower bound that v had before the event at a place in the trail.
func (s *Solver) LowerAt(v Var, at int32) int64 {
	last := s.views[v].last
	if last < at {
		return s.Lower(v)
	}
	return int64(s.trail[s.rewind(last, math.MinInt32, at)].old)
}

// WasTrue reports whether l held before the event at a place in the trail.
func (s *Solver) WasTrue(l Lit, at int32) bool { return s.LowerAt(l.Var, at) >= int64(l.Bound) }
