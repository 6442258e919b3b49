package program

import (
	"slices"
	"sort"

	"github.com/softac-go/softac/internal/constraint/sweep"
)

// Paths are less than 2^61 long, either way. Where there is none, the distance starts
// at unreached, and no path's worth of steps brings that down to endless.
const (
	endless   = 1 << 61
	unreached = 1 << 62
)

// A Path is a least one through a block.
type Path struct {
	// Values holds the value at each position, and Cost the diagram's own cost of them.
	Values []int
	Cost   int64

	block          Block
	length, unit   int64
	weights        [][]int64 // by position and value; unreached if it is ruled out
	toEnd, toStart []int64   // by node
}

func newPath(b Block) Path {
	p := Path{Values: make([]int, len(b.Columns)), block: b, toEnd: make([]int64, b.Diagram.Nodes())}
	for _, columns := range b.Columns {
		p.weights = append(p.weights, make([]int64, len(columns)))
	}
	p.toStart = slices.Clone(p.toEnd)
	return p
}

// find looks for the least path within a domain, where the diagram's costs count unit
// times and each value weighs its column's reduced cost. It returns the effort.
func (p *Path) find(d *Domain, reduced []wide, unit int64) (work int) {
	diagram, toEnd := p.block.Diagram, p.toEnd
	sweep.Fill(toEnd, unreached)
	toEnd[0], p.unit = 0, unit
	for k, columns := range slices.Backward(p.block.Columns) {
		for a, j := range columns {
			weight := int64(0)
			if j >= 0 {
				weight = int64(reduced[j].low)
			}
			if p.weights[k][a] = weight; j == Never || j >= 0 && d.Upper[j] == 0 {
				p.weights[k][a] = unreached
				continue
			}
			edges := diagram.Reading(k, a)
			for _, e := range edges {
				toEnd[e.From] = min(toEnd[e.From], toEnd[e.To]+e.Cost*unit+weight)
			}
			work += 10 + len(edges)
		}
	}
	root, cost := diagram.Root()
	if p.length = endless; cost != sweep.Forbidden && toEnd[root] < endless {
		p.length, p.Cost = toEnd[root]+cost*unit, cost
		p.trace(int32(root))
	}
	return work + len(toEnd)/2 + 100*len(p.Values)
}

// trace follows the least path from the root.
func (p *Path) trace(node int32) {
positions:
	for k, weights := range p.weights {
		for a, weight := range weights {
			for _, e := range Leaving(p.block.Diagram.Reading(k, a), node) {
				if weight != unreached && p.toEnd[node] == p.toEnd[e.To]+e.Cost*p.unit+weight {
					p.Values[k], p.Cost, node = a, p.Cost+e.Cost, e.To
					continue positions
				}
			}
		}
	}
}

// detours sets the reduced cost of each column to how much longer the least path that
// has it is. It returns the effort.
func (p *Path) detours(reduced []wide) (work int) {
	diagram, toStart := p.block.Diagram, p.toStart
	root, cost := diagram.Root()
	sweep.Fill(toStart, unreached)
	toStart[root] = cost * p.unit
	for k, columns := range p.block.Columns {
		for a, j := range columns {
			least, weight := int64(unreached), p.weights[k][a]
			if weight != unreached {
				edges := diagram.Reading(k, a)
				for _, e := range edges {
					if before := toStart[e.From]; before < endless {
						before += e.Cost*p.unit + weight
						toStart[e.To], least = min(toStart[e.To], before), min(least, before+p.toEnd[e.To])
					}
				}
				work += 10 + 2*len(edges)
			}
			switch {
			case j < 0:
			case least >= endless:
				reduced[j] = wide{high: 1 << 61} // more than any gap
			default:
				reduced[j] = widen(least - p.length)
			}
		}
	}
	return work
}

// Leaving returns those of a value's edges that leave a node. A diagram keeps them in
// the order of their nodes.
func Leaving(edges []sweep.Edge, node int32) []sweep.Edge {
	first := sort.Search(len(edges), func(i int) bool { return edges[i].From >= node })
	end := first
	for end < len(edges) && edges[end].From == node {
		end++
	}
	return edges[first:end]
}
