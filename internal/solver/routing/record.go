package routing

import (
	"math"

	"github.com/softac-go/softac/internal/base/sparse"
	"github.com/softac-go/softac/internal/solver/routing/instance"
)

// A record is the best solution so far. It is kept up in time for the routes that change, and
// written out as an assignment only when it is offered.
type record struct {
	cost   int64
	routes [][]int32  // by vehicle
	stale  sparse.Set // the vehicles whose routes the plan has changed since
	values []int      // of the variables, though those of the routes may be out of date

	foundAt   int64 // the effort by which it was found
	offered   int64 // the cost when it was last offered
	nextOffer int64 // the effort from which it may be offered again
	improved  int   // the offers that were better than all others
}

func newRecord(in *instance.Instance) record {
	return record{cost: math.MaxInt64, offered: math.MaxInt64, routes: make([][]int32, in.Vehicles), stale: sparse.NewSet(in.Vehicles), values: make([]int, len(in.Rest.Sizes))}
}

// commit keeps the plan's trial.
func (s *search) commit() {
	for _, v := range s.touched {
		s.best.stale.Put(int(v), true)
	}
	s.plan.commit()
}

// keep commits the trials of the plan and of the rules, and records the result if it is the best solution so far.
func (s *search) keep() {
	s.commit()
	b, cost := &s.best, s.cost
	if r := s.rules; r != nil {
		r.Settle()
		r.Commit()
		cost += r.Cost
		if !r.Feasible() {
			return
		}
	}
	if s.isSolution() {
		s.lowest = min(s.lowest, cost)
	}
	if cost < b.cost && s.isSolution() {
		b.cost, b.foundAt = cost, s.spent
		for len(b.stale.Members) > 0 {
			v := b.stale.Members[0]
			b.routes[v] = append(b.routes[v][:0], s.routes[v].nodes...)
			b.stale.Put(int(v), false)
		}
		if s.rules != nil {
			s.work += copy(b.values, s.rules.Committed) / 2
		}
	}
	if s.spent >= b.nextOffer {
		s.offer()
	}
}

// offer gives the host the best solution, if that is news. Offers take a small part of the effort.
func (s *search) offer() {
	const patience = 16
	b := &s.best
	if b.cost >= b.offered {
		return
	}
	set := func(x, a int) { b.values[x] = a }
	for stop := range int32(s.Stops) {
		s.WriteIdle(set, stop)
	}
	for _, nodes := range b.routes {
		s.WriteRoute(set, nodes)
	}
	if s.host.Offer(b.values[:s.ModelVariables]) {
		b.improved++
	}
	s.work += s.offerEffort
	b.offered, b.nextOffer = b.cost, s.spent+patience*int64(s.offerEffort)
}
