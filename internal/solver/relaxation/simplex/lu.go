package simplex

import "math"

// negligible is the magnitude below which a computed number counts as 0.
const negligible = 1e-13

// An Entry is a nonzero of a sparse vector.
type Entry struct {
	Index int32
	Value float64
}

// An eta is an elementary matrix: the identity, but for one row or column.
type eta struct{ row, start, end int32 }

// A pivot is a column of U, with its entries above the diagonal.
type pivot struct {
	eta
	position int32   // in the basis
	inverse  float64 // of the diagonal; 0 once the column is replaced
}

// An lu is the factors of a basis, with Forrest and Tomlin's updates.
//
// An update only appends. It should delete a row of U, but the solves reach that
// row's entries when its unknown is still 0 or already used, so they can stay.
// Undoing updates is therefore a truncation.
type lu struct {
	entries  []Entry
	lower    []eta // columns of L
	updates  []eta // rows, one for each update
	pivots   []pivot
	pivotAt  []int32    // by position
	replaced []replaced // one for each update
	fresh    int        // the number of entries before any update

	// What an update needs of the last solves: the entering column before U is
	// applied, and the leaving row before L is.
	spike, partial []Entry
	work           int
	factoring
}

type replaced struct {
	pivot   int32
	inverse float64
}

func (f *lu) of(e eta) []Entry { return f.entries[e.start:e.end] }

func dot(entries []Entry, x []float64) (sum float64) {
	for _, e := range entries {
		sum += e.Value * x[e.Index]
	}
	return sum
}

func addTo(x []float64, times float64, entries []Entry) {
	for _, e := range entries {
		x[e.Index] += times * e.Value
	}
}

// gather appends the nonzeros of x to entries.
func gather(entries []Entry, x []float64) []Entry {
	for i, v := range x {
		if math.Abs(v) > negligible {
			entries = append(entries, Entry{int32(i), v})
		}
	}
	return entries
}

// eliminate applies columns of L to x.
func (f *lu) eliminate(columns []eta, x []float64) {
	for _, e := range columns {
		if v := x[e.row]; math.Abs(v) > negligible {
			addTo(x, -v, f.of(e))
			f.work += int(e.end - e.start)
		}
	}
	f.work += len(columns)
}

// solve sets x, by position, so that B x = b. It leaves b zero.
func (f *lu) solve(b, x []float64, entering bool) {
	f.eliminate(f.lower, b)
	for _, e := range f.updates {
		b[e.row] += dot(f.of(e), b)
	}
	if entering {
		f.spike = gather(f.spike[:0], b)
	}
	clear(x)
	work := len(f.pivots) + (len(f.entries)-f.fresh)/2
	for k := len(f.pivots) - 1; k >= 0; k-- {
		p := &f.pivots[k]
		if v := b[p.row] * p.inverse; math.Abs(v) > negligible {
			x[p.position] = v
			addTo(b, -v, f.of(p.eta))
			work += 4 + int(p.end-p.start)
		}
	}
	clear(b)
	f.work += work
}

// solveTransposed sets y, by row, so that y B = c.
func (f *lu) solveTransposed(c, y []float64) {
	clear(y)
	for k := range f.pivots {
		if p := &f.pivots[k]; p.inverse != 0 {
			y[p.row] = (c[p.position] - dot(f.of(p.eta), y)) * p.inverse
		}
	}
	f.finishTransposed(y)
}

// inverseRow sets y to the row of the basis's inverse at a position.
func (f *lu) inverseRow(position int, y []float64) {
	clear(y)
	pivots := f.pivots[f.pivotAt[position]:]
	y[pivots[0].row] = pivots[0].inverse
	f.partial = f.partial[:0]
	for k := 1; k < len(pivots); k++ {
		if p := &pivots[k]; p.inverse != 0 {
			if v := -dot(f.of(p.eta), y) * p.inverse; math.Abs(v) > negligible {
				y[p.row], f.partial = v, append(f.partial, Entry{p.row, v})
			}
		}
	}
	f.finishTransposed(y)
}

func (f *lu) finishTransposed(y []float64) {
	for k := len(f.updates) - 1; k >= 0; k-- {
		if e := f.updates[k]; y[e.row] != 0 {
			addTo(y, y[e.row], f.of(e))
		}
	}
	for k := len(f.lower) - 1; k >= 0; k-- {
		e := f.lower[k]
		y[e.row] -= dot(f.of(e), y)
	}
	f.work += len(f.pivots) + len(f.entries)*2/3
}

// update replaces the column at a position. It follows inverseRow of that position,
// and solve of the entering column, which gave alpha there.
func (f *lu) update(position int, alpha float64) {
	k := f.pivotAt[position]
	old, start := f.pivots[k], int32(len(f.entries))
	for _, e := range f.partial {
		f.entries = append(f.entries, Entry{e.Index, e.Value / old.inverse})
	}
	middle := int32(len(f.entries))
	for _, e := range f.spike {
		if e.Index != old.row {
			f.entries = append(f.entries, e)
		}
	}
	f.updates = append(f.updates, eta{old.row, start, middle})
	f.replaced = append(f.replaced, replaced{k, old.inverse})
	f.pivots[k].inverse, f.pivotAt[position] = 0, int32(len(f.pivots))
	f.pivots = append(f.pivots, pivot{eta{old.row, middle, int32(len(f.entries))}, old.position, old.inverse / alpha})
}

// rewind undoes all but the first updates.
func (f *lu) rewind(updates int) {
	for u := len(f.updates) - 1; u >= updates; u-- {
		r := f.replaced[u]
		f.pivots[r.pivot].inverse, f.pivotAt[f.pivots[r.pivot].position] = r.inverse, r.pivot
		f.entries, f.pivots = f.entries[:f.updates[u].start], f.pivots[:len(f.pivots)-1]
	}
	f.updates, f.replaced = f.updates[:updates], f.replaced[:updates]
}

// worn reports whether fresh factors would pay.
func (f *lu) worn() bool {
	const mostUpdates = 100
	return len(f.updates) >= mostUpdates || len(f.updates) >= 16 && len(f.entries) > 3*f.fresh+4*len(f.pivotAt)
}
