package generic

import "github.com/softac-go/softac/internal/base/queue"

// ForwardChecking returns the propagator for a semiring that cannot divide. A table counts for its
// least entry until it has one variable undecided, and from then on in that variable's unary valuations.
func (s *State[V]) ForwardChecking() func() bool {
	changes := new(queue.FIFO)
	s.Watch(changes)
	return func() bool {
		for {
			for !changes.Empty() && !s.Interrupted() {
				for _, arc := range s.arcs[changes.Pop()] {
					s.check(arc.Function)
				}
			}
			if !s.Prune() {
				return false
			}
			if changes.Empty() && s.bounds.outdated.Empty() || s.Interrupted() {
				return true
			}
		}
	}
}

func (s *State[V]) check(f int) {
	s.checks++
	if s.functions[f].spent != 0 {
		return
	}
	s.bounds.outdate(s.tableLeaf(f))
	arc, open := s.FirstOpen(f)
	if open > 1 {
		return
	}
	x := s.tables[f].scope[arc.Position]
	v := &s.variables[x]
	for _, a := range v.live() {
		if amount := s.Least(arc, int(a), false); s.Raises(x, int(a), amount) {
			s.set(&v.unary[a], s.order.Times(v.unary[a], amount))
			s.culprit = f
		}
	}
	s.integers.Tidy()
	s.integers.Set(&s.functions[f].spent, 1)
	s.bounds.outdate(x)
}

// FirstOpen returns the arc of a table's first undecided variable, or else of its first, and
// how many are undecided.
func (s *State[V]) FirstOpen(f int) (first Arc, open int) {
	first.Function = f
	for k, x := range s.tables[f].scope {
		if s.Remaining(x) < 2 {
			continue
		}
		if open == 0 {
			first.Position = k
		}
		open++
	}
	return first, open
}

// tableFloor returns what a table is sure to add to the unary valuations.
func (s *State[V]) tableFloor(f int) V {
	if s.functions[f].spent != 0 {
		return s.one
	}
	floor := s.zero
	for _, a := range s.variables[s.tables[f].scope[0]].live() {
		floor = s.order.Plus(floor, s.Least(Arc{f, 0}, int(a), false))
		if s.order.Equal(floor, s.one) {
			break
		}
	}
	return floor
}
