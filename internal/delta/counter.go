package delta

import (
	"math"
	"slices"

	"github.com/softac-go/softac/internal/constraint"
)

// unbounded stands for no bound on a counter. No sum reaches it.
const unbounded = math.MaxInt64/2 - 1

// counters are those of a State. What a trial reads of each is apart from the rest.
type counters struct {
	counter []counter
	saved   []savedSum // what the trial has overwritten, in order

	about     []aboutCounter
	multiples []constraint.Multiple
	holders   []int32 // by counter: the exclusive or of the variables whose committed values claim it
}

// A counter bounds a sum.
type counter struct {
	sum    int64   // less the lower bound
	width  int64   // the upper bound less the lower
	weight int64   // the cost of a unit of violation; 0 if it is hard
	rate   float32 // the penalty of one; 0 if it is soft
	// Definition d reads the counter if this is -1-d. If it is 1+d, d cares only whether the sum is within its bounds.
	wakes int32
}

type aboutCounter struct {
	amounts      []Amount
	endMultiples int32   // its own start where those of the counter before it end
	constraint   int32   // of the model, or none
	unit         float32 // the first rate: one over a typical addend
	clause       bool    // whether each amount is a literal: 1 for "has", -1 for "has not"
	capacity     bool    // whether it is a rule that its addends can break only by adding too much
	exclusive    bool    // whether it is a capacity with room for any one addend, but no two
}

// An Amount is what a value adds to the counter that lists it. Sums with larger ones are tracked instead.
type Amount struct{ Var, Value, Adds int32 }

// A Share is what a value, or a step between values, adds to a counter.
type Share struct{ Counter, Adds int32 }

type savedSum struct {
	counter int32
	sum     int64
}

func (c *counter) miss() int64 { return c.missOf(c.sum) }

func (c *counter) missOf(sum int64) int64 { return max(-sum, sum-c.width, 0) }

func (v *variable) sharesOf(a int) []Share { return v.shares[v.starts[2*a+2]:v.starts[2*a+4]] }

// count adds shares to their counters so many times.
func (s *State) count(shares []Share, times int64) {
	cost, penalty, first := s.ExtraCost, s.ExtraPenalty, len(s.saved)
	s.saved = slices.Grow(s.saved, len(shares))[:first+len(shares)]
	saved, counters := s.saved[first:], s.counter
	for i, share := range shares {
		c := &counters[share.Counter]
		old := c.sum
		c.sum, saved[i] = old+times*int64(share.Adds), savedSum{share.Counter, old}
		more := c.miss() - c.missOf(old)
		cost, penalty = cost+more*c.weight, penalty+float64(more)*float64(c.rate)
		if c.wakes < 0 {
			s.wake(-1 - c.wakes)
		} else if c.wakes > 0 && more != 0 {
			s.wake(c.wakes - 1)
		}
	}
	s.ExtraCost, s.ExtraPenalty = cost, penalty
	s.Work += workOfShare * len(shares)
}

// Counters returns how many there are.
func (s *State) Counters() int { return len(s.counter) }

// Addends returns what a counter adds up. The amounts are in the order of their variables.
func (c *counters) Addends(counter int32) ([]Amount, []constraint.Multiple) {
	own, first := &c.about[counter], int32(0)
	if counter > 0 {
		first = c.about[counter-1].endMultiples
	}
	return own.amounts, c.multiples[first:own.endMultiples]
}

// Lack returns what a counter's sum must gain to be within its bounds. That is negative if it is too high.
func (s *State) Lack(counter int32) int64 {
	c := &s.counter[counter]
	return max(0, min(c.sum, c.width)) - c.sum
}

// IsRule reports whether a counter is hard.
func (s *State) IsRule(counter int32) bool { return s.counter[counter].rate > 0 }

// IsClause reports whether a counter only wants one of its literals to hold.
func (s *State) IsClause(counter int32) bool { return s.about[counter].clause }

// Shares returns those of a value.
func (s *State) Shares(x, a int) []Share {
	if v := &s.variables[x]; v.starts != nil {
		return v.sharesOf(a)
	}
	return nil
}

// AllShares returns those of all the values of x.
func (s *State) AllShares(x int) []Share { return s.variables[x].shares }
