package semiring

import (
	"iter"
	"maps"
	"math"
	"slices"

	"github.com/softac-go/softac/internal/base/heap"
)

// eliminations yields each variable that is not kept, with its neighbours at
// the time it is eliminated, which then become neighbours of each other. It
// always takes the variable whose neighbours have the fewest tuples.
func (p *Problem[V]) eliminations(keep []int) iter.Seq2[int, []int] {
	return func(yield func(int, []int) bool) {
		g := newEliminationGraph(p.sizes)
		for _, c := range p.constraints {
			g.join(c.Scope)
		}
		done := make([]bool, len(p.sizes))
		for _, x := range keep {
			done[x] = true
		}
		for len(g.queue) > 0 {
			next := heap.Pop(&g.queue, narrower)
			if done[next.x] || next.width != g.width[next.x] {
				continue
			}
			done[next.x] = true
			neighbours := slices.Sorted(maps.Keys(g.adjacent[next.x]))
			if !yield(next.x, neighbours) {
				return
			}
			for _, y := range neighbours {
				delete(g.adjacent[y], next.x)
				g.width[y] -= g.bits[next.x]
			}
			g.join(neighbours)
		}
	}
}

type eliminationGraph struct {
	adjacent []map[int]bool
	bits     []int64     // the logarithm of each domain's size, in fixed point
	width    []int64     // the sum of bits over each variable's neighbours
	queue    []candidate // a heap of each variable at its width, and stale entries
}

func newEliminationGraph(sizes []int) *eliminationGraph {
	g := &eliminationGraph{width: make([]int64, len(sizes))}
	for x, size := range sizes {
		g.adjacent = append(g.adjacent, map[int]bool{})
		g.bits = append(g.bits, 1+int64(1024*math.Log2(float64(size))))
		g.queue = append(g.queue, candidate{0, x})
	}
	return g
}

// join makes a clique of the variables.
func (g *eliminationGraph) join(clique []int) {
	for _, x := range clique {
		for _, y := range clique {
			if x != y && !g.adjacent[x][y] {
				g.adjacent[x][y] = true
				g.width[x] += g.bits[y]
			}
		}
		heap.Push(&g.queue, candidate{g.width[x], x}, narrower)
	}
}

type candidate struct {
	width int64
	x     int
}

func narrower(a, b candidate) bool { return a.width < b.width || a.width == b.width && a.x < b.x }
