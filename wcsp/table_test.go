package wcsp_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/wcsp"
)

func TestSparseAgreesWithDense(t *testing.T) {
	cost := rapid.SampledFrom([]wcsp.Cost{0, 3, -4, 9, wcsp.Forbidden})
	rapid.Check(t, func(t *rapid.T) {
		sizes, fallback := rapid.SliceOfN(rapid.IntRange(1, 3), 0, 3).Draw(t, "sizes"), cost.Draw(t, "fallback")
		count, _ := tuple.Count(sizes, 27)
		all, listed := slices.Repeat([]wcsp.Cost{fallback}, count), rapid.SliceOfN(cost, 0, 12).Draw(t, "costs")
		var tuples []int
		for _, c := range listed {
			for _, size := range sizes {
				tuples = append(tuples, rapid.IntRange(0, size-1).Draw(t, "value"))
			}
			all[tuple.Index(sizes, tuples[len(tuples)-len(sizes):])] = c
		}
		dense, sparse := wcsp.Dense(sizes, all), wcsp.Sparse(sizes, fallback, tuples, listed)
		for _, table := range []*wcsp.Table{dense, sparse} {
			checkTable(t, table, all)
		}
		for values, c := range dense.Tuples() {
			if got := sparse.Cost(values); got != c {
				t.Fatalf("%v costs %d, want %d", values, got, c)
			}
		}
		if c, is := sparse.Default(); c != fallback || !is {
			t.Fatalf("the default is %d, %v", c, is)
		}
	})
}

// checkTable compares a table's stored tuples and its range with all its costs.
func checkTable(t *rapid.T, table *wcsp.Table, all []wcsp.Cost) {
	last := -1
	for values, c := range table.Tuples() {
		index := tuple.Index(table.Sizes(), values)
		if index <= last || c != all[index] || table.Cost(values) != c {
			t.Fatalf("%v, costing %d, follows tuple %d", values, c, last)
		}
		last = index
	}
	finite := slices.DeleteFunc(slices.Clone(all), func(c wcsp.Cost) bool { return c == wcsp.Forbidden })
	if len(finite) == 0 {
		finite = []wcsp.Cost{0}
	}
	if least, most := table.Range(); least != slices.Min(finite) || most != slices.Max(finite) {
		t.Fatalf("the range of %v is %d to %d", all, least, most)
	}
}
