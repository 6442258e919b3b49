package simplex

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	oracle "gonum.org/v1/gonum/optimize/convex/lp"
	"pgregory.net/rapid"
)

// A twin is an LP, and the same program in dense form.
type twin struct {
	*LP
	*rand.Rand
	matrix             [][]float64
	sides              [][2]float64
	cost, lower, upper []float64
}

func (w *twin) number() float64 { return float64(w.IntN(15)-5) * float64(w.IntN(2)) }

func (w *twin) addColumn() {
	var entries []Entry
	for i := range w.matrix {
		a := w.number()
		if w.matrix[i] = append(w.matrix[i], a); a != 0 {
			entries = append(entries, Entry{int32(i), a})
		}
	}
	cost, upper := w.number(), []float64{1, 1, 3, 5000}[w.IntN(4)]
	w.cost, w.lower, w.upper = append(w.cost, cost), append(w.lower, 0), append(w.upper, upper)
	w.AddColumn(cost, 0, upper, entries)
}

func (w *twin) addRow() {
	row, dense, sum := Row{Magnitude: 1}, make([]float64, len(w.cost)), 0.0
	for j := range dense {
		if dense[j] = w.number(); dense[j] != 0 {
			row.Entries, sum = append(row.Entries, Entry{int32(j), dense[j]}), sum+dense[j]/2
		}
	}
	row.Lower, row.Upper = sum-float64(w.IntN(3)*w.IntN(9)), sum+float64(w.IntN(3))
	w.matrix, w.sides = append(w.matrix, dense), append(w.sides, [2]float64{row.Lower, row.Upper})
	w.AddRows([]Row{row})
}

func (w *twin) setBounds() {
	j := w.IntN(len(w.cost))
	w.lower[j] = float64(w.IntN(4) / 3)
	w.upper[j] = w.lower[j] + float64(w.IntN(3))
	w.SetBounds(j, w.lower[j], w.upper[j])
}

func (w *twin) remove() {
	i, j := w.IntN(len(w.matrix)), w.IntN(len(w.cost))
	row, column := w.Loose(i) && len(w.matrix) > 1, !w.Basic(j) && len(w.cost) > 1
	w.Remove(func(k int) bool { return row && k == i }, func(k int) bool { return column && k == j })
	if row {
		w.matrix, w.sides = slices.Delete(w.matrix, i, i+1), slices.Delete(w.sides, i, i+1)
	}
	if column {
		for k := range w.matrix {
			w.matrix[k] = slices.Delete(w.matrix[k], j, j+1)
		}
		w.cost, w.lower, w.upper = slices.Delete(w.cost, j, j+1), slices.Delete(w.lower, j, j+1), slices.Delete(w.upper, j, j+1)
	}
}

// detour solves under other bounds, and comes back.
func (w *twin) detour() {
	basis := w.Basis()
	w.Save()
	w.SetBounds(w.IntN(len(w.cost)), 1, 1)
	w.Solve(math.Inf(1), w.IntN(30))
	if w.Restore(); w.IntN(2) == 0 {
		w.SetBasis(basis)
	}
}

// scramble starts from any basis, which is often singular.
func (w *twin) scramble() {
	var basis Basis
	rows, columns := w.Perm(w.Rows()), w.Perm(w.Columns())
	for k := range w.IntN(1 + min(len(rows), len(columns))) {
		basis.Rows, basis.Columns = append(basis.Rows, int32(rows[k])), append(basis.Columns, int32(columns[k]))
	}
	w.SetBasis(basis)
}

// optimum asks gonum. Each bound is a row with a slack, and is a little loose, since gonum
// can cycle on a degenerate program.
func (w *twin) optimum() (float64, error) {
	n, m := len(w.cost), len(w.matrix)
	a, b := mat.NewDense(2*m+n, 2*n+2*m, nil), make([]float64, 2*m+n)
	offset := 0.0
	for j := range n {
		a.Set(2*m+j, j, 1)
		b[2*m+j], offset = w.upper[j]-w.lower[j], offset+w.cost[j]*w.lower[j]
	}
	for i, row := range w.matrix {
		b[2*i], b[2*i+1] = w.sides[i][1], -w.sides[i][0]
		for j, v := range row {
			a.Set(2*i, j, v)
			a.Set(2*i+1, j, -v)
			b[2*i], b[2*i+1] = b[2*i]-v*w.lower[j], b[2*i+1]+v*w.lower[j]
		}
	}
	for i := range b {
		a.Set(i, n+i, 1)
		b[i] += 1e-7 * (1 + w.Float64())
	}
	value, _, err := oracle.Simplex(append(slices.Clone(w.cost), make([]float64, len(b))...), a, b, 1e-9, nil)
	return value + offset, err
}

// bound returns the Lagrangian bound of the costs times a weight.
func (w *twin) bound(y []float64, weight float64) (bound float64) {
	for i, sides := range w.sides {
		bound += min(y[i]*sides[0], y[i]*sides[1])
	}
	for j, cost := range w.cost {
		cost *= weight
		for i, row := range w.matrix {
			cost -= y[i] * row[j]
		}
		bound += min(cost*w.lower[j], cost*w.upper[j])
	}
	return bound
}

func near(a, b float64) bool { return math.Abs(a-b) < 0.01+1e-6*math.Abs(a) }

// check solves, and returns the optimum that the solution and the duals show, or false if
// the ray shows that there is none.
func (w *twin) check(t rapid.TB) (float64, bool) {
	status := w.Solve(math.Inf(1), 10000)
	if status == Infeasible {
		if rise := w.bound(w.Ray(), 0); rise <= 0 {
			t.Fatalf("the ray gives %v", rise)
		}
		return 0, false
	}
	cost := 0.0
	for j, c := range w.cost {
		x := w.Value(j)
		if cost += c * x; x < w.lower[j]-1e-5 || x > w.upper[j]+1e-5 {
			t.Fatalf("column %d is %v", j, x)
		}
	}
	for i, row := range w.matrix {
		sum := 0.0
		for j, a := range row {
			sum += a * w.Value(j)
		}
		if sum < w.sides[i][0]-1e-4 || sum > w.sides[i][1]+1e-4 {
			t.Fatalf("row %d is %v, outside %v", i, sum, w.sides[i])
		}
	}
	if bound := w.bound(w.Duals(), 1); status != Optimal || !near(cost, bound) || !near(cost, w.Objective()) {
		t.Fatalf("status %d, with cost %v, objective %v and bound %v", status, cost, w.Objective(), bound)
	}
	return cost, true
}

func newTwin(seed uint64, rows, columns int) *twin {
	w := &twin{LP: New(10, func(int) bool { return true }), Rand: rand.New(rand.NewPCG(seed, 0))}
	for range columns {
		w.addColumn()
	}
	for range rows {
		w.addRow()
	}
	return w
}

func (w *twin) change() {
	changes := []func(){w.addColumn, w.addRow, w.setBounds, w.setBounds, w.remove, w.detour, w.scramble}
	changes[w.IntN(len(changes))]()
}

func TestAgreesWithGonumAfterEveryChange(t *testing.T) {
	compared := 0
	rapid.Check(t, func(t *rapid.T) {
		w := newTwin(rapid.Uint64().Draw(t, "seed"), rapid.IntRange(1, 5).Draw(t, "rows"), rapid.IntRange(1, 8).Draw(t, "columns"))
		for range 8 {
			got, feasible := w.check(t)
			if want, err := w.optimum(); err == nil || errors.Is(err, oracle.ErrInfeasible) { // it gives up on a few
				if compared++; feasible != (err == nil) || feasible && !near(got, want) {
					t.Fatalf("got %v, %v; gonum has %v, %v", got, feasible, want, err)
				}
			}
			w.change()
		}
	})
	if compared == 0 {
		t.Error("gonum solved nothing")
	}
}

func TestLargerProgramsEndWithACertificate(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		w := newTwin(rapid.Uint64().Draw(t, "seed"), rapid.IntRange(10, 60).Draw(t, "rows"), rapid.IntRange(40, 120).Draw(t, "columns"))
		for range 20 {
			w.check(t)
			w.change()
		}
	})
}

func TestTheSlacksThatRepairABasisAreAtNoBound(t *testing.T) {
	w := newTwin(1, 16, 93)
	for range 50 {
		w.check(t)
		w.scramble()
		w.refactor()
		if slices.ContainsFunc(w.basis, func(b basic) bool { return w.variables[b.variable].side != 0 }) {
			t.Fatal("a basic variable could be flipped")
		}
	}
}

func TestImproveLeavesNothingForSolveToDo(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		w := newTwin(rapid.Uint64().Draw(t, "seed"), rapid.IntRange(2, 30).Draw(t, "rows"), 50)
		if _, feasible := w.check(t); !feasible {
			return
		}
		for range 10 {
			w.addColumn()
		}
		w.Improve(10000)
		before := w.Pivots
		if w.check(t); w.Pivots > before+2 { // but for what the tolerances let pass
			t.Fatalf("it took %d more pivots", w.Pivots-before)
		}
	})
}

func TestTableauRowIsolatesItsColumn(t *testing.T) {
	w := newTwin(1, 20, 40)
	w.check(t)
	for j := range w.cost {
		if !w.Basic(j) {
			continue
		}
		y := w.TableauRow(j)
		for k := range w.cost {
			sum := 0.0
			for i, row := range w.matrix {
				sum += y[i] * row[k]
			}
			if k == j {
				sum--
			}
			if w.Basic(k) && math.Abs(sum) > 1e-8 {
				t.Errorf("the row of column %d is off by %v at column %d", j, sum, k)
			}
		}
	}
}

func BenchmarkSolve(b *testing.B) {
	for b.Loop() {
		newTwin(1, 100, 300).Solve(math.Inf(1), 10000)
	}
}
