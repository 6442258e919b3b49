// Package tuple counts, numbers and lists the tuples of a product of domains.
// Tuples are ordered as in a dense table: the last position varies fastest.
package tuple

import "iter"

// Count returns the number of tuples, and false if that is more than limit.
func Count(sizes []int, limit int) (int, bool) {
	count := 1
	for _, size := range sizes {
		if size > 0 && count > limit/size {
			return 0, false
		}
		count *= size
	}
	return count, count <= limit
}

// Index returns the place of t among the tuples.
func Index(sizes, t []int) int {
	index := 0
	for k, size := range sizes {
		index = index*size + t[k]
	}
	return index
}

// Next advances t to the following tuple. After the last one it returns false
// and leaves t at the first, all zeros.
func Next(sizes, t []int) bool {
	for k := len(t) - 1; k >= 0; k-- {
		if t[k]++; t[k] < sizes[k] {
			return true
		}
		t[k] = 0
	}
	return false
}

// Gather appends to t the values that the assignment gives to the scope.
func Gather(t, assignment, scope []int) []int {
	for _, x := range scope {
		t = append(t, assignment[x])
	}
	return t
}

// Only yields one tuple with its cost.
func Only(values []int, cost int64) iter.Seq2[[]int, int64] {
	return func(yield func([]int, int64) bool) { yield(values, cost) }
}
