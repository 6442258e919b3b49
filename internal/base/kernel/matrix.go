// Package kernel has the inner step of every soft arc consistency: a min-plus
// pass over a table. It runs on AVX-512 or AVX2 where the processor has them,
// and on a portable twin elsewhere and under the purego build tag.
package kernel

import (
	"math/bits"

	"github.com/softac-go/softac/internal/base/bitset"
)

const (
	// Infinite is what a Matrix stores for a forbidden entry. It stays above
	// Finite, and in range, when a few finite numbers are added to it.
	Infinite = 1 << 62
	// Finite is above every finite result and below every infinite one.
	Finite = 1 << 61
	// MaxWeight limits the magnitude of the weights and bases of a pass.
	MaxWeight = 1<<59 + 1<<58
	// MaxNarrow is the greatest finite entry of a narrow Matrix.
	MaxNarrow = 1<<28 - 1
	// Slack is the spare capacity that a pass needs after its base and out.
	Slack = 8

	narrowInfinite = 1 << 30
	lanes          = 8 // rows longer than half of this are padded to a multiple
)

// A Matrix is an immutable table of costs from 0 to 2^58, or Infinite.
type Matrix struct {
	narrow []int32 // one of the two is nil
	wide   []int64
	stride int
	cols   int
}

// Pair returns a table and its transpose. costs has the rows end to end; an
// entry of top or more is infinite, and the others are multiplied by scale.
// If narrow, which halves the memory and doubles the lanes, they must then be
// at most MaxNarrow.
func Pair(costs []int64, rows, cols int, top, scale int64, narrow bool) (m, transposed Matrix) {
	m, transposed = Matrix{stride: padded(cols), cols: cols}, Matrix{stride: padded(rows), cols: rows}
	if narrow {
		m.narrow, transposed.narrow = layOut[int32](costs, rows, cols, top, scale, narrowInfinite)
	} else {
		m.wide, transposed.wide = layOut[int64](costs, rows, cols, top, scale, Infinite)
	}
	return m, transposed
}

func padded(n int) int {
	if n <= lanes/2 {
		return n
	}
	return (n + lanes - 1) / lanes * lanes
}

// layOut leaves room at the end for a vector load that starts in the last row.
func layOut[T int32 | int64](costs []int64, rows, cols int, top, scale int64, infinite T) (direct, transposed []T) {
	across, down := padded(cols), padded(rows)
	both := make([]T, rows*across+cols*down+2*lanes)
	direct, transposed = both[:rows*across], both[rows*across:][:cols*down]
	for r := range rows {
		row := direct[r*across:][:cols]
		for c, cost := range costs[r*cols:][:cols] {
			entry := infinite
			if cost < top {
				entry = T(cost * scale)
			}
			row[c], transposed[c*down+r] = entry, entry
		}
	}
	return direct, transposed
}

// At returns one entry: a number above Finite if it is infinite.
func (m *Matrix) At(row, col int) int64 { return m.entry(row*m.stride + col) }

func (m *Matrix) entry(i int) int64 {
	if i < len(m.narrow) {
		return widen(m.narrow[i])
	}
	return m.wide[i]
}

// widen turns narrowInfinite into Infinite and a little more, without a branch.
func widen(entry int32) int64 { return int64(entry) | int64(entry&narrowInfinite)<<32 }

// MinPlus sets, for each column c,
//
//	out[c] = min over r in rows of (m[r][c] + plus[r] - minus[r]) - base[c]
//
// where any number above Finite stands for infinity. It sets above to the
// columns of within where out is positive, and reports whether there is one.
// base and out need Slack spare capacity; that of out is overwritten.
func (m *Matrix) MinPlus(rows bitset.Set, plus, minus, base, out []int64, within, above bitset.Set) bool {
	return m.minPlus(rows, plus, minus, base, out, within, above, false)
}

// MinPlusBelow is MinPlus, but finds the columns where out is negative. Like
// MinPlus, it may skip the columns that are not within.
func (m *Matrix) MinPlusBelow(rows bitset.Set, plus, minus, base, out []int64, within, below bitset.Set) bool {
	return m.minPlus(rows, plus, minus, base, out, within, below, true)
}

func (m *Matrix) minPlus(rows bitset.Set, plus, minus, base, out []int64, within, found bitset.Set, below bool) bool {
	var some uint64
	for w, word := range within {
		if word != 0 {
			signs, negative := m.tile(w<<6, rows, plus, minus, base, out)
			if below {
				signs = negative
			}
			word &= signs
		}
		found[w], some = word, some|word
	}
	return some != 0
}

// RowMin returns the least m[row][c] + plus[c] - minus[c] over the columns in
// cols, or the first one that is at most enough, and its column.
func (m *Matrix) RowMin(row int, cols bitset.Set, plus, minus []int64, enough int64) (least int64, at int) {
	least = Infinite
	start := row * m.stride
	for w, word := range cols {
		for ; word != 0; word &= word - 1 {
			c := w<<6 + bits.TrailingZeros64(word)
			sum := m.entry(start+c) + plus[c] - minus[c]
			if sum < least {
				least, at = sum, c
			}
			if sum <= enough {
				return least, at
			}
		}
	}
	return least, at
}

// RowReaches reports whether m[row][c] - minus[c] is at most limit for some
// column in cols. It is RowMin for the commonest question, on few columns.
func (m *Matrix) RowReaches(row int, cols bitset.Set, minus []int64, limit int64) bool {
	start := row * m.stride
	for w, word := range cols {
		for ; word != 0; word &= word - 1 {
			c := w<<6 + bits.TrailingZeros64(word)
			if m.entry(start+c)-minus[c] <= limit {
				return true
			}
		}
	}
	return false
}

// portableTile does a pass over the 64 columns from first, or as many as there
// are, and returns those whose result is positive and negative.
func (m *Matrix) portableTile(first int, rows bitset.Set, plus, minus, base, out []int64) (positive, negative uint64) {
	out = out[first:min(first+64, m.cols)]
	for c := range out {
		out[c] = Infinite
	}
	for r := range rows.All {
		weight, start := plus[r]-minus[r], r*m.stride+first
		if m.narrow == nil {
			for c, entry := range m.wide[start:][:len(out)] {
				out[c] = min(out[c], entry+weight)
			}
			continue
		}
		for c, entry := range m.narrow[start:][:len(out)] {
			out[c] = min(out[c], widen(entry)+weight)
		}
	}
	for c := range out {
		out[c] -= base[first+c]
		positive |= uint64(-out[c]) >> 63 << c
		negative |= uint64(out[c]) >> 63 << c
	}
	return positive, negative
}
