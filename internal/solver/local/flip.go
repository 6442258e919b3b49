package local

import "slices"

// longestFlipClause is the longest clause whose variables keep its price.
const longestFlipClause = 256

// A Boolean variable that is in nothing but clauses and pairs keeps the price of
// its flip, so that trying one takes no trial.
type flip struct {
	cost    int64
	penalty float64
}

// findFlips marks those variables and their clauses, and prices the flips.
func (s *state) findFlips() {
	s.flips = make([]flip, len(s.variables))
	for _, x := range s.searched {
		v, last := &s.variables[x], make([]int32, 0, 16)
		s.watch.Count(10 + 10*len(v.shares))
		v.flips = v.size == 2 && !v.plain && len(v.multiples)+len(v.slots)+len(v.feeds) == 0
		for _, share := range v.shares {
			c := &s.counters[share.counter]
			v.flips, last = v.flips && c.clause && c.definition < 0 && len(c.amounts) <= longestFlipClause, append(last, share.counter)
		}
		if slices.Sort(last); len(slices.Compact(last)) < len(v.shares) {
			v.flips = false
		}
		for _, share := range v.shares {
			c := &s.counters[share.counter]
			c.pricesFlips = c.pricesFlips || v.flips
		}
	}
	for i := range s.counters {
		if c := &s.counters[i]; c.pricesFlips {
			c.priced = c.sum
			s.priceFlips(c, c.weight, c.rate)
		}
	}
}

// priceFlips adds a clause's part in the prices, under the committed values. A flip
// mends it if it is broken, and breaks it if that variable alone holds it.
func (s *state) priceFlips(c *counter, weight int64, rate float64) {
	switch c.priced - c.lower {
	case -1:
		for _, l := range c.amounts {
			f := &s.flips[l.x]
			f.cost, f.penalty = f.cost-weight, f.penalty-rate
		}
	case 0:
		for _, l := range c.amounts {
			if (s.committed[l.x] == int(l.a)) == (l.adds > 0) {
				f := &s.flips[l.x]
				f.cost, f.penalty = f.cost+weight, f.penalty+rate
				break
			}
		}
	default:
		return
	}
	s.work += 4 + 2*len(c.amounts)
}

// withdrawFlips takes the clauses of the trial out of the prices, before its values are committed.
func (s *state) withdrawFlips() {
	for _, saved := range s.sums {
		if c := &s.counters[saved.counter]; c.pricesFlips && c.priced != unbounded {
			s.priceFlips(c, -c.weight, -c.rate)
			c.priced = unbounded
		}
	}
}

// restoreFlips puts them back afterwards.
func (s *state) restoreFlips() {
	for _, saved := range s.sums {
		if c := &s.counters[saved.counter]; c.pricesFlips && c.priced == unbounded {
			c.priced = c.sum
			s.priceFlips(c, c.weight, c.rate)
		}
	}
}
