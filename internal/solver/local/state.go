package local

import (
	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/constraint"
)

// A state is a whole assignment, with what it costs and which hard constraints it
// breaks. A move is a trial of one or more changes, which is then committed or undone.
//
// Constraints take one of three forms: counters, pairs, and trackers for the rest.
// The hard ones are rules, numbered in that order.
type state struct {
	variables   []variable
	counters    []counter
	pairs       []pair
	tracked     []tracked
	definitions []definition
	between     []int32 // if the pairs are many: by two variables, 1 + the first arc of one to the other
	searched    []int32 // the variables that have a choice, and no definition

	flips     []flip // by variable
	values    []int  // with the changes of the trial
	committed []int
	cost      int64 // of the committed values, leaving out the rules that they break
	broken    set   // those rules
	work      int   // effort that is yet to be spent

	watch *halt.Watch // of the set-up

	trial
}

// A trial is the changes since the last commit.
type trial struct {
	extraCost    int64
	extraPenalty float64 // in violation, times the rate of each rule

	changed   []int32 // each variable once
	sums      []savedSum
	touched   []int32 // the trackers that have been told of a change
	unsettled []int32 // the definitions that may be out of step
	lookups   []int32 // those of them that are tables are here instead
}

type variable struct {
	isChanged  bool
	plain      bool  // whether it is in nothing but pairs
	flips      bool  // whether it keeps the price of its flip
	bare       bool  // whether it has nothing but shares
	definition int32 // or -1

	shares []share // of value a: those from starts[a] to starts[a+1]
	starts []int32 // nil if there is none
	size   int

	// What each value would cost in its unary terms and pairs, and the rates of the
	// pairs that it would break, were the other variables to keep their committed
	// values. Either is nil if it is always 0.
	costs   []int64
	clashes []float64
	arcs    []arc // by other variable

	multiples []share // for each step from one value to the next
	slots     []slot
	feeds     []int32 // the tables that define other variables by this one
	allowed   []int32 // the values that no unary term forbids; nil if that is all

	// Of its first all-different: the counter of each value, and 1 + the value of
	// each counter from firstSymbol on. Either may be nil.
	symbols, bySymbol []int32
	firstSymbol       int32
}

// A tracked is a term that is neither counters nor a pair.
type tracked struct {
	constraint.Tracker
	scope          []int
	rate           float64
	now, committed outcome
	touched, stale bool
}

type outcome struct{ cost, violation int64 }

// A slot is a position of a tracked term.
type slot struct{ term, position int32 }

// set changes a variable in the trial. Call settle before reading the result.
func (s *state) set(x, a int) {
	v, old := &s.variables[x], s.values[x]
	if a == old {
		return
	}
	s.work += 14
	if !v.bare && v.costs != nil {
		s.pricePairs(x, old, a)
	}
	if s.values[x] = a; !v.isChanged {
		v.isChanged, s.changed = true, append(s.changed, int32(x))
	}
	if v.starts != nil {
		s.count(v.sharesOf(old), -1)
		s.count(v.sharesOf(a), 1)
	}
	if v.bare {
		return
	}
	if len(v.multiples) > 0 {
		s.count(v.multiples, int64(a-old))
	}
	for _, slot := range v.slots {
		t := &s.tracked[slot.term]
		t.Set(int(slot.position), a)
		if t.stale = true; !t.touched {
			t.touched, s.touched = true, append(s.touched, slot.term)
		}
	}
	for _, i := range v.feeds {
		if d := &s.definitions[i]; !d.queued {
			d.queued, s.lookups = true, append(s.lookups, i)
		}
	}
}

// settleTables brings in step the variables that tables define.
func (s *state) settleTables() {
	for i := 0; i < len(s.lookups); i++ {
		d := &s.definitions[s.lookups[i]]
		d.queued = false
		s.set(d.variable, d.lookUp(s.values))
	}
	s.lookups, s.work = s.lookups[:0], s.work+6*len(s.lookups)
}

// settle brings all defined variables and the trackers in step with the trial.
func (s *state) settle() {
	s.settleTables()
	for i := 0; i < len(s.unsettled); i++ {
		d := &s.definitions[s.unsettled[i]]
		d.queued = false
		if s.set(d.variable, s.derive(d)); len(s.lookups) > 0 {
			s.settleTables()
		}
	}
	s.unsettled = s.unsettled[:0]
	for _, i := range s.touched {
		if t := &s.tracked[i]; t.stale {
			cost, violation := t.Value()
			s.extraCost += cost - t.now.cost
			s.extraPenalty += t.rate * float64(violation-t.now.violation)
			t.now, t.stale = outcome{cost, violation}, false
			s.work += 16 + len(t.scope)
		}
	}
}

// undo drops the trial.
func (s *state) undo() {
	for _, x := range s.changed {
		v, a := &s.variables[x], s.committed[x]
		if v.isChanged, s.values[x] = false, a; v.bare {
			continue
		}
		for _, slot := range v.slots {
			s.tracked[slot.term].Set(int(slot.position), a)
		}
	}
	for i := len(s.sums) - 1; i >= 0; i-- {
		s.counters[s.sums[i].counter].sum = s.sums[i].sum
	}
	for _, i := range s.touched {
		t := &s.tracked[i]
		t.now, t.touched, t.stale = t.committed, false, false
	}
	for _, list := range [2][]int32{s.unsettled, s.lookups} {
		for _, d := range list {
			s.definitions[d].queued = false
		}
	}
	s.unsettled, s.lookups = s.unsettled[:0], s.lookups[:0]
	s.clearTrial()
}

// commit keeps the trial, which must be settled.
func (s *state) commit() {
	s.cost += s.extraCost
	s.withdrawFlips()
	for _, x := range s.changed {
		if s.variables[x].isChanged = false; s.values[x] != s.committed[x] {
			s.commitPairs(int(x))
			s.committed[x] = s.values[x]
		}
	}
	s.restoreFlips()
	for _, saved := range s.sums {
		if c := &s.counters[saved.counter]; c.rate > 0 {
			s.broken.put(int(saved.counter), c.miss(c.sum) > 0)
		}
	}
	for _, i := range s.touched {
		t := &s.tracked[i]
		t.committed, t.touched = t.now, false
		s.broken.put(len(s.counters)+len(s.pairs)+int(i), t.now.violation > 0)
	}
	s.work += 10 + 2*len(s.sums)
	s.clearTrial()
}

func (s *state) clearTrial() {
	s.extraCost, s.extraPenalty = 0, 0
	s.changed, s.sums, s.touched = s.changed[:0], s.sums[:0], s.touched[:0]
}

func (s *state) feasible() bool { return len(s.broken.members) == 0 }

// A set holds small numbers, and lists them in no order.
type set struct {
	members []int32
	places  []int32 // by number: 1 + its index in members, or 0
}

func newSet(n int) set { return set{make([]int32, 0, n), make([]int32, n)} }

func (s *set) put(i int, member bool) {
	switch place := s.places[i]; {
	case member && place == 0:
		s.members = append(s.members, int32(i))
		s.places[i] = int32(len(s.members))
	case !member && place != 0:
		last := s.members[len(s.members)-1]
		s.members[place-1], s.places[last] = last, place
		s.places[i], s.members = 0, s.members[:len(s.members)-1]
	}
}
