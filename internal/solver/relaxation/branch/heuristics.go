package branch

import (
	"math"

	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/relaxation/program"
)

// The least parts of the effort. The last few steps to the optimum come from neighbourhoods,
// after many that fail, and each step lets the reduced costs prune more.
const neighboursPart, divesPart = 0.15, 0.03

// improve looks for solutions near that of a node, if it is time to. It leaves the
// domain as it was.
func (s *search) improve(n *node) {
	switch {
	case !s.solved || n.parent == nil:
	case s.depth == 0 && s.due(&s.neighbours, neighboursPart):
		s.searchNeighbourhood()
	case s.due(&s.dives, divesPart):
		s.dive()
		s.resume(n)
	}
}

// incumbent returns the decisive columns of the best solution, or nil.
func (s *search) incumbent() []int64 {
	if !s.host.Solved() {
		return nil
	}
	if best := s.host.Best(); !solver.Same(best, s.bestSeen) {
		s.best, s.bestSeen = s.program.Point(best), best
	}
	return s.best
}

// diveRules say how keen a dive is to round a candidate, and whether up. They take turns.
var diveRules = [...]func(s *search, c candidate) (keenness float64, up bool){
	// The greatest fraction goes up.
	func(_ *search, c candidate) (float64, bool) { return c.fraction, true },
	// The one that is nearest to the best solution goes there.
	func(s *search, c candidate) (float64, bool) {
		up := c.fraction > 0.5
		if best := s.incumbent(); best != nil {
			up = best[c.column] > c.floor
		}
		if up {
			return c.fraction, true
		}
		return 1 - c.fraction, false
	},
	// The one whose pseudo-costs differ most goes the cheaper way.
	func(_ *search, c candidate) (float64, bool) {
		ratio := math.Log((c.gains[0] + leastGain) / (c.gains[1] + leastGain))
		return math.Abs(ratio), ratio > 0
	},
}

// A dive may take twice the effort of all else so far, and at least leastDive.
const leastDive = 1 << 25

// dive takes one path of a block after another, or rounds one column, and takes the other
// side where that fails. It leaves the domain as it was.
func (s *search) dive() {
	rule := diveRules[s.dives.calls%len(diveRules)]
	defer s.charge(&s.dives)()
	defer s.domain.Undo(s.domain.Mark())
	descend := func(changes ...program.Change) bool {
		if !s.domain.Apply(changes...) {
			return false
		}
		_, alive := s.tighten()
		s.clamp()
		return alive && s.solved
	}
	deadline := s.effort + max(leastDive, 2*(s.effort-s.dives.effort))
	for s.going() && s.effort < deadline {
		if s.findCandidates(0, s.program.Decisive); len(s.candidates) == 0 {
			s.offerRounded()
			return
		}
		var side program.Change
		most := math.Inf(-1)
		for k, c := range s.candidates {
			if keenness, up := rule(s, c); keenness > most || k == 0 {
				side, most = s.side(c.column, c.floor, up), keenness
			}
		}
		mark := s.domain.Mark()
		if s.master != nil {
			if path := s.master.heaviest(); path != nil && descend(path...) {
				continue
			}
			s.domain.Undo(mark)
		}
		if !descend(side) {
			if s.domain.Undo(mark); !descend(s.opposite(side)) {
				return
			}
		}
	}
}

// searchNeighbourhood fixes columns on which the relaxation agrees with the best solution,
// or else that it leaves whole, and searches the rest for a while (Danna, Rothberg and
// Le Pape 2005; Berthold 2014).
func (s *search) searchNeighbourhood() {
	defer s.charge(&s.neighbours)()
	best := s.incumbent()
	if s.neighbours.calls%4 == 0 {
		best = nil
	}
	d := program.NewDomain(s.program)
	d.Propagate()
	for _, j := range s.random.Perm(s.program.Decisive) {
		if !s.spend(2 + d.Work) {
			return
		}
		d.Work = 0
		value := s.rounded(j)
		if math.Abs(s.x[j]-float64(value)) > integral || best != nil && best[j] != value || d.Fixed(j) {
			continue
		}
		if mark := d.Mark(); !d.Apply(program.Change{Column: int32(j), Lower: value, Upper: value}) {
			d.Undo(mark)
		}
	}
	s.session.solve(s.program.WithCuts(s.heldCuts()), d, scope{depth: 1, deadline: s.effort + max(1<<22, (s.effort-s.began)/8)})
}
