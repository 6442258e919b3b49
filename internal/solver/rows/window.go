package rows

import (
	"math"
	"slices"

	"github.com/softac-go/softac/internal/base/kernel"
	"github.com/softac-go/softac/internal/model"
)

// A window is some consecutive positions of a row, which get their best path between the nodes that the present one has at its ends.
type window struct {
	steps []step
	nodes int // of their layers
	// These are by step and value: its price, and the lanes by which it moves a path ahead of the present one.
	tolls  []float32
	shifts []int32
	noise  uint64 // the state of a fast generator

	tallies          []tally // by sum
	touched, tracked []int32 // sums

	// Each node has its lanes and then a margin, which catches the paths that stray too far. The present path keeps to the centre.
	lanes, margin, centre int
	ends                  []float32 // by lane
	distances             []float32 // by step, node and lane: to the end
	blank                 []float32 // the distances of some nodes that have no path
	moves                 []move
}

// A step is one position of a window.
type step struct {
	x     int
	layer *layer
	// first is where its values start in tolls and shifts, and table where its nodes do in distances.
	first, table    int
	value, oldValue int
	arc, oldArc     int32
}

// A move is the cheapest of the values of a class that have one shift.
type move struct {
	shift int32
	toll  float32
}

var infinity = float32(math.Inf(1))

// rewrite gives the positions of a row in a range their best path.
func (s *search) rewrite(r *row, from, to int) {
	w := &s.window
	w.steps, w.nodes = w.steps[:0], 0
	for k := max(from, 0); k < min(to, len(r.vars)); k++ {
		w.nodes += r.layers[k].nodes
		x := r.vars[k]
		w.steps = append(w.steps, step{x: x, layer: r.layers[k], oldValue: s.values[x], oldArc: s.arcs[x]})
	}
	s.survey()
	s.rankSums()
	w.layLanes()
	s.priceLanes()
	w.tolls, w.shifts = w.tolls[:0], w.shifts[:0]
	for i := range w.steps {
		s.priceValues(&w.steps[i])
	}
	s.findDistances()
	ended := s.follow()
	if ended {
		s.try()
	}
	s.updateOwn(ended)
	s.clock.pending += effortOfWindow + effortOfStep*len(w.steps)
	s.clock.Count(1, 0, 0)
}

// priceValues lists the toll and the shift of each value of a step, were it the only one to change.
func (s *search) priceValues(st *step) {
	w := &s.window
	st.first = len(w.tolls)
	present := s.links.of(s.cell(st.x))
	s.addShares(present, -1)
	for a, class := range st.layer.classOf {
		toll, shift := infinity, int32(0)
		if class != nowhere {
			toll, shift = s.priceCell(s.firstCell[st.x] + int32(a))
		}
		if class != nowhere && s.rest.reads[st.x] {
			toll += float32(s.probe(st.x, a))
		}
		w.tolls, w.shifts = append(w.tolls, toll), append(w.shifts, shift)
	}
	s.addShares(present, 1)
	shifts := w.shifts[st.first:]
	base := shifts[st.oldValue]
	for a := range shifts {
		shifts[a] -= base
	}
}

func (s *search) addShares(shares []share, times int64) {
	for _, share := range shares {
		s.totals[share.sum] += times * int64(share.amount)
	}
}

func (s *search) priceCell(cell int32) (toll float32, shift int32) {
	w, links, owns := &s.window, s.links.of(cell), s.own.of(cell)
	w.noise = w.noise*6364136223846793005 + 1442695040888963407
	price := float64(s.costs[cell]) + s.noise*float64(int32(w.noise>>40))/(1<<24)
	for _, link := range links {
		price += s.of(link.sum, s.totals[link.sum], link.amount)
	}
	for _, own := range owns {
		if t := &w.tallies[own.sum]; t.stride == 0 {
			price += t.price * float64(own.amount)
		} else {
			shift += t.shift(own.amount)
		}
	}
	s.clock.pending += effortOfValue + effortOfShare*(2*len(links)+len(owns))
	return float32(price), shift
}

// findDistances works out those to the end of the window, from each node in each lane.
func (s *search) findDistances() {
	w := &s.window
	stride, far := w.lanes+w.margin, w.margin
	for i := range w.steps {
		w.steps[i].table = far
		far += w.steps[i].layer.nodes * stride
	}
	last := &w.steps[len(w.steps)-1]
	size := far + last.layer.targets*stride
	w.distances, w.blank = slices.Grow(w.distances[:0], size)[:size], w.blank[:0]
	for _, cost := range w.ends {
		w.blank = append(w.blank, cost+infinity) // which leaves a closed lane closed
	}
	for range w.margin {
		w.blank = append(w.blank, infinity)
	}
	w.erase(far, size)
	copy(w.distances[far+int(last.layer.arcs[last.oldArc].To)*stride:], w.ends)
	for i := len(w.steps) - 1; i >= 0; i-- {
		st := &w.steps[i]
		w.erase(st.table, far)
		for j := range st.layer.classes {
			c := &st.layer.classes[j]
			for _, m := range w.movesOf(st, c) {
				kernel.Relax(w.distances[st.table:], w.distances[far+int(m.shift):], c.arcs, m.toll, stride, w.lanes)
				s.clock.pending += effortOfValue + len(c.arcs)*(2*kernel.Block+w.lanes)/kernel.Block*3/4
			}
		}
		far = st.table
	}
	s.clock.pending += size / kernel.Block
}

// erase takes the paths from the nodes in a part of the distances, and from the margin before them.
func (w *window) erase(from, to int) {
	for len(w.blank) < to-from {
		w.blank = append(w.blank, w.blank...)
	}
	copy(w.distances[from:to], w.blank)
	copy(w.distances[from-w.margin:from], w.blank[w.lanes:])
}

// movesOf returns those of a class, which are valid until the next call.
func (w *window) movesOf(st *step, c *class) []move {
	moves := w.moves[:0]
	for _, a := range c.values {
		m, i := move{w.shifts[st.first+a], w.tolls[st.first+a]}, 0
		for i < len(moves) && moves[i].shift != m.shift {
			i++
		}
		if i == len(moves) {
			moves = append(moves, m)
		}
		moves[i].toll = min(moves[i].toll, m.toll)
	}
	w.moves = moves
	return moves
}

// follow walks the shortest path whose values are admitted, and reports whether it came to the end.
func (s *search) follow() bool {
	w := &s.window
	lane, node := w.centre, w.steps[0].layer.arcs[w.steps[0].oldArc].From
	for i := range w.steps {
		st := &w.steps[i]
		for {
			if !w.choose(st, node, lane) {
				return false
			}
			if s.admit(s.firstCell[st.x] + int32(st.value)) {
				break
			}
			w.tolls[st.first+st.value] = infinity
		}
		lane, node = lane+int(w.shifts[st.first+st.value]), st.layer.arcs[st.arc].To
	}
	return true
}

// choose gives a step the value and the arc of the shortest path from a node and a lane, and reports whether there is one.
func (w *window) choose(st *step, node int32, lane int) bool {
	l, stride, least := st.layer, w.lanes+w.margin, infinity
	for c, arc := range l.leaving[int(node)*len(l.classes):][:len(l.classes)] {
		if arc == nowhere {
			continue
		}
		onward := st.table + (l.nodes+int(l.arcs[arc].To))*stride + lane
		for _, a := range l.classes[c].values {
			if d := w.tolls[st.first+a] + l.arcs[arc].Cost + w.distances[onward+int(w.shifts[st.first+a])]; d < least {
				least, st.value, st.arc = d, a, arc
			}
		}
	}
	return least < infinity
}

// try takes the new path, unless it turns out dearer than the old one. The tolls knew nothing of changes that meet in one sum.
func (s *search) try() {
	w, rise, changes := &s.window, 0.0, 0
	for _, i := range w.touched {
		t := &w.tallies[i]
		rise += s.ownRise(i, t.total)
		if gauge := s.sums[i].gauge; gauge != nowhere { // the trial of the rest will count its exact cost
			rise += s.gaugeRise(i, t.total) - s.probe(gauge, int(t.total))
		}
		if t.stride == 0 && s.sums[i].over == model.Forbidden { // what it leaves is of use elsewhere in the row
			rise += s.prices[i].multiplier * float64(t.total-s.totals[i])
		}
	}
	for i := range w.steps {
		st := &w.steps[i]
		rise += float64(st.layer.costs[st.arc] - st.layer.costs[st.oldArc])
		if st.value != st.oldValue {
			rise, changes = rise+s.change(s.cell(st.x), s.firstCell[st.x]+int32(st.value)), changes+1
		}
		s.set(st.x, st.layer, st.value, st.arc)
		s.pass(st.x)
	}
	s.passTotals(w.touched)
	s.clock.pending += effortOfChange * changes
	if rise+s.restRise() <= s.noise*float64(changes) {
		s.commit()
		return
	}
	s.rest.Undo()
	for _, st := range w.steps {
		s.set(st.x, st.layer, st.oldValue, st.oldArc)
	}
}

// change returns the price of putting one cell in the place of another, apart from the row's own sums.
func (s *search) change(old, cell int32) float64 {
	rise := float64(s.costs[cell] - s.costs[old])
	s.addShares(s.links.of(old), -1)
	for _, link := range s.links.of(old) {
		rise -= s.of(link.sum, s.totals[link.sum], link.amount)
	}
	for _, link := range s.links.of(cell) {
		rise += s.of(link.sum, s.totals[link.sum], link.amount)
	}
	s.addShares(s.links.of(old), 1)
	return rise
}
