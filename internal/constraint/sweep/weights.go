package sweep

// Fill sets every element of s to v.
func Fill[T any](s []T, v T) {
	for i := range s {
		s[i] = v
	}
}

// Live returns the number of weights that are not Forbidden.
func Live(weights []int64) int {
	count := 0
	for _, w := range weights {
		if w != Forbidden {
			count++
		}
	}
	return count
}

// Widest returns the largest of the sizes, or 0 if there is none.
func Widest(sizes []int) int {
	widest := 0
	for _, size := range sizes {
		widest = max(widest, size)
	}
	return widest
}
