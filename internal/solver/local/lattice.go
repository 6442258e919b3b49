package local

import (
	"cmp"
	"math"
	"slices"

	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/constraint/sweep"
	"github.com/softac-go/softac/wcsp"
)

const (
	// mostLatticeSteps limits the work of joining one counter to one row's lattice,
	// and mostLatticeEdges the size of all the rows' lattices together.
	mostLatticeSteps = 1 << 18
	mostLatticeEdges = 1 << 22
)

// A lattice has a path for each way to fill a row that keeps to its automaton, and
// to as many as fit of the hard counters on that row alone.
type lattice struct {
	width  int     // the number of values
	layers []int32 // the nodes before position k are layers[k+1] to layers[k]-1; node 0 ends every path
	root   int32
	next   []int32   // by node and value; the node after the last stands for none
	costs  []float32 // likewise; nil if they are all 0
	joined []int32   // the counters that every path keeps to, ascending
}

func newLattice(d *sweep.Diagram, length, width int) *lattice {
	root, _ := d.Root()
	l := &lattice{width: width, layers: make([]int32, length+1), root: int32(root), next: slices.Repeat([]int32{int32(d.Nodes())}, d.Nodes()*width)}
	for k := range length {
		first, end := d.Layer(k)
		l.layers[k], l.layers[k+1] = int32(end), int32(first)
		for a := range width {
			for _, e := range d.Reading(k, a) {
				if l.next[int(e.From)*width+a] = e.To; e.Cost != 0 && l.costs == nil {
					l.costs = make([]float32, len(l.next))
				}
				if e.Cost != 0 {
					l.costs[int(e.From)*width+a] = float32(e.Cost)
				}
			}
		}
	}
	return l
}

func (l *lattice) none() int32 { return l.layers[0] }

// A rowCounter is a counter as the positions of a row add to it. What position k
// adds may depend on the value before it too.
type rowCounter struct {
	index        int32
	lower, upper int64
	amounts      [][]int64 // by position, and by the value before times the width plus the value
	remembers    bool      // whether the value before matters anywhere
}

// A pathCatcher is the constraint.Model of an automaton, which posts nothing but its diagram.
type pathCatcher struct {
	constraint.Model
	diagram *sweep.Diagram
}

func (c *pathCatcher) Paths(_ []int, diagram *sweep.Diagram) { c.diagram = diagram }

// buildLattice returns a row's lattice, which has no path if it cannot be built.
func (s *search) buildLattice(r *row) *lattice {
	width, n := s.variables[r.variables[0]].size, len(r.variables)
	var paths pathCatcher
	halt.Run(s.host.Over, func(watch *halt.Watch) {
		constraint.Prepare(r.automaton, watch)
		r.automaton.Post(&paths, r.variables)
	})
	diagram := paths.diagram
	if diagram == nil || diagram.Nodes() > mostLatticeEdges/len(s.rows)/width {
		return &lattice{}
	}
	if _, cost := diagram.Root(); cost == sweep.Forbidden {
		return &lattice{}
	}
	l := newLattice(diagram, n, width)
	for _, c := range s.rowCounters(r) {
		joined := l.join(c, r.automaton.Sizes())
		if joined == nil {
			s.work += 40 * mostLatticeSteps
		} else if _, cost := joined.Root(); cost != sweep.Forbidden && joined.Nodes() <= mostLatticeEdges/len(s.rows)/width {
			s.work += 100 * width * joined.Nodes()
			counters := l.joined
			l = newLattice(joined, n, width)
			l.joined = append(slices.Clip(counters), c.index)
		}
		if !s.spend() {
			break
		}
	}
	slices.Sort(l.joined)
	return l
}

// rowCounters returns the hard counters that only the row and the tables on its
// neighbouring variables add to, those that allow the least part of their sums first.
func (s *search) rowCounters(r *row) (counters []rowCounter) {
	position := make(map[int]int, len(r.variables))
	var indexes []int32
	for k, x := range r.variables {
		position[x] = k
		lists := [][]share{s.variables[x].shares, s.variables[x].multiples}
		for _, d := range s.variables[x].feeds {
			lists = append(lists, s.variables[s.definitions[d].variable].shares)
		}
		for _, share := range slices.Concat(lists...) {
			indexes = append(indexes, share.counter)
		}
	}
	slices.Sort(indexes)
	for _, i := range slices.Compact(indexes) {
		if s.host.Over() {
			return nil
		}
		if c, ok := s.alongRow(r, position, i); ok {
			counters = append(counters, c)
		}
	}
	slices.SortStableFunc(counters, func(a, b rowCounter) int { return cmp.Compare(a.slack(), b.slack()) })
	return counters
}

func (s *search) alongRow(r *row, position map[int]int, i int32) (rowCounter, bool) {
	c, width := &s.counters[i], s.variables[r.variables[0]].size
	if c.rate == 0 || width > 64 {
		return rowCounter{}, false
	}
	isOutside := func(x int) bool {
		_, _, ok := s.readAlong(r, position, x)
		return !ok
	}
	for _, a := range c.amounts {
		if isOutside(int(a.x)) {
			return rowCounter{}, false
		}
	}
	for _, m := range c.multiples {
		if isOutside(m.Var) {
			return rowCounter{}, false
		}
	}
	along := rowCounter{index: i, lower: c.lower, upper: c.upper, amounts: make([][]int64, len(r.variables))}
	for k := range along.amounts {
		along.amounts[k] = make([]int64, width*width)
	}
	add := func(x int, amount func(a int) int64) {
		k, value, _ := s.readAlong(r, position, x)
		for pair := range width * width {
			along.amounts[k][pair] += amount(value(pair/width, pair%width))
		}
		along.remembers = along.remembers || s.variables[x].definition >= 0
	}
	for _, a := range c.amounts {
		add(int(a.x), func(value int) int64 { return wcsp.If(value == int(a.a), int64(a.adds)) })
	}
	for _, m := range c.multiples {
		add(m.Var, func(value int) int64 { return m.Factor * int64(value) })
	}
	return along, true
}

// readAlong returns the position at which a row decides x, and x's value given that
// position's and the one before. It fails if x rests on more.
func (s *search) readAlong(r *row, position map[int]int, x int) (k int, value func(before, a int) int, ok bool) {
	if k, ok := position[x]; ok {
		return k, func(_, a int) int { return a }, true
	}
	if s.variables[x].definition < 0 || s.definitions[s.variables[x].definition].outputs == nil {
		return 0, nil, false
	}
	d := &s.definitions[s.variables[x].definition]
	for _, input := range d.inputs {
		k = max(k, position[input])
	}
	ok = !slices.ContainsFunc(d.inputs, func(input int) bool { return input != r.variables[k] && input != r.variables[max(k-1, 0)] })
	return k, func(before, a int) int {
		index := 0
		for j, input := range d.inputs {
			if input == r.variables[k] {
				index += d.strides[j] * a
			} else {
				index += d.strides[j] * before
			}
		}
		return int(d.outputs[index])
	}, ok
}

// rests returns the least and the greatest sum of the positions from each one on.
func (c rowCounter) rests() (least, most []int64) {
	n := len(c.amounts)
	least, most = make([]int64, n+1), make([]int64, n+1)
	for k := n - 1; k >= 0; k-- {
		least[k], most[k] = least[k+1]+slices.Min(c.amounts[k]), most[k+1]+slices.Max(c.amounts[k])
	}
	return least, most
}

// slack returns the part of the range of its sums that the counter allows.
func (c rowCounter) slack() float64 {
	least, most := c.rests()
	return float64(min(c.upper, most[0])-max(c.lower, least[0])) / float64(most[0]-least[0]+1)
}

// join returns the diagram of the lattice's paths that keep to a counter, or nil
// if that is too much work.
func (l *lattice) join(c rowCounter, sizes []int) *sweep.Diagram {
	least, most := c.rests()
	var lowest, highest int64 // of the partial sums
	for k := range least {
		lowest, highest = min(lowest, least[0]-least[k], c.safe(least[k], most[k])), max(highest, most[0]-most[k], c.safe(least[k], most[k]))
	}
	nodes, width := int64(l.none()), int64(l.width)
	if highest-lowest > math.MaxInt64/4/nodes/width {
		return nil
	}
	pack := func(sum int64, before int, node int32) int64 {
		return ((sum-lowest)*width+int64(before))*nodes + int64(node)
	}
	return sweep.Unfold(sizes, sweep.Machine{
		Start: pack(0, 0, l.root),
		Step: func(k int, state int64, a int, move func(next, cost int64)) {
			edge := int(state%nodes)*l.width + a
			sum := state/nodes/width + lowest + c.amounts[k][int(state/nodes%width)*l.width+a]
			if l.next[edge] == l.none() || sum+least[k+1] > c.upper || sum+most[k+1] < c.lower {
				return
			}
			if sum+least[k+1] >= c.lower && sum+most[k+1] <= c.upper {
				sum = c.safe(least[k+1], most[k+1])
			}
			var cost int64
			if l.costs != nil {
				cost = int64(l.costs[edge])
			}
			move(pack(sum, int(wcsp.If(c.remembers, int64(a))), l.next[edge]), cost)
		},
		End: func(int64) int64 { return 0 },
	}, mostLatticeSteps)
}

// safe returns the one sum that stands for all from which the rest cannot break the counter.
func (c rowCounter) safe(least, most int64) int64 {
	if c.lower > -unbounded {
		return c.lower - least
	}
	return c.upper - most
}
