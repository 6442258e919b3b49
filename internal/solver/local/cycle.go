package local

import (
	"math"
	"slices"
)

const (
	// Each cycle is so many times as long as the last.
	growth = 2.5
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

// cycles improves a solution in rounds that grow longer. Where there are rules, it tries both walks
// that keep to them and walks that do not, and goes on with the better.
func (s *search) cycles() {
	schedules := []schedule{s.firstSchedule()}
	if s.HasRules() {
		schedules = append(schedules, schedules[0])
		schedules[0].manner = strict
	}
	s.descend(&schedules[0])
	canSqueeze := s.host.Solved() && s.HasRules() && s.HasGates() && s.judge == nil
	squeezes, fitted, claim := canSqueeze, false, prospects{factor: 1}
	for effort := s.firstCycle(); s.spend(); effort = max(s.firstCycle(), min(int64(growth*float64(effort)), 1<<40)) {
		before, early := s.host.Cutoff(), effort < longCycle
		if squeezes {
			s.squeeze(effort)
		}
		squeezed := s.host.Cutoff()
		if left := s.left(); !fitted && left/lastCycle < effort {
			s.cycle(&schedules[0], max(left, effort), true)
			fitted, effort = true, max(left, effort)/4 // for any time that is left over
			continue
		}
		for i := range schedules {
			if i == 0 || effort < 8*longCycle {
				s.cycle(&schedules[i], effort, false)
				if schedules[i].result < schedules[0].result {
					schedules[0], schedules[i] = schedules[i], schedules[0]
				}
			}
		}
		squeezes = canSqueeze && (early || squeezes && before-squeezed >= squeezed-s.host.Cutoff())
		if !early {
			s.host.SetProspects(claim.next(schedules[0].result, before, s.host.Bound(), s.floor))
		}
	}
}

// descend improves the first solution, for as long as that is easy.
func (s *search) descend(c *schedule) {
	s.manner, s.severity, s.temperature = strict, s.mostSeverity, c.frozen
	for first, before := s.Cost, int64(math.MaxInt64); s.spend() && before-s.Cost > (first-s.Cost)/32; {
		before = s.Cost
		s.walk(s.firstCycle() / stages)
	}
	s.offer()
}

// cycle cools once, improves the best solution on the way by those of the pool, and offers it.
func (s *search) cycle(c *schedule, effort int64, last bool) {
	s.cool(c, effort, last)
	if s.bestCost == math.MaxInt64 {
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
