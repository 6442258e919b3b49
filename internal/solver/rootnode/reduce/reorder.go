package reduce

import (
	"cmp"
	"slices"
)

// Reorder renumbers the variables by falling number of factors for each value,
// and reports whether that changed anything.
func (r *Reduction) Reorder() bool {
	n := r.Network
	order, incidence := make([]int, len(n.Unary)), n.Incidence()
	for x := range order {
		order[x] = x
	}
	slices.SortStableFunc(order, func(x, y int) int {
		return cmp.Compare(int64(len(incidence[y]))*int64(len(n.Unary[x])), int64(len(incidence[x]))*int64(len(n.Unary[y])))
	})
	if slices.IsSorted(order) {
		return false
	}
	s := newStage(n)
	for _, x := range order {
		s.keep(x, len(n.Unary[x]), nil)
	}
	r.apply(n, s)
	return true
}
