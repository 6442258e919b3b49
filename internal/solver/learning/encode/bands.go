package encode

import (
	"math"
	"slices"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/run"
	"github.com/softac-go/softac/wcsp"
)

const (
	// mostBands is the most stretches of equal cost in a table that is taken as comparisons.
	mostBands = 6
	// The costs of one variable are taken by stretches if those are this long on average.
	shortestBand = 16
)

// A line is a number that some costs depend on: an index, or the difference of two.
type line struct {
	multiples []constraint.Multiple
	least     int64
	// avoid charges for the numbers from first to last.
	avoid func(weight, first, last int64)
}

// comparison adds a table on x and y whose cost depends only on x-y, in a simple way.
func (e *encoder) comparison(scope, sizes []int, costs []int64) bool {
	x, y, shift := scope[0], scope[1], sizes[1]-1
	byGap := make([]int64, sizes[0]+shift)
	for a := 0; a < sizes[0] && e.s.Spend(2*sizes[1]); a++ {
		for b, c := range costs[a*sizes[1]:][:sizes[1]] {
			if a == 0 || b == 0 {
				byGap[a-b+shift] = c
			} else if byGap[a-b+shift] != c {
				return false
			}
		}
	}
	return e.bands(byGap, mostBands, line{[]constraint.Multiple{{Var: x, Factor: 1}, {Var: y, Factor: -1}}, int64(-shift), func(weight, first, last int64) {
		var enforced []constraint.Condition
		if weight != wcsp.Forbidden {
			enforced = append(enforced, constraint.Is(e.NewVar(2), 0))
			e.Clause(weight, enforced...)
		}
		e.Disjoint(x, 1-first, y, last+1, enforced...)
	}})
}

// unary adds the costs of one variable, by its bounds if they lie in long stretches.
func (e *encoder) unary(x int, costs []int64) {
	if !e.bands(slices.Clone(costs), len(costs)/shortestBand, line{[]constraint.Multiple{{Var: x, Factor: 1}}, 0, func(weight, first, last int64) {
		e.Clause(weight, constraint.Condition{Var: x, Op: run.AtMost, Value: int(first) - 1}, constraint.Condition{Var: x, Op: run.Above, Value: int(last)})
	}}) {
		constraint.PostUnary(e, x, costs)
	}
}

// bands adds the costs along a line, which it changes, if they are at most so many stretches of equal
// cost once a slope at either end is taken off.
func (e *encoder) bands(costs []int64, most int, l line) bool {
	rightFrom, rightSlope := flatten(costs)
	slices.Reverse(costs)
	leftFrom, leftSlope := flatten(costs)
	slices.Reverse(costs)
	bands, least := slices.Collect(runs(costs, func(a, b int64) bool { return a == b })), slices.Min(costs)
	if len(bands) > most || least == wcsp.Forbidden {
		return false
	}
	outside := func(weight, lower, upper int64) {
		e.Sum(weight, constraint.Sum{Multiples: l.multiples, Lower: lower, Upper: upper})
	}
	if rightSlope > 0 {
		outside(rightSlope, math.MinInt64, l.least+int64(rightFrom))
	}
	if leftSlope > 0 {
		outside(leftSlope, l.least+int64(len(costs)-1-leftFrom), math.MaxInt64)
	}
	e.Constant(least)
	first := l.least
	for i, band := range bands {
		last := first + int64(len(band)) - 1
		switch cost := band[0]; {
		case cost == least:
		case cost == wcsp.Forbidden && i == 0:
			outside(cost, last+1, math.MaxInt64)
		case cost == wcsp.Forbidden && i == len(bands)-1:
			outside(cost, math.MinInt64, first-1)
		default:
			l.avoid(arith.Add(cost, -least), first, last)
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
