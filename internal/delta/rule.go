package delta

import "slices"

// A rule is known by its number. Those of the counters come first, and are the counters' own.

// Rules returns one more than the highest number that a rule may have.
func (s *State) Rules() int { return len(s.counter) + len(s.pair) + len(s.tracker) }

// Broken returns the rules that the committed values break, in no order.
func (s *State) Broken() []int32 { return s.broken.Members }

// HasRules reports whether any assignment might break one.
func (s *State) HasRules() bool {
	return len(s.tracker) > 0 || slices.ContainsFunc(s.counter, func(c counter) bool { return c.rate > 0 }) ||
		slices.ContainsFunc(s.pair, func(p pair) bool { return p.hard })
}

// AppendScope appends the variables of a rule that is no counter.
func (s *State) AppendScope(scope []int, rule int32) []int {
	if i := int(rule) - len(s.counter); i < len(s.pair) {
		return append(scope, s.pair[i].x, s.pair[i].y)
	}
	return append(scope, s.tracker[int(rule)-len(s.counter)-len(s.pair)].scope...)
}

// Neighbours calls reach for the variables that a change of x to a concerns, apart from those that
// share only a counter of more than so many addends. It passes over the counters and trackers whose
// rules are marked, and marks the others.
func (s *State) Neighbours(x, a, longest int, marked []bool, reach func(y int)) {
	var l links
	if s.variables[x].links != nil {
		l = *s.variables[x].links
	}
	for _, shares := range [3][]Share{l.multiples, s.Shares(x, a), s.Shares(x, s.Values[x])} {
		for _, share := range shares {
			amounts, multiples := s.Addends(share.Counter)
			if marked[share.Counter] || len(amounts) > longest && !s.IsExclusive(share.Counter) {
				continue
			}
			marked[share.Counter] = true
			for _, amount := range amounts {
				reach(int(amount.Var))
			}
			for _, multiple := range multiples {
				reach(multiple.Var)
			}
		}
	}
	for _, slot := range l.slots {
		if rule := len(s.counter) + len(s.pair) + int(slot.tracker); !marked[rule] {
			marked[rule] = true
			for _, y := range s.tracker[slot.tracker].scope {
				reach(y)
			}
		}
	}
	for i := range l.arcs {
		reach(int(l.arcs[i].other))
	}
	for _, p := range l.projections {
		reach(p.Var)
	}
	for _, d := range l.feeds {
		reach(int(s.definition[d].output))
	}
}

// Raise adds so many times its first rate to the rate of a rule. There must be no trial.
//
// Give it multiples of a power of two, so that the sums of rates that variables keep do not drift.
func (s *State) Raise(rule int32, times float64) {
	switch p, t := int(rule)-len(s.counter), int(rule)-len(s.counter)-len(s.pair); {
	case p < 0:
		s.setRate(rule, s.counter[rule].rate+float32(times)*s.about[rule].unit)
	case t < 0:
		s.pair[p].rate += times
		s.addPair(&s.pair[p], 0, times)
	default:
		s.tracker[t].rate += times
	}
	s.Work += 4
}

func (s *State) setRate(counter int32, rate float32) {
	c := &s.counter[counter]
	if s.flip != nil {
		s.priceFlips(counter, 0, float64(rate)-float64(c.rate))
	}
	c.rate = rate
}

// ResetRates gives each rule its first rate again.
func (s *State) ResetRates() {
	for i := range s.counter {
		if s.counter[i].rate > s.about[i].unit {
			s.setRate(int32(i), s.about[i].unit)
		}
	}
	for i := range s.pair {
		if p := &s.pair[i]; p.rate != 1 {
			s.Raise(int32(len(s.counter)+i), 1-p.rate)
		}
	}
	for i := range s.tracker {
		s.tracker[i].rate = 1
	}
	s.Work += 2 * (len(s.counter) + len(s.pair) + len(s.tracker))
}
