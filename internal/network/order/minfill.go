package order

import (
	"math"
	"math/bits"
	"math/rand/v2"

	"github.com/softac-go/softac/internal/base/bitset"
)

// maxMinFill is the most variables for min-fill, whose time and memory are quadratic.
const maxMinFill = 5000

// minFill eliminates, time after time, a variable whose neighbours lack few
// edges among them.
type minFill struct {
	sizes       []int
	words       int
	start, rows []uint64 // the adjacency matrix at first, and now
	startFill   []int32
	fill        []int32 // by variable: the edges that its neighbours lack
	weight      []float32
	left        []int32
}

func newMinFill(sizes []int, neighbours [][]int) *minFill {
	n := len(sizes)
	m := &minFill{sizes: sizes, words: bitset.Words(n), startFill: make([]int32, n), fill: make([]int32, n), weight: make([]float32, n)}
	m.rows = make([]uint64, n*m.words)
	for x, list := range neighbours {
		for _, y := range list {
			m.row(x).Add(y)
		}
	}
	for x, list := range neighbours {
		for _, y := range list {
			m.startFill[x] += apart(m.row(x), m.row(y)) - 1
		}
		m.startFill[x] /= 2
	}
	m.start = append(m.start, m.rows...)
	return m
}

func (m *minFill) row(x int) bitset.Set { return m.rows[x*m.words:][:m.words] }

// apart counts the members of a that are not in b.
func apart(a, b bitset.Set) int32 {
	count := 0
	for w, word := range a {
		count += bits.OnesCount64(word &^ b[w])
	}
	return int32(count)
}

// run returns an order, or nil as soon as it is too wide or reaches the limit
// on tuples. Each run weighs the variables anew, at random, and favours those
// with many values: eliminating them early keeps them out of the contexts.
func (m *minFill) run(random *rand.Rand, limit float64) (order []int, steps int) {
	copy(m.rows, m.start)
	copy(m.fill, m.startFill)
	m.left = m.left[:0]
	noise, favour := random.Float64()*random.Float64(), random.Float64()
	for x, size := range m.sizes {
		m.left = append(m.left, int32(x))
		m.weight[x] = float32((1 + noise*random.Float64()) / (1 + favour*math.Log2(float64(size))))
	}
	order, steps = make([]int, 0, len(m.sizes)), len(m.rows)
	for total := 0.0; len(m.left) > 0; {
		x := m.pick()
		width, tuples := 0, float64(m.sizes[x])
		for y := range m.row(x).All {
			width, tuples = width+1, tuples*float64(m.sizes[y])
		}
		steps += len(m.left) + (int(m.fill[x])*4+width*2)*(m.words+4)
		if total += tuples; total >= limit || width > maxWidth {
			return nil, steps
		}
		m.eliminate(x)
		order = append(order, x)
	}
	return order, steps
}

func (m *minFill) pick() int {
	best, least := 0, float32(math.MaxFloat32)
	for i, x := range m.left {
		if score := (float32(m.fill[x]) + 0.1) * m.weight[x]; score < least {
			best, least = i, score
		}
	}
	x, last := m.left[best], len(m.left)-1
	m.left[best], m.left = m.left[last], m.left[:last]
	return int(x)
}

func (m *minFill) eliminate(x int) {
	around := m.row(x)
	for a := range around.All {
		for w, word := range around {
			for missing := word &^ m.row(a)[w]; missing != 0; missing &= missing - 1 {
				if b := w<<6 + bits.TrailingZeros64(missing); b != a {
					m.join(a, b)
				}
			}
		}
	}
	for a := range around.All {
		m.row(a).Remove(x)
		m.fill[a] -= apart(m.row(a), around)
	}
}

func (m *minFill) join(a, b int) {
	rowA, rowB := m.row(a), m.row(b)
	for w, word := range rowA {
		for common := word & rowB[w]; common != 0; common &= common - 1 {
			m.fill[w<<6+bits.TrailingZeros64(common)]--
		}
	}
	m.fill[a] += apart(rowA, rowB)
	m.fill[b] += apart(rowB, rowA)
	rowA.Add(b)
	rowB.Add(a)
}
