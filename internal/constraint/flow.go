package constraint

import (
	"slices"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/constraint/sweep"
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
	graph   components
	least   []int64

	exact bool // this sweep can afford shortest cycles
	flat  bool // every cycle costs 0, so the graph's components say it all
}

func newFlow(net network) *flow {
	sizes := sizesOf(net.symbols)
	return &flow{matching: newMatching(net), maxWork: maxExactWork, floor: sweep.Estimated(sizes, sweep.Floor(0)), least: make([]int64, sweep.Widest(sizes))}
}

func (f *flow) Sweep(weights [][]int64, settle func(k int, least []int64)) (checks int) {
	spread := int64(0)
	f.checks = 0
	for k := range f.symbols {
		spread = Plus(spread, f.offer(k, weights[k]))
	}
	if Plus(spread, f.most) > maxSpread {
		return f.floor.Sweep(weights, settle)
	}
	choices := f.checks
	if !f.solve(spread) {
		f.total = Forbidden
	}
	f.exact, f.flat = len(f.open) <= f.maxWork/max(choices, 1), spread == 0 && f.most == 0
	if f.flat && f.total != Forbidden {
		f.findComponents()
	}
	for k, row := range f.symbols {
		least := f.least[:len(row)]
		if f.total == Forbidden {
			sweep.Fill(least, Forbidden)
			settle(k, least)
			continue
		}
		rest, open := f.rest(k), len(f.choices[k]) > 1
		base, ties := f.total-f.chosen[k].cost-rest[f.chosen[k].symbol], f.ties(k)
		f.bound(k, weights[k], base, rest)
		settle(k, least)
		f.offer(k, weights[k])
		best, cost := cheapest(f.choices[k], rest)
		if f.total = arith.Add(base, cost); f.total == Forbidden {
			continue
		}
		if f.total, f.chosen[k].cost = min(f.total, maxBound), best.cost; !open || !f.exact {
			continue
		}
		if f.flat && f.ties(k) < ties {
			f.flat = false
			f.findCycles(k)
		}
		if !f.flat {
			f.rotate(k, best)
		}
	}
	return f.checks
}

// rest bounds, for each symbol that position k may count as, the cost of
// everything but that choice, less a constant.
func (f *flow) rest(k int) []int64 {
	switch own := f.chosen[k].symbol; {
	case len(f.choices[k]) == 1:
		f.dist[own] = 0
	case f.flat:
		for _, c := range f.choices[k] {
			if f.dist[c.symbol] = 0; f.graph.label[c.symbol] != f.graph.label[own] {
				f.dist[c.symbol] = Forbidden
			}
		}
	case f.exact:
		f.findCycles(k)
	default:
		return f.prices
	}
	return f.dist
}

// ties counts the choices of position k that a flat sweep finds as good as its own.
func (f *flow) ties(k int) (count int) {
	if f.flat {
		for _, c := range f.choices[k] {
			if c.cost == f.chosen[k].cost && f.dist[c.symbol] == 0 {
				count++
			}
		}
	}
	return count
}

// offer lists the choices of position k, and returns how far their costs vary.
func (f *flow) offer(k int, weights []int64) (spread int64) {
	choices, low, high := slices.Grow(f.choices[k][:0], len(weights)), slices.Min(weights), int64(-Forbidden)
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
		changed = arith.Add(f.change, slices.Min(rest[:f.count]))
	}
	for a, w := range weights {
		if w = arith.Add(w, min(rest[f.symbols[k][a]], changed)); w != Forbidden {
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
