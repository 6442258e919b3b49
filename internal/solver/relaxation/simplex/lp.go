// Package simplex is a sparse dual simplex method for linear programs in which every
// column and row has two finite bounds. Any basis of such a program is dual feasible
// once its columns sit at the right bounds, so it goes on from the last one after any
// change. It has dual steepest-edge pricing (Forrest and Goldfarb 1992), and a ratio
// test that flips bounds (Koberstein 2005). A primal method brings in new columns.
//
// Its costs are slightly perturbed and its arithmetic is floating, so its answers are
// hints: the caller checks what it means to rely on.
package simplex

import (
	"math"
	"math/rand/v2"
	"slices"
)

const (
	// Costs are scaled down to mostCost, and the ranges of columns to mostRange.
	mostCost  = 1 << 22
	mostRange = 1 << 10
	// perturbation is about what a column's cost is changed by, over its whole range.
	perturbation = 2e-6
)

// A variable is a column, or the slack that equals a row's sum. Its numbers are scaled.
type variable struct {
	lower, upper float64
	value        float64 // unless it is basic
	reduced      float64 // kept up to date only while it can move
	side         float64 // 1 at its lower bound, -1 at its upper, and 0 if basic or fixed
	cost, shift  float64 // a shift hides a small dual infeasibility
	scale        float64 // what its value is multiplied by for the caller
	position     int32   // in the basis, or nonbasic
}

const nonbasic = -1

// A basic is the variable at a position of the basis.
type basic struct {
	variable            int32
	value, lower, upper float64
	weight              float64 // the squared norm of its row of the inverse
}

// An LP is a linear program to minimise, with the state of its solution.
type LP struct {
	// Pivots counts those of all solves.
	Pivots int

	spend     func(effort int) bool
	stopped   bool
	random    *rand.Rand
	costScale float64
	variables []variable // the slacks, and then the columns
	rows      [][]Entry  // by the index of a column
	columns   [][]Entry
	basis     []basic
	objective float64
	lu        lu

	// What is out of date.
	staleFactors, staleDuals bool
	// movable lists the columns that are not fixed, which have so many entries.
	movable        []int32
	movableEntries int

	scratch
	saved snapshot
}

// New returns an empty program, whose costs will be up to about largestCost in magnitude.
// It reports its effort to spend, and stops when that returns false.
func New(largestCost float64, spend func(effort int) bool) *LP {
	return &LP{
		spend: spend, random: rand.New(rand.NewPCG(1, 1)), costScale: powerAbove(max(1, largestCost/mostCost)),
		staleFactors: true, staleDuals: true,
	}
}

// powerAbove returns the least power of two that is at least v. Scaling by it is exact.
func powerAbove(v float64) float64 { return math.Exp2(math.Ceil(math.Log2(v))) }

// Rows returns the number of rows.
func (lp *LP) Rows() int { return len(lp.rows) }

// Columns returns the number of columns.
func (lp *LP) Columns() int { return len(lp.columns) }

func (lp *LP) column(j int) *variable { return &lp.variables[len(lp.rows)+j] }

// Grow makes room for so many more columns and rows, so that adding one does not copy all the others.
func (lp *LP) Grow(columns, rows int) {
	lp.columns, lp.variables = slices.Grow(lp.columns, columns), slices.Grow(lp.variables, columns+rows)
}

// AddColumn adds a column with entries in distinct rows.
func (lp *LP) AddColumn(cost, lower, upper float64, entries []Entry) {
	scale := powerAbove(max(1, (upper-lower)/mostRange))
	noise := math.Copysign(perturbation*(1+lp.random.Float64()), cost) / max(1, (upper-lower)/scale)
	column := make([]Entry, len(entries))
	for k, e := range entries {
		column[k] = Entry{e.Index, e.Value * scale / lp.variables[e.Index].scale}
		lp.rows[e.Index] = append(lp.rows[e.Index], Entry{int32(len(lp.columns)), column[k].Value})
	}
	lp.columns = append(lp.columns, column)
	lp.variables = append(lp.variables, variable{
		lower: lower / scale, upper: upper / scale, value: lower / scale,
		cost: cost*scale/lp.costScale + noise, scale: scale, position: nonbasic,
	})
	lp.staleDuals = true
	lp.lu.work += 20 * len(entries)
}

// A Row bounds a sum of distinct columns.
type Row struct {
	Entries      []Entry
	Lower, Upper float64
	// Magnitude is that of the largest entry which columns added later will have in it.
	Magnitude float64
}

// AddRows adds rows, whose slacks are basic. It keeps their entries, and changes them.
func (lp *LP) AddRows(rows []Row) {
	m := len(lp.rows)
	slacks := make([]variable, len(rows))
	lp.reserve(rows)
	for p := range lp.basis {
		if b := &lp.basis[p]; int(b.variable) >= m {
			b.variable += int32(len(rows))
		}
	}
	for k, row := range rows {
		largest, i := row.Magnitude, int32(m+k)
		for _, e := range row.Entries {
			largest = max(largest, math.Abs(e.Value)*lp.variables[m+int(e.Index)].scale)
		}
		scale := powerAbove(max(largest, negligible))
		for at := range row.Entries {
			e := &row.Entries[at]
			e.Value *= lp.variables[m+int(e.Index)].scale / scale
			lp.columns[e.Index] = append(lp.columns[e.Index], Entry{i, e.Value})
		}
		slacks[k] = variable{lower: row.Lower / scale, upper: row.Upper / scale, scale: scale, position: i}
		lp.rows, lp.basis = append(lp.rows, row.Entries), append(lp.basis, basic{variable: i, weight: 1})
		lp.lu.work += 40 + 20*len(row.Entries)
	}
	lp.variables = slices.Insert(lp.variables, m, slacks...)
	lp.staleFactors = true
}

// reserve gives the columns room for their entries in many rows, all at once.
func (lp *LP) reserve(rows []Row) {
	total := 0
	for _, row := range rows {
		total += len(row.Entries)
	}
	if total < len(lp.columns) {
		return
	}
	counts := make([]int32, len(lp.columns))
	for _, row := range rows {
		for _, e := range row.Entries {
			counts[e.Index]++
		}
	}
	for j, count := range counts {
		lp.columns[j] = slices.Grow(lp.columns[j], int(count))
	}
}

// Remove deletes the rows and columns that the functions pick, and renumbers the rest
// in order. The rows must be Loose, and the columns not Basic.
func (lp *LP) Remove(row, column func(int) bool) {
	m, count, rows := len(lp.rows), int32(0), int32(0)
	renumbered := make([]int32, len(lp.variables))
	for v := range renumbered {
		if renumbered[v] = -1; v < m && !row(v) || v >= m && !column(v-m) {
			renumbered[v] = count
			count++
		}
		if v < m {
			rows = count
		}
	}
	lp.rows = renumber(lp.rows, renumbered[:m], renumbered[m:], rows)
	lp.columns = renumber(lp.columns, renumbered[m:], renumbered[:m], 0)
	for v, to := range renumbered {
		if to >= 0 {
			lp.variables[to] = lp.variables[v]
		}
	}
	lp.variables = lp.variables[:count]
	lp.basis = slices.DeleteFunc(lp.basis, func(b basic) bool { return renumbered[b.variable] < 0 })
	for p := range lp.basis {
		b := &lp.basis[p]
		b.variable = renumbered[b.variable]
		lp.variables[b.variable].position = int32(p)
	}
	lp.staleFactors = lp.staleFactors || int(rows) < m
	lp.lu.work += 20*len(renumbered) + 4*lp.movableEntries
}

// renumber keeps the vectors with a number of their own, and gives their entries new
// indexes, less an offset.
func renumber(vectors [][]Entry, own, indexes []int32, offset int32) [][]Entry {
	kept := vectors[:0]
	for k, vector := range vectors {
		if own[k] < 0 {
			continue
		}
		entries := vector[:0]
		for _, e := range vector {
			if to := indexes[e.Index]; to >= 0 {
				entries = append(entries, Entry{to - offset, e.Value})
			}
		}
		kept = append(kept, entries)
	}
	return kept
}

// SetBounds changes those of a column.
func (lp *LP) SetBounds(j int, lower, upper float64) {
	v := lp.column(j)
	lower, upper = lower/v.scale, upper/v.scale
	if v.lower == v.upper && lower < upper && v.position == nonbasic {
		lp.staleDuals = true
	}
	v.lower, v.upper = lower, upper
}

// Objective returns the cost of the present solution. Whatever the status of the
// last solve, it is about the bound that the duals give.
func (lp *LP) Objective() float64 { return lp.objective * lp.costScale }

// Noise returns how far a reduced cost may be from the true one.
func (lp *LP) Noise() float64 { return 5 * perturbation * lp.costScale }

// Value returns that of a column.
func (lp *LP) Value(j int) float64 {
	v := lp.column(j)
	if v.position != nonbasic {
		return lp.basis[v.position].value * v.scale
	}
	return v.value * v.scale
}

// Basic reports whether a column is in the basis.
func (lp *LP) Basic(j int) bool { return lp.column(j).position != nonbasic }

// Loose reports whether a row's slack is in the basis.
func (lp *LP) Loose(i int) bool { return lp.variables[i].position != nonbasic }

// Duals returns a multiplier for each row: the costs, less that combination of the
// rows, are the reduced costs. Like those of Ray and TableauRow, the slice is the
// caller's until the next call of a method that solves or returns multipliers.
func (lp *LP) Duals() []float64 {
	lp.solveDuals()
	return lp.unscaled(lp.costScale)
}

// Ray returns, after Infeasible, a direction in which the duals' bound rises for ever.
func (lp *LP) Ray() []float64 { return lp.unscaled(lp.raySign) }

// TableauRow returns the combination of rows in which a basic column has the
// coefficient 1, and no other basic column occurs.
func (lp *LP) TableauRow(j int) []float64 {
	v := lp.column(j)
	lp.lu.inverseRow(int(v.position), lp.rho)
	return lp.unscaled(v.scale)
}

func (lp *LP) unscaled(times float64) []float64 {
	for i, y := range lp.rho {
		if lp.multipliers[i] = 0; math.Abs(y) > negligible {
			lp.multipliers[i] = y * times / lp.variables[i].scale
		}
	}
	return lp.multipliers
}
