package capacity

import (
	"slices"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/model"
)

const (
	// mostUnaries is how many of the constraints on a load variable count.
	mostUnaries = 16
	// mostListed is the most values on which a constraint is read value by value.
	mostListed = 1 << 12
)

// A bin has the costs that follow from one load.
type bin struct {
	span, reach constraint.Span
	weight      model.Cost          // of missing the span
	opening     model.Cost          // of any load but 0
	unaries     []*model.Constraint // on its load variable, whose index is the load less span.Low
}

// A point is a load that is allowed, and its cost.
type point struct{ load, cost int64 }

// takes reports whether the bin has room for another constraint on its variable, and can read it.
func (b *bin) takes(c *model.Constraint) bool {
	_, isStraight := straight(c)
	return len(b.unaries) < mostUnaries && (isStraight || c.Function.Sizes()[0] <= mostListed)
}

// straight returns a constraint on one variable as a sum, if that is on a multiple of the index.
func straight(c *model.Constraint) (*constraint.Bounded, bool) {
	f := c.Sum()
	return f, f != nil && len(f.Form.Parts) == 1 && len(f.Form.Parts[0].Entries) == 0 && f.Form.Parts[0].Factor != 0
}

// cost returns that of a load, less the floors of the unary constraints.
func (b *bin) cost(load int64) model.Cost {
	cost := constraint.Penalty(b.weight, max(b.span.Low, load)-min(b.span.High, load))
	if cost == model.Forbidden {
		return cost
	}
	if load != 0 {
		cost += b.opening
	}
	for _, c := range b.unaries {
		cost = arith.Add(cost, arith.Add(c.Function.Cost([]int{int(load - b.span.Low)}), -c.Floor()))
	}
	return cost
}

// points returns the allowed loads at which the cost may bend or jump, in order, with their
// neighbours. Between two of them the cost is linear, or else no load is allowed.
func (b *bin) points() (points []point) {
	var loads []int64
	around := func(load int64) {
		load = max(b.reach.Low, min(load, b.reach.High))
		for near := max(load-2, b.reach.Low); near <= min(load+2, b.reach.High); near++ {
			loads = append(loads, near)
		}
	}
	for _, load := range []int64{b.reach.Low, b.reach.High, b.span.Low, b.span.High, 0} {
		around(load)
	}
	for _, c := range b.unaries {
		f, isStraight := straight(c)
		for a := 0; !isStraight && a < c.Function.Sizes()[0]; a += 5 {
			around(b.span.Low + int64(a) + 2)
		}
		if isStraight {
			all := f.Form.Span(func(int) int { return f.Sizes()[0] })
			for _, end := range []int64{f.Span.Low, f.Span.High} {
				around(b.span.Low + (max(all.Low, min(end, all.High))-f.Form.Constant)/f.Form.Parts[0].Factor)
			}
		}
	}
	slices.Sort(loads)
	for _, load := range slices.Compact(loads) {
		if cost := b.cost(load); cost != model.Forbidden {
			points = append(points, point{load, cost})
		}
	}
	return points
}
