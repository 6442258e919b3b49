package generic

import (
	"fmt"
	"slices"

	"github.com/softac-go/softac/internal/base/tuple"
)

// Cost returns the entry of table f for a tuple.
func (s *State[V]) Cost(f int, values []int) V {
	s.checks++
	return s.functions[f].entries[tuple.Index(s.tables[f].sizes, values)]
}

// row calls visit with the index of each tuple of remaining values that has a at the arc's
// position, until it returns false. The tuple is in s.tuple meanwhile. No domain may be empty.
func (s *State[V]) row(arc Arc, a int, visit func(index int) bool) {
	t := &s.tables[arc.Function]
	arity := len(t.scope)
	s.at, s.tuple = slices.Grow(s.at[:0], arity)[:arity], slices.Grow(s.tuple[:0], arity)[:arity]
	inner, stride := arity-1, 1 // the position that varies fastest
	if inner == arc.Position {
		inner, stride = inner-1, t.sizes[inner]
	}
	clear(s.at)
	s.tuple[arc.Position] = a
	for k := 0; k >= 0; {
		s.tuple[inner] = 0
		for j, x := range t.scope[:inner] {
			if j != arc.Position {
				s.tuple[j] = int(s.variables[x].values[s.at[j]])
			}
		}
		first := tuple.Index(t.sizes, s.tuple)
		for _, b := range s.variables[t.scope[inner]].live() {
			s.checks++
			s.tuple[inner] = int(b)
			if !visit(first + int(b)*stride) {
				return
			}
		}
		for k = inner - 1; k >= 0; k-- {
			s.at[k]++
			if k != arc.Position && s.at[k] < s.Remaining(t.scope[k]) {
				break
			}
			s.at[k] = 0
		}
	}
}

// Least returns what value a of the arc's variable is sure to incur in the table: the sum (Plus) of
// its entries. If full, each is first combined with the unary valuations of the other values in it.
func (s *State[V]) Least(arc Arc, a int, full bool) V {
	scope, entries, least := s.tables[arc.Function].scope, s.functions[arc.Function].entries, s.zero
	if len(scope) == 2 {
		return s.leastOfPair(arc, a, full)
	}
	s.row(arc, a, func(index int) bool {
		value := entries[index]
		for k := 0; full && k < len(scope); k++ {
			if k != arc.Position {
				value = s.order.Times(value, s.variables[scope[k]].unary[s.tuple[k]])
			}
		}
		least = s.order.Plus(least, value)
		return !s.order.Equal(least, s.one)
	})
	return least
}

// leastOfPair is Least for a binary table. It first tries the support that it last found.
func (s *State[V]) leastOfPair(arc Arc, a int, full bool) V {
	t, f := &s.tables[arc.Function], &s.functions[arc.Function]
	other, first, stride, support := &s.variables[t.scope[1]], a*t.sizes[1], 1, &f.supports[a]
	if arc.Position == 1 {
		other, first, stride, support = &s.variables[t.scope[0]], a, t.sizes[1], &f.supports[t.sizes[0]+a]
	}
	live, least := other.live(), s.zero
	start := int(other.place[*support])
	if start >= len(live) {
		start = 0
	}
	for _, part := range [2][]int32{live[start:], live[:start]} {
		for _, b := range part {
			s.checks++
			value := f.entries[first+int(b)*stride]
			if full {
				value = s.order.Times(value, other.unary[b])
			}
			if s.order.Equal(value, s.one) {
				*support = b
				return value
			}
			least = s.order.Plus(least, value)
		}
	}
	return least
}

// Raises reports whether an amount would change the unary valuation of a value. One may absorb it.
func (s *State[V]) Raises(x, a int, amount V) bool {
	unary := s.variables[x].unary[a]
	return !s.order.Equal(amount, s.one) && !s.order.Equal(s.order.Times(unary, amount), unary)
}

// rewrite applies op to an amount and each entry of a value.
func (s *State[V]) rewrite(arc Arc, a int, amount V, op func(entry, amount V) V) {
	f := &s.functions[arc.Function]
	if !f.isOwn {
		f.entries, f.isOwn = slices.Clone(f.entries), true
	}
	s.row(arc, a, func(index int) bool {
		s.set(&f.entries[index], op(f.entries[index], amount))
		return true
	})
}

// Project is procedure 3. It removes the value if that is then of no use, and returns false if it was the last.
func (s *State[V]) Project(arc Arc, a int, amount V) bool {
	x := s.tables[arc.Function].scope[arc.Position]
	if !s.Has(x, a) || !s.Raises(x, a, amount) {
		return true
	}
	s.culprit = arc.Function
	unary := &s.variables[x].unary[a]
	if raised := s.order.Times(*unary, amount); s.Admits(s.order.Times(s.bound, raised)) {
		s.set(unary, raised)
		s.rewrite(arc, a, amount, s.divider.Divide)
		s.touch(x)
	} else {
		s.remove(x, a)
	}
	if s.Audit != nil {
		s.Audit(fmt.Sprintf("Project(%v, %d, %v)", arc, a, amount))
	}
	return s.Remaining(x) > 0
}

// Extend is procedure 4.
func (s *State[V]) Extend(arc Arc, a int, amount V) {
	scope := s.tables[arc.Function].scope
	x := scope[arc.Position]
	if !s.Has(x, a) || s.order.Equal(amount, s.one) {
		return
	}
	unary := &s.variables[x].unary[a]
	if s.order.Better(*unary, amount) {
		panic(fmt.Sprintf("propagate: Extend of %v from a unary valuation of %v", amount, *unary))
	}
	s.rewrite(arc, a, amount, s.order.Times)
	s.set(unary, s.divider.Divide(*unary, amount))
	s.bounds.outdate(x)
	for _, y := range scope {
		s.tell(y)
	}
	if s.Audit != nil {
		s.Audit(fmt.Sprintf("Extend(%v, %d, %v)", arc, a, amount))
	}
}

// ProjectUnary is procedure 5. It returns false if no new solution is left.
func (s *State[V]) ProjectUnary(x int) bool {
	v, floor := &s.variables[x], s.floor(x)
	if s.order.Equal(floor, s.one) {
		return true
	}
	if constant := s.order.Times(s.constant, floor); !s.order.Equal(constant, s.constant) {
		for _, a := range v.live() {
			s.set(&v.unary[a], s.divider.Divide(v.unary[a], floor))
		}
		s.set(&s.constant, constant)
		s.set(&s.bound, s.order.Times(constant, s.bounds.root().floor))
		s.touch(x)
		if s.Audit != nil {
			s.Audit(fmt.Sprintf("ProjectUnary(%d)", x))
		}
	}
	return s.Admits(s.bound)
}

// floor returns what x is sure to incur: the sum of its unary valuations.
func (s *State[V]) floor(x int) V {
	v, sum := &s.variables[x], s.zero
	for _, a := range v.live() {
		sum = s.order.Plus(sum, v.unary[a])
	}
	s.checks += v.remaining
	return sum
}

// Remove takes a value from x, and returns false if none is left.
func (s *State[V]) Remove(x, a int) bool {
	alive := s.remove(x, a)
	if s.Audit != nil {
		s.Audit(fmt.Sprintf("Remove(%d, %d)", x, a))
	}
	return alive
}
