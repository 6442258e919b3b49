package instance

import (
	"slices"

	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/model"
)

// A circuit is one round trip that joins all routes. Some of its positions are depots, at which one
// route ends and the next starts. Vehicle v goes from depot v to depot v+1, and the last to the first.
type circuit struct {
	next    []int // the variable at each position
	symbols constraint.Symbols
	values  [][]int32 // by two positions: the value of the first that leads to the second, or None
	// By node: the position that arcs leave it from, and that at which they enter it.
	tails, heads []int
}

// readCircuit reads routes that are written by hand.
func (r *reader) readCircuit(c *model.Constraint) bool {
	trip := &circuit{next: c.Scope, symbols: c.Symbols()}
	n := len(c.Scope)
	if !trip.invert(r) {
		return false
	}
	chains := r.findChains(trip)
	depots := depotsOf(chains, n)
	for k := range n {
		if _, isDepot := slices.BinarySearch(depots, k); !isDepot {
			trip.tails = append(trip.tails, k)
		}
	}
	r.Stops, r.Vehicles = len(trip.tails), len(depots)
	trip.tails, trip.heads = slices.Concat(trip.tails, depots), slices.Concat(trip.tails, depots[1:], depots[:1])
	if r.Stops == 0 {
		return false
	}
	r.trip = trip
	next := make([]int, n)
	for node, k := range trip.tails {
		next[node] = trip.next[k]
	}
	r.readArcs(next, nil)
	for _, ch := range chains {
		r.readChain(trip, ch)
	}
	return true
}

// invert works out the values. It reports false if the circuit is trivial, if two values make one arc, or if it
// is so sparse that they would take far more room than the model.
func (t *circuit) invert(r *reader) bool {
	const small, sparsest = 1 << 22, 16
	n, count := len(t.next), int64(0)
	for _, row := range t.symbols {
		count += int64(len(row))
	}
	if n < 2 || int64(n)*int64(n) > max(small, sparsest*count) {
		return false
	}
	for k, row := range t.symbols {
		r.watch.Count(n + len(row))
		values := slices.Repeat([]int32{None}, n)
		for a, next := range row {
			if next >= n || next == k {
				continue
			}
			if values[next] != None {
				return false
			}
			values[next] = int32(a)
		}
		t.values = append(t.values, values)
	}
	return true
}

// depotsOf returns the positions at which every chain starts afresh: it goes on from a constant there, or
// from nothing. A stop's total may be a constant too, so the second sign counts for more.
func depotsOf(chains []*chain, positions int) []int {
	var constant, cut []int
	for k := range positions {
		isCut := func(c *chain) bool { return c.links[k] == nil }
		switch {
		case chains == nil || slices.ContainsFunc(chains, func(c *chain) bool { return !isCut(c) && c.links[k].own.x != None }):
		case slices.ContainsFunc(chains, isCut):
			cut = append(cut, k)
		default:
			constant = append(constant, k)
		}
	}
	switch {
	case cut != nil:
		return cut
	case constant != nil:
		return constant
	}
	return []int{0}
}
