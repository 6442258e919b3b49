package simplex

import "cmp"

// scratch is the vectors of an iteration.
type scratch struct {
	rho, multipliers []float64 // by row
	right            []float64 // by row, and zero between uses
	alpha, tau       []float64 // by position
	sums             []float64 // by column, and zero between uses
	weights          []float64 // by variable
	row              []Entry   // the pivot row, by variable
	breakpoints      []breakpoint
	groups           []group
	matrix           [][]Entry
	slackEntries     []Entry
	raySign          float64
}

// addColumn adds a multiple of a variable's column to the right-hand side.
func (lp *LP) addColumn(v int32, times float64) {
	if m := int32(len(lp.rows)); v < m {
		lp.right[v] -= times
	} else {
		addTo(lp.right, times, lp.columns[v-m])
		lp.lu.work += len(lp.columns[v-m])
	}
}

// refactor makes fresh factors, unless the solve is stopped.
func (lp *LP) refactor() {
	m := len(lp.rows)
	lp.rho, lp.multipliers, lp.right = sized(lp.rho, m), sized(lp.multipliers, m), sized(lp.right, m)
	lp.alpha, lp.tau = sized(lp.alpha, m), sized(lp.tau, m)
	lp.matrix, lp.slackEntries = sized(lp.matrix, m), sized(lp.slackEntries, m)
	for p, b := range lp.basis {
		if v := int(b.variable); v < m {
			lp.slackEntries[v] = Entry{b.variable, -1}
			lp.matrix[p] = lp.slackEntries[v : v+1]
		} else {
			lp.matrix[p] = lp.columns[v-m]
		}
	}
	var repaired []int // a slack may leave one position and come back at another
	lp.staleFactors = !lp.lu.factor(lp.matrix, func(position, row int) {
		lp.variables[lp.basis[position].variable].position = nonbasic
		lp.basis[position] = basic{variable: int32(row), weight: 1}
		repaired = append(repaired, position)
	}, lp.proceed)
	for _, p := range repaired {
		v := &lp.variables[lp.basis[p].variable]
		v.position, v.side = int32(p), 0
	}
	lp.staleDuals, lp.saved.factored = true, false
}

// solveDuals sets rho to the duals.
func (lp *LP) solveDuals() {
	for p, b := range lp.basis {
		v := &lp.variables[b.variable]
		lp.tau[p] = v.cost + v.shift
	}
	lp.lu.solveTransposed(lp.tau, lp.rho)
}

// refresh has place put each nonbasic variable at a bound, given its reduced cost,
// and solves for the basic ones. It reports false if the solve is stopped.
func (lp *LP) refresh(place func(*variable)) bool {
	if lp.staleFactors {
		if lp.refactor(); lp.staleFactors {
			return false
		}
	}
	if lp.staleDuals {
		lp.solveDuals()
	}
	m := len(lp.rows)
	if len(lp.sums) != len(lp.columns) {
		lp.sums = sized(lp.sums, len(lp.columns))
	}
	lp.movable, lp.movableEntries, lp.objective = lp.movable[:0], 0, 0
	for k := range lp.variables {
		v := &lp.variables[k]
		if k >= m && v.lower < v.upper {
			lp.movable, lp.movableEntries = append(lp.movable, int32(k-m)), lp.movableEntries+len(lp.columns[k-m])
		}
		switch {
		case v.position != nonbasic:
			continue
		case v.lower == v.upper:
			v.side, v.value = 0, v.lower
		case !lp.staleDuals:
			place(v)
		case k < m:
			v.reduced = v.shift + lp.rho[k]
			place(v)
		default:
			v.reduced = v.cost + v.shift - dot(lp.columns[k-m], lp.rho)
			place(v)
		}
		if v.value != 0 {
			lp.addColumn(int32(k), -v.value)
			lp.objective += (v.cost + v.shift) * v.value
		}
	}
	if lp.lu.work += 3 * len(lp.variables); lp.staleDuals {
		lp.lu.work += lp.movableEntries
	}
	lp.staleDuals = false
	lp.lu.solve(lp.right, lp.alpha, false)
	for p := range lp.basis {
		b := &lp.basis[p]
		v := &lp.variables[b.variable]
		b.value, b.lower, b.upper = lp.alpha[p], v.lower, v.upper
		lp.objective += (v.cost + v.shift) * b.value
	}
	return true
}

// settle moves a variable to the bound at which its reduced cost is feasible.
func (v *variable) settle() {
	if v.reduced < -dualTolerance || v.side < 0 && v.reduced <= dualTolerance {
		v.side, v.value = -1, v.upper
	} else {
		v.side, v.value = 1, v.lower
	}
}

// A Basis lists the basic columns, and as many rows that are not Loose. So it stays one
// when other rows come or go.
type Basis struct{ Rows, Columns []int32 }

// Basis returns the present one.
func (lp *LP) Basis() Basis {
	m, count := int32(len(lp.rows)), 0
	for i := range m {
		if lp.variables[i].position == nonbasic {
			count++
		}
	}
	both := make([]int32, 2*count)
	basis := Basis{both[:0:count], both[count:count]}
	for i := range m {
		if lp.variables[i].position == nonbasic {
			basis.Rows = append(basis.Rows, i)
		}
		if v := lp.basis[i].variable; v >= m {
			basis.Columns = append(basis.Columns, v-m)
		}
	}
	return basis
}

// SetBasis makes the next solve start from a basis.
func (lp *LP) SetBasis(basis Basis) {
	const entering = nonbasic - 1
	m := int32(len(lp.rows))
	lp.weights = sized(lp.weights, len(lp.variables))
	for _, b := range lp.basis {
		lp.weights[b.variable], lp.variables[b.variable].position = b.weight, nonbasic
	}
	for i := range m {
		lp.variables[i].position = entering
	}
	for k, i := range basis.Rows {
		lp.variables[i].position, lp.variables[m+basis.Columns[k]].position = nonbasic, entering
	}
	lp.basis = lp.basis[:0]
	for k := range lp.variables {
		v := &lp.variables[k]
		if v.shift = 0; v.position == entering { // an old weight is a better guess than none
			v.position, v.side = int32(len(lp.basis)), 0
			lp.basis = append(lp.basis, basic{variable: int32(k), weight: cmp.Or(lp.weights[k], 1)})
		}
	}
	lp.staleFactors = true
	lp.lu.work += 3*len(lp.variables) + 6*int(m)
}

// A snapshot is the whole state of a solution.
type snapshot struct {
	variables []variable
	basis     []basic
	objective float64
	updates   int
	factored  bool // whether the factors are still those that it had
}

// Save keeps the bounds and the solution of the last solve, for Restore.
func (lp *LP) Save() {
	s := &lp.saved
	s.variables, s.basis = append(s.variables[:0], lp.variables...), append(s.basis[:0], lp.basis...)
	s.objective, s.updates, s.factored = lp.objective, len(lp.lu.updates), !lp.staleFactors
	lp.lu.work += 2 * len(lp.variables)
}

// Restore returns to the last Save. No row or column may have come or gone since.
func (lp *LP) Restore() {
	s := &lp.saved
	copy(lp.variables, s.variables)
	copy(lp.basis, s.basis)
	if lp.objective = s.objective; s.factored {
		lp.lu.rewind(s.updates)
	} else {
		lp.refactor()
		s.updates, s.factored = 0, !lp.staleFactors
	}
	lp.lu.work += 2 * len(lp.variables)
}
