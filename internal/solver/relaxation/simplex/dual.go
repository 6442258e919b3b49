package simplex

import "math"

const (
	primalTolerance = 1e-7
	dualTolerance   = 1e-7
	// pivotTolerance is the least magnitude of a pivot.
	pivotTolerance = 1e-8
	// drift is how far, in proportion, a pivot's row and column may disagree on it.
	drift       = 1e-6
	leastWeight = 1e-4
	// reportEvery is the work between two reports of it.
	reportEvery = 1 << 15
)

// A Status says why a solve ended.
type Status int

// The statuses.
const (
	Optimal    Status = iota
	Infeasible        // Ray shows it
	Exceeded          // the objective has passed the limit
	Unfinished        // the pivots ran out, or the numbers went wrong
	Stopped           // by spend; nothing else may be asked
)

// Solve pivots until the solution is optimal or its objective is above a limit.
func (lp *LP) Solve(limit float64, pivots int) Status {
	if !lp.refresh((*variable).settle) {
		return Stopped
	}
	for limit /= lp.costScale; lp.proceed(); pivots-- {
		p := lp.leaving()
		switch {
		case math.IsNaN(lp.objective) || math.IsInf(lp.objective, 0):
			lp.reset()
			pivots = min(pivots, 1)
		case lp.objective > limit:
			return Exceeded
		case p < 0:
			return Optimal
		case pivots <= 0:
			return Unfinished
		case !lp.iterate(p):
			return Infeasible
		}
		if lp.staleFactors && !lp.refresh((*variable).settle) {
			break
		}
		if pivots < 0 {
			return Unfinished
		}
	}
	return Stopped
}

// reset goes back to the basis of slacks.
func (lp *LP) reset() {
	for p := range lp.basis {
		lp.basis[p].weight = 1
	}
	lp.SetBasis(Basis{})
}

// proceed reports the work done, now and then, and whether to go on.
func (lp *LP) proceed() bool {
	if lp.lu.work >= reportEvery {
		lp.stopped, lp.lu.work = !lp.spend(lp.lu.work), 0
	}
	return !lp.stopped
}

// excess returns how far the value is above its upper bound or, negated, below its lower.
func (b *basic) excess() float64 {
	switch {
	case b.value < b.lower-primalTolerance:
		return b.value - b.lower
	case b.value > b.upper+primalTolerance:
		return b.value - b.upper
	}
	return 0
}

// leaving returns the position with the steepest edge, or -1 if all are feasible.
func (lp *LP) leaving() int {
	best, most := -1, 0.0
	for p := range lp.basis {
		b := &lp.basis[p]
		if excess := b.excess(); excess*excess > most*b.weight {
			best, most = p, excess*excess/b.weight
		}
	}
	return best
}

// iterate takes the variable at a position out of the basis, or else asks for fresh
// factors. It reports false if the program is infeasible.
func (lp *LP) iterate(p int) bool {
	excess := lp.basis[p].excess()
	lp.raySign = math.Copysign(1, excess)
	lp.lu.inverseRow(p, lp.rho)
	lp.priceRow()
	entering, flips, found := lp.ratioTest(excess)
	if !found {
		return false
	}
	lp.addColumn(entering.variable, 1)
	lp.lu.solve(lp.right, lp.alpha, true)
	pivot := entering.slope * lp.variables[entering.variable].side * lp.raySign
	if math.Abs(lp.alpha[p]-pivot) > drift*math.Abs(pivot) && len(lp.lu.updates) > 0 {
		lp.staleFactors = true
		return true
	}
	lp.flip(flips)
	if in := &lp.variables[entering.variable]; in.side*in.reduced < 0 {
		lp.objective -= in.reduced * in.value
		in.shift, in.reduced = in.shift-in.reduced, 0
	}
	lp.pivotOn(p, entering.variable, pivot)
	return true
}

// pivotOn changes the basis, once the row of the position and the entering column are at hand.
func (lp *LP) pivotOn(p int, entering int32, pivot float64) {
	lp.updateWeights(p, pivot)
	lp.exchange(p, entering, pivot)
	lp.lu.update(p, pivot)
	lp.staleFactors = lp.lu.worn()
	lp.lu.work += 100 + 8*len(lp.basis) + 6*len(lp.row)
	lp.Pivots++
}

// priceRow sets row to rho times the columns that can move. It goes by rows or by
// columns, whichever has less to read.
func (lp *LP) priceRow() {
	m, byRows := len(lp.rows), 0
	row, columns := lp.row[:0], lp.variables[m:]
	for i, y := range lp.rho {
		if math.Abs(y) <= negligible {
			lp.rho[i] = 0
			continue
		}
		if byRows += len(lp.rows[i]); lp.variables[i].side != 0 {
			row = append(row, Entry{int32(i), -y})
		}
	}
	if byColumns := lp.movableEntries + 2*len(lp.movable); byColumns < byRows {
		for _, j := range lp.movable {
			if columns[j].side != 0 {
				if a := dot(lp.columns[j], lp.rho); math.Abs(a) > negligible {
					row = append(row, Entry{int32(m) + j, a})
				}
			}
		}
		lp.row, lp.lu.work = row, lp.lu.work+byColumns
		return
	}
	for i, y := range lp.rho {
		if y != 0 {
			addTo(lp.sums, y, lp.rows[i])
		}
	}
	for _, j := range lp.movable {
		if a := lp.sums[j]; math.Abs(a) > negligible && columns[j].side != 0 {
			row = append(row, Entry{int32(m) + j, a})
		}
	}
	clear(lp.sums)
	lp.row, lp.lu.work = row, lp.lu.work+byRows*2/3+len(lp.movable)+len(lp.sums)/8
}

// flip moves variables to their other bounds.
func (lp *LP) flip(flips []breakpoint) {
	if len(flips) == 0 {
		return
	}
	for _, f := range flips {
		v := &lp.variables[f.variable]
		change := v.side * (v.upper - v.lower)
		if v.side, v.value = -v.side, v.lower; v.side < 0 {
			v.value = v.upper
		}
		lp.addColumn(f.variable, change)
		lp.objective += v.reduced * change
	}
	lp.lu.solve(lp.right, lp.tau, false)
	for p, change := range lp.tau {
		lp.basis[p].value -= change
	}
}

func (lp *LP) updateWeights(p int, pivot float64) {
	norm := 0.0
	for i, y := range lp.rho {
		lp.right[i], norm = y, norm+y*y
	}
	lp.lu.solve(lp.right, lp.tau, false)
	for i, a := range lp.alpha {
		if a != 0 {
			b, ratio := &lp.basis[i], a/pivot
			if b.weight += ratio * (ratio*norm - 2*lp.tau[i]); b.weight < leastWeight {
				b.weight = leastWeight
			}
		}
	}
	lp.basis[p].weight = max(leastWeight, norm/(pivot*pivot))
}

// exchange puts a variable in the basis at a position, and steps both solutions.
func (lp *LP) exchange(p int, entering int32, pivot float64) {
	b := &lp.basis[p]
	in, out := &lp.variables[entering], &lp.variables[b.variable]
	if out.side, out.value = -lp.raySign, out.lower; out.side < 0 {
		out.value = out.upper
	}
	if out.lower == out.upper {
		out.side = 0
	}
	primalStep, dualStep := (b.value-out.value)/pivot, in.reduced/pivot
	lp.objective += in.reduced * primalStep
	for i, a := range lp.alpha {
		lp.basis[i].value -= primalStep * a
	}
	for _, e := range lp.row {
		lp.variables[e.Index].reduced -= dualStep * e.Value
	}
	out.position, out.reduced = nonbasic, -dualStep
	in.position, in.reduced, in.side = int32(p), 0, 0
	b.variable, b.value, b.lower, b.upper = entering, in.value+primalStep, in.lower, in.upper
}
