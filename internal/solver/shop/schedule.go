package shop

import (
	"cmp"
	"slices"
)

// A schedule is a mode for each operation, and an order on each machine.
type schedule struct {
	*shop
	nodes    []node
	first    []int32 // by machine, or none
	sorted   []int32 // the operations, each after all that it waits for
	makespan int64
	work     int // effort that is not yet reported

	waits []int32 // scratch
}

// A node is the state of an operation.
type node struct {
	mode                 // a copy
	choice         int32 // the index of that
	previous, next int32 // on its machine, or none
	rank           int32 // its place among the sorted
	// head is its earliest start, and tail the time from there to the end of all that waits for it.
	head, tail int64
}

func newSchedule(sh *shop) *schedule {
	n := len(sh.operations)
	return &schedule{shop: sh, nodes: make([]node, n), first: make([]int32, len(sh.machines)), waits: make([]int32, n)}
}

// gap returns the time from the start of one mode to that of the next on its machine.
func (s *schedule) gap(a, b *mode) int64 {
	if setups := s.machines[a.machine].setups; setups != nil {
		return a.length + setups[a.job][b.job]
	}
	return a.length
}

// fit returns the first time from some time on at which a mode meets no break of its machine.
func (s *schedule) fit(m *mode, time int64) int64 {
	if m.machine == none {
		return time
	}
	for _, b := range s.machines[m.machine].breaks {
		if time < b.High && time+m.length > b.Low {
			time = b.High
		}
	}
	return time
}

// build makes a schedule in the order of some starts, with some modes. With no starts it takes the operations
// by their distance from the end. Where a mode is none, it takes the one that ends first.
func (s *schedule) build(starts []int64, modes []int) {
	order := s.order()
	if starts == nil {
		starts = make([]int64, len(order))
		for _, i := range slices.Backward(order) {
			o := &s.operations[i]
			starts[i] = -o.modes[0].length
			for _, p := range o.after {
				starts[i] = min(starts[i], starts[p.other]-p.lags[0])
			}
		}
	}
	for _, i := range order { // so that no precedence is turned round
		for _, p := range s.operations[i].before {
			starts[i] = max(starts[i], starts[p.other])
		}
	}
	slices.SortStableFunc(order, func(i, j int32) int { return cmp.Compare(starts[i], starts[j]) })
	last := slices.Repeat([]int32{none}, len(s.machines))
	copy(s.first, last)
	for _, i := range order {
		s.append(i, modes[i], last)
	}
	s.work += 200 * len(order)
	s.retime()
}

// append puts an operation after the last on a machine.
func (s *schedule) append(i int32, choice int, last []int32) {
	o, ready, best := &s.operations[i], s.ready(i), node{choice: none}
	for k, m := range o.modes {
		n := node{mode: m, choice: int32(k), previous: none, head: ready}
		if m.machine != none && last[m.machine] != none {
			n.previous = last[m.machine]
			n.head = max(ready, s.nodes[n.previous].head+s.gap(&s.nodes[n.previous].mode, &m))
		}
		n.head = s.fit(&m, n.head)
		if k == choice || choice == none && (k == 0 || n.head+n.length < best.head+best.length) {
			best = n
		}
	}
	s.nodes[i] = best
	s.link(i, best.choice, best.previous)
	if best.machine != none {
		last[best.machine] = i
	}
}

// ready returns when an operation could start, were its machine free.
func (s *schedule) ready(i int32) int64 {
	time := s.operations[i].release
	for _, p := range s.operations[i].before {
		other := &s.nodes[p.other]
		time = max(time, other.head+p.lags[other.choice])
	}
	return time
}

// unlink takes an operation off its machine.
func (s *schedule) unlink(i int32) {
	n := &s.nodes[i]
	if n.machine == none {
		return
	}
	if n.previous == none {
		s.first[n.machine] = n.next
	} else {
		s.nodes[n.previous].next = n.next
	}
	if n.next != none {
		s.nodes[n.next].previous = n.previous
	}
	n.previous, n.next = none, none
}

// link gives an operation a mode, and puts it after another on that machine, or with none first.
func (s *schedule) link(i, choice, previous int32) {
	n := &s.nodes[i]
	n.mode, n.choice, n.previous, n.next = s.operations[i].modes[choice], choice, previous, none
	if n.machine == none {
		return
	}
	if previous == none {
		n.next, s.first[n.machine] = s.first[n.machine], i
	} else {
		n.next, s.nodes[previous].next = s.nodes[previous].next, i
	}
	if n.next != none {
		s.nodes[n.next].previous = i
	}
}

// retime sorts the operations, and works out their heads and tails.
func (s *schedule) retime() {
	s.sorted = s.sorted[:0]
	release := func(i int32) {
		s.waits[i]--
		if s.waits[i] == 0 {
			s.sorted = append(s.sorted, i)
		}
	}
	for i := range s.nodes {
		s.waits[i] = 1 + int32(len(s.operations[i].before))
		if s.nodes[i].previous == none {
			release(int32(i))
		}
	}
	s.makespan = -largest
	for k := 0; k < len(s.sorted); k++ {
		i := s.sorted[k]
		n := &s.nodes[i]
		n.rank, n.head = int32(k), s.headOf(i)
		s.makespan = max(s.makespan, n.head+n.length)
		for _, p := range s.operations[i].after {
			release(p.other)
		}
		if n.next != none {
			release(n.next)
		}
	}
	for _, i := range slices.Backward(s.sorted) {
		s.nodes[i].tail = s.tailOf(i)
	}
	s.work += 40 * len(s.nodes)
}

// headOf returns the head of an operation, given those of all that it waits for.
func (s *schedule) headOf(i int32) int64 {
	n, time := &s.nodes[i], s.ready(i)
	if n.previous != none {
		previous := &s.nodes[n.previous]
		time = max(time, previous.head+s.gap(&previous.mode, &n.mode))
	}
	return s.fit(&n.mode, time)
}

// rest returns the tail that an operation would have in a mode, were it the last on its machine.
func (s *schedule) rest(i, choice int32) int64 {
	time := s.operations[i].modes[choice].length
	for _, p := range s.operations[i].after {
		time = max(time, p.lags[choice]+s.nodes[p.other].tail)
	}
	return time
}

// tailOf returns the tail of an operation, given those of all that wait for it.
func (s *schedule) tailOf(i int32) int64 {
	n := &s.nodes[i]
	time := s.rest(i, n.choice)
	if n.next != none {
		time = max(time, s.gap(&n.mode, &s.nodes[n.next].mode)+s.nodes[n.next].tail)
	}
	return time
}
