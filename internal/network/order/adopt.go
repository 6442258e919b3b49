package order

import (
	"math"
	"slices"
)

// Adopt makes an order the best so far, whatever its tuples. It reports false, and
// changes nothing, unless that has each variable once and is narrow enough for a Tree.
func (f *Finder) Adopt(order []int) bool {
	if f.neighbours == nil || len(order) != len(f.sizes) {
		return false
	}
	for i, x := range slices.Sorted(slices.Values(order)) {
		if x != i {
			return false
		}
	}
	t := f.induce(order, math.Inf(1))
	if t != nil {
		f.best = t
	}
	return t != nil
}
