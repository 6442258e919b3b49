package local

import (
	"math"

	"github.com/softac-go/softac/internal/base/sparse"
)

// A record is the best solution of the present cycle.
type record struct {
	best     []int
	bestCost int64      // math.MaxInt64 if there is none
	unsaved  sparse.Set // the variables whose values may differ from best

	offered   bool  // whether the host has seen it
	offeredAt int64 // the effort at the last offer
	found     int   // the offers that were improvements
	misled    bool  // whether the host refused one, as a relaxed order was needed after all
	outgoing  []int
}

func newRecord(variables int) record {
	r := record{best: make([]int, variables), bestCost: math.MaxInt64, unsaved: sparse.NewSet(variables), offered: true}
	for x := range variables {
		r.unsaved.Put(x, true)
	}
	return r
}

func (s *search) save() {
	for _, x := range s.unsaved.Members {
		s.best[x] = s.Values[x]
	}
	s.Work += 2 * len(s.unsaved.Members)
	s.unsaved.Clear()
	s.bestCost, s.offered = s.Cost, s.judge != nil
}

// offerIfDue offers an improvement. As that has the model evaluated, it lets many
// times that effort pass between offers.
func (s *search) offerIfDue() {
	if !s.offered && s.bestCost < s.host.Cutoff() && (!s.host.Solved() || s.clock-s.offeredAt > 32*int64(s.size)) {
		s.offer()
	}
}

func (s *search) offer() {
	if s.offered {
		return
	}
	s.offered, s.offeredAt, s.Work = true, s.clock, s.Work+s.size
	s.outgoing = append(s.outgoing[:0], s.best...)
	s.restoreOrders(s.outgoing)
	if s.host.Offer(s.outgoing) {
		s.found++
	} else if len(s.orders) > 0 && s.bestCost < s.host.Cutoff() {
		s.misled = true
	}
}
