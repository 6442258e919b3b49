package wcsp

import (
	"fmt"
	"iter"
	"math"
	"slices"
	"sort"

	"github.com/softac-go/softac/internal/base/tuple"
)

// A Table is a [Function] that stores its costs: all of them, or those that
// differ from a default. It is immutable and safe for concurrent use.
// A malformed table is reported by the problem that it is added to.
type Table struct {
	sizes       []int
	costs       []Cost
	listing     *listing // nil if it is dense
	least, most Cost
	err         error
}

// A listing is what a sparse table has beside its costs.
type listing struct {
	tuples   []int // sorted, distinct, laid end to end
	fallback Cost
}

// Dense returns the table with one cost for each tuple, the last position
// varying fastest. With no sizes it is a constant. It copies its arguments.
func Dense(sizes []int, costs []Cost) *Table {
	t := &Table{sizes: slices.Clone(sizes), costs: slices.Clone(costs)}
	if count, ok := tuple.Count(sizes, len(costs)); !ok || count != len(costs) {
		t.err = fmt.Errorf("%d costs do not fill a table of sizes %v", len(costs), t.sizes)
	}
	t.measure()
	return t
}

// Sparse returns the table in which the i-th listed tuple costs costs[i] and
// all others cost fallback. The tuples lie end to end, len(sizes) indexes
// each; of a tuple listed twice, the later cost holds. It copies its arguments.
func Sparse(sizes []int, fallback Cost, tuples []int, costs []Cost) *Table {
	t := &Table{sizes: slices.Clone(sizes), listing: &listing{fallback: fallback}}
	arity := len(sizes)
	if len(tuples) != arity*len(costs) {
		t.err = fmt.Errorf("%d indexes do not make %d tuples of arity %d", len(tuples), len(costs), arity)
		return t
	}
	for i, a := range tuples {
		if size := sizes[i%arity]; a < 0 || a >= size {
			t.err = fmt.Errorf("tuple %d holds index %d at a position with %d values", i/arity, a, size)
			return t
		}
	}
	row := func(i int) []int { return tuples[i*arity : (i+1)*arity] }
	order := make([]int, len(costs))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int {
		if c := slices.Compare(row(i), row(j)); c != 0 {
			return c
		}
		return j - i
	})
	order = slices.CompactFunc(order, func(i, j int) bool { return slices.Equal(row(i), row(j)) })
	t.listing.tuples, t.costs = make([]int, 0, arity*len(order)), make([]Cost, 0, len(order))
	for _, i := range order {
		t.listing.tuples, t.costs = append(t.listing.tuples, row(i)...), append(t.costs, costs[i])
	}
	t.measure()
	return t
}

// measure sets the range of the finite costs; 0 to 0 if there is none.
func (t *Table) measure() {
	least, most := Forbidden, Cost(math.MinInt64)
	fallback, sparse := t.Default()
	if _, full := tuple.Count(t.sizes, len(t.costs)); sparse && !full && fallback != Forbidden {
		least, most = fallback, fallback
	}
	for _, c := range t.costs {
		least = min(least, c)
		if c != Forbidden {
			most = max(most, c)
		}
	}
	if least != Forbidden {
		t.least, t.most = least, most
	}
}

// Sizes returns the number of values at each position. The caller must not
// modify the slice.
func (t *Table) Sizes() []int { return t.sizes }

// Range returns the least and the greatest finite cost.
func (t *Table) Range() (least, most Cost) { return t.least, t.most }

// Cost returns the cost of a tuple of value indexes, which must be in range.
func (t *Table) Cost(values []int) Cost {
	if t.listing == nil {
		return t.costs[tuple.Index(t.sizes, values)]
	}
	if i, found := sort.Find(len(t.costs), func(i int) int { return slices.Compare(values, t.row(i)) }); found {
		return t.costs[i]
	}
	return t.listing.fallback
}

// Default returns the cost of the tuples that a sparse table leaves out. For
// a dense table, sparse is false.
func (t *Table) Default() (fallback Cost, sparse bool) {
	if t.listing == nil {
		return 0, false
	}
	return t.listing.fallback, true
}

// Costs returns the stored costs in the order of [Table.Tuples]. The caller
// must not modify the slice.
func (t *Table) Costs() []Cost { return t.costs }

// Tuples yields the stored tuples in lexicographic order, with their costs.
// A tuple is valid until the next one, and must not be modified.
func (t *Table) Tuples() iter.Seq2[[]int, Cost] {
	return func(yield func([]int, Cost) bool) {
		values := make([]int, len(t.sizes))
		for i, c := range t.costs {
			if t.listing != nil {
				values = t.row(i)
			} else if i > 0 {
				tuple.Next(t.sizes, values)
			}
			if !yield(values, c) {
				return
			}
		}
	}
}

func (t *Table) row(i int) []int {
	arity := len(t.sizes)
	return t.listing.tuples[i*arity : (i+1)*arity]
}

// mapped returns the table with each cost changed.
func (t *Table) mapped(change func(Cost) Cost) *Table {
	u := &Table{sizes: t.sizes, costs: make([]Cost, len(t.costs))}
	if t.listing != nil {
		u.listing = &listing{t.listing.tuples, change(t.listing.fallback)}
	}
	for i, c := range t.costs {
		u.costs[i] = change(c)
	}
	if u.measure(); (t.listing == nil || u.listing.fallback == t.listing.fallback) && slices.Equal(u.costs, t.costs) {
		return t
	}
	return u
}

// when returns the table with a last position of some size, at which all values but
// one cost nothing. It must be dense, or have the default 0.
func (t *Table) when(size, value int) *Table {
	u := &Table{sizes: append(slices.Clip(t.sizes), size)}
	if t.listing != nil {
		u.listing = &listing{}
	}
	for values, c := range t.Tuples() {
		for a := range size {
			if t.listing == nil {
				u.costs = append(u.costs, If(a == value, c))
			} else if a == value {
				u.listing.tuples, u.costs = append(append(u.listing.tuples, values...), a), append(u.costs, c)
			}
		}
	}
	u.measure()
	return u
}
