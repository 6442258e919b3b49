package constraint

import (
	"slices"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/constraint/sweep"
)

// findCycles sets dist to what the other positions' costs gain if position k
// moves to each symbol, by Bellman-Ford towards the symbol that it leaves.
//
// A symbol makes room by moving one of its positions on, or by occurring once
// more. The second leads to the sink, node count, which in turn leads to any
// symbol that can occur once less.
func (f *flow) findCycles(k int) {
	dist, sink := f.dist, f.count
	sweep.Fill(dist, Forbidden)
	dist[f.chosen[k].symbol] = 0
	passed := int64(Forbidden) // the sink's distance when last passed on
	for improved := true; improved; {
		improved = false
		relax := func(node int, d int64, m move) {
			if d < dist[node] {
				dist[node], f.via[node], improved = d, m, true
			}
		}
		for s, fewer := range f.fewer {
			relax(sink, arith.Add(dist[s], fewer), move{-1, choice{symbol: s}})
		}
		if through := dist[sink]; through < passed {
			passed = through
			for s, more := range f.more {
				relax(s, arith.Add(through, more), move{-1, choice{symbol: sink}})
			}
		}
		for _, j := range f.open {
			if j != k {
				best, cost := cheapest(f.choices[j], dist)
				relax(f.chosen[j].symbol, arith.Add(cost, -f.chosen[j].cost), move{j, best})
				f.checks += len(f.choices[j])
			}
		}
	}
}

// rotate gives position k a choice, and makes the moves of its shortest cycle.
func (f *flow) rotate(k int, c choice) {
	left := f.chosen[k].symbol
	for m := (move{k, c}); ; m = f.via[m.symbol] {
		if m.position >= 0 {
			from := f.chosen[m.position].symbol
			f.recount(from, f.times[from]-1)
			f.recount(m.symbol, f.times[m.symbol]+1)
			f.chosen[m.position] = m.choice
		}
		if m.symbol == left {
			return
		}
	}
}

// findComponents labels the symbols that lie on a common cycle of moves, in the
// graph of findCycles. This is Régin's filtering.
func (f *flow) findComponents() {
	g, sink := &f.graph, f.count
	arcs := 2 * f.count
	for _, j := range f.open {
		arcs += len(f.choices[j])
	}
	g.starts, g.targets = append(g.starts[:0], 0), slices.Grow(g.targets[:0], arcs)
	for s, more := range f.more {
		for j := f.first[s]; j >= 0; j = f.next[j] {
			for _, c := range f.choices[j] {
				g.targets = append(g.targets, c.symbol)
			}
		}
		if more != Forbidden {
			g.targets = append(g.targets, sink)
		}
		g.starts = append(g.starts, len(g.targets))
	}
	for s, fewer := range f.fewer {
		if fewer != Forbidden {
			g.targets = append(g.targets, s)
		}
	}
	g.starts = append(g.starts, len(g.targets))
	g.find()
	f.checks += len(g.targets)
}
