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
	// From cycles of this effort on, it asks for more of the effort while they find the best solutions.
	longCycle = 1 << 26
	// That multiplies its least share by up to mostProspects.
	mostProspects = 128
)

// firstCycle returns the effort of the shortest cooling.
func (s *search) firstCycle() int64 { return max(stages*batch*2, 8*int64(s.size)) }

// annealRules cools with next to no regard for the cost.
func (s *search) annealRules(effort int64) {
	s.firstSchedule()
	s.mostSeverity *= 16
	s.cool(&schedule{hottest: s.mostSeverity / 2, hot: s.mostSeverity / 2, cold: s.mostSeverity / 16, frozen: s.mostSeverity / 32}, effort, false)
}

// cycles cools again and again, for ever longer. Where there are rules, it tries
// both walks that keep to them and walks that do not, and favours the better.
func (s *search) cycles() {
	schedules := []schedule{s.firstSchedule()}
	if s.HasRules() {
		schedules = append(schedules, schedules[0])
		schedules[0].strict = true
	}
	s.descend(&schedules[0])
	prospects := 1.0
	for effort := s.firstCycle(); s.spend(); effort = min(int64(growth*float64(effort)), 1<<40) {
		found := s.found
		if left := s.host.Left(); left/lastCycle < effort {
			effort = max(left, s.firstCycle())
			s.cycle(&schedules[0], effort, true)
			continue
		}
		for i := range schedules {
			if i == 0 || effort < max(1<<28, 4*s.firstCycle()) {
				s.cycle(&schedules[i], effort, false)
				if schedules[i].result < schedules[0].result {
					schedules[0], schedules[i] = schedules[i], schedules[0]
				}
			}
		}
		if effort >= longCycle && s.found > found && s.isGapWide() {
			prospects = min(8*prospects, mostProspects)
		} else {
			prospects = max(prospects/2, 1)
		}
		s.host.SetProspects(prospects)
	}
}

// isGapWide reports whether the bound has more than a tenth of its way to go, so that no proof is in sight.
func (s *search) isGapWide() bool {
	return s.host.Cutoff()-s.host.Bound() > (s.host.Cutoff()-s.floor)/10
}

// descend improves the first solution, for as long as that is easy.
func (s *search) descend(c *schedule) {
	s.strict, s.severity, s.temperature = true, s.mostSeverity, c.frozen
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
