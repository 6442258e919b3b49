package delta

import "slices"

// longestFlipClause is the longest clause whose variables keep its price.
const longestFlipClause = 256

// A Price is what a change adds to the cost and to the penalty.
type Price struct {
	Cost    int64
	Penalty float64
}

// A Boolean decision that is in nothing but clauses and pairs keeps the price of its flip, so
// that trying one takes no trial.
type flips struct {
	isQuoted []bool // by variable: whether Quote has an answer
	// These are nil if no variable keeps such a price.
	flip   []Price // by variable
	priced []int64 // by counter: the sum that the prices rest on, or else unpriced or withdrawn
}

const unpriced, withdrawn = -unbounded, unbounded

// IsQuoted reports whether changes of x alone are priced without a trial. Such a variable must not
// be Unplaced if it has shares.
func (s *State) IsQuoted(x int) bool { return s.isQuoted[x] }

// Quote returns the price of giving such a variable another value. There must be no trial.
func (s *State) Quote(x, a int) (price Price) {
	v := &s.variables[x]
	if v.starts != nil {
		price = s.flip[x]
	}
	if v.links != nil {
		price.Cost += entry(v.costs, a) - entry(v.costs, s.Values[x])
		price.Penalty += entry(v.clashes, a) - entry(v.clashes, s.Values[x])
	}
	return price
}

// findFlips marks the quoted variables and their clauses, and prices the flips.
func (b builder) findFlips() {
	b.isQuoted = make([]bool, len(b.variables))
	var clauses []int32
	for _, x := range b.Decisions {
		v := &b.variables[x]
		b.watch.Count(10)
		if v.links != nil && len(v.loads)+len(v.multiples)+len(v.slots)+len(v.feeds)+len(v.projections) > 0 || v.starts != nil && v.size > 2 {
			continue
		}
		b.watch.Count(10 * len(v.shares))
		clauses = clauses[:0]
		for _, share := range v.shares {
			if amounts, _ := b.Addends(share.Counter); b.about[share.Counter].clause && b.counter[share.Counter].wakes == 0 && len(amounts) <= longestFlipClause {
				clauses = append(clauses, share.Counter)
			}
		}
		slices.Sort(clauses)
		b.isQuoted[x] = len(slices.Compact(clauses)) == len(v.shares)
		if b.isQuoted[x] {
			b.priceClauses(clauses)
		}
	}
}

func (b builder) priceClauses(clauses []int32) {
	if len(clauses) > 0 && b.flip == nil {
		b.flip, b.priced = make([]Price, len(b.variables)), slices.Repeat([]int64{unpriced}, len(b.counter))
	}
	for _, i := range clauses {
		if c := &b.counter[i]; b.priced[i] == unpriced {
			b.priced[i] = c.sum
			b.priceFlips(i, c.weight, float64(c.rate))
		}
	}
}

// priceFlips adds a clause's part in the prices, under the committed values. A flip
// mends it if it is broken, and breaks it if that variable alone holds it.
func (s *State) priceFlips(clause int32, weight int64, rate float64) {
	sum := s.priced[clause]
	if sum != -1 && sum != 0 {
		return
	}
	literals, _ := s.Addends(clause)
	s.Work += 4 + 2*len(literals)
	for _, l := range literals {
		f := &s.flip[l.Var]
		if sum == -1 {
			f.Cost, f.Penalty = f.Cost-weight, f.Penalty-rate
		} else if (s.Committed[l.Var] == int(l.Value)) == (l.Adds > 0) {
			f.Cost, f.Penalty = f.Cost+weight, f.Penalty+rate
			return
		}
	}
}

// withdrawFlips takes the clauses of the trial out of the prices, before its values are committed.
func (s *State) withdrawFlips() {
	if s.flip == nil {
		return
	}
	for _, saved := range s.saved {
		if i := saved.counter; s.priced[i] != unpriced && s.priced[i] != withdrawn {
			s.priceFlips(i, -s.counter[i].weight, -float64(s.counter[i].rate))
			s.priced[i] = withdrawn
		}
	}
}

// restoreFlips puts them back afterwards.
func (s *State) restoreFlips() {
	if s.flip == nil {
		return
	}
	for _, saved := range s.saved {
		if c, i := &s.counter[saved.counter], saved.counter; s.priced[i] == withdrawn {
			s.priced[i] = c.sum
			s.priceFlips(i, c.weight, float64(c.rate))
		}
	}
}
