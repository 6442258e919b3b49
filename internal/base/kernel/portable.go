//go:build !amd64 || purego

package kernel

import "github.com/softac-go/softac/internal/base/bitset"

func (m *Matrix) tile(first int, rows bitset.Set, plus, minus, base, out []int64) (positive, negative uint64) {
	return m.portableTile(first, rows, plus, minus, base, out)
}

func combine(out *Vector, weights []float32, rows []Vector) { portableCombine(out, weights, rows) }

func relax(near, far []float32, arcs []Arc, toll float32, stride, lanes int) {
	portableRelax(near, far, arcs, toll, stride, lanes)
}
