package bound

import (
	"cmp"
	"slices"

	"github.com/softac-go/softac/internal/base/arith"
)

// trees is Held and Karp's relaxation, for several vehicles. The arcs between the stops of k routes
// are a forest of k trees. Besides those, k arcs enter different stops from a depot, and k leave
// different stops for one. Routes would have two arcs at each stop.
type trees struct {
	*graph
	fewest, most int // routes
	// The cheapest spanning tree, and the arcs from and to the depots. Solving sorts each by cost.
	inner, starts, ends []edge
}

// An edge has the stop at each end, or twice the same.
type edge struct {
	a, b int
	cost int64
}

func newTrees(g *graph) *trees {
	t := &trees{graph: g, fewest: 1, most: min(g.Stops, g.Vehicles)}
	for _, load := range g.Loads {
		total := int64(0)
		for _, amount := range load.Amounts {
			total += amount
		}
		t.fewest = int(max(int64(t.fewest), min(arith.CeilDiv(total, max(load.Most, 1)), int64(t.most))))
	}
	return t
}

func (t *trees) solve(prices []int64, excess []int) int64 {
	t.span(prices)
	t.starts, t.ends = t.starts[:0], t.ends[:0]
	bound := int64(0)
	for stop, price := range prices[:t.Stops] {
		t.starts, t.ends = append(t.starts, edge{stop, stop, t.out[stop] + price}), append(t.ends, edge{stop, stop, t.back[stop] + price})
		bound -= 2 * price
		excess[stop] = -2
	}
	for _, edges := range [][]edge{t.inner, t.starts, t.ends} {
		slices.SortFunc(edges, func(e, f edge) int { return cmp.Compare(e.cost, f.cost) })
		t.spend(30 * len(edges))
	}
	// Each further route costs more than the last did, so the first that does not pay ends the search.
	k := t.fewest
	for k < t.most && t.starts[k].cost+t.ends[k].cost < t.inner[t.Stops-k-1].cost+t.empty {
		k++
	}
	for _, e := range t.inner[:t.Stops-k] {
		bound += e.cost
		excess[e.a]++
		excess[e.b]++
	}
	for i := range k {
		bound += t.starts[i].cost + t.ends[i].cost
		excess[t.starts[i].a]++
		excess[t.ends[i].a]++
	}
	return bound + int64(t.Vehicles-k)*t.empty
}

// span finds the cheapest tree through the stops by Prim's method. Each edge goes from a stop to
// the nearest one that is in the tree before it.
func (t *trees) span(prices []int64) {
	t.inner = t.inner[:0]
	for stop := 1; stop < t.Stops; stop++ {
		t.inner = append(t.inner, edge{stop, 0, 4 * dearest})
	}
	last := 0
	for outside := t.inner; len(outside) > 0 && t.spend(2*len(outside)); outside = outside[1:] {
		nearest := 0
		for i := range outside {
			e := &outside[i]
			if cost := min(t.cost(last, e.a), t.cost(e.a, last)) + prices[last] + prices[e.a]; cost < e.cost {
				e.b, e.cost = last, cost
			}
			if e.cost < outside[nearest].cost {
				nearest = i
			}
		}
		outside[0], outside[nearest] = outside[nearest], outside[0]
		last = outside[0].a
	}
}
