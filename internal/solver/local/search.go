package local

import (
	"math"
	"math/bits"
	"math/rand/v2"

	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/solver"
)

const (
	spendEvery   = 1 << 16
	movesPerNode = 1 << 10
	// A change of the penalty below tolerance is an error of rounding.
	tolerance = 1e-9
	// prohibitive is an energy that is never accepted.
	prohibitive = 1e30
)

// A search is a state, and all that steers it.
type search struct {
	*state
	host   solver.Host
	source rand.PCG
	random *rand.Rand

	clock   int64 // the effort spent
	moves   int   // those tried and not yet counted
	stopped bool

	// The energy of an assignment is its cost plus severity times its penalty.
	severity    float64
	temperature float64
	// A strict walk that is at a solution never leaves the solutions.
	strict       bool
	mostSeverity float64
	lateGain     float64 // see judge

	size   int // about the effort of evaluating an assignment
	orders []order
	rows   []row
	tours  []tour
	kinds  []kind
	bandit solver.Bandit
	gates  []int32 // the counters of the gates on searched variables of many values
	record
	repairs
	rewriter
	scratch []int32
}

// newSearch returns nil if there is nothing to search, or the host says to stop.
// With relax, it leaves out the orders that only break a symmetry.
func newSearch(host solver.Host, m *model.Model, seed uint64, relax bool) (s *search) {
	halt.Run(host.Over, func(watch *halt.Watch) { s = setUp(host, m, seed, relax, watch) })
	return s
}

func setUp(host solver.Host, m *model.Model, seed uint64, relax bool, watch *halt.Watch) *search {
	s := &search{host: host, severity: 1}
	s.source.Seed(seed, 3)
	s.random = rand.New(&s.source)
	relaxed := m
	if relax {
		relaxed, s.orders = withoutOrders(m, watch)
	}
	s.state = newState(relaxed, host.Spend, watch)
	if s.state == nil || len(s.searched) == 0 {
		return nil
	}
	if !s.ordersAreSymmetries() {
		return setUp(host, m, seed, false, watch)
	}
	for i := range m.Constraints {
		s.size += 20 + 10*len(m.Constraints[i].Scope)
	}
	s.record, s.repairs = newRecord(len(s.variables)), newRepairs(len(s.variables))
	watch.Look()
	s.findRows(m)
	s.findTours(m)
	s.chooseKinds()
	return s
}

// spend passes the work done on to the host, now and then. It returns false if
// the search must stop.
func (s *search) spend() bool {
	if s.work >= spendEvery && !s.stopped {
		s.host.Count(s.moves/movesPerNode, 0, s.work)
		s.clock, s.moves = s.clock+int64(s.work), s.moves%movesPerNode
		s.offerIfDue()
		s.stopped, s.work = !s.host.Spend(s.work) || s.misled, 0
	}
	return !s.stopped
}

// over looks at the context, for a run of moves that spend must not come between.
func (s *search) over() bool {
	s.stopped = s.stopped || s.host.Over()
	return s.stopped
}

// now returns the effort so far.
func (s *search) now() int64 { return s.clock + int64(s.work) }

// below returns a random number from 0 to n-1.
func (s *search) below(n int) int {
	high, _ := bits.Mul64(s.source.Uint64(), uint64(n))
	return int(high)
}

func (s *search) anyVariable() int { return int(s.searched[s.below(len(s.searched))]) }

// Among more values than this, half of the changes are to one that is near.
const manyValues = 64

// anyValue returns a value that x may have, and if it can another than it has.
func (s *search) anyValue(x int) int {
	v, a := &s.variables[x], s.values[x]
	switch {
	case v.allowed != nil:
		return int(v.allowed[s.below(len(v.allowed))])
	case v.size == 2:
		return 1 - a
	case v.size > manyValues && s.below(2) == 0:
		reach := 1 << s.below(bits.Len(uint(v.size))-1)
		return max(0, min(a+s.below(2*reach+1)-reach, v.size-1))
	}
	b := s.below(v.size - 1)
	if b >= a {
		b++
	}
	return min(b, v.size-1)
}

// energy returns what the settled trial adds to the energy.
func (s *search) energy() float64 { return s.energyOf(s.extraCost, s.extraPenalty) }

func (s *search) energyOf(cost int64, penalty float64) float64 {
	if s.strict && penalty > tolerance && s.feasible() {
		return prohibitive
	}
	return float64(cost) + s.severity*penalty
}

// accepts reports whether an energy is within an allowance, and seldom needs to draw one.
func (s *search) accepts(energy float64) bool {
	return energy <= 0 || energy < 16*s.temperature && energy < s.allowance()
}

// allowance draws the most energy that a move may add, by the Metropolis rule.
func (s *search) allowance() float64 { return s.temperature * s.random.ExpFloat64() }

// keep commits the trial, and notes the assignment if it is the best.
func (s *search) keep() {
	for _, x := range s.changed {
		s.unsaved.put(int(x), true)
	}
	if s.commit(); s.cost < s.bestCost && s.feasible() {
		s.save()
	}
}

// load moves to the values that an assignment gives the searched variables. A
// negative one stands for no change.
func (s *search) load(values []int) {
	for _, x := range s.searched {
		if values[x] >= 0 && values[x] != s.values[x] && !s.over() {
			s.set(int(x), values[x])
			s.settle()
			s.keep()
		}
	}
	s.work += len(s.searched)
}

// run searches until the host stops it.
func (s *search) run() {
	if start := s.host.Best(); start != nil {
		s.load(start)
	} else {
		s.construct()
	}
	for effort := s.firstCycle(); s.bestCost == math.MaxInt64 && s.spend(); effort *= 2 {
		if s.repair(4 * effort); s.bestCost == math.MaxInt64 && s.host.Solved() {
			s.load(s.host.Best())
		}
		if s.bestCost == math.MaxInt64 {
			s.annealRules(effort)
		}
	}
	s.cycles()
	s.offer()
}
