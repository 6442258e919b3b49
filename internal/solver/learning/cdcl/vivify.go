package cdcl

import (
	"cmp"
	"slices"
)

// vivifyDivisor says how much of the effort may go into vivifying: one part in so many.
const vivifyDivisor = 8

// vivify shortens the clauses that it has not seen yet, those of the input and the good learnt ones.
// It makes their literals false one by one, and keeps those that lead to a conflict. The root must
// be propagated, and is so again unless the solver is refuted.
func (s *Solver) vivify() {
	until := s.Effort + (s.Effort-s.vivifiedAt)/vivifyDivisor
	s.probing = true
	// The latest learnt clauses come first, and the rest of the effort goes to the input.
	for _, next := range [2]*int32{&s.nextLearnt, &s.nextInput} {
		for end := int32(len(s.arena)); *next < end && s.Effort < until && !s.stopped && s.Propagate(); *next += headerSlots + s.size(*next) {
			if glue := *s.glue(*next); glue == 0 && next == &s.nextInput || glue > 0 && glue <= goodGlue && next == &s.nextLearnt {
				s.vivifyClause(*next)
			}
		}
	}
	s.Propagate()
	s.probing, s.vivifiedAt = false, s.Effort
}

func (s *Solver) vivifyClause(at int32) {
	s.clause = append(s.clause[:0], s.literals(at)...)
	if slices.ContainsFunc(s.clause, s.IsTrue) {
		return
	}
	slices.SortFunc(s.clause, func(a, b Lit) int {
		return cmp.Compare(s.choices[b.Var.Index()].activity, s.choices[a.Var.Index()].activity)
	})
	s.core = append(s.core[:0], s.clause...)
	for _, l := range s.clause {
		if s.IsTrue(l) {
			s.findCore(l.Not())
			break
		}
		if s.IsFalse(l) {
			continue
		}
		if s.Decide(l.Not()); !s.Propagate() {
			s.core = s.core[:0]
			s.traceBack(s.conflict...)
			break
		}
	}
	s.Backtrack(0)
	if len(s.core) < len(s.clause) {
		glue := *s.glue(at)
		*s.glue(at) = none
		for i, l := range s.core {
			s.core[i] = l.Not()
		}
		s.addClause(s.core, min(glue, int32(len(s.core))))
	}
}
