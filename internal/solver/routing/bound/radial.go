package bound

import (
	"math/bits"
	"slices"
)

// radial returns a bound for arcs that cost 0 or more. A route costs at least the shortest round trip to
// any of its stops. So each stop may be charged a part of its own round trip: the part of a full load that it takes.
func (g *graph) radial() (best int64) {
	if len(g.Loads) == 0 {
		return 0
	}
	out := g.shortest(g.out, g.cost)
	back := g.shortest(g.back, func(from, to int) int64 { return g.cost(to, from) })
	for _, load := range g.Loads {
		bound := int64(0)
		for stop, amount := range load.Amounts {
			if load.Most > 0 && !g.MayIdle(int32(stop)) {
				high, low := bits.Mul64(uint64(min(amount, load.Most)), uint64(out[stop]+back[stop]))
				part, _ := bits.Div64(high, low, uint64(load.Most))
				bound += int64(part)
			}
		}
		best = max(best, bound)
	}
	return best
}

// shortest returns the cost of the cheapest path to each stop, given that of the direct one, by Dijkstra's method.
func (g *graph) shortest(direct []int64, cost func(from, to int) int64) []int64 {
	paths, open := slices.Clone(direct), make([]int, g.Stops)
	for stop := range open {
		open[stop] = stop
	}
	for ; len(open) > 0 && g.spend(2*len(open)); open = open[1:] {
		for i, stop := range open {
			if paths[stop] < paths[open[0]] {
				open[0], open[i] = stop, open[0]
			}
		}
		for _, stop := range open[1:] {
			paths[stop] = min(paths[stop], paths[open[0]]+cost(open[0], stop))
		}
	}
	return paths
}
