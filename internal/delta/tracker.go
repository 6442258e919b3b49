package delta

import (
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/wcsp"
)

// trackers are the constraints of a State that are neither counters nor pairs.
type trackers struct {
	tracker []tracker
	touched []int32 // those that the trial has told of a change
}

type tracker struct {
	constraint.Tracker
	scope          []int
	constraint     int32
	rate           float64
	now, committed Outcome
	touched, stale bool
}

// An Outcome is the cost of a constraint and a violation of 0, if it allows its values. Otherwise
// the violation is positive, and the cost is that of its soft part.
type Outcome struct{ Cost, Violation int64 }

// A slot is a position of a tracker.
type slot struct{ tracker, position int32 }

func (s *State) track(at slot, a int) {
	t := &s.tracker[at.tracker]
	t.Set(int(at.position), a)
	t.stale = true
	if !t.touched {
		t.touched, s.touched = true, append(s.touched, at.tracker)
	}
	s.Work += 20
}

func (s *State) settleTrackers() {
	for _, i := range s.touched {
		if t := &s.tracker[i]; t.stale {
			cost, violation := t.Value()
			s.ExtraCost += cost - t.now.Cost
			s.ExtraPenalty += t.rate * float64(violation-t.now.Violation)
			t.now, t.stale = Outcome{cost, violation}, false
			s.Work += 16 + len(t.scope)
		}
	}
}

func (s *State) undoTrackers() {
	for _, x := range s.Changed {
		if v := &s.variables[x]; v.links != nil {
			for _, slot := range v.slots {
				s.tracker[slot.tracker].Set(int(slot.position), max(s.Committed[x], 0))
			}
		}
	}
	for _, i := range s.touched {
		t := &s.tracker[i]
		t.now, t.touched, t.stale = t.committed, false, false
	}
}

func (s *State) commitTrackers() {
	for _, i := range s.touched {
		t := &s.tracker[i]
		t.committed, t.touched = t.now, false
		s.broken.Put(len(s.counter)+len(s.pair)+int(i), t.now.Violation > 0)
	}
}

// A tableTracker follows a full table.
type tableTracker struct {
	costs           []wcsp.Cost
	strides, values []int
	index           int
}

func (t *tableTracker) Set(k, a int) { t.index, t.values[k] = t.index+t.strides[k]*(a-t.values[k]), a }

func (t *tableTracker) Value() (cost, violation int64) {
	o := outcomeOf(t.costs[t.index])
	return o.Cost, o.Violation
}

func outcomeOf(cost wcsp.Cost) Outcome {
	if cost == wcsp.Forbidden {
		return Outcome{Violation: 1}
	}
	return Outcome{Cost: cost}
}
