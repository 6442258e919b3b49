// Package bound proves cheap lower bounds on the cost of routes. Each pass over the arcs takes time for
// each two nodes, and memory for each one.
//
// Two relaxations have a price for each node, which subgradient steps tune: the assignment
// problem, and Held and Karp's trees. Any prices give a true bound, and they are integers, so all is
// exact. The third is the radial bound on deliveries.
package bound

import (
	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/routing/instance"
)

const (
	// Costs are multiplied by scale, so that prices can be fractions.
	scale = 1 << 6
	// A dearer arc counts as dearest. With at most mostNodes, no sum overflows.
	dearest, mostNodes = 1 << 42, 1 << 16
)

// New returns the solver, or nil if the model has no routes.
func New(task solver.Task) *solver.Solver {
	in := instance.Read(task.Model, task.Watch)
	if in == nil || in.Nodes() > mostNodes {
		return nil
	}
	return &solver.Solver{Work: func(host solver.Host) {
		g := &graph{Instance: in, host: host}
		nodes := make([]int32, in.Nodes())
		for i := range nodes {
			nodes[i] = int32(i)
		}
		if halt.Run(host.Over, func(watch *halt.Watch) { in.Arcs.Store(nodes, task.Memory, watch) }) {
			g.work()
		}
	}}
}

// A graph has the arcs in scaled costs, and gathers the depots into one.
type graph struct {
	*instance.Instance
	host    solver.Host
	stopped bool

	out, back []int64 // by stop: the cheapest arc from any vehicle, and to any
	empty     int64   // the cheapest arc between vehicles
	cheapest  int64   // of all arcs
}

// cost returns that of an arc, scaled and at most dearest.
func (g *graph) cost(from, to int) int64 {
	return scale * max(-dearest/scale, min(g.Arcs.At(int32(from), int32(to)), dearest/scale))
}

// spend reports that so many arcs were read, and whether to go on.
func (g *graph) spend(arcs int) bool {
	effort := 30
	if g.Arcs.IsStored() {
		effort = 4
	}
	g.stopped = g.stopped || !g.host.Spend(100+effort*arcs)
	return !g.stopped
}

// prove is given a bound on the scaled cost of the arcs.
func (g *graph) prove(bound int64) {
	if !g.stopped {
		g.host.Prove(g.Floor + arith.CeilDiv(bound, scale))
	}
}

func (g *graph) work() {
	if !g.survey() || g.cheapest == -dearest { // which is not the arc's true cost
		return
	}
	if g.cheapest >= 0 {
		g.prove(g.radial())
	}
	allServed := true
	for stop := range int32(g.Stops) {
		allServed = allServed && !g.MayIdle(stop)
	}
	if allServed {
		g.ascend(newTrees(g).solve)
	}
	g.ascend(g.assign)
}

// survey finds the cheapest arcs, and reports whether to go on.
func (g *graph) survey() bool {
	g.out, g.back, g.empty, g.cheapest = make([]int64, g.Stops), make([]int64, g.Stops), dearest, dearest
	for stop := range g.Stops {
		g.out[stop], g.back[stop] = dearest, dearest
	}
	for from := 0; from < g.Nodes() && g.spend(g.Nodes()); from++ {
		for to := range g.Nodes() {
			cost := g.cost(from, to)
			g.cheapest = min(g.cheapest, cost)
			switch {
			case min(from, to) >= g.Stops:
				g.empty = min(g.empty, cost)
			case from >= g.Stops:
				g.out[to] = min(g.out[to], cost)
			case to >= g.Stops:
				g.back[from] = min(g.back[from], cost)
			}
		}
	}
	return !g.stopped
}

// A relaxation returns a bound under a price for each node, and adds to each node's excess how
// many more of its arcs the relaxed solution has than routes would. A price is added to the cost of those arcs.
type relaxation func(prices []int64, excess []int) int64

// ascend tunes the prices of a relaxation, until its steps are small.
func (g *graph) ascend(solve relaxation) {
	const patience, smallest = 8, 1.0 / 256
	prices, excess, direction := make([]int64, g.Nodes()), make([]int, g.Nodes()), make([]float64, g.Nodes())
	best, stalled := int64(-1<<62), 0
	for step := 1.0; step > smallest; {
		clear(excess)
		bound := solve(prices, excess)
		if g.stopped {
			return
		}
		stalled++
		if bound > best+max(best, -best)>>14 {
			stalled = 0
		}
		if stalled == patience {
			step, stalled = step/2, 0
		}
		best = max(best, bound)
		g.prove(best)
		norm := 0.0
		for node, e := range excess {
			direction[node] = direction[node]/2 + float64(e)
			norm += float64(e * e)
		}
		if norm == 0 {
			return
		}
		// The steps aim a little above the best bound.
		length := step * (float64(best-bound)/2 + float64(max(best, -best, scale*int64(g.Nodes())))/16) / norm
		for node, d := range direction {
			prices[node] = int64(max(-dearest, min(float64(prices[node])+length*d, dearest)))
		}
	}
}

// assign lets each node lead to any other. Routes would enter each just once.
func (g *graph) assign(prices []int64, excess []int) (bound int64) {
	for from := 0; from < len(prices) && g.spend(len(prices)); from++ {
		least, next := int64(4*dearest), from
		for to, price := range prices {
			if cost := g.cost(from, to) + price; cost < least && (to != from || from >= g.Stops || g.MayIdle(int32(from))) {
				least, next = cost, to
			}
		}
		bound += least - prices[from]
		excess[next]++
		excess[from]--
	}
	return bound
}
