// Package spin states a network of Boolean variables and binary tables as a graph
// with a spin, 1 or -1, at each vertex. The energy of the spins is a constant plus,
// for each edge, its weight times the product of its two spins.
//
// Vertex 0 is the ground, and vertex x+1 is variable x, which has the value 0 if its
// spin is the ground's. Turning all spins over changes nothing.
package spin

import (
	"math/bits"
	"slices"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/network"
	"github.com/softac-go/softac/wcsp"
)

// Ground is the vertex that stands for no variable.
const Ground = 0

// MostWeight limits the sum of a graph's weights, in magnitude.
const MostWeight = 1 << 55

// A Graph has at most one edge between two vertices.
type Graph struct {
	Vertices int
	Edges    []Edge
	Constant int64
}

// An Edge joins two vertices, of which A is the lesser.
type Edge struct {
	A, B   int32
	Weight int64
}

// Units turn energies into a network's costs. They are as fine as MostWeight
// allows, so that fractions of a cost can be counted in integers.
type Units struct {
	constant, top wcsp.Cost
	step          wcsp.Cost // divides every cost
	perStep       int64     // the energy of a step
}

// Target returns the least energy whose Cost reaches a cutoff, or the top.
func (u Units) Target(cutoff wcsp.Cost) int64 {
	steps := (max(min(cutoff, u.top)-u.constant, 0) + u.step - 1) / u.step
	return (min(steps, 4*MostWeight/u.perStep)-1)*u.perStep + 1
}

// Cost returns the least cost of an assignment that has at least so much energy.
func (u Units) Cost(energy int64) wcsp.Cost {
	return u.constant + (max(energy, 0)+u.perStep-1)/u.perStep*u.step
}

// Of returns the graph of a Boolean network of binary tables, or nil if its costs span too much.
// What is forbidden costs as much as the top.
func Of(n *network.Network) (*Graph, Units) {
	top := n.Top - n.Constant
	u := unitsOf(n)
	if u.perStep < 4 {
		return nil, u
	}
	quarter := func(c wcsp.Cost) int64 { return (min(c, top) + u.step - 1) / u.step * (u.perStep / 4) }
	g, field := &Graph{Vertices: len(n.Unary) + 1}, make([]int64, len(n.Unary))
	for _, f := range n.Factors {
		x, y, costs := f.Scope[0], f.Scope[1], f.Dense()
		a, b, c, d := quarter(costs[0]), quarter(costs[1]), quarter(costs[2]), quarter(costs[3])
		g.Constant, field[x], field[y] = g.Constant+a+b+c+d, field[x]+a+b-c-d, field[y]+a-b+c-d
		g.join(x+1, y+1, a-b-c+d)
	}
	for x, costs := range n.Unary {
		a, b := 2*quarter(costs[0]), 2*quarter(costs[1])
		g.Constant += a + b
		g.join(Ground, x+1, field[x]+a-b)
	}
	return g, u
}

func (g *Graph) join(a, b int, weight int64) {
	if weight != 0 {
		g.Edges = append(g.Edges, Edge{int32(a), int32(b), weight})
	}
}

func unitsOf(n *network.Network) Units {
	top, u := n.Top-n.Constant, Units{constant: n.Constant, top: n.Top}
	total := 1.0
	count := func(costs []wcsp.Cost) {
		for _, c := range costs {
			if c < top {
				u.step = arith.GCD(u.step, c)
			}
		}
		total += float64(min(slices.Max(costs), top))
	}
	for _, costs := range n.Unary {
		count(costs)
	}
	for _, f := range n.Factors {
		count(f.Dense())
	}
	u.step = max(u.step, 1)
	steps := total/float64(u.step) + float64(len(n.Unary)+len(n.Factors)) // with each top rounded up
	u.perStep = 1 << bits.Len64(uint64(MostWeight/steps)) >> 1
	return u
}

// Energy returns that of some spins.
func (g *Graph) Energy(spins []int8) int64 {
	energy := g.Constant
	for _, e := range g.Edges {
		energy += e.Weight * int64(spins[e.A]*spins[e.B])
	}
	return energy
}

// An Arc is an edge as seen from one of its vertices.
type Arc struct{ To, Edge int32 }

// Arcs returns those of each vertex.
func (g *Graph) Arcs() [][]Arc {
	degree := make([]int, g.Vertices)
	for _, e := range g.Edges {
		degree[e.A]++
		degree[e.B]++
	}
	all, arcs := make([]Arc, 2*len(g.Edges)), make([][]Arc, g.Vertices)
	for v, d := range degree {
		arcs[v], all = all[:0:d], all[d:]
	}
	for i, e := range g.Edges {
		arcs[e.A], arcs[e.B] = append(arcs[e.A], Arc{e.B, int32(i)}), append(arcs[e.B], Arc{e.A, int32(i)})
	}
	return arcs
}

// Descend turns single spins over for as long as that lowers the energy.
func (g *Graph) Descend(spins []int8) {
	arcs := g.Arcs()
	for moved := true; moved; {
		moved = false
		for v, list := range arcs {
			var field int64
			for _, arc := range list {
				field += g.Edges[arc.Edge].Weight * int64(spins[arc.To])
			}
			if field*int64(spins[v]) > 0 {
				spins[v], moved = -spins[v], true
			}
		}
	}
}
