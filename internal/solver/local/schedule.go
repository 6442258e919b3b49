package local

import (
	"math"
	"slices"
)

const (
	// A cooling has so many temperatures.
	stages = 32
	// Before them come a few short ones from the hottest, and after them a few down to where nothing moves.
	quenches = 6
	// Mobility is measured on so many decisions.
	sampled = 256
)

// A schedule is a range of temperatures to cool over, and how well that did last.
type schedule struct {
	hot, cold float64
	hottest   float64 // as hot as most changes of cost
	frozen    float64 // well below every change of cost
	molten    reading // the highest at any temperature so far
	strict    bool
	result    int64
}

// A reading is what a walk at one temperature shows.
type reading struct {
	cost     float64 // the mean
	mobility float64 // the part of the decisions that end with another value than they began with
}

func between(hot, cold float64, step, steps int) float64 {
	return hot * math.Pow(cold/hot, float64(step)/float64(steps))
}

// firstSchedule returns a wide range to cool over, from a sample of the moves.
func (s *search) firstSchedule() schedule {
	changes := []float64{1}
	for i := 0; i < 2000 && s.Work < 16*spendEvery+s.size && !s.over(); i++ {
		x := s.AnyDecision()
		s.Set(x, s.AnyValue(x))
		s.Settle()
		if s.ExtraCost != 0 {
			changes = append(changes, math.Abs(float64(s.ExtraCost)))
		}
		s.Undo()
	}
	slices.Sort(changes)
	s.mostSeverity = 4 * changes[len(changes)-1]
	hot, cold := 2*changes[len(changes)*3/4], changes[len(changes)/50]/8
	return schedule{hot: hot, hottest: hot, cold: cold, frozen: changes[0] / 10, molten: reading{cost: math.Inf(-1)}}
}

// cool walks from the hottest temperature down, for about some effort. The last cooling fits
// its pace to the effort that is left.
func (s *search) cool(c *schedule, effort int64, last bool) {
	const spare = stages / 4 // for the quenches, and in case the time runs out sooner than the effort
	each := effort / (stages + spare)
	s.ResetRates()
	s.strict, s.severity = c.strict, s.mostSeverity
	for i := range quenches { // from the top, which frees what a cooler start would leave as it was
		s.temperature = between(c.hottest, c.hot, i, quenches)
		s.walk(each / 4)
	}
	var readings [stages]reading
	for i := range stages {
		s.temperature, s.lateGain = between(c.hot, c.cold, i, stages-1), s.lateGain/2
		if i == stages/4 { // so that the result is not the one that it started from
			s.offer()
			s.bestCost = math.MaxInt64
		}
		if last {
			each = max(s.host.Left()/int64(stages-i+spare), batch)
		}
		readings[i] = s.read(each)
	}
	for i := range quenches {
		s.temperature = between(c.cold, min(c.frozen, c.cold/2), i+1, quenches)
		s.walk(each / 3)
	}
	c.narrow(readings[:], float64(min(s.Cost, s.bestCost)), float64(s.host.Bound()))
}

// read walks for some effort.
func (s *search) read(effort int64) (r reading) {
	var before [sampled]int
	n := min(sampled, len(s.Decisions))
	sample := func(k int) int { return s.Values[s.Decisions[k*(len(s.Decisions)/n)]] }
	for k := range n {
		before[k] = sample(k)
	}
	r.cost = s.walk(effort)
	for k := range n {
		if sample(k) != before[k] {
			r.mobility += 1 / float64(n)
		}
	}
	return r
}

// narrow sets the next range from the readings of a cooling, the least cost that it reached, and a
// bound. It starts where the walk still forgets where it was, since a hotter one would add nothing.
// It ends where the walk is about as low as it gets.
func (c *schedule) narrow(readings []reading, least, bound float64) {
	for _, r := range readings {
		c.molten = reading{max(c.molten.cost, r.cost), max(c.molten.mobility, r.mobility)}
	}
	passes := func(isHotter func(reading) bool) float64 {
		hotter := 0
		for _, r := range readings {
			if isHotter(r) {
				hotter++
			}
		}
		switch hotter {
		case 0:
			hotter = -stages / 8
		case stages:
			hotter += stages / 8
		}
		return between(c.hot, c.cold, hotter, stages-1)
	}
	depth := c.molten.cost - least
	hot := passes(func(r reading) bool {
		return r.mobility > forgetful*c.molten.mobility && r.cost > least+startDepth*depth
	})
	cold := passes(func(r reading) bool { return r.cost > least+max(endDepth*min(depth, least-bound), 0.5) })
	c.cold = max(c.frozen, math.Sqrt(cold*c.cold))
	c.hot = min(max(math.Sqrt(hot*c.hot), 2*c.cold), c.hottest)
}

const (
	// A walk forgets where it was if it has this part of the most mobility.
	forgetful = 0.8
	// Of the way down from the molten cost to the least, so much must be ahead at the start of a
	// cooling, and so little is at its end.
	startDepth, endDepth = 0.02, 0.003
)
