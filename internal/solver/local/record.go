package local

import "math"

// A record is the best solution of the present cycle.
type record struct {
	best     []int
	bestCost int64 // math.MaxInt64 if there is none
	unsaved  set   // the variables whose values may differ from best

	offered   bool  // whether the host has seen it
	offeredAt int64 // the effort at the last offer
	found     int   // the offers that were improvements
	misled    bool  // whether the host refused one, as a relaxed order was needed after all
	outgoing  []int
}

func newRecord(variables int) record {
	r := record{best: make([]int, variables), bestCost: math.MaxInt64, unsaved: newSet(variables), offered: true}
	for x := range variables {
		r.unsaved.put(x, true)
	}
	return r
}

func (s *search) save() {
	for _, x := range s.unsaved.members {
		s.best[x], s.unsaved.places[x] = s.values[x], 0
	}
	s.work += len(s.unsaved.members)
	s.unsaved.members, s.bestCost, s.offered = s.unsaved.members[:0], s.cost, false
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
	s.offered, s.offeredAt, s.work = true, s.clock, s.work+s.size
	s.outgoing = append(s.outgoing[:0], s.best...)
	if s.restoreOrders(s.outgoing); s.host.Offer(s.outgoing) {
		s.found++
	} else if len(s.orders) > 0 && s.bestCost < s.host.Cutoff() {
		s.misled = true
	}
}
