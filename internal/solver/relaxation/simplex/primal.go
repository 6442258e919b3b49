package simplex

import "math"

// Improve brings in the columns that were added since an Optimal solve, by the primal
// method with Devex pricing (Harris 1973). It only finds a better basis for Solve to go on from.
func (lp *LP) Improve(pivots int) {
	lp.weights = sized(lp.weights, len(lp.variables))
	for stale := true; pivots > 0 && lp.proceed(); pivots-- {
		if stale && !lp.refresh((*variable).stay) {
			return
		}
		entering := lp.entering()
		if entering < 0 {
			return
		}
		in := &lp.variables[entering]
		lp.addColumn(entering, 1)
		lp.lu.solve(lp.right, lp.alpha, true)
		p := lp.blocking(in.side, in.upper-in.lower)
		if stale = p < 0; stale { // it reaches its other bound first
			in.side = -in.side
			continue
		}
		pivot := lp.alpha[p]
		lp.raySign = math.Copysign(1, -in.side*pivot)
		lp.lu.inverseRow(p, lp.rho)
		lp.priceRow()
		weight := (1 + lp.weights[entering]) / (pivot * pivot)
		for _, e := range lp.row {
			lp.weights[e.Index] = max(lp.weights[e.Index], e.Value*e.Value*weight-1)
		}
		lp.weights[lp.basis[p].variable] = max(0, weight-1)
		lp.pivotOn(p, entering, pivot)
		stale = lp.staleFactors
	}
}

// stay leaves a variable at its bound, or puts it at the lower if it has none.
func (v *variable) stay() {
	if v.value = v.upper; v.side >= 0 {
		v.side, v.value = 1, v.lower
	}
}

// entering returns the variable that lowers the objective most steeply, or -1. The weights
// are what the reference norms exceed 1 by.
func (lp *LP) entering() int32 {
	best, most := int32(-1), 0.0
	for k := range lp.variables {
		v := &lp.variables[k]
		if gain := -v.side * v.reduced; gain > dualTolerance && gain*gain > most*(1+lp.weights[k]) {
			best, most = int32(k), gain*gain/(1+lp.weights[k])
		}
	}
	lp.lu.work += 2 * len(lp.variables)
	return best
}

// blocking returns the position that first stops the entering variable on its way in some
// direction, or -1 if none does within a step. Among near ties it takes the largest pivot.
func (lp *LP) blocking(direction, step float64) int {
	const leastPivot = 1e-6
	room := func(p int) float64 {
		if direction*lp.alpha[p] > 0 {
			return lp.basis[p].value - lp.basis[p].lower
		}
		return lp.basis[p].upper - lp.basis[p].value
	}
	for p, a := range lp.alpha {
		if a = math.Abs(a); a > leastPivot {
			step = min(step, (max(0, room(p))+primalTolerance)/a)
		}
	}
	best, largest := -1, leastPivot
	for p, a := range lp.alpha {
		if a = math.Abs(a); a > largest && room(p) <= step*a {
			best, largest = p, a
		}
	}
	lp.lu.work += 6 * len(lp.alpha)
	return best
}
