package simplex

import "math"

// A breakpoint is where, along the dual step, a variable's reduced cost changes sign.
type breakpoint struct {
	variable int32
	slope    float64 // the magnitude of its entry in the pivot row
	room     float64 // its reduced cost, positive if feasible
	drop     float64 // by how much flipping it lowers the leaving variable's excess
}

// A group is breakpoints that coincide within the dual tolerance.
type group struct {
	start int
	best  breakpoint // the one with the largest slope
}

// ratioTest passes breakpoints for as long as the dual objective rises. It returns
// the one to enter and those to flip, or false if the objective rises for ever.
func (lp *LP) ratioTest(excess float64) (entering breakpoint, flips []breakpoint, found bool) {
	points, total := lp.breakpoints[:0], 0.0
	for _, e := range lp.row {
		v := &lp.variables[e.Index]
		if slope := e.Value * v.side * lp.raySign; slope > pivotTolerance {
			drop := slope * (v.upper - v.lower)
			points, total = append(points, breakpoint{e.Index, slope, v.reduced * v.side, drop}), total+drop
		}
	}
	if lp.breakpoints, excess = points, math.Abs(excess); len(points) == 0 || total < excess-primalTolerance {
		return entering, nil, false
	}

	// Ever longer steps find the few that matter, and short ones then sort them into groups.
	near := 0
	for step, left := 0.0, excess; left > 0 && near < len(points); {
		step = max(4*step, harris(points[near:]))
		count, drop := advance(points[near:], step)
		lp.lu.work += 3 * (len(points) - near)
		near, left = near+count, left-drop
	}
	groups, steepest := lp.groups[:0], 0.0
	for start, left := 0, excess; left > 0 && start < near; {
		count, drop := advance(points[start:near], harris(points[start:near]))
		g := group{start: start}
		for _, point := range points[start : start+count] {
			if point.slope > g.best.slope {
				g.best = point
			}
		}
		lp.lu.work += 3 * (near - start)
		groups, steepest, start, left = append(groups, g), max(steepest, g.best.slope), start+count, left-drop
		if !lp.proceed() { // the step so far is a valid one
			break
		}
	}
	lp.groups = groups
	last := len(groups) - 1
	for groups[last].best.slope < threshold*min(steepest, 1) { // a shorter step, for a safer pivot
		last--
	}
	return groups[last].best, points[:groups[last].start], true
}

// harris returns the longest step that leaves every reduced cost within its tolerance.
// It moves the breakpoint that limits the step to the front.
func harris(points []breakpoint) float64 {
	step, first := math.Inf(1), 0
	for k := range points {
		if p := &points[k]; p.room+dualTolerance < step*p.slope {
			step, first = (p.room+dualTolerance)/p.slope, k
		}
	}
	points[0], points[first] = points[first], points[0]
	return max(step, 0)
}

// advance moves the breakpoints within a step to the front, where the first counts
// as one of them. It returns their number and their total drop.
func advance(points []breakpoint, step float64) (count int, drop float64) {
	for k := range points {
		if p := &points[k]; p.room <= step*p.slope || k == 0 {
			drop += p.drop
			points[count], points[k] = points[k], points[count]
			count++
		}
	}
	return count, drop
}
