package local

import (
	"math"
	"slices"

	"github.com/softac-go/softac/internal/constraint"
)

// unbounded stands for no bound on a counter. No sum reaches it.
const unbounded = math.MaxInt64/2 - 1

// A counter bounds a sum. Clauses, counts and each value of an all-different are counters.
type counter struct {
	sum, lower, upper int64
	weight            int64   // the cost of a unit of violation; 0 if it is hard
	rate              float64 // the penalty of one; 0 if it is soft
	definition        int32   // the one that follows it, or -1
	holder            int32   // the amount that was last found to count; only a guess
	gate              bool    // whether that cares only if it is broken
	pricesFlips       bool    // whether some variable keeps its part in the price of a flip
	*addends
}

// addends are what a counter adds up.
type addends struct {
	amounts   []amount
	multiples []constraint.Multiple
	priced    int64   // the sum that the prices of flips rest on
	unit      float64 // the first rate: one over a typical addend
	clause    bool    // whether each amount is a literal: 1 for "has", -1 for "has not"
}

// An amount is a constraint.Amount in less space. Sums with larger ones are tracked instead.
type amount struct{ x, a, adds int32 }

func amountOf(x, a int, adds int64) amount { return amount{int32(x), int32(a), int32(adds)} }

// A share is what a value, or a step between values, adds to a counter.
type share struct {
	counter int32
	amount  int32
}

type savedSum struct {
	counter int32
	sum     int64
}

func (c *counter) miss(sum int64) int64 { return max(c.lower-sum, sum-c.upper, 0) }

func (s *state) counts(a amount) bool { return s.values[a.x] == int(a.a) }

func (v *variable) sharesOf(a int) []share { return v.shares[v.starts[a]:v.starts[a+1]] }

// count adds shares to their counters so many times.
func (s *state) count(shares []share, times int64) {
	cost, penalty, first := s.extraCost, s.extraPenalty, len(s.sums)
	s.sums = slices.Grow(s.sums, len(shares))[:first+len(shares)]
	saved := s.sums[first:]
	for i, share := range shares {
		c := &s.counters[share.counter]
		old := c.sum
		c.sum, saved[i] = old+times*int64(share.amount), savedSum{share.counter, old}
		more := c.miss(c.sum) - c.miss(old)
		cost, penalty = cost+more*c.weight, penalty+float64(more)*c.rate
		if c.definition >= 0 && (more != 0 || !c.gate) {
			s.unsettle(c.definition)
		}
	}
	s.extraCost, s.extraPenalty, s.work = cost, penalty, s.work+6*len(shares)
}
