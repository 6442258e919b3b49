package network

import (
	"slices"
	"sync"

	"github.com/softac-go/softac/internal/base/bitset"
	"github.com/softac-go/softac/internal/base/kernel"
	"github.com/softac-go/softac/internal/constraint/sweep"
	"github.com/softac-go/softac/wcsp"
)

// leastLanes is the size of the last domain from which the kernels beat a diagram.
const leastLanes = 5

// suitsKernel reports whether a dense table has long rows and little that a
// diagram could leave out.
func suitsKernel(t *wcsp.Table) bool {
	sizes, forbidden := t.Sizes(), 0
	if least, _ := t.Range(); len(sizes) < 2 || sizes[len(sizes)-1] < leastLanes || least < 0 {
		return false
	}
	for _, c := range t.Costs() {
		if c == wcsp.Forbidden {
			forbidden++
		}
	}
	return 2*forbidden < len(t.Costs())
}

// A kernelSource sweeps a dense table as a matrix, with a row for each prefix
// of a tuple and a column for each value at its last position.
type kernelSource struct {
	table *wcsp.Table

	once             sync.Once
	scale            int64 // of the first sweeper, which the matrices are made for
	byPrefix, byLast kernel.Matrix
}

func (s *kernelSource) Sweeper(scale int64) sweep.Sweeper {
	sizes, costs := s.table.Sizes(), s.table.Costs()
	last := sizes[len(sizes)-1]
	rows := len(costs) / last
	s.once.Do(func() {
		if s.scale = max(scale, 0); scale > 0 {
			s.byPrefix, s.byLast = kernel.Pair(costs, rows, last, wcsp.Forbidden, scale, false)
		}
	})
	if scale != s.scale {
		return sweep.Dense(sizes, costs).Sweeper(scale)
	}
	longest := max(rows, last)
	w := &kernelSweeper{source: s, live: bitset.New(longest), all: bitset.New(longest), found: bitset.New(longest)}
	w.zeros, w.least = make([]int64, longest+kernel.Slack), make([]int64, slices.Max(sizes)+kernel.Slack)
	for i := range longest {
		w.all.Add(i)
	}
	for count, k := 1, 0; k < len(sizes)-1; k++ {
		count *= sizes[k]
		w.ahead, w.behind = append(w.ahead, make([]int64, count, count+kernel.Slack)), append(w.behind, make([]int64, count))
	}
	return w
}

// A kernelSweeper keeps, for each position but the last and each prefix that
// ends there, the weight of the prefix and the least cost of completing it.
// Any number above kernel.Finite is infinite.
type kernelSweeper struct {
	source           *kernelSource
	behind, ahead    [][]int64
	live, all, found bitset.Set
	zeros, least     []int64
}

// plus adds two numbers, of which either may be infinite.
func plus(a, b int64) int64 {
	if max(a, b) > kernel.Finite {
		return wcsp.Forbidden
	}
	return a + b
}

// pass is a min-plus pass with the given weights on the rows of m.
func (w *kernelSweeper) pass(m *kernel.Matrix, weights, out []int64) {
	live := w.live[:bitset.Words(len(weights))]
	clear(live)
	for r, weight := range weights {
		if weight <= kernel.Finite {
			live.Add(r)
		}
	}
	m.MinPlus(live, weights, w.zeros, w.zeros, out, w.all[:bitset.Words(len(out))], w.found)
}

func (w *kernelSweeper) Sweep(weights [][]int64, settle func(int, []int64)) int {
	last := len(weights) - 1
	w.pass(&w.source.byLast, weights[last], w.ahead[last-1])
	for k := last - 1; k > 0; k-- {
		for p := range w.ahead[k-1] {
			least := wcsp.Forbidden
			for a, rest := range w.ahead[k][p*len(weights[k]):][:len(weights[k])] {
				least = min(least, plus(rest, weights[k][a]))
			}
			w.ahead[k-1][p] = least
		}
	}
	before := w.zeros[:1]
	for k, own := range weights[:last] {
		least := w.least[:len(own)]
		for a := range least {
			least[a] = wcsp.Forbidden
			for p, weight := range before {
				least[a] = min(least[a], plus(weight, w.ahead[k][p*len(own)+a]))
			}
			least[a] = plus(least[a], own[a])
		}
		settle(k, least)
		for p, weight := range before {
			for a := range own {
				w.behind[k][p*len(own)+a] = plus(weight, own[a])
			}
		}
		before = w.behind[k]
	}
	least := w.least[:len(weights[last])]
	w.pass(&w.source.byPrefix, before, least)
	for a, weight := range weights[last] {
		least[a] = plus(least[a], weight)
	}
	settle(last, least)
	return 2 * len(w.source.table.Costs())
}
