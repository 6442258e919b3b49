package valued

import "slices"

// propagate revises the stale functions and prunes, until no more values go. It
// returns false if no new solution is left. Moves alone never cause another
// round, since in some structures they could go on for ever.
func (s *Space[V]) propagate() bool {
	for {
		for i := range s.functions {
			if f := &s.functions[i]; f.stale && f.spent == 0 {
				if s.run.Over() {
					return true
				}
				s.revise(i)
			}
			s.functions[i].stale = false
		}
		if alive, shrunk := s.prune(); !alive || !shrunk {
			return alive
		}
	}
}

// revise does what the structure allows with one function.
func (s *Space[V]) revise(i int) {
	f := &s.functions[i]
	open := func(x int) bool { return s.Remaining(x) > 1 }
	first := max(0, slices.IndexFunc(f.scope, open))
	if !slices.ContainsFunc(f.scope[first+1:], open) { // forward checking
		s.raise(i, first, s.marginal(f, first, false))
		s.counts.set(&f.spent, 1)
		return
	}
	if s.divider == nil {
		return
	}
	if s.worsens(f.scope[first], s.marginal(f, first, true)) { // some value has no full support
		for k := first + 1; k < len(f.scope); k++ {
			s.extend(f, k)
		}
		s.project(i, first)
	}
	for k := first + 1; k < len(f.scope); k++ {
		if open(f.scope[k]) {
			s.project(i, k)
		}
	}
}

// marginal returns, for each remaining value at position k, the sum of the
// entries that hold it; if full, each times the unary valuations of the other
// positions. The result is valid until the next call.
func (s *Space[V]) marginal(f *function[V], k int, full bool) []V {
	v := &s.variables[f.scope[k]]
	sums := slices.Grow(s.sums[:0], len(v.values))[:len(v.values)]
	for _, a := range v.live() {
		sums[a] = s.zero
	}
	s.eachEntry(f, func(entry *V) {
		value := *entry
		for j := 0; full && j < len(f.scope); j++ {
			if j != k {
				value = s.order.Times(value, s.Unary(f.scope[j], s.tuple[j]))
			}
		}
		sums[s.tuple[k]] = s.order.Plus(sums[s.tuple[k]], value)
	})
	s.sums = sums
	return sums
}

// worsens reports whether the amounts would change a unary valuation of x.
func (s *Space[V]) worsens(x int, amounts []V) bool {
	v := &s.variables[x]
	return slices.ContainsFunc(v.live(), func(a int) bool {
		return !s.order.Equal(s.order.Times(v.unary[a], amounts[a]), v.unary[a])
	})
}

// raise combines the amounts into the unary valuations at position k of function
// i, and reports whether that changed any.
func (s *Space[V]) raise(i, k int, amounts []V) bool {
	x := s.functions[i].scope[k]
	if !s.worsens(x, amounts) {
		return false
	}
	v := &s.variables[x]
	for _, a := range v.live() {
		s.valuations.set(&v.unary[a], s.order.Times(v.unary[a], amounts[a]))
	}
	s.culprit = i
	if s.divider != nil {
		s.touch(x)
	}
	return true
}

// project moves what each value at position k is sure to incur from function i
// onto the value (procedure 1).
func (s *Space[V]) project(i, k int) {
	f := &s.functions[i]
	if amounts := s.marginal(f, k, false); s.raise(i, k, amounts) {
		s.rewrite(f, k, amounts, s.divider.Divide)
	}
}

// extend moves the unary valuations at position k into the function (procedure 2).
func (s *Space[V]) extend(f *function[V], k int) {
	v := &s.variables[f.scope[k]]
	s.rewrite(f, k, v.unary, s.order.Times)
	for _, a := range v.live() {
		s.valuations.set(&v.unary[a], s.divider.Divide(v.unary[a], v.unary[a]))
	}
}

// rewrite applies op to each entry and the amount of its value at position k.
func (s *Space[V]) rewrite(f *function[V], k int, amounts []V, op func(a, b V) V) {
	s.eachEntry(f, func(entry *V) {
		if amount := amounts[s.tuple[k]]; !s.order.Equal(amount, s.one) {
			s.valuations.set(entry, op(*entry, amount))
		}
	})
}
