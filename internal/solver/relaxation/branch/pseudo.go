package branch

import (
	"cmp"
	"math"
	"slices"

	"github.com/softac-go/softac/internal/solver/relaxation/program"
	"github.com/softac-go/softac/internal/solver/relaxation/simplex"
)

const (
	// reliable is the number of samples from which a pseudo-cost is trusted. One is
	// enough while trials take too much of the effort.
	reliable = 3
	// lookahead is the number of trials in a row that may fail to find a better column.
	lookahead   = 6
	trialPivots = 40
	leastGain   = 1e-4
)

// pseudoCosts are the mean rise of the relaxation for each unit that a split moves a
// column, down and up (Achterberg, Koch and Martin 2005).
type pseudoCosts struct {
	columns [][2]mean
	all     [2]mean
}

type mean struct{ sum, count float64 }

func newPseudoCosts(columns int) pseudoCosts {
	return pseudoCosts{columns: make([][2]mean, columns), all: [2]mean{{1, 1}, {1, 1}}}
}

// record takes the gain of a split that moved a column from a value.
func (p *pseudoCosts) record(split program.Change, up bool, from, gain float64) {
	direction, distance := 0, from-float64(split.Upper)
	if up {
		direction, distance = 1, float64(split.Lower)-from
	}
	if distance > integral {
		for _, m := range [...]*mean{&p.columns[split.Column][direction], &p.all[direction]} {
			m.sum, m.count = m.sum+max(gain, 0)/distance, m.count+1
		}
	}
}

func (p *pseudoCosts) of(j int32, direction int) float64 {
	m := p.columns[j][direction]
	if m.count == 0 {
		m = p.all[direction]
	}
	return m.sum / m.count
}

// A candidate is a column whose value lies between floor and the next integer.
type candidate struct {
	column   int32
	floor    int64
	fraction float64
	gains    [2]float64 // down and up
}

func (c candidate) score() float64 { return max(c.gains[0], leastGain) * max(c.gains[1], leastGain) }

// findCandidates lists the fractional columns of a range.
func (s *search) findCandidates(from, end int) {
	s.candidates = s.candidates[:0]
	for j := int32(from); j < int32(end); j++ {
		floor := int64(s.x[j])
		if f := s.x[j] - float64(floor); f > integral && f < 1-integral && floor >= s.domain.Lower[j] && floor < s.domain.Upper[j] {
			s.candidates = append(s.candidates, candidate{j, floor, f, [2]float64{f * s.pseudo.of(j, 0), (1 - f) * s.pseudo.of(j, 1)}})
		}
	}
	s.domain.Work += 2*(end-from) + 20*len(s.candidates)
}

// choose returns the side to take first of the best split. If it may try the candidates
// whose pseudo-costs are unsure, it can find that the other side is closed: then that
// side is forced.
func (s *search) choose(mayTry bool) (split program.Change, forced bool) {
	slices.SortFunc(s.candidates, func(a, b candidate) int {
		return cmp.Or(cmp.Compare(b.score(), a.score()), cmp.Compare(a.column, b.column))
	})
	best, failures, saved := -1, 0, false
	enough := float64(reliable)
	if !s.within(&s.trials, 0.3) {
		enough = 1
	}
	defer s.charge(&s.trials)()
	for k := 0; k < len(s.candidates) && failures < lookahead && !s.stopped; k++ {
		c := &s.candidates[k]
		if samples := s.pseudo.columns[c.column]; mayTry && min(samples[0].count, samples[1].count) < enough {
			if !saved {
				s.lp.Save()
				saved = true
			}
			for direction := range c.gains {
				side := s.side(c.column, c.floor, direction == 1)
				gain, open := s.try(side)
				if !open {
					return s.opposite(side), true
				}
				c.gains[direction] = gain
				s.pseudo.record(side, direction == 1, s.x[c.column], gain)
			}
		}
		if failures++; best < 0 || c.score() > s.candidates[best].score() {
			best, failures = k, 0
		}
	}
	c := s.candidates[max(best, 0)]
	return s.side(c.column, c.floor, s.goesUp(c)), false
}

// goesUp reports whether the upper side of a split is the one to take first.
func (s *search) goesUp(c candidate) bool { return c.fraction > 0.3 }

// try returns about what one side of a split gains, or false if it has no wanted point.
func (s *search) try(side program.Change) (gain float64, open bool) {
	mark, limit := s.domain.Mark(), s.limit()
	defer s.domain.Undo(mark)
	if !s.domain.Apply(side) {
		return 0, false
	}
	defer s.lp.Restore()
	for _, c := range s.domain.Since(mark) {
		s.pass(int(c.Column))
	}
	if s.master != nil {
		s.master.synchronise()
	}
	gap := s.units(limit) + margin - s.value
	switch s.lp.Solve(s.value+gap, trialPivots) {
	case simplex.Stopped:
		return 0, true
	case simplex.Infeasible:
		return math.Min(gap, 2*max(1, s.lp.Objective()-s.value)), s.master != nil || !s.refutes(s.lp.Ray())
	case simplex.Exceeded:
		return gap, s.master != nil || s.certify(s.lp.Duals()) <= limit
	}
	return s.lp.Objective() - s.value, true
}
