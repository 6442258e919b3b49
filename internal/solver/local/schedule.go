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
	// A priced walk has less leeway at each of the first so many, and then none.
	lawless = stages * 0.7
	// Mobility is measured on so many decisions.
	sampled = 256
	// A walk forgets where it was if it has this part of the most mobility.
	forgetful = 0.8
	// Of the way down from the molten cost to the least, so much is ahead at the start of a
	// cooling, and so little at its end.
	startDepth, endDepth = 0.2, 0.003
)

// A schedule is a range of temperatures to cool over, and how well that did last.
type schedule struct {
	hot, cold float64
	hottest   float64 // as hot as most changes of cost
	frozen    float64 // well below every change of cost
	molten    reading // the highest at any temperature so far
	settled   bool    // whether the last cooling found hot to be about right
	manner    manner
	leeway    float64 // the rules that a priced walk may break at the start
	result    int64
}

// A reading is what a walk at one temperature shows.
type reading struct {
	temperature float64
	cost        float64 // the mean
	mobility    float64 // the part of the decisions that end with another value than they began with
}

// between returns a step of a geometric series.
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
	s.typicalGain = hot
	return schedule{hot: hot, hottest: hot, cold: cold, frozen: changes[0] / 10, molten: reading{cost: math.Inf(-1)}}
}

// temperatures returns those of the stages. Until the range is settled, each decade of it gets as many. Then
// most are evenly spaced in their square roots, since more of the cost is decided near the hot end.
func (c *schedule) temperatures() []float64 {
	geometric := stages
	if c.settled {
		geometric = stages / 4
	}
	list := make([]float64, 0, stages)
	for i := range geometric {
		list = append(list, between(c.hot, c.cold, i, geometric-1))
	}
	for i := range stages - geometric {
		root := math.Sqrt(c.cold) + (math.Sqrt(c.hot)-math.Sqrt(c.cold))*float64(i+1)/float64(stages-geometric+1)
		list = append(list, root*root)
	}
	slices.Sort(list)
	slices.Reverse(list)
	return list
}

// cool walks from the hottest temperature down, for about some effort. The last cooling fits
// its pace to the effort that is left.
func (s *search) cool(c *schedule, effort int64, last bool) {
	const spare = stages / 4 // for the quenches, and in case the time runs out sooner than the effort
	if last {
		effort = min(effort, max(s.left(), s.firstCycle()))
	}
	each := effort / (stages + spare)
	s.ResetRates()
	s.manner, s.severity = c.manner, s.mostSeverity
	for i := range quenches { // from the top, which frees what a cooler start would leave as it was
		s.temperature = between(c.hottest, c.hot, i, quenches)
		s.walk(each / 8)
	}
	readings := make([]reading, stages)
	for i, temperature := range c.temperatures() {
		s.temperature, s.lateGain = temperature, s.lateGain/2
		s.tolerated = int(c.leeway * max(0, 1-float64(i)/lawless))
		if i == stages/4 { // so that the result is not the one that it started from
			s.offer()
			s.bestCost = math.MaxInt64
		}
		if last {
			each = max(s.left()/int64(stages-i+spare), s.firstCycle()/stages)
		}
		readings[i] = s.read(each)
	}
	for i := range quenches {
		s.temperature = between(c.cold, min(c.frozen, c.cold/2), i+1, quenches)
		s.walk(each / 4)
	}
	c.narrow(readings, float64(min(s.Cost, s.bestCost)), float64(s.host.Bound()))
}

// read walks for some effort.
func (s *search) read(effort int64) reading {
	var before [sampled]int
	n := min(sampled, len(s.Decisions))
	sample := func(k int) int { return s.Values[s.Decisions[k*(len(s.Decisions)/n)]] }
	for k := range n {
		before[k] = sample(k)
	}
	r := reading{temperature: s.temperature, cost: s.walk(effort)}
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
		c.molten.cost, c.molten.mobility = max(c.molten.cost, r.cost), max(c.molten.mobility, r.mobility)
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
			return between(c.hot, c.cold, -1, 8)
		case stages:
			return between(c.hot, c.cold, 9, 8)
		}
		return readings[hotter].temperature
	}
	depth, gap := c.molten.cost-least, least-bound
	hot := passes(func(r reading) bool {
		return r.mobility > forgetful*c.molten.mobility && r.cost > least+min(startDepth*depth, gap)
	})
	cold := passes(func(r reading) bool { return r.cost > least+max(endDepth*min(depth, gap), 0.5) })
	c.settled = hot > c.hot/4
	c.cold = max(c.frozen, math.Sqrt(cold*c.cold))
	c.hot = min(max(math.Sqrt(hot*c.hot), 2*c.cold), c.hottest)
}
