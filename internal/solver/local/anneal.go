package local

import "math"

const (
	// Moves of one kind are tried in batches of about this effort. The rules are
	// looked at after each.
	batch = 1 << 13
	// After each batch the severity changes by severityStep of itself, and each
	// broken rule gains rateStep of its first rate.
	severityStep, rateStep = 0.01, 1.0 / 256
)

// A kind of move makes the changes of a trial. It returns true if it has found
// already that they are to be accepted.
type kind func() (accepted bool)

// walk tries moves at the present temperature for some effort, and returns the mean cost.
func (s *search) walk(effort int64) (mean float64) {
	batches := 0.0
	for end := s.now() + effort; s.now() < end && s.spend(); {
		k, start, yield := s.bandit.Next(), s.now(), 0.0
		for s.now()-start < batch {
			energy, accepted := s.judge(s.kinds[k])
			if !accepted {
				s.undo()
				continue
			}
			yield += min(math.Abs(energy)/s.temperature, 4)
			s.keep()
		}
		s.bandit.Report(k, s.now()-start, yield)
		s.steer()
		batches++
		mean += (float64(s.cost) - mean) / batches
	}
	return mean
}

// judge makes a trial of one kind, and says whether to keep it.
//
// Most moves are plainly bad before the gates, limits and trackers have their say.
// So it drops one that is further from being accepted than they have ever brought
// a move, and measures that on a sample.
func (s *search) judge(propose kind) (energy float64, accepted bool) {
	accepted = propose()
	if s.work, s.moves = s.work+20, s.moves+1; len(s.changed) == 0 {
		return 0, false
	}
	s.settleTables()
	early, allowance := s.energy(), s.allowance()
	if !accepted && early-s.lateGain > allowance && s.feasible() && s.moves%64 != 0 {
		return early, false
	}
	s.settle()
	if energy = s.energy(); early-energy > s.lateGain && s.feasible() {
		s.lateGain = early - energy
	}
	return energy, accepted || energy <= allowance
}

// steer keeps the walk on the border of what is allowed.
func (s *search) steer() {
	switch {
	case s.feasible():
		s.severity = max(s.severity*(1-severityStep), s.temperature)
	case s.severity < s.mostSeverity:
		s.severity *= 1 + severityStep
		fallthrough
	case len(s.broken.members) < batch/64:
		s.raiseBroken(rateStep)
	}
}
