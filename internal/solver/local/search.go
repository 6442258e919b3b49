package local

import (
	"fmt"
	"math"
	"slices"

	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/delta"
	"github.com/softac-go/softac/internal/delta/moves"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/solver"
)

const (
	spendEvery   = 1 << 15
	movesPerNode = 1 << 10
	// A change of the penalty below tolerance is an error of rounding.
	tolerance = 1e-6
	// Models of up to so many variables have each commit checked. The soak raises it.
	mostChecked = 0
)

// A search is a state, and all that steers it.
type search struct {
	*moves.Generator
	host  solver.Host
	judge Judge // nil if there is none, or it has yet to start

	clock   int64 // the effort spent
	moves   int   // those tried and not yet counted
	stopped bool

	size    int          // about the effort of evaluating an assignment
	checked *model.Model // if it is not nil, each commit is held to it
	floor   int64
	orders  []order
	walker
	record
	repairs
}

// newSearch returns nil if there is nothing to search, or the host says to stop.
// With relax, it leaves out the orders that only break a symmetry.
func newSearch(host solver.Host, m *model.Model, seed uint64, judge Judge, relax bool) (s *search) {
	halt.Run(host.Over, func(watch *halt.Watch) { s = setUp(host, m, seed, judge, relax, watch) })
	return s
}

func setUp(host solver.Host, m *model.Model, seed uint64, judge Judge, relax bool, watch *halt.Watch) *search {
	s, relaxed := &search{host: host, floor: m.Floor()}, m
	if relax {
		relaxed, s.orders = withoutOrders(m, watch)
	}
	newState := delta.NewClustered
	if judge != nil {
		newState = delta.New
	}
	state := newState(relaxed, relaxed.Definitions(watch).All(), host.Spend, watch)
	if state == nil || len(state.Decisions) == 0 {
		return nil
	}
	s.Generator = moves.New(state, m, seed, watch)
	if !s.ordersAreSymmetries(watch) {
		return setUp(host, m, seed, judge, false, watch)
	}
	if len(m.Sizes) <= mostChecked {
		s.checked = relaxed
	}
	for i := range m.Constraints {
		s.size += 20 + 10*len(m.Constraints[i].Scope)
	}
	s.record, s.repairs = newRecord(len(m.Sizes)), newRepairs(len(m.Sizes))
	watch.Look()
	s.chooseKinds()
	return s
}

// spend passes the work done on to the host, now and then. It returns false if
// the search must stop.
func (s *search) spend() bool {
	if s.Work >= spendEvery && !s.stopped {
		s.host.Count(s.moves/movesPerNode, 0, s.Work)
		s.clock, s.moves = s.clock+int64(s.Work), s.moves%movesPerNode
		s.offerIfDue()
		s.stopped, s.Work = !s.host.Spend(int(min(float64(s.Work)*s.Pace, math.MaxInt32))) || s.misled, 0
	}
	return !s.stopped
}

// over looks at the context, for a run of moves that spend must not come between.
func (s *search) over() bool {
	s.stopped = s.stopped || s.host.Over()
	return s.stopped
}

// left returns about the work that it can still do before the time limit.
func (s *search) left() int64 { return int64(float64(s.host.Left()) / s.Pace) }

// now returns the work so far. Within this package, all effort is counted in the steps of the State's Work.
func (s *search) now() int64 { return s.clock + int64(s.Work) }

// keep commits the settled trial, and notes the assignment if it is the best.
func (s *search) keep() {
	s.commit()
	if s.Cost < s.bestCost && s.Feasible() {
		s.save()
	}
}

func (s *search) commit() {
	s.Reveal()
	for _, x := range s.Changed {
		s.unsaved.Put(int(x), true)
	}
	if s.judge != nil {
		s.judge.Commit()
	} else {
		s.Commit()
	}
	if s.checked != nil {
		s.check()
	}
}

// check fails the run unless the state agrees with the model, evaluated afresh.
func (s *search) check() {
	if slices.Contains(s.Values, delta.Unplaced) {
		return
	}
	if want := s.checked.Total(s.Values); s.Feasible() != (want != model.Forbidden) || s.Feasible() && s.Cost != want {
		s.host.Fail(fmt.Errorf("local search has the cost %d and %d broken rules, but %v evaluates to %d", s.Cost, len(s.Broken()), s.Values, want))
	}
}

// move commits the change of one decision.
func (s *search) move(x, a int) {
	s.Set(x, a)
	s.Settle()
	s.commit()
}

// load moves to the values that an assignment gives the decisions. A negative one stands for no change.
func (s *search) load(values []int) {
	for _, x := range s.Decisions {
		if values[x] >= 0 && values[x] != s.Values[x] && !s.over() {
			s.move(int(x), values[x])
		}
	}
	s.Work += len(s.Decisions)
	s.keep()
}

// run searches until the host stops it.
func (s *search) run(judge Judge) {
	s.construct(s.host.Best())
	if s.stopped {
		return
	}
	if judge != nil {
		s.judge = judge
		judge.Start(s.State)
	}
	for effort := s.firstCycle(); s.bestCost == math.MaxInt64 && s.spend(); effort *= 2 {
		s.repair(4 * effort)
		if s.bestCost == math.MaxInt64 && s.host.Solved() {
			s.load(s.host.Best())
		}
		if s.bestCost == math.MaxInt64 {
			s.annealRules(effort)
		}
	}
	s.cycles()
	s.offer()
}
