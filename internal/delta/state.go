package delta

import (
	"github.com/softac-go/softac/internal/base/sparse"
	"github.com/softac-go/softac/wcsp"
)

// Unplaced is the value of a decision that is taken out for now. It then adds nothing to its
// counters and pairs. Other constraints, which must see some value, see its first.
const Unplaced = wcsp.Unassigned

// A State is an assignment, with what it costs and which rules it breaks. It serves one
// goroutine. Its exported fields are there to be read, but for Work.
type State struct {
	Values    []int   // with the changes of the trial
	Committed []int   // without them
	Decisions []int32 // the variables that have a choice, and are not derived
	Cost      int64   // of the committed values, leaving out the rules that they break
	// Work counts steps, for the caller to pass on and reset. Each is about Pace units of effort.
	Work int
	Pace float64

	// What the trial adds. Both are complete only after Settle.
	ExtraCost    int64
	ExtraPenalty float64
	// Changed has each variable that the trial has set, once. It may have its old value again.
	Changed []int32

	variables []variable
	isChanged []bool
	symbols   []symbols  // by variable; nil if none has any
	broken    sparse.Set // the rules: counters, then pairs, then trackers
	counters
	bins
	pairs
	trackers
	definitions
	clusters
	flips
}

// A variable has what every change reads, in one line of the cache.
type variable struct {
	// The shares of value a start at starts[2a+2] with its claims, and its other ones at starts[2a+3].
	// Both are nil if no value has any.
	shares     []Share
	starts     []int32
	size       int32
	definition int32 // or none
	*links           // nil if it has nothing but shares
}

// none stands for no index.
const none = -1

// links are the other ways in which a variable counts.
type links struct {
	// What each value would cost in its unary tables and pairs, and the rates of the pairs that
	// it would break, were the other variables to keep their committed values. Either is nil
	// if it is always 0.
	costs   []int64
	clashes []float64
	arcs    []arc // by other variable

	projections []Projection
	loads       []load
	claimLoads  int     // how many of those are claims, which come first
	multiples   []Share // for each step from one value to the next
	slots       []slot
	feeds       []int32 // the definitions that look it up together with other variables
	allowed     []int32 // the values that no unary table forbids; nil if that is all
}

// Size returns the number of values of x.
func (s *State) Size(x int) int { return int(s.variables[x].size) }

// Allowed returns the values of x that no table on it alone forbids, or nil if that is all.
func (s *State) Allowed(x int) []int32 {
	if v := &s.variables[x]; v.links != nil {
		return v.allowed
	}
	return nil
}

// Set gives a decision a value in the trial.
func (s *State) Set(x, a int) {
	old := s.Values[x]
	if a == old {
		return
	}
	s.Work += workOfSet
	v := &s.variables[x]
	if v.links != nil && v.costs != nil {
		s.pricePairs(x, old, a)
	}
	s.Values[x] = a
	if !s.isChanged[x] {
		s.isChanged[x], s.Changed = true, append(s.Changed, int32(x))
	}
	if v.starts != nil {
		if shares := v.sharesOf(old); len(shares) > 0 {
			s.count(shares, -1)
		}
		if shares := v.sharesOf(a); len(shares) > 0 {
			s.count(shares, 1)
		}
	}
	if v.links != nil {
		s.follow(v.links, old, a)
	}
}

// follow passes a change of value along a variable's links.
func (s *State) follow(l *links, old, a int) {
	for i := range l.projections {
		p := &l.projections[i]
		s.Set(p.Var, p.Of(a))
	}
	if l.loads != nil {
		s.count(s.sharesIn(l.loads, old), -1)
		s.count(s.sharesIn(l.loads, a), 1)
		s.Work += 3 * len(l.loads)
	}
	if len(l.multiples) > 0 {
		s.count(l.multiples, int64(max(a, 0)-max(old, 0)))
	}
	for _, slot := range l.slots {
		s.track(slot, max(a, 0))
	}
	for _, d := range l.feeds {
		s.wake(d)
	}
}

// Settle brings the derived variables and the trackers in step with the trial. More changes may follow.
func (s *State) Settle() {
	s.settleDefinitions()
	s.settleTrackers()
}

// Undo drops the trial, settled or not.
func (s *State) Undo() {
	if len(s.touched) > 0 {
		s.undoTrackers()
	}
	for _, x := range s.Changed {
		s.Values[x], s.isChanged[x] = s.Committed[x], false
	}
	for i := len(s.saved) - 1; i >= 0; i-- {
		s.counter[s.saved[i].counter].sum = s.saved[i].sum
	}
	s.undoClusters()
	for _, d := range s.awake {
		s.definition[d].awake = false
	}
	s.awake = s.awake[:0]
	s.clearTrial()
}

// Commit keeps the trial, which must be settled.
func (s *State) Commit() {
	s.Reveal()
	s.Cost += s.ExtraCost
	s.withdrawFlips()
	for _, x := range s.Changed {
		s.isChanged[x] = false
		if s.Values[x] != s.Committed[x] {
			s.commitPairs(int(x))
			s.commitClaims(int(x))
			s.Committed[x] = s.Values[x]
		}
	}
	s.restoreFlips()
	for _, saved := range s.saved {
		if c := &s.counter[saved.counter]; c.rate > 0 {
			s.broken.Put(int(saved.counter), c.miss() > 0)
		}
	}
	s.commitTrackers()
	s.Work += 10 + 4*len(s.Changed) + 2*len(s.saved)
	s.clearTrial()
}

func (s *State) clearTrial() {
	s.ExtraCost, s.ExtraPenalty = 0, 0
	s.Changed, s.saved, s.touched, s.flipped = s.Changed[:0], s.saved[:0], s.touched[:0], s.flipped[:0]
}

// Move sets one decision, and commits the trial.
func (s *State) Move(x, a int) {
	s.Set(x, a)
	s.Settle()
	s.Commit()
}

// Feasible reports whether the committed values break no rule.
func (s *State) Feasible() bool { return len(s.broken.Members) == 0 }

// The Work of what takes most of the time.
const workOfSet, workOfShare, workOfDefinition = 8, 3, 6
