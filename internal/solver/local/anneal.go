package local

import (
	"math"
	"slices"

	"github.com/softac-go/softac/internal/delta"
	"github.com/softac-go/softac/internal/delta/moves"
	"github.com/softac-go/softac/internal/solver"
)

const (
	// Moves of one kind are tried in batches of about this effort. The rules are
	// looked at after each.
	batch = 1 << 13
	// After each batch the severity changes by severityStep of itself, and each
	// broken rule gains rateStep of its first rate.
	severityStep, rateStep = 0.01, 1.0 / 256
	// prohibitive is an energy that is never accepted.
	prohibitive = 1e30
)

// A walker has the settings of a random walk by the Metropolis rule. The energy of an assignment
// is its cost plus the severity times its penalty.
type walker struct {
	temperature  float64
	severity     float64
	mostSeverity float64
	typicalGain  float64 // more than most moves change the cost by
	manner       manner
	tolerated    int     // the rules that may be broken before the severity rises
	ceiling      int64   // the most that a squeezing walk may cost
	lateGain     float64 // see try
	accepted     bool    // whether a kind of move has found already that its trial is to be kept

	kinds  []moves.Kind
	bandit solver.Bandit
}

// A manner is how a walk treats the rules.
type manner uint8

const (
	// A priced walk may break them, at a severity that keeps it near the solutions.
	priced manner = iota
	// A strict walk that is at a solution never leaves the solutions.
	strict
	// A squeezing walk heeds only the penalty, and stays under a ceiling on the cost.
	squeezing
)

// focusing has, for each manner, how many of four batches start their moves at a broken rule.
var focusing = [...]int{priced: 1, strict: 2, squeezing: 2}

func (s *search) chooseKinds() {
	s.kinds = slices.Clone(s.Kinds)
	if slices.ContainsFunc(s.Decisions, func(x int32) bool { return s.IsQuoted(int(x)) }) {
		s.kinds[0].Propose = s.quotedChange
	}
	s.bandit = solver.NewBandit(len(s.kinds), batch)
}

// quotedChange gives one variable another value. Where that can be priced without a
// trial, it goes on until it has one that is accepted.
func (s *search) quotedChange() {
	for range 64 {
		x := s.First()
		a := s.AnyValue(x)
		if !s.IsQuoted(x) || s.judge != nil {
			s.Set(x, a)
			return
		}
		s.Work += 14
		s.moves++
		if energy := s.energyOf(s.Quote(x, a)); energy <= 0 || energy < 16*s.temperature && energy < s.allowance() {
			s.Set(x, a)
			s.accepted = true
			return
		}
	}
}

// energy returns what the trial adds to the energy.
func (s *search) energy() float64 {
	return s.energyOf(delta.Price{Cost: s.ExtraCost, Penalty: s.ExtraPenalty})
}

func (s *search) energyOf(p delta.Price) float64 {
	switch {
	case s.manner == strict && p.Penalty > tolerance && s.Feasible(), s.manner == squeezing && s.Cost+p.Cost > s.ceiling:
		return prohibitive
	case s.manner == squeezing:
		return s.severity * p.Penalty
	}
	return float64(p.Cost) + s.severity*p.Penalty
}

// allowance draws the most energy that a move may add.
func (s *search) allowance() float64 { return s.temperature * s.Random.ExpFloat64() }

// walk tries moves at the present temperature for some effort, and returns the mean cost.
func (s *search) walk(effort int64) (mean float64) {
	batches := 0.0
	for end := s.now() + effort; s.now() < end && s.spend(); {
		k, start, yield := s.bandit.Next(), s.now(), 0.0
		s.aim()
		for s.now()-start < batch {
			s.Work += 20
			s.moves++
			s.kinds[k].Propose()
			if len(s.Changed) == 0 {
				continue
			}
			if energy, accepted := s.try(); accepted {
				yield += min(math.Abs(energy)/s.temperature, 4)
				s.keep()
			} else {
				s.Undo()
			}
		}
		s.bandit.Report(k, s.now()-start, yield)
		s.steer()
		batches++
		mean += (float64(s.Cost) - mean) / batches
	}
	return mean
}

// aim says where the moves of a batch start, and how much strain is too much to be worth a trial.
func (s *search) aim() {
	s.Focus, s.MostStrain = s.Focus[:0], (s.typicalGain+4*s.temperature)/s.severity
	switch {
	case s.Feasible() && s.manner == strict:
		s.MostStrain = 0
	case len(s.Broken()) <= s.tolerated:
	case s.Below(4) < focusing[s.manner]:
		s.FocusOn(s.anyBroken())
		s.MostStrain = math.Inf(1) // since a move may relieve as much
	case s.manner == squeezing:
		s.MostStrain = 0
	}
}

// try settles a trial, and says whether to keep it.
//
// Most moves are plainly bad before the gates, limits and trackers have their say.
// So it drops one that is further from being accepted than they have ever brought
// a move, and measures that on a sample.
func (s *search) try() (energy float64, accepted bool) {
	early, allowance := s.energy(), s.allowance()
	accepted, s.accepted = s.accepted, false
	if !accepted && early-s.lateGain > allowance && s.Feasible() && s.moves%64 != 0 && (s.judge == nil || early == prohibitive) {
		return early, false
	}
	s.Settle()
	energy = s.energy()
	if early-energy > s.lateGain && s.Feasible() {
		s.lateGain = early - energy
	}
	if s.judge != nil {
		return energy, energy < prohibitive && s.judge.Accepts(allowance-s.severity*s.ExtraPenalty)
	}
	return energy, accepted || energy <= allowance
}

// steer keeps the walk on the border of what is allowed.
func (s *search) steer() {
	if len(s.Broken()) <= s.tolerated {
		s.severity = max(s.severity*(1-severityStep), s.temperature)
		return
	}
	rising := s.severity < s.mostSeverity
	if rising {
		s.severity *= 1 + severityStep
	}
	if rising || len(s.Broken()) < batch/64 {
		for _, rule := range s.Broken() {
			s.Raise(rule, rateStep)
		}
	}
}
