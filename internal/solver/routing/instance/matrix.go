package instance

import (
	"slices"

	"github.com/softac-go/softac/internal/base/halt"
)

// mostStored is the most nodes of a matrix that is quicker to look up than to work out.
const mostStored = 1 << 11

// A Matrix has a number for each two nodes, which it stores or else works out.
type Matrix struct {
	at func(from, to int32) int64
	// The numbers row by row, and column by column. If they are symmetric, the two are one.
	stored, turned []int64
	places         []int32 // by node: its row, and its column
}

// At returns the number from one node to another.
func (m *Matrix) At(from, to int32) int64 {
	if m.stored == nil {
		return m.at(from, to)
	}
	return m.stored[int(m.places[from])*len(m.places)+int(m.places[to])]
}

// IsStored reports whether At takes no more than a look at memory.
func (m *Matrix) IsStored() bool { return m.stored != nil }

// A Cross has the stored numbers into one node and out of it.
type Cross struct {
	into, outOf []int64
	places      []int32
}

// Cross returns that of a node. The matrix must be stored.
func (m *Matrix) Cross(node int32) Cross {
	first := int(m.places[node]) * len(m.places)
	return Cross{m.turned[first:], m.stored[first:], m.places}
}

// Via returns the sum of the numbers from one node to the cross's own, and from there to another.
func (c *Cross) Via(from, to int32) int64 { return c.into[c.places[from]] + c.outOf[c.places[to]] }

// Store stores the numbers if they fit in some bytes, and returns the bytes that are left. It is given all
// the nodes, in an order in which those that are looked up together lie close. That saves most misses of the cache.
func (m *Matrix) Store(nodes []int32, bytes int64, watch *halt.Watch) int64 {
	n := len(nodes)
	size := 2 * 8 * int64(n) * int64(n)
	if n > mostStored || size > bytes {
		return bytes
	}
	stored, turned := make([]int64, n*n), make([]int64, n*n)
	m.places = make([]int32, n)
	for i, from := range nodes {
		watch.Count(16 * n)
		m.places[from] = int32(i)
		for j, to := range nodes {
			stored[i*n+j] = m.at(from, to)
			turned[j*n+i] = stored[i*n+j]
		}
	}
	if slices.Equal(turned, stored) {
		turned = stored
	}
	m.stored, m.turned = stored, turned
	return bytes - size
}
