package routing

import "slices"

// A segment is nodes[from:to] of a route. An empty one is the gap before nodes[from].
type segment struct {
	vehicle  int32
	from, to int
	reversed bool // whether it is to be turned round where it goes
}

// A descent is the state of a local search on moves among near neighbours.
type descent struct {
	queue   []int32 // the stops to look at
	queued  []bool
	scratch [2][]int32
	// A move is made if it adds less than tolerance to the cost. That is 0 but in a random walk.
	tolerance int64
}

const (
	// movesNear is the number of neighbours that a stop may be moved beside.
	movesNear = 10
	// longestMoved is the length of the longest segment that Or-opt moves.
	longestMoved = 3
)

// descend makes moves that lower the cost, around some stops and then around those that it moves,
// until there is none.
func (s *search) descend(stops []int32) {
	d := &s.descent
	s.wake(stops...)
	for len(d.queue) > 0 {
		stop := d.queue[len(d.queue)-1]
		d.queue, d.queued[stop] = d.queue[:len(d.queue)-1], false
		if s.routeOf[stop] != none && s.broken == 0 && !s.isOver() && s.improve(stop) {
			s.wake(stop)
		}
	}
}

func (s *search) wake(nodes ...int32) {
	for _, node := range nodes {
		if d := &s.descent; int(node) < s.Stops && !d.queued[node] {
			d.queue, d.queued[node] = append(d.queue, node), true
		}
	}
}

// improve makes the first move that lowers the cost, of those that put a stop beside a neighbour.
func (s *search) improve(stop int32) bool {
	v, at := s.routeOf[stop], int(s.indexOf[stop])
	r := &s.routes[v]
	for _, other := range s.near[stop][:min(movesNear, len(s.near[stop]))] {
		if s.routeOf[other] == none {
			continue
		}
		// Of a move that gains, some new arc is cheaper than the one that it replaces.
		slack := r.soft + s.routes[s.routeOf[other]].soft
		s.work += 5 + s.arcEffort
		if s.Arcs.At(stop, other) < r.legs[at]+slack && s.join(stop, other) || s.Arcs.At(other, stop) < r.legs[at-1]+slack && s.join(other, stop) {
			return true
		}
	}
	if at > 1 || s.Vehicles == 1 {
		return false
	}
	w := (v + 1 + int32(s.random.IntN(s.Vehicles-1))) % int32(s.Vehicles) // vehicles may differ
	return s.exchange(segment{v, 1, len(r.nodes) - 1, false}, segment{w, 1, len(s.routes[w].nodes) - 1, false})
}

// join makes the first move that lowers the cost, of those after which b follows a.
func (s *search) join(a, b int32) bool {
	v, i, w, j := s.routeOf[a], int(s.indexOf[a]), s.routeOf[b], int(s.indexOf[b])
	endV, endW := len(s.routes[v].nodes)-1, len(s.routes[w].nodes)-1
	switch {
	case v == w && j == i+1:
		return false
	case v == w && i < j && (s.twoOpt(v, i+1, j+1) || s.twoOpt(v, i, j)):
		return true
	case v != w && s.exchange(segment{v, i + 1, endV, false}, segment{w, j, endW, false}): // 2-opt*
		return true
	}
	afterA, beforeB := segment{v, i + 1, i + 1, false}, segment{w, j, j, false}
	for n := 1; n <= longestMoved; n++ { // relocation, and Or-opt
		if s.exchange(afterA, segment{w, j, j + n, false}) || s.exchange(beforeB, segment{v, i + 1 - n, i + 1, false}) ||
			n > 1 && (s.exchange(afterA, segment{w, j + 1 - n, j + 1, true}) || s.exchange(beforeB, segment{v, i, i + n, true})) {
			return true
		}
	}
	return s.exchange(segment{v, i + 1, i + 2, false}, segment{w, j, j + 1, false}) || s.exchange(segment{w, j - 1, j, false}, segment{v, i, i + 1, false})
}

// twoOpt reverses nodes[from:to] of a route, if that lowers the cost.
func (s *search) twoOpt(v int32, from, to int) bool {
	r, whole := &s.routes[v], segment{v, from, to, true}
	if s.estimate(whole, whole) >= r.soft+s.descent.tolerance {
		return false
	}
	stops := &s.descent.scratch[0]
	*stops = s.appendSegment((*stops)[:0], whole)
	return s.move(change{v, from, to, *stops})
}

// exchange has two segments trade places, if that lowers the cost.
func (s *search) exchange(x, y segment) bool {
	if x.vehicle == y.vehicle && y.from < x.from {
		x, y = y, x
	}
	r, q := &s.routes[x.vehicle], &s.routes[y.vehicle]
	slack := r.soft + s.descent.tolerance
	if r != q {
		slack += q.soft
	}
	if !s.mayExchange(x, y) || s.estimate(x, y)+s.estimate(y, x) >= slack {
		return false
	}
	first, second := &s.descent.scratch[0], &s.descent.scratch[1]
	*first = s.appendSegment((*first)[:0], y)
	if r == q {
		*first = s.appendSegment(append(*first, r.nodes[x.to:y.from]...), x)
		return s.move(change{x.vehicle, x.from, y.to, *first})
	}
	*second = s.appendSegment((*second)[:0], x)
	return s.move(change{x.vehicle, x.from, x.to, *first}, change{y.vehicle, y.from, y.to, *second})
}

// mayExchange reports whether two segments hold only stops, and have a node between them.
func (s *search) mayExchange(x, y segment) bool {
	return min(x.from, y.from) >= 1 && x.to < len(s.routes[x.vehicle].nodes) && y.to < len(s.routes[y.vehicle].nodes) &&
		(x.vehicle != y.vehicle || x.to < y.from || y.to < x.from)
}

// estimate returns what the arcs at the ends of a hole would cost more with a segment in it.
func (s *search) estimate(hole, filling segment) int64 {
	s.work += 12 + s.arcEffort
	r, nodes := &s.routes[hole.vehicle], s.routes[filling.vehicle].nodes
	before, after, old := r.nodes[hole.from-1], r.nodes[hole.to], r.legs[hole.from-1]
	if hole.to > hole.from {
		old += r.legs[hole.to-1]
	}
	if filling.to == filling.from {
		return s.Arcs.At(before, after) - old
	}
	first, last := nodes[filling.from], nodes[filling.to-1]
	if filling.reversed {
		first, last = last, first
	}
	return s.Arcs.At(before, first) + s.Arcs.At(last, after) - old
}

func (s *search) appendSegment(stops []int32, x segment) []int32 {
	stops = append(stops, s.routes[x.vehicle].nodes[x.from:x.to]...)
	if x.reversed {
		slices.Reverse(stops[len(stops)-(x.to-x.from):])
	}
	return stops
}

// move makes one change, or two on different routes, if together they lower the cost.
func (s *search) move(changes ...change) bool {
	total := int64(0)
	for i, c := range changes {
		below := int64(unpriced)
		if i == len(changes)-1 {
			below = s.descent.tolerance - total
		}
		price, ok := s.price(c, below)
		if !ok || !s.keepsPairs(c) {
			return false
		}
		total += price
	}
	if s.rules != nil && !s.rulesAllow(changes, total-s.descent.tolerance) {
		return false
	}
	for _, c := range changes {
		nodes := s.routes[c.vehicle].nodes
		s.wake(nodes[c.from-1], nodes[c.from], nodes[c.to-1], nodes[c.to])
		if len(c.stops) > 0 {
			s.wake(c.stops[0], c.stops[len(c.stops)-1])
		}
		s.apply(c)
	}
	return true
}
