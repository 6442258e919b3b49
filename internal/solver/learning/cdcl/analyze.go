package cdcl

import "slices"

// analysis is the scratch space for learning from a conflict.
type analysis struct {
	marks   []mark  // by event
	marked  []int32 // the events whose marks are to be cleared
	earlier []int32 // the events of the nogood below its last level
	reasons []Lit
	clause  []Lit
	raised  []raise
	stamps  []int // by level: the stamp of the last clause that had it
	stamp   int

	untilCycle int
}

// A mark is what the analysis knows of an event.
type mark struct {
	need   int32 // the bound that the nogood has of it
	needed bool
	// Whether the rest of the nogood is known to imply the event, or known not to.
	implied, independent bool
}

// deepest limits the recursion that shortens a clause.
const deepest = 100

// require adds a true literal to the nogood. It returns the literal's event if that is new to it.
func (s *Solver) require(l Lit) int32 {
	at := s.cause(l)
	if at == none {
		return none
	}
	m := &s.marks[at]
	if m.needed {
		m.need = max(m.need, l.Bound)
		return none
	}
	m.need, m.needed = l.Bound, true
	s.marked = append(s.marked, at)
	return at
}

// needed returns the literal that the nogood has of an event.
func (s *Solver) needed(at int32) Lit { return Lit{s.trail[at].Var, s.marks[at].need} }

// neededBefore returns the last event of the nogood before a place in the trail.
func (s *Solver) neededBefore(at int32) int32 {
	for at--; !s.marks[at].needed; at-- {
		s.Effort++
	}
	return at
}

func (s *Solver) startMarking() {
	for _, at := range s.marked {
		s.marks[at] = mark{}
	}
	s.marked = s.marked[:0]
	if missing := len(s.trail) - len(s.marks); missing > 0 {
		s.marks = append(s.marks, make([]mark, missing)...)
	}
	if missing := len(s.levels) + 1 - len(s.stamps); missing > 0 {
		s.stamps = append(s.stamps, make([]int, missing)...)
	}
}

// learn turns the conflict into a clause, and goes back to where that infers a literal.
// The first so many levels are assumptions, which do not count towards its glue.
func (s *Solver) learn(assumed int) {
	s.Conflicts++
	top := int32(0)
	for _, l := range s.conflict {
		if at := s.cause(l); at != none {
			top = max(top, s.trail[at].level)
		}
	}
	if top == 0 {
		s.Backtrack(0)
		s.refuted = true
		return
	}
	s.startMarking()
	point := s.resolve(top, assumed)
	if point == none {
		s.Backtrack(0)
		return
	}
	back := s.shorten(point)
	glue := s.glueOf(s.clause, assumed)
	s.audit(s.clause)
	s.Backtrack(back)
	why := reason{by: byDecision}
	if len(s.clause) > 1 {
		why = s.attach(s.clause, glue)
	}
	s.push(s.clause[0], why)
	s.decay()
	s.noteGlue(glue)
	s.Effort += 300
}

// resolve replaces the literals of the conflict by their reasons until one is left on its
// top level, and returns that one's event. It returns none if the solver is stopped.
func (s *Solver) resolve(top int32, assumed int) int32 {
	s.earlier, s.reasons = s.earlier[:0], append(s.reasons[:0], s.conflict...)
	for open, at := 0, int32(len(s.trail)); ; {
		for _, l := range s.reasons {
			if cause := s.require(l); cause != none {
				if s.bump(l); s.trail[cause].level == top {
					open++
				} else {
					s.earlier = append(s.earlier, cause)
				}
			}
		}
		if !s.Spend(40 + 20*len(s.reasons)) {
			return none
		}
		at = s.neededBefore(at)
		if open--; open == 0 {
			return at
		}
		why := s.trail[at].reason
		if s.reasons = s.explain(s.needed(at), why, at, s.reasons[:0]); s.Audit != nil {
			s.Audit(append(slices.Clone(s.reasons), s.needed(at).Not()))
		}
		if why.by == byClause {
			s.touch(why.a, assumed)
		}
	}
}

// touch records that a clause took part in a conflict.
func (s *Solver) touch(clause int32, assumed int) {
	*s.used(clause) = int32(s.Conflicts)
	if glue := s.glue(clause); *glue > keptGlue && s.size(clause) <= 64 {
		*glue = min(*glue, s.glueOf(s.literals(clause), assumed))
	}
}

// glueOf returns 1 more than the number of levels on which the literals of a clause but
// the first became false, where all assumptions count as one.
func (s *Solver) glueOf(clause []Lit, assumed int) int32 {
	s.stamp++
	glue := int32(1)
	for _, l := range clause[1:] {
		if at := s.cause(l.Not()); at != none {
			if level := max(int(s.trail[at].level), min(assumed, len(s.levels))); s.stamps[level] != s.stamp {
				s.stamps[level] = s.stamp
				glue++
			}
		}
	}
	s.Effort += 6 * int64(len(clause))
	return glue
}

// shorten makes the clause from the nogood, without the literals that its others imply. It
// returns the level of the second literal, which is the last to have become false.
func (s *Solver) shorten(point int32) (back int) {
	s.stamp++
	for _, at := range s.earlier {
		s.stamps[s.trail[at].level] = s.stamp
	}
	s.reasons = s.reasons[:0]
	s.earlier = slices.DeleteFunc(s.earlier, func(at int32) bool { return s.Spend(0) && s.follows(s.needed(at), at, 0) })
	// Of the bounds of one Var only the strongest stays.
	s.earlier = append(s.earlier, point)
	for _, at := range s.earlier {
		s.choices[s.trail[at].Var.Index()].latest[s.trail[at].Var&1] = none
	}
	for _, at := range s.earlier {
		latest := &s.choices[s.trail[at].Var.Index()].latest[s.trail[at].Var&1]
		*latest = max(*latest, at)
	}
	s.clause = append(s.clause[:0], s.needed(point).Not())
	for _, at := range s.earlier {
		if e := &s.trail[at]; at != point && s.choices[e.Var.Index()].latest[e.Var&1] == at {
			if s.clause = append(s.clause, s.needed(at).Not()); int(e.level) > back {
				last := len(s.clause) - 1
				back, s.clause[1], s.clause[last] = int(e.level), s.clause[last], s.clause[1]
			}
		}
	}
	return back
}

// follows reports whether the earlier literals of the nogood imply a literal of an event.
func (s *Solver) follows(l Lit, at int32, depth int) bool {
	e := &s.trail[at]
	if e.by == byDecision || e.by >= 0 || depth > deepest || s.stamps[e.level] != s.stamp ||
		e.by == bySum && len(s.sums[e.a].terms) > shortSum {
		return false
	}
	from := len(s.reasons)
	s.reasons = s.explain(l, e.reason, at, s.reasons)
	end, follows := len(s.reasons), true
	s.Effort += 30 + 8*int64(end-from)
	for i := from; i < end && follows; i++ {
		cause := s.cause(s.reasons[i])
		if cause == none {
			continue
		}
		m := &s.marks[cause]
		if m.implied || m.needed && m.need >= s.reasons[i].Bound {
			continue
		}
		if follows = !m.independent && s.follows(s.trail[cause].Lit, cause, depth+1); !m.independent {
			m.implied, m.independent = follows, !follows
			s.marked = append(s.marked, cause)
		}
	}
	s.reasons = s.reasons[:from]
	return follows
}

// findCore sets the core to an assumption that is false, and those that made it so.
func (s *Solver) findCore(failed Lit) {
	s.core = append(s.core[:0], failed)
	s.traceBack(failed.Not())
}

// traceBack adds to the core the decisions that made some literals true. If the solver is stopped
// on the way, it adds all that it has not ruled out.
func (s *Solver) traceBack(literals ...Lit) {
	s.startMarking()
	s.reasons = append(s.reasons[:0], literals...)
	for open, at := 0, int32(len(s.trail)); ; open-- {
		for _, l := range s.reasons {
			if s.require(l) != none {
				open++
			}
		}
		s.Effort += 30 + 10*int64(len(s.reasons))
		if open == 0 {
			return
		}
		if !s.Spend(0) {
			s.blameDecisionsBefore(at)
			return
		}
		at = s.neededBefore(at)
		e := &s.trail[at]
		if e.by == byDecision {
			s.core = append(s.core, e.Lit)
		}
		s.reasons = s.explain(s.needed(at), e.reason, at, s.reasons[:0])
	}
}

// blameDecisionsBefore adds to the core every decision before a place in the trail.
func (s *Solver) blameDecisionsBefore(at int32) {
	for _, e := range slices.Backward(s.trail[:at]) {
		if e.by == byDecision && e.level > 0 {
			s.core = append(s.core, e.Lit)
		}
	}
}
