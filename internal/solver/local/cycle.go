package local

import (
	"math"
	"slices"
)

// A cooling has so many temperatures.
const stages = 32

// After them come a few more, down to where nothing moves.
const quenches = 6

// A schedule is a way to cool, and how well it did last.
type schedule struct {
	hot, cold float64
	hottest   float64 // as hot as most changes of cost
	frozen    float64 // a temperature well below every change of cost
	molten    float64 // the highest mean cost at any temperature so far
	strict    bool
	result    int64
}

func between(hot, cold float64, step, steps int) float64 {
	return hot * math.Pow(cold/hot, float64(step)/float64(steps))
}

// cool walks from the hottest temperature down, for about some effort.
func (s *search) cool(c *schedule, effort int64) {
	s.resetRates()
	s.strict, s.severity = c.strict, s.mostSeverity
	for i := range quenches { // from the top, which frees what a cooler start would leave as it was
		s.temperature = between(c.hottest, c.hot, i, quenches)
		s.walk(effort / stages / 4)
	}
	var costs [stages]float64
	for i := range stages {
		s.temperature = between(c.hot, c.cold, i, stages-1)
		if s.lateGain /= 2; i == stages/4 { // so that the result is not the one that it started from
			s.offer()
			s.bestCost = math.MaxInt64
		}
		costs[i] = s.walk(effort / stages)
	}
	for i := range quenches {
		s.temperature = between(c.cold, min(c.frozen, c.cold/2), i+1, quenches)
		s.walk(effort / stages / 2)
	}
	c.narrow(costs[:], float64(min(s.cost, s.bestCost)))
}

// narrow sets the next range from the mean cost at each temperature. It starts where
// most of the way down from molten to the least cost is behind, since a hotter walk
// is about random, and ends where nearly all of it is.
func (c *schedule) narrow(costs []float64, least float64) {
	c.molten = max(c.molten, slices.Max(costs))
	passes := func(part float64) float64 {
		above := 0
		for _, cost := range costs {
			if cost > least+part*(c.molten-least) {
				above++
			}
		}
		switch above {
		case 0:
			above = -stages / 8
		case stages:
			above += stages / 8
		}
		return between(c.hot, c.cold, above, stages-1)
	}
	hot, cold := passes(0.25), passes(0.003)
	c.cold = max(c.frozen, math.Sqrt(cold*c.cold))
	c.hot = min(max(math.Sqrt(hot*c.hot), 2*c.cold), c.hottest)
}

// firstCycle returns the effort of the shortest cooling.
func (s *search) firstCycle() int64 { return max(stages*batch*2, 8*int64(s.size)) }

// firstSchedule returns a wide range to cool over, from a sample of the moves.
func (s *search) firstSchedule() schedule {
	changes := []float64{1}
	for i := 0; i < 2000 && s.work < 16*spendEvery+s.size && !s.over(); i++ {
		x := s.anyVariable()
		s.set(x, s.anyValue(x))
		if s.settle(); s.extraCost != 0 {
			changes = append(changes, math.Abs(float64(s.extraCost)))
		}
		s.undo()
	}
	slices.Sort(changes)
	s.mostSeverity = 4 * changes[len(changes)-1]
	hot, cold := 2*changes[len(changes)*3/4], changes[len(changes)/50]/8
	return schedule{hot: hot, hottest: hot, cold: cold, frozen: changes[0] / 10, molten: math.Inf(-1)}
}

// annealRules cools with next to no regard for the cost.
func (s *search) annealRules(effort int64) {
	s.firstSchedule()
	s.mostSeverity *= 16
	s.cool(&schedule{hottest: s.mostSeverity / 2, hot: s.mostSeverity / 2, cold: s.mostSeverity / 16, frozen: s.mostSeverity / 32}, effort)
}

// cycles cools again and again, for ever longer. Where there are rules, it tries
// both walks that keep to them and walks that do not, and favours the better.
func (s *search) cycles() {
	schedules := []schedule{s.firstSchedule()}
	if s.hasRules() {
		schedules = append(schedules, schedules[0])
		schedules[0].strict = true
	}
	for effort, round := s.firstCycle(), 0; s.spend(); effort, round = min(effort+effort/2, 1<<40), round+1 {
		for i := range schedules {
			if i == 0 || effort < 1<<24 || round%4 == 0 {
				s.cycle(&schedules[i], effort)
				if schedules[i].result < schedules[0].result {
					schedules[0], schedules[i] = schedules[i], schedules[0]
				}
			}
		}
	}
}

// cycle cools once, improves the best solution on the way by those of the pool, and offers it.
func (s *search) cycle(c *schedule, effort int64) {
	if s.cool(c, effort); s.bestCost == math.MaxInt64 {
		s.repair(effort / 4)
	}
	if c.result = s.bestCost; s.bestCost == math.MaxInt64 || s.stopped {
		return
	}
	s.load(slices.Clone(s.best))
	for _, other := range s.host.Pool() {
		s.recombine(other)
	}
	s.offer()
}
