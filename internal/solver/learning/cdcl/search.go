package cdcl

// An Outcome is how a search ends.
type Outcome uint8

const (
	// Unknown means that the effort ran out.
	Unknown Outcome = iota
	// Solved means that every variable is fixed, and all constraints and assumptions hold.
	Solved
	// Failed means that the assumptions of the core cannot hold together.
	Failed
)

// restarts decides when to undo all decisions: once the recent clauses are worse than usual.
type restarts struct {
	recent, usual float64 // averages of the glue
	since         int     // conflicts
}

const (
	fewestBetweenRestarts = 30
	mostBetweenRestarts   = 200
	restartMargin         = 1.1
)

func (s *Solver) noteGlue(glue int32) {
	s.since++
	s.recent += (float64(glue) - s.recent) / float64(min(s.Conflicts, 32))
	s.usual += (float64(glue) - s.usual) / float64(min(s.Conflicts, 4096))
}

func (r *restarts) due() bool {
	return r.since >= fewestBetweenRestarts && r.recent > restartMargin*r.usual || r.since >= mostBetweenRestarts
}

// Solve searches under some assumptions, for about so much effort, but for one decision or conflict at least. It keeps the decisions in
// force that the assumptions start with, and leaves its own in force.
func (s *Solver) Solve(assumptions []Lit, effort int64) Outcome {
	kept := 0
	for kept < min(len(s.levels), len(assumptions)) && s.levels[kept].decision == assumptions[kept] {
		kept++
	}
	s.Backtrack(kept)
	s.Effort += int64(kept)
	s.since = 0
	for until, steps := s.Effort+min(effort, 1<<62), s.Conflicts+s.Decisions; ; {
		alive := s.Propagate()
		switch level := len(s.levels); {
		case s.refuted:
			s.core = s.core[:0]
			return Failed
		case !alive:
			s.learn(len(assumptions))
		case s.stopped || s.Effort > until && s.Conflicts+s.Decisions > steps:
			return Unknown
		case s.reductionDue() && level > 0:
			s.Backtrack(0)
		case s.reductionDue():
			s.reduce()
		case s.due():
			s.since = 0
			s.Backtrack(len(assumptions))
		case level < len(assumptions) && s.IsFalse(assumptions[level]):
			s.findCore(assumptions[level])
			return Failed
		case level < len(assumptions):
			s.Effort += 15
			s.Decide(assumptions[level])
		default:
			decision, open := s.choose()
			if !open {
				return Solved
			}
			s.Decisions++
			s.Effort += 40
			s.Decide(decision)
		}
	}
}

// Core returns the assumptions that the last search found cannot hold together, from the last
// to the first. It is empty if the constraints alone cannot hold, and valid until the next search.
func (s *Solver) Core() []Lit { return s.core }

// Try makes some literals true on one new level, and propagates them. At a conflict it undoes
// the level and returns false. No search may start from such a level.
func (s *Solver) Try(literals ...Lit) bool {
	level := len(s.levels)
	if !s.Propagate() {
		return false
	}
	s.Decide(True())
	s.levels[level].decision = False()
	for _, l := range literals {
		if s.IsFalse(l) {
			s.Backtrack(level)
			return false
		}
		s.set(l, reason{by: byDecision})
	}
	if s.Propagate() {
		return true
	}
	s.Backtrack(level)
	return false
}

// Dive goes on from the present level until every variable is fixed. At the first conflict it gives
// up, goes back to the root and returns false.
func (s *Solver) Dive() bool {
	for s.Propagate() && !s.stopped {
		decision, open := s.choose()
		if !open {
			return true
		}
		s.Effort += 40
		s.Decide(decision)
	}
	s.Backtrack(0)
	return false
}
