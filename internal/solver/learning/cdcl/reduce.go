package cdcl

import (
	"cmp"
	"slices"
)

const (
	// The conflicts between two reductions start at firstReduction, and grow by reductionStep.
	firstReduction = 2000
	reductionStep  = 200
	// While memory lasts, a clause with up to keptGlue levels stays for good, and one with up
	// to goodGlue stays until it has been idle for goodPatience conflicts.
	keptGlue     = 2
	goodGlue     = 6
	goodPatience = 20000
)

// A rank is a learnt clause that may be deleted.
type rank struct{ at, idle int32 }

func (s *Solver) reductionDue() bool {
	return s.Conflicts >= s.nextReduction || s.learnt > s.mostLearnt
}

// reduce deletes the less useful half of the learnt clauses. The root must be propagated.
func (s *Solver) reduce() {
	if s.vivify(); s.refuted || s.stopped {
		return
	}
	full := s.learnt > s.mostLearnt
	s.ranks = s.ranks[:0]
	for at := int32(0); int(at) < len(s.arena); at += headerSlots + s.size(at) {
		glue, idle := *s.glue(at), int32(s.Conflicts)-*s.used(at)
		if glue > goodGlue || glue > keptGlue && idle > goodPatience || glue > 0 && full {
			s.ranks = append(s.ranks, rank{at, idle})
		}
	}
	slices.SortFunc(s.ranks, func(a, b rank) int { return cmp.Compare(b.idle, a.idle) })
	for i, r := range s.ranks {
		if 2*i >= len(s.ranks) && s.learnt <= s.mostLearnt*3/4 {
			break
		}
		*s.glue(r.at) = none
		s.learnt -= int(headerSlots + s.size(r.at))
	}
	s.reductions++
	s.nextReduction = s.Conflicts + firstReduction + reductionStep*s.reductions
	s.Effort += 100 * int64(len(s.ranks))
	s.compact(s.learnt > s.mostLearnt*3/4)
}

// compact rewrites the clauses without those that are deleted or hold at the root, and without
// the literals that are false there. It may delete the learnt binary ones too. The root must be propagated.
//
// If the solver is stopped on the way, the clauses that have not been moved yet are lost. It then
// infers nothing more, so the only harm is to what Save writes.
func (s *Solver) compact(binaries bool) {
	s.learnt = 0
	for i, list := range s.watches {
		kept := list[:0]
		for _, w := range list {
			if w.clause >= 0 || s.IsTrue(w.blocker) || binaries && w.clause == learntBinary {
				continue
			}
			if kept = append(kept, w); w.clause == learntBinary {
				s.learnt += headerSlots
			}
		}
		s.watches[i] = kept
		if !s.Spend(8 + 6*len(list)) {
			return
		}
	}
	old, nextInput := clauses{arena: s.arena}, s.nextInput
	s.arena = s.arena[:0]
	for at := int32(0); int(at) < len(old.arena) && s.Spend(12*int(headerSlots+old.size(at))); {
		literals, glue, used := old.literals(at), *old.glue(at), *old.used(at)
		if at <= nextInput {
			s.nextInput = int32(len(s.arena))
		}
		at += headerSlots + int32(len(literals))
		if glue == none || slices.ContainsFunc(literals, s.IsTrue) {
			continue
		}
		to := len(s.arena)
		s.sorted = slices.DeleteFunc(append(s.sorted[:0], literals...), s.IsFalse) // a copy, since it moves
		if s.addOpen(s.sorted, glue); len(s.arena) > to {
			*s.used(int32(to)) = used
		}
	}
	if s.nextLearnt = int32(len(s.arena)); int(nextInput) == len(old.arena) {
		s.nextInput = s.nextLearnt
	}
}
