package routing

import (
	"cmp"
	"slices"

	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/solver/routing/instance"
)

// A walker makes random moves under a temperature. That suits routes whose cost lies in their totals, such as
// the lateness of jobs on a machine, where every insertion takes time for the whole route.
//
// So does a move, but one that makes the routes much longer seldom pays, and that shows at once.
type walker struct {
	lengths   *instance.Matrix
	followers [][]int32 // by stop: the neighbours that best follow it, best first
	spread    float64   // how much longer the arc to a neighbour is than it might be, on average
	// A move that makes the routes longer by d is priced with the probability exp(-d/leeway).
	leeway float64
}

func newWalker(in *instance.Instance, near [][]int32, watch *halt.Watch) *walker {
	const mostFollowers = 24
	w := &walker{lengths: lengthsOf(in)}
	shortest := slices.Repeat([]int64{unpriced}, in.Stops) // by stop: of the arcs into it
	for stop, others := range near {
		watch.Count(8 * len(others))
		for _, other := range others {
			shortest[stop] = min(shortest[stop], w.lengths.At(other, int32(stop)))
		}
	}
	for stop, others := range near {
		watch.Count(100 * len(others))
		excess := func(next int32) int64 { return w.lengths.At(int32(stop), next) - shortest[next] }
		others = slices.SortedFunc(slices.Values(others), func(a, b int32) int { return cmp.Compare(excess(a), excess(b)) })
		w.followers = append(w.followers, others[:min(mostFollowers, len(others))])
		w.spread += float64(excess(others[len(others)/2])-excess(others[0])) / float64(in.Stops)
	}
	return w
}

// walk tries some random moves, and keeps each that adds little enough.
func (s *search) walk(temperature float64) {
	const moves = 64
	d := &s.descent
	for i := 0; i < moves && s.broken == 0; i++ {
		s.work += 120
		x, y, ok := s.randomExchange()
		if !ok || float64(s.lengthening(x, y)+s.lengthening(y, x)) > s.walker.leeway*s.random.ExpFloat64() {
			continue
		}
		d.tolerance = 1 + int64(min(temperature*s.random.ExpFloat64(), float64(s.Never)))
		if s.exchange(x, y) {
			s.keep()
		}
	}
	for _, stop := range d.queue {
		d.queued[stop] = false
	}
	d.tolerance, d.queue = 0, d.queue[:0]
}

// randomExchange returns two segments to trade places, after which some stop is before one of its followers.
func (s *search) randomExchange() (x, y segment, ok bool) {
	follower := func(stop int32) int32 {
		list := s.walker.followers[stop]
		return list[s.random.IntN(1+s.random.IntN(len(list)))]
	}
	length := func(bits int) int { return 1 + s.random.IntN(1<<s.random.IntN(bits)) }
	a := int32(s.random.IntN(s.Stops))
	b := follower(a)
	v, i, w, j := s.routeOf[a], int(s.indexOf[a])+1, s.routeOf[b], int(s.indexOf[b])
	if v == none || w == none {
		return x, y, false
	}
	if s.random.IntN(s.routes[v].stops()+1) == 0 {
		i = 1
	}
	x, y = segment{v, i, i, false}, segment{w, j, j + length(5), false}
	switch kind := s.random.IntN(8); {
	case kind < 2: // a swap
		x.to, y.to = i+length(3), j+length(3)
	case kind < 4: // Or-opt, of the segment that ends with a
		x, y = segment{w, j, j, false}, segment{v, i - length(5), i, false}
	case kind < 7 && v == w && j > 1: // a segment of any length, chosen so that the gap that it leaves closes well too
		c := follower(s.routes[v].nodes[j-1])
		y.to = int(s.indexOf[c])
		if y.to < j {
			x, y = segment{v, j, j, false}, segment{v, y.to, i, false}
		}
		if s.routeOf[c] != v {
			return x, y, false
		}
	}
	return x, y, y.from < y.to && s.mayExchange(x, y)
}

// lengthening is like estimate, but of the walker's lengths.
func (s *search) lengthening(hole, filling segment) int64 {
	s.work += 2 * s.arcEffort
	nodes, m := s.routes[hole.vehicle].nodes, s.walker.lengths
	before, after := nodes[hole.from-1], nodes[hole.to]
	via := func(x segment) int64 {
		if x.from == x.to {
			return m.At(before, after)
		}
		nodes := s.routes[x.vehicle].nodes
		return m.At(before, nodes[x.from]) + m.At(nodes[x.to-1], after)
	}
	return via(filling) - via(hole)
}
