package simplex

import (
	"cmp"
	"math"
	"slices"
)

const (
	// threshold is the least part of its column's largest entry that a pivot may be.
	threshold = 0.1
	// singular is the magnitude below which a column has no pivot.
	singular = 1e-9
	// taken is the count of a row or column that has its pivot.
	taken = -1
)

// factoring is the scratch space of factor.
type factoring struct {
	rowCount, columnCount []int32 // of the entries in columns and rows not yet taken
	starts, positions     []int32 // the basis by rows
	stack                 []int32
	dense                 []float64
}

// sized returns s with n zeros.
func sized[T any](s []T, n int) []T {
	s = slices.Grow(s[:0], n)[:n]
	clear(s)
	return s
}

// factor factors the matrix with these columns. It peels off singletons, and takes
// the rest from the left, sparsest first. If the matrix is singular, it puts the
// slacks of some rows in place of some columns, and tells replace. It gives up, with
// false, when proceed does.
func (f *lu) factor(columns [][]Entry, replace func(position, row int), proceed func() bool) bool {
	f.entries, f.lower, f.updates, f.pivots, f.replaced = f.entries[:0], f.lower[:0], f.updates[:0], f.pivots[:0], f.replaced[:0]
	f.index(columns)
	f.peelColumns(columns)
	f.peelRows(columns)

	nucleus, peeled := f.stack[:0], len(f.lower)
	for p, count := range f.columnCount {
		if count != taken {
			nucleus = append(nucleus, int32(p))
		}
	}
	slices.SortFunc(nucleus, func(p, q int32) int {
		return cmp.Or(cmp.Compare(f.columnCount[p], f.columnCount[q]), cmp.Compare(p, q))
	})
	for _, p := range nucleus {
		if f.reduce(p, columns[p], f.lower[peeled:]); !proceed() {
			return false
		}
	}
	f.stack = nucleus

	row := 0
	for p, count := range f.columnCount {
		if count != taken {
			row += slices.IndexFunc(f.rowCount[row:], func(count int32) bool { return count != taken })
			f.take(int32(p), int32(row), []Entry{{int32(row), -1}})
			replace(p, row)
		}
	}
	f.fresh = len(f.entries)
	f.work += 8*len(f.entries) + 24*len(columns)
	return true
}

// index counts the entries, and lists those of each row.
func (f *lu) index(columns [][]Entry) {
	m := len(columns)
	f.pivotAt, f.rowCount, f.columnCount = sized(f.pivotAt, m), sized(f.rowCount, m), sized(f.columnCount, m)
	f.starts, f.dense = sized(f.starts, m+1), sized(f.dense, m)
	for p, column := range columns {
		f.columnCount[p] = int32(len(column))
		for _, e := range column {
			f.rowCount[e.Index]++
		}
	}
	total := int32(0)
	for i, count := range f.rowCount {
		total += count
		f.starts[i] = total
	}
	f.starts[m], f.positions = total, sized(f.positions, int(total))
	for p, column := range columns {
		for _, e := range column {
			f.starts[e.Index]--
			f.positions[f.starts[e.Index]] = int32(p)
		}
	}
}

func (f *lu) inRow(i int32) []int32 { return f.positions[f.starts[i]:f.starts[i+1]] }

// singles fills the stack with the indexes whose count is 1.
func (f *lu) singles(counts []int32) {
	f.stack = f.stack[:0]
	for i, count := range counts {
		if count == 1 {
			f.stack = append(f.stack, int32(i))
		}
	}
}

// decrement lowers a count, and stacks its index when that leaves 1.
func (f *lu) decrement(counts []int32, i int32) {
	if counts[i] > 0 {
		if counts[i]--; counts[i] == 1 {
			f.stack = append(f.stack, i)
		}
	}
}

func (f *lu) peelColumns(columns [][]Entry) {
	f.singles(f.columnCount)
	for k := 0; k < len(f.stack); k++ {
		p := f.stack[k]
		for _, e := range columns[p] {
			if f.rowCount[e.Index] != taken && math.Abs(e.Value) > singular {
				f.take(p, e.Index, columns[p])
				for _, q := range f.inRow(e.Index) {
					f.decrement(f.columnCount, q)
				}
				break
			}
		}
	}
}

func (f *lu) peelRows(columns [][]Entry) {
	f.singles(f.rowCount)
	for k := 0; k < len(f.stack); k++ {
		i := f.stack[k]
		for _, p := range f.inRow(i) {
			if f.columnCount[p] == taken || math.Abs(valueAt(columns[p], i)) < threshold*threshold*f.largest(columns[p])+singular {
				continue
			}
			f.take(p, i, columns[p])
			for _, e := range columns[p] {
				f.decrement(f.rowCount, e.Index)
			}
		}
	}
}

func valueAt(column []Entry, row int32) float64 {
	return column[slices.IndexFunc(column, func(e Entry) bool { return e.Index == row })].Value
}

// largest returns the greatest magnitude in the rows that are not taken.
func (f *lu) largest(column []Entry) (most float64) {
	for _, e := range column {
		if v := math.Abs(e.Value); v > most && f.rowCount[e.Index] != taken {
			most = v
		}
	}
	return most
}

// reduce applies columns of L to a column, and pivots on the sparsest row that is stable.
func (f *lu) reduce(position int32, column []Entry, lower []eta) {
	for _, e := range column {
		if f.dense[e.Index] = e.Value; f.rowCount[e.Index] > 0 {
			f.rowCount[e.Index]--
		}
	}
	f.eliminate(lower, f.dense)
	f.spike = gather(f.spike[:0], f.dense)
	clear(f.dense)
	f.work += len(f.dense) / 2
	most, best := f.largest(f.spike), Entry{Index: -1}
	if most < singular {
		return
	}
	for _, e := range f.spike {
		count, v := f.rowCount[e.Index], math.Abs(e.Value)
		if count != taken && v >= threshold*most &&
			(best.Index < 0 || count < f.rowCount[best.Index] || count == f.rowCount[best.Index] && v > best.Value) {
			best = Entry{e.Index, v}
		}
	}
	f.take(position, best.Index, f.spike)
}

// take pivots on a row of a column: the rows taken before go to U, and the others to L.
func (f *lu) take(position, row int32, column []Entry) {
	start, inverse := int32(len(f.entries)), 1/valueAt(column, row)
	for _, e := range column {
		if f.rowCount[e.Index] == taken {
			f.entries = append(f.entries, e)
		}
	}
	middle := int32(len(f.entries))
	f.rowCount[row], f.columnCount[position], f.pivotAt[position] = taken, taken, int32(len(f.pivots))
	f.pivots = append(f.pivots, pivot{eta{row, start, middle}, position, inverse})
	for _, e := range column {
		if f.rowCount[e.Index] != taken {
			f.entries = append(f.entries, Entry{e.Index, e.Value * inverse})
		}
	}
	if end := int32(len(f.entries)); end > middle {
		f.lower = append(f.lower, eta{row, middle, end})
	}
}
