package cdcl

import "iter"

// An event raises a lower bound.
type event struct {
	Lit
	old      int32 // the bound before
	previous int32 // the Var's event before, or none
	level    int32
	reason
}

// A reason says what caused an event. The meaning of a and b depends on by.
type reason struct {
	by   int32 // a propagator's number, or one of the constants below
	a, b int32
}

const (
	byDecision   = -1 - iota // or a fact at the root
	byLiteral                // Lit{a, b}
	byClause                 // the clause at a
	byStored                 // stored[a:b]
	byDifference             // difference a pushed its end
	byOverrun                // difference a cannot hold, with its start at b
	bySum                    // sum a bounded its term b, or its condition -1-b
)

func because(l Lit) reason { return reason{byLiteral, int32(l.Var), l.Bound} }

// A level starts with a decision.
type level struct {
	decision      Lit
	trail, stored int32 // their lengths before it
}

// Level returns the number of decisions in force.
func (s *Solver) Level() int { return len(s.levels) }

// Decide opens a level, on which a literal that is not false holds.
func (s *Solver) Decide(l Lit) {
	s.levels = append(s.levels, level{l, int32(len(s.trail)), int32(len(s.stored))})
	if !s.IsTrue(l) {
		s.push(l, reason{by: byDecision})
	}
}

// push makes a literal true that is neither true nor false.
func (s *Solver) push(l Lit, r reason) {
	if s.Audit != nil && r.by != byDecision {
		s.Audit(append(s.explain(l, r, int32(len(s.trail)), nil), l.Not()))
	}
	view := &s.views[l.Var]
	s.trail = append(grown(nil, s.trail, 1), event{l, s.lower[l.Var], view.last, int32(len(s.levels)), r})
	view.last, s.lower[l.Var] = int32(len(s.trail)-1), l.Bound
	if len(s.levels) == 0 {
		s.root[l.Var] = l.Bound
	}
}

// set makes a literal true. If it is false, set records the conflict and returns false.
func (s *Solver) set(l Lit, r reason) bool {
	switch {
	case s.IsFalse(l):
		s.conflict = append(s.explain(l, r, int32(len(s.trail)), s.conflict[:0]), l.Not())
		return false
	case !s.IsTrue(l):
		s.push(l, r)
	}
	return true
}

// explain appends literals that imply l, and were true before a place in the trail.
func (s *Solver) explain(l Lit, r reason, at int32, out []Lit) []Lit {
	switch r.by {
	case byDecision:
		return out
	case byLiteral:
		return append(out, Lit{Var(r.a), r.b})
	case byClause:
		for _, other := range s.literals(r.a) {
			if other.Var != l.Var {
				out = append(out, other.Not())
			}
		}
		return out
	case byStored:
		return append(out, s.stored[r.a:r.b]...)
	case byDifference:
		d := &s.differences[r.a]
		return append(out, d.condition, s.AtLeast(s.start(r.a), int64(l.Bound)-d.gap))
	case byOverrun:
		d := &s.differences[r.a]
		return append(out, Lit{s.start(r.a), r.b}, s.AtMost(d.end, int64(r.b)+d.gap-1))
	case bySum:
		return s.explainSum(&s.sums[r.a], l, int(r.b), at, out)
	}
	return s.propagators[r.by].explainer.Explain(l, Note{r.a, r.b}, at, out)
}

// Backtrack undoes all decisions but the first so many.
func (s *Solver) Backtrack(to int) {
	if to >= len(s.levels) {
		return
	}
	kept := s.levels[to]
	for i := len(s.trail) - 1; i >= int(kept.trail); i-- {
		e := &s.trail[i]
		if e.previous >= kept.trail && i < s.head {
			continue // the Var's earliest event undoes this one too
		}
		view := &s.views[e.Var]
		if view.hooks != nil && i < s.head {
			rise := s.Lower(e.Var) - int64(e.old)
			for _, o := range view.hooks.sums {
				s.sums[o.sum].slack += o.factor * rise
			}
			s.Effort += 2 * int64(len(view.hooks.sums))
		}
		s.release(e.Var)
		s.lower[e.Var], view.last = e.old, e.previous
	}
	s.Effort += 25 * int64(len(s.trail)-int(kept.trail))
	s.trail, s.stored, s.levels = s.trail[:kept.trail], s.stored[:kept.stored], s.levels[:to]
	s.jumps = s.jumps[:min(len(s.jumps), len(s.trail))]
	s.head, s.nextLast = min(s.head, len(s.trail)), 0
	s.backtracks++
	if s.Brancher != nil {
		s.Brancher.Reset()
	}
}

// forgetRoot drops the events of the root, which are all propagated and need no reasons.
func (s *Solver) forgetRoot() {
	for i := range s.trail {
		s.views[s.trail[i].Var].last = none
	}
	s.facts += len(s.trail)
	s.trail, s.jumps, s.stored = s.trail[:0], s.jumps[:0], s.stored[:0]
	s.head, s.began = 0, 0
}

// Since yields the literals that have become true since a place in the trail.
func (s *Solver) Since(at int32) iter.Seq[Lit] {
	return func(yield func(Lit) bool) {
		for _, e := range s.trail[at:] {
			if !yield(e.Lit) {
				return
			}
		}
	}
}
