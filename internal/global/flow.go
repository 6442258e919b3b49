package global

import (
	"slices"

	"github.com/softac-go/softac/internal/sweep"
)

const (
	// maxExactWork limits open positions times choices in an exact sweep, which
	// finds shortest paths for each position. Past it, prices give the bounds.
	maxExactWork = 1 << 15
	// maxSpread leaves a matching room for its prices.
	maxSpread = 1 << 58
	// maxBound is above every finite sum in a sweep.
	maxBound = 1 << 61
)

// A flow sweeps a network. The least cost with a position at some symbol is
// that of the cheapest matching plus a shortest cycle of moves.
type flow struct {
	matching
	maxWork int
	floor   sweep.Sweeper
	least   []int64
}

func newFlow(net network) *flow {
	sizes := sizesOf(net.symbols)
	return &flow{newMatching(net), maxExactWork, sweep.Floor(sizes, 0), make([]int64, sweep.Widest(sizes))}
}

func (f *flow) Sweep(weights [][]int64, settle func(k int, least []int64)) (checks int) {
	spread := int64(0)
	f.checks = 0
	for k := range f.symbols {
		spread = plus(spread, f.offer(k, weights[k]))
	}
	if plus(spread, f.most) > maxSpread {
		return f.floor.Sweep(weights, settle)
	}
	choices := f.checks
	if !f.solve(spread) {
		f.total = Forbidden
	}
	exact := len(f.open) <= f.maxWork/max(choices, 1)
	for k, row := range f.symbols {
		least := f.least[:len(row)]
		if f.total == Forbidden {
			sweep.Fill(least, Forbidden)
			settle(k, least)
			continue
		}
		// Up to the constant base, rest is the cost of everything but position
		// k's own choice, for each symbol that it may count as.
		rest, open := f.prices, len(f.choices[k]) > 1
		if !open || exact {
			rest = f.dist
			rest[f.chosen[k].symbol] = 0
		}
		if open && exact {
			f.findCycles(k)
		}
		base := f.total - f.chosen[k].cost - rest[f.chosen[k].symbol]
		f.bound(k, weights[k], base, rest)
		settle(k, least)
		f.offer(k, weights[k])
		best, cost := cheapest(f.choices[k], rest)
		if f.total = sweep.Add(base, cost); f.total != Forbidden && open && exact {
			f.rotate(k, best)
		} else if f.total != Forbidden {
			f.total, f.chosen[k] = min(f.total, maxBound), best
		}
	}
	return f.checks
}

// offer lists the choices of position k, and returns how far their costs vary.
func (f *flow) offer(k int, weights []int64) (spread int64) {
	choices, low, high := f.choices[k][:0], slices.Min(weights), int64(-Forbidden)
	if f.change != Forbidden && low != Forbidden {
		for s := range f.count {
			choices = append(choices, choice{s, low + f.change})
		}
		high = low + f.change
	}
	for a, w := range weights {
		switch s := f.symbols[k][a]; {
		case w == Forbidden:
		case f.change != Forbidden:
			choices[s].cost = min(choices[s].cost, w)
		default:
			choices, high = append(choices, choice{s, w}), max(high, w)
		}
	}
	f.choices[k] = choices
	f.checks += len(choices)
	return over(high, low)
}

// bound fills least for position k.
func (f *flow) bound(k int, weights []int64, base int64, rest []int64) {
	changed := int64(Forbidden)
	if f.change != Forbidden {
		changed = sweep.Add(f.change, slices.Min(rest[:f.count]))
	}
	for a, w := range weights {
		if w = sweep.Add(w, min(rest[f.symbols[k][a]], changed)); w != Forbidden {
			w = min(w+base, maxBound)
		}
		f.least[a] = w
	}
}

// cheapest returns the choice with the least cost plus rest, and that sum.
func cheapest(choices []choice, rest []int64) (best choice, cost int64) {
	cost = Forbidden
	for _, c := range choices {
		if r := rest[c.symbol]; r != Forbidden && c.cost+r < cost {
			best, cost = c, c.cost+r
		}
	}
	return best, cost
}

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
	for improved := true; improved; {
		improved = false
		relax := func(node int, d int64, m move) {
			if d < dist[node] {
				dist[node], f.via[node], improved = d, m, true
			}
		}
		for s, times := range f.times {
			if times > 0 && dist[s] != Forbidden {
				relax(sink, sweep.Add(dist[s], -f.marginal(s, times-1)), move{-1, choice{symbol: s}})
			}
		}
		for s, times := range f.times {
			relax(s, sweep.Add(dist[sink], f.marginal(s, times)), move{-1, choice{symbol: sink}})
		}
		for _, j := range f.open {
			if j != k {
				best, cost := cheapest(f.choices[j], dist)
				relax(f.chosen[j].symbol, sweep.Add(cost, -f.chosen[j].cost), move{j, best})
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
			f.times[f.chosen[m.position].symbol]--
			f.times[m.symbol]++
			f.chosen[m.position] = m.choice
		}
		if m.symbol == left {
			return
		}
	}
}
