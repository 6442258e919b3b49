package rows

import (
	"slices"

	"github.com/softac-go/softac/internal/model"
)

// A record is the best solution of a search. The host evaluates a whole assignment, so it is not told of each.
type record struct {
	values  []int
	cost    int64
	pending bool  // whether the host has yet to hear of it
	due     int64 // the effort from which it may
}

func newRecord(values []int) record {
	return record{values: slices.Clone(values), cost: model.Forbidden}
}

// value returns the cost of the plan with the rest, or Forbidden.
func (s *search) value() int64 {
	if s.violation > 0 || !s.rest.Feasible() {
		return model.Forbidden
	}
	return s.cost + s.rest.Cost
}

// keep makes the plan the record if it is better, and offers the record if that is due.
func (s *search) keep() {
	if r := &s.record; s.value() < r.cost {
		for _, x := range s.changed.Members {
			r.values[x] = s.values[x]
		}
		s.changed.Clear()
		r.cost, r.pending = s.value(), true
	}
	if s.clock.spent >= s.record.due {
		s.offer()
	}
}

// offer tells the host of the record, if that is news. Doing so takes about one part in offerDivisor of the effort.
func (s *search) offer() {
	const offerDivisor = 32
	r := &s.record
	if !r.pending {
		return
	}
	if s.clock.Offer(r.values) {
		s.found++
	}
	s.clock.pending += s.evaluation
	r.pending, r.due = false, s.clock.spent+offerDivisor*int64(s.evaluation)
}
