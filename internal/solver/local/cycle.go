package local

import (
	"math"
	"slices"
)

const (
	// Each cycle is so many times as long as the last.
	growth = 2.5
	// That stops at this effort for each decision. Beyond it, luck sets results apart more than length does.
	longestCycle = 1 << 22
	// A cycle takes all the effort that is left, if that is less than lastCycle times its own.
	lastCycle = 8
	// The results of cycles below this effort say little about the longer ones.
	longCycle = 1 << 23
)

// firstCycle returns the effort of the shortest cooling.
func (s *search) firstCycle() int64 { return max(stages*batch*2, 8*int64(s.size)) }

// annealRules cools with next to no regard for the cost.
func (s *search) annealRules(effort int64) {
	s.firstSchedule()
	s.mostSeverity *= 16
	s.cool(&schedule{hottest: s.mostSeverity / 2, hot: s.mostSeverity / 2, cold: s.mostSeverity / 16, frozen: s.mostSeverity / 32}, effort, false)
}

// cycles improves a solution in rounds that grow longer.
func (s *search) cycles() {
	r := rounds{search: s, priced: s.firstSchedule(), claim: prospects{factor: 1}}
	r.strict, r.favourite = r.priced, &r.priced
	r.strict.manner = strict
	decisions := float64(len(s.Decisions))
	r.priced.leeway = min(decisions/10, 3*math.Sqrt(decisions))
	s.descend(r.priced.frozen)
	r.canSqueeze = s.host.Solved() && s.HasRules() && s.HasGates() && s.judge == nil
	r.squeezes = r.canSqueeze
	fitted := false
	for effort := s.firstCycle(); s.spend(); effort = max(s.firstCycle(), int64(min(growth*float64(effort), longestCycle*decisions))) {
		if fitted || s.left()/lastCycle >= effort {
			r.round(effort)
			continue
		}
		if r.squeezes {
			s.squeeze(effort)
		}
		effort = max(s.left(), effort)
		s.cycle(r.favourite, effort, true)
		fitted, effort = true, effort/4 // for any time that is left over
	}
}

// rounds remember which ways to improve a solution have paid.
type rounds struct {
	*search
	priced, strict       schedule
	favourite            *schedule
	canSqueeze, squeezes bool
	claim                prospects
}

// round squeezes for as long as that gains as much as annealing, and then cools under the favourite schedule.
func (r *rounds) round(effort int64) {
	before, early := r.host.Cutoff(), effort < longCycle
	if r.squeezes {
		r.squeeze(effort)
	}
	squeezed := r.host.Cutoff()
	r.cycle(r.favourite, effort, false)
	if r.HasRules() && (effort < 8*longCycle || r.favourite.result == math.MaxInt64) {
		r.compare(effort)
	}
	r.squeezes = r.canSqueeze && (early || r.squeezes && before-squeezed >= squeezed-r.host.Cutoff())
	if !early {
		r.host.SetProspects(r.claim.next(r.favourite.result, before, r.host.Bound(), r.floor))
	}
}

// compare cools under the other schedule too, and chooses the favourite. Short cycles mislead, so the one that
// is likelier to win a long cycle stays unless it is clearly worse. Among many decisions that is the priced
// walk. Among few it is the strict one, whose compound moves then reach every solution soon enough.
func (r *rounds) compare(effort int64) {
	const margin, fewDecisions = 0.1, 64 // the first is a part of the gap
	if r.favourite == &r.priced {
		r.cycle(&r.strict, effort, false)
	} else {
		r.cycle(&r.priced, effort, false)
	}
	likelier, other := &r.priced, &r.strict
	if len(r.Decisions) <= fewDecisions {
		likelier, other = other, likelier
	}
	r.favourite = likelier
	if float64(likelier.result)-float64(other.result) > margin*(float64(other.result)-float64(r.host.Bound())) {
		r.favourite = other
	}
}

// descend improves the first solution, for as long as that is easy.
func (s *search) descend(temperature float64) {
	s.manner, s.severity, s.temperature = strict, s.mostSeverity, temperature
	for first, gains := s.Cost, true; gains && s.spend(); {
		before := s.Cost
		s.walk(s.firstCycle() / stages)
		gains = before-s.Cost > max(0, first-s.Cost)/32
	}
	s.offer()
}

// cycle cools once, improves the best solution on the way by those of the pool, and offers it.
func (s *search) cycle(c *schedule, effort int64, last bool) {
	s.cool(c, effort, last)
	if s.bestCost == math.MaxInt64 {
		c.leeway /= 4 // since it has not found its way back
		s.repair(effort / 4)
	}
	c.result = s.bestCost
	switch {
	case s.stopped:
	case s.host.Solved() && (s.judge != nil || s.bestCost == math.MaxInt64):
		s.load(s.host.Best())
	case s.bestCost < math.MaxInt64:
		s.load(slices.Clone(s.best))
		for _, other := range s.host.Pool() {
			s.recombine(other)
		}
		s.offer()
	}
}
