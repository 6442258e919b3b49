package encode

import (
	"math"
	"slices"

	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/wcsp"
)

// mostBands is the most stretches of equal cost in a table that is taken as comparisons.
const mostBands = 6

// comparison adds a table on x and y whose cost depends only on x-y, if that has a simple
// shape: a few stretches of equal cost, after a slope at either end is taken off.
func (e *encoder) comparison(scope, sizes []int, costs []int64) bool {
	e.s.Spend(2 * len(costs))
	shift := sizes[1] - 1 // the cost of a difference d is at d+shift
	byGap := make([]int64, sizes[0]+shift)
	for a := range sizes[0] {
		for b, c := range costs[a*sizes[1]:][:sizes[1]] {
			if a == 0 || b == 0 {
				byGap[a-b+shift] = c
			} else if byGap[a-b+shift] != c {
				return false
			}
		}
	}
	rightFrom, rightSlope := flatten(byGap)
	slices.Reverse(byGap)
	leftFrom, leftSlope := flatten(byGap)
	slices.Reverse(byGap)
	bands := slices.Collect(runs(byGap, func(a, b int64) bool { return a == b }))
	if len(bands) > mostBands {
		return false
	}
	x, y := scope[0], scope[1]
	outside := func(weight, lower, upper int64) {
		e.Sum(weight, constraint.Sum{Multiples: []constraint.Multiple{{Var: x, Factor: 1}, {Var: y, Factor: -1}}, Lower: lower, Upper: upper})
	}
	if rightSlope > 0 {
		outside(rightSlope, math.MinInt64, int64(rightFrom-shift))
	}
	if leftSlope > 0 {
		outside(leftSlope, int64(sizes[0]-1-leftFrom), math.MaxInt64)
	}
	least := slices.Min(byGap)
	e.Constant(least)
	first := int64(-shift)
	for i, band := range bands {
		last := first + int64(len(band)) - 1
		switch cost := band[0]; {
		case cost == least:
		case cost == wcsp.Forbidden && i == 0:
			outside(cost, last+1, math.MaxInt64)
		case cost == wcsp.Forbidden && i == len(bands)-1:
			outside(cost, math.MinInt64, first-1)
		case cost == wcsp.Forbidden:
			e.Disjoint(x, 1-first, y, last+1)
		default:
			avoided := constraint.Is(e.NewVar(2), 0)
			e.Clause(cost-least, avoided)
			e.Disjoint(x, 1-first, y, last+1, avoided)
		}
		first = last + 1
	}
	return true
}

// flatten levels the steady rise that the finite costs end with, if there is one. It returns
// the place from which they rose, and by how much at each step.
func flatten(costs []int64) (from int, slope int64) {
	last := len(costs) - 1
	for last > 0 && costs[last] == wcsp.Forbidden {
		last--
	}
	if last == 0 || costs[last-1] >= costs[last] {
		return 0, 0
	}
	from, slope = last-1, costs[last]-costs[last-1]
	for from > 0 && costs[from-1] == costs[from]-slope {
		from--
	}
	if last-from < 2 {
		return 0, 0
	}
	for i := from; i <= last; i++ {
		costs[i] = costs[from]
	}
	return from, slope
}
