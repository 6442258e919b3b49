package capacity

import (
	"cmp"
	"math/big"
	"math/bits"
	"slices"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/model"
)

// A spread is the relaxation in which items can be cut up.
type spread struct {
	first    point     // the totals when each bin has its least load
	segments []segment // of the lower convex hull of each bin's costs
	unit     int64     // every cost is a multiple of it
}

// A segment adds some load, which is positive, at some cost.
type segment point

func between(p, q point) segment { return segment{q.load - p.load, q.cost - p.cost} }

// bySlope compares exactly.
func bySlope(s, t segment) int {
	if s.cost < 0 != (t.cost < 0) {
		return cmp.Compare(s.cost, t.cost)
	}
	if s.cost < 0 {
		return bySlope(segment{t.load, -t.cost}, segment{s.load, -s.cost})
	}
	high, low := bits.Mul64(uint64(s.cost), uint64(t.load))
	otherHigh, otherLow := bits.Mul64(uint64(t.cost), uint64(s.load))
	return cmp.Or(cmp.Compare(high, otherHigh), cmp.Compare(low, otherLow))
}

// add adds a bin by its points, of which it has at least one.
func (s *spread) add(points []point) {
	var hull []point
	for _, p := range points {
		s.unit = arith.GCD(s.unit, max(p.cost, -p.cost))
		for n := len(hull); n > 1 && bySlope(between(hull[n-2], hull[n-1]), between(hull[n-1], p)) >= 0; n-- {
			hull = hull[:n-1]
		}
		hull = append(hull, p)
	}
	s.first = point{s.first.load + hull[0].load, s.first.cost + hull[0].cost}
	for i, p := range hull[1:] {
		s.segments = append(s.segments, between(hull[i], p))
	}
}

// least returns a lower bound on the cost of loads whose sum is within a span.
func (s *spread) least(total constraint.Span, watch *halt.Watch) model.Cost {
	if s.first.load > total.High {
		return model.Forbidden
	}
	slices.SortFunc(s.segments, func(a, b segment) int {
		watch.Count(4)
		return bySlope(a, b)
	})
	at := s.first
	for _, next := range s.segments {
		wanted := total.Low - at.load
		if next.cost < 0 {
			wanted = total.High - at.load
		}
		if wanted < next.load {
			return s.rounded(at.cost + next.part(max(wanted, 0)))
		}
		at = point{at.load + next.load, at.cost + next.cost}
	}
	if at.load < total.Low {
		return model.Forbidden
	}
	return at.cost
}

// part returns the cost of some of a segment's load, rounded up.
func (s segment) part(load int64) int64 {
	saving := new(big.Int).Mul(big.NewInt(-s.cost), big.NewInt(load))
	return -saving.Div(saving, big.NewInt(s.load)).Int64() // Div rounds down
}

// rounded returns the least multiple of the unit that is no less than a cost.
func (s *spread) rounded(cost int64) int64 {
	unit := max(s.unit, 1)
	return unit * arith.CeilDiv(cost, unit)
}
