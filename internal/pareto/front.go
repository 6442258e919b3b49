// Package pareto holds the parts of an exact search on two objectives: the
// front so far, the gaps in it, weighted sums of the objectives, and the
// propagator that keeps a search inside a gap.
//
// Its costs are always to be minimised: each problem's own, times model.Sign.
package pareto

import (
	"slices"
	"sort"

	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/wcsp"
)

// A Pair has a number for each objective.
type Pair = [2]wcsp.Cost

// A Point is a solution of both problems.
type Point struct {
	Cost       Pair
	Assignment []int
}

// A Front is the points found that no other is as good as in both costs. It is
// not safe for concurrent use.
type Front struct {
	// Points has rising first costs, and so falling second ones.
	Points   []Point
	problems [2]*wcsp.Problem
	widths   Pair // of the range that holds 0 and every cost
	limits   Pair // every solution is below both
}

// NewFront returns the empty front of two problems over the same variables.
func NewFront(first, second *wcsp.Problem) *Front {
	f := &Front{problems: [2]*wcsp.Problem{first, second}}
	for i, p := range f.problems {
		sign := model.Sign(p)
		for _, term := range p.Terms() {
			least, most := term.Function.Range()
			f.widths[i] += max(most, 0) - min(least, 0)
			f.limits[i] += max(sign*least, sign*most, 0)
		}
		if f.limits[i]++; p.Cutoff() != wcsp.Forbidden {
			f.limits[i] = max(-f.widths[i], min(f.limits[i], sign*model.Clamp(p.Cutoff())))
		}
	}
	return f
}

// Offer adds a copy of an assignment if it is a solution of both problems that
// no point is as good as, and reports whether it did.
func (f *Front) Offer(assignment []int) (bool, error) {
	var cost Pair
	for i, p := range f.problems {
		c, err := p.Evaluate(assignment)
		if c == wcsp.Forbidden {
			return false, err
		}
		cost[i] = model.Sign(p) * c
	}
	if i := f.above(cost[0]); i > 0 && f.Points[i-1].Cost[1] <= cost[1] {
		return false, nil
	}
	f.Points = slices.DeleteFunc(f.Points, func(p Point) bool { return cost[0] <= p.Cost[0] && cost[1] <= p.Cost[1] })
	f.Points = slices.Insert(f.Points, f.above(cost[0]), Point{cost, append([]int{}, assignment...)})
	return true, nil
}

// above returns the index of the first point whose first cost is above c.
func (f *Front) above(c wcsp.Cost) int {
	return sort.Search(len(f.Points), func(i int) bool { return f.Points[i].Cost[0] > c })
}

// corner returns what a new point between points i-1 and i is below in both costs.
func (f *Front) corner(i int) Pair {
	corner := f.limits
	if i < len(f.Points) {
		corner[0] = f.Points[i].Cost[0]
	}
	if i > 0 {
		corner[1] = f.Points[i-1].Cost[1]
	}
	return corner
}

// A Gap is where the front may have more points: between two neighbours, or
// beyond an end.
type Gap struct {
	// Corner is what every point in the gap is below, in both costs.
	Corner Pair
	// Weights make the neighbours cost the same, as nearly as fits a problem. At
	// an end of the front they put that end's objective first.
	Weights Pair
	// Neighbour is the assignment of one, or nil if the front is empty.
	Neighbour []int
}

// GapAfter returns the first gap whose corner has a first cost above c, if there
// is one. Closing gaps in that order leaves none behind.
func (f *Front) GapAfter(c wcsp.Cost) (Gap, bool) {
	i, n := f.above(c), len(f.Points)
	g := Gap{Corner: f.corner(i), Weights: Pair{f.widths[1] + 1, f.widths[0] + 1}}
	switch {
	case n == 0:
	case i == 0:
		g.Weights[1] = 1
	case i == n:
		g.Weights[0] = 1
	default:
		a, b := f.Points[i-1].Cost, f.Points[i].Cost
		g.Weights = Pair{a[1] - b[1], b[0] - a[0]}
	}
	if n > 0 {
		g.Neighbour = f.Points[min(i, n-1)].Assignment
	}
	g.Weights = f.fit(g.Weights)
	return g, g.Corner[0] > c
}

// Cutoff returns what the weighted cost of every point in the gap is below.
func (g Gap) Cutoff() wcsp.Cost { return cutoffAt(g.Corner, g.Weights) }

func cutoffAt(corner, weights Pair) wcsp.Cost {
	return weights[0]*(corner[0]-1) + weights[1]*(corner[1]-1) + 1
}
