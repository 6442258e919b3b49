package local

import "slices"

// Each rule has a rate, by which its violation counts towards the penalty. The
// rates of the rules that stay broken rise, until mending them is worth more than
// what that breaks. Rates are multiples of a power of two, so that sums of them in
// a variable's clashes do not drift.

// raise adds so many times its first rate to the rate of a rule.
func (s *state) raise(rule int, times float64) {
	switch p, t := rule-len(s.counters), rule-len(s.counters)-len(s.pairs); {
	case p < 0:
		c := &s.counters[rule]
		if c.rate += times * c.unit; c.pricesFlips {
			s.priceFlips(c, 0, times*c.unit)
		}
	case t < 0:
		s.pairs[p].rate += times
		s.addPair(&s.pairs[p], 0, times)
	default:
		s.tracked[t].rate += times
	}
	s.work += 4
}

// raiseBroken raises every rule that is broken.
func (s *state) raiseBroken(times float64) {
	for _, rule := range s.broken.members {
		s.raise(int(rule), times)
	}
}

// resetRates gives each rule its first rate again.
func (s *state) resetRates() {
	for i := range s.counters {
		if c := &s.counters[i]; c.rate > c.unit {
			s.raise(i, 1-c.rate/c.unit)
		}
	}
	for i := range s.pairs {
		if p := &s.pairs[i]; p.rate != 1 {
			s.raise(len(s.counters)+i, 1-p.rate)
		}
	}
	for i := range s.tracked {
		s.tracked[i].rate = 1
	}
	s.work += 2 * (len(s.counters) + len(s.pairs) + len(s.tracked))
}

func (s *state) hasRules() bool {
	return len(s.tracked) > 0 || slices.ContainsFunc(s.counters, func(c counter) bool { return c.rate > 0 }) ||
		slices.ContainsFunc(s.pairs, func(p pair) bool { return p.hard })
}
