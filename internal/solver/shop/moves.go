package shop

// weigh proposes the moves of an operation that is on the path.
func (s *search) weigh(i int32, c *chooser) {
	n := &s.nodes[i]
	for k := range int32(len(s.operations[i].modes)) {
		switch m := &s.operations[i].modes[k]; {
		case k == n.choice && m.machine != none:
			s.weighLater(i, c)
			s.weighEarlier(i, c)
		case k == n.choice:
		case m.machine == none:
			s.propose(c, move{i, k, none, s.ready(i) + s.rest(i, k)}, none)
		default:
			s.weighMachine(i, k, c)
		}
	}
}

// mayFollow reports whether x surely does not wait for an operation that i precedes, so that i may go after it.
func (s *search) mayFollow(i, x int32) bool {
	n := &s.nodes[x]
	for _, p := range s.operations[i].after {
		if later := &s.nodes[p.other]; later.rank <= n.rank && (p.other == x || !s.isStrict || later.head+later.length <= n.head && later.tail-later.length >= n.tail) {
			return false
		}
	}
	return true
}

// mayPrecede reports whether no operation that precedes i waits for x, for sure, so that i may go before it.
func (s *search) mayPrecede(i, x int32) bool {
	n := &s.nodes[x]
	for _, p := range s.operations[i].before {
		if earlier := &s.nodes[p.other]; earlier.rank >= n.rank && (p.other == x || !s.isStrict || n.head+n.length <= earlier.head && n.tail-n.length >= earlier.tail) {
			return false
		}
	}
	return true
}

// weighMachine proposes the places of an operation in another mode.
func (s *search) weighMachine(i, choice int32, c *chooser) {
	m := &s.operations[i].modes[choice]
	ready, rest := s.ready(i), s.rest(i, choice)
	s.work += 20
	for previous, next := int32(none), s.first[m.machine]; ; previous, next = next, s.nodes[next].next {
		if next == i {
			next = s.nodes[i].next
		}
		s.work += 10
		head, tail := ready, rest
		if previous != none {
			head = max(head, s.nodes[previous].head+s.gap(&s.nodes[previous].mode, m))
			if head+rest > c.best.length || !s.mayFollow(i, previous) {
				return
			}
		}
		if next != none {
			tail = max(tail, s.gap(m, &s.nodes[next].mode)+s.nodes[next].tail)
		}
		if length := s.fit(m, head) + tail; length <= c.best.length && (next == none || s.mayPrecede(i, next)) {
			s.propose(c, move{i, choice, previous, length}, next)
		}
		if next == none {
			return
		}
	}
}

// isTight reports whether an operation and the next on its machine are both on a longest path.
func (s *search) isTight(a, b int32) bool {
	return a != none && b != none && s.nodes[a].tail == s.gap(&s.nodes[a].mode, &s.nodes[b].mode)+s.nodes[b].tail
}

// weighLater proposes later places for an operation in its block: the operations of the path that follow each
// other on its machine. Without set-up times, only a move that changes an end of the block can shorten the path.
func (s *search) weighLater(i int32, c *chooser) {
	n := &s.nodes[i]
	isEnd := s.machines[n.machine].setups != nil || n.previous == none || s.nodes[n.previous].head+s.nodes[n.previous].length < n.head
	ready, rest := s.ready(i), s.rest(i, n.choice)
	// Of the operations that it has passed: the last, its new head, and the longest path that leaves the machine from them.
	last, head, leaving := n.previous, int64(0), int64(-largest)
	if last != none {
		head = s.nodes[last].head
	}
	for at, x := i, n.next; s.isTight(at, x) && s.mayFollow(i, x); at, x = x, s.nodes[x].next {
		s.work += 30
		passed, start := &s.nodes[x], s.ready(x)
		if last != none {
			start = max(start, head+s.gap(&s.nodes[last].mode, &passed.mode))
		}
		last, head = x, s.fit(&passed.mode, start)
		leaving = max(leaving, head+s.rest(x, passed.choice))
		if isEnd || !s.isTight(x, passed.next) {
			tail := rest
			if passed.next != none {
				tail = max(tail, s.gap(&n.mode, &s.nodes[passed.next].mode)+s.nodes[passed.next].tail)
			}
			s.propose(c, move{i, n.choice, x, max(leaving, s.fit(&n.mode, max(ready, head+s.gap(&passed.mode, &n.mode)))+tail)}, passed.next)
		}
	}
}

// weighEarlier is the mirror image of weighLater.
func (s *search) weighEarlier(i int32, c *chooser) {
	n := &s.nodes[i]
	waitsFor := func(a, b int32) bool {
		return a != none && s.nodes[b].head == s.fit(&s.nodes[b].mode, s.nodes[a].head+s.gap(&s.nodes[a].mode, &s.nodes[b].mode))
	}
	isEnd := s.machines[n.machine].setups != nil || !s.isTight(i, n.next)
	ready, rest := s.ready(i), s.rest(i, n.choice)
	last, tail, entering := n.next, int64(0), int64(-largest)
	if last != none {
		tail = s.nodes[last].tail
	}
	for at, x := i, n.previous; waitsFor(x, at) && s.mayPrecede(i, x); at, x = x, s.nodes[x].previous {
		s.work += 30
		passed := &s.nodes[x]
		after := s.rest(x, passed.choice)
		if last != none {
			after = max(after, s.gap(&passed.mode, &s.nodes[last].mode)+tail)
		}
		last, tail, entering = x, after, max(entering, s.ready(x)+after)
		if isEnd || !waitsFor(passed.previous, x) {
			head := ready
			if passed.previous != none {
				head = max(head, s.nodes[passed.previous].head+s.gap(&s.nodes[passed.previous].mode, &n.mode))
			}
			s.propose(c, move{i, n.choice, passed.previous, max(entering, s.fit(&n.mode, head)+max(rest, s.gap(&n.mode, &passed.mode)+tail))}, x)
		}
	}
}
