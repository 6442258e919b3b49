package cdcl

import "iter"

// A difference says that start + gap <= end if a condition holds. Differences come in pairs,
// numbered 2k and 2k+1: the second says the same of the negatives, from the end to the start.
type difference struct {
	end       Var
	number    int32
	condition Lit
	gap       int64
}

const (
	// cycleEvery is how many bounds are pushed along differences between two looks for a cycle.
	cycleEvery = 64
	// longPropagation is the number of events after which it pays to pass over those that are overtaken.
	longPropagation = 1 << 12
)

func (s *Solver) start(number int32) Var { return s.differences[number^1].end.Neg() }

// AddDifference requires start + gap <= end if the condition holds.
func (s *Solver) AddDifference(start Var, gap int64, end Var, condition Lit) {
	s.Watch.Count(50)
	s.Backtrack(0)
	switch {
	case s.IsFalse(condition) || gap <= s.Lower(end)-s.Upper(start):
		return
	case gap > s.Upper(end)-s.Lower(start) || start == end && gap > 0:
		s.AddClause(condition.Not())
		return
	case start == end:
		return
	case s.IsTrue(condition):
		condition = True()
	}
	number := int32(len(s.differences))
	s.differences = append(s.differences, difference{end, number, condition, gap}, difference{start.Neg(), number + 1, condition, gap})
	for _, d := range s.differences[number:] {
		h := s.hooksOf(s.start(d.number))
		h.differences = append(h.differences, d)
		if condition != True() {
			h = s.hooksOf(condition.Var)
			h.enables = append(h.enables, d.number)
		} else if !s.pushEnd(&d, s.Lower(s.start(d.number))) {
			s.refuted = true
		}
	}
	s.Effort += 400
}

// propagateDifferences follows an event along the differences that it bears on.
func (s *Solver) propagateDifferences(h *hooks, at int32) bool {
	e := s.trail[at]
	for _, number := range h.enables {
		if d := &s.differences[number]; e.old < d.condition.Bound && d.condition.Bound <= e.Bound && !s.pushEnd(d, s.Lower(s.start(number))) {
			return false
		}
	}
	s.Effort += 8 * int64(len(h.enables))
	if len(h.differences) == 0 || s.views[e.Var].last != at || at-s.began > longPropagation && s.overtaken(e) {
		return true
	}
	s.Effort += 4 * int64(len(h.differences))
	from := int64(e.Bound)
	for i := range h.differences {
		switch d := &h.differences[i]; {
		case from+d.gap <= s.Lower(d.end):
		case s.IsTrue(d.condition):
			if !s.pushEnd(d, from) {
				return false
			}
		case from+d.gap > s.Upper(d.end) && !s.IsFalse(d.condition):
			s.push(d.condition.Not(), reason{byOverrun, d.number, e.Bound})
		}
	}
	return true
}

// overtaken reports whether the difference behind an event is sure to raise that bound again. To
// follow such events would send a wave down a chain of differences from each of its links.
func (s *Solver) overtaken(e event) bool {
	return e.by == byDifference && s.Lower(s.start(e.a))+s.differences[e.a].gap > int64(e.Bound)
}

// pushEnd raises the end of a difference that holds, given the lower bound of its start.
func (s *Solver) pushEnd(d *difference, from int64) bool {
	switch to, upper := from+d.gap, s.Upper(d.end); {
	case to <= s.Lower(d.end):
		return true
	case to > upper:
		return s.Fail(d.condition, s.AtLeast(s.start(d.number), upper+1-d.gap), s.AtMost(d.end, upper))
	default:
		s.push(Lit{d.end, int32(to)}, reason{by: byDifference, a: d.number})
	}
	if s.untilCycle--; s.untilCycle > 0 {
		return true
	}
	return s.checkCycle()
}

// checkCycle fails if the latest event comes from a cycle of differences whose gaps add up
// to more than 0. Bounds would creep round it until they cross.
func (s *Solver) checkCycle() bool {
	// The walk goes back from cause to cause. It seeks the Var that it met at the latest power of two.
	at := int32(len(s.trail) - 1)
	sought, total, steps := s.trail[at].Var, int64(0), 0
	s.conflict = s.conflict[:0]
	for at != none && s.trail[at].by == byDifference && int(s.trail[at].level) == len(s.levels) {
		number := s.trail[at].a
		d, start := &s.differences[number], s.start(number)
		s.conflict, total = append(s.conflict, d.condition), total+d.gap
		if start == sought && total > 0 {
			return false
		}
		if steps++; steps&(steps-1) == 0 {
			sought, total, s.conflict = start, 0, s.conflict[:0]
		}
		at = s.eventBefore(start, at)
	}
	s.untilCycle = cycleEvery + 4*steps
	s.Effort += 10 * int64(steps)
	return true
}

// Successors yields each end and gap for which start + gap <= end always holds.
func (s *Solver) Successors(start Var) iter.Seq2[Var, int64] {
	return func(yield func(Var, int64) bool) {
		for _, d := range s.hooksOf(start).differences {
			if d.condition == True() && !yield(d.end, d.gap) {
				return
			}
		}
	}
}
