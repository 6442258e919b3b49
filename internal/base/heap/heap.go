// Package heap keeps a slice as a binary heap, with its first entry at index 0. Unlike
// container/heap it boxes nothing. Every call on one slice must be given the same order.
package heap

// Init makes a heap of any slice.
func Init[T any](h []T, before func(a, b T) bool) {
	for i := len(h)/2 - 1; i >= 0; i-- {
		sink(h, i, h[i], before)
	}
}

// Push adds an entry.
func Push[T any](heap *[]T, entry T, before func(a, b T) bool) {
	*heap = append(*heap, entry)
	h, i := *heap, len(*heap)-1
	for ; i > 0 && before(entry, h[(i-1)/2]); i = (i - 1) / 2 {
		h[i] = h[(i-1)/2]
	}
	h[i] = entry
}

// Pop removes and returns the first entry. The heap must not be empty.
func Pop[T any](heap *[]T, before func(a, b T) bool) T {
	h, last := *heap, len(*heap)-1
	first := h[0]
	sink(h[:last], 0, h[last], before)
	clear(h[last:])
	*heap = h[:last]
	return first
}

// sink puts an entry at index i, or as far below it as it belongs.
func sink[T any](h []T, i int, entry T, before func(a, b T) bool) {
	for child := 2*i + 1; child < len(h); i, child = child, 2*child+1 {
		if child+1 < len(h) && before(h[child+1], h[child]) {
			child++
		}
		if !before(h[child], entry) {
			break
		}
		h[i] = h[child]
	}
	if i < len(h) {
		h[i] = entry
	}
}
