package valued

// prune sets the bound, and removes each value whose own bound is of no interest.
func (s *Space[V]) prune() (alive, shrunk bool) {
	if s.divider != nil {
		return s.pruneByConstant()
	}
	return s.pruneByFloors()
}

// pruneByConstant enforces node consistency, after which the constant is the
// bound. It looks at an unchanged variable only if the gap has narrowed.
func (s *Space[V]) pruneByConstant() (alive, shrunk bool) {
	narrowed := false
	if found := int(s.shared.solutions.Load()); found != s.prunedFor {
		s.counts.set(&s.prunedFor, found)
		narrowed = true
	}
	for x := range s.variables {
		narrowed = s.variables[x].stale && s.projectUnary(x) || narrowed
	}
	s.bound = s.constant
	alive = s.run.Admits(s.bound)
	for x := 0; alive && x < len(s.variables); x++ {
		if v := &s.variables[x]; v.stale || narrowed {
			v.stale = false
			shrunk = s.pruneVariable(x, s.constant) || shrunk
			alive = v.remaining > 0
		}
	}
	return alive, shrunk
}

// projectUnary moves the floor of x into the constant (procedure 5), and reports
// whether that changed it.
func (s *Space[V]) projectUnary(x int) bool {
	floor := s.floor(x)
	constant := s.order.Times(s.constant, floor)
	if s.order.Equal(constant, s.constant) {
		return false
	}
	s.valuations.set(&s.constant, constant)
	v := &s.variables[x]
	for _, a := range v.live() {
		s.valuations.set(&v.unary[a], s.divider.Divide(v.unary[a], floor))
	}
	return true
}

// pruneByFloors needs no division: the bound of a value is its own valuation
// times the floors of the variables before its own, and of those after.
func (s *Space[V]) pruneByFloors() (alive, shrunk bool) {
	after := s.one
	for x := len(s.variables) - 1; x >= 0; x-- {
		s.floors[x], s.afters[x] = s.floor(x), after
		after = s.order.Times(after, s.floors[x])
	}
	s.bound = s.order.Times(s.constant, after)
	alive = s.run.Admits(s.bound)
	for x, before := 0, s.constant; alive && x < len(s.variables); x++ {
		shrunk = s.pruneVariable(x, s.order.Times(before, s.afters[x])) || shrunk
		alive, before = s.Remaining(x) > 0, s.order.Times(before, s.floors[x])
	}
	return alive, shrunk
}

// floor returns what x is sure to incur: the sum of its unary valuations.
func (s *Space[V]) floor(x int) V {
	v, sum := &s.variables[x], s.zero
	for _, a := range v.live() {
		sum = s.order.Plus(sum, v.unary[a])
	}
	s.checks += int64(v.remaining)
	return sum
}

// pruneVariable removes the values of x that cannot be in a new solution, given
// a bound on all else, and reports whether there were any.
func (s *Space[V]) pruneVariable(x int, others V) bool {
	v := &s.variables[x]
	return v.remaining > 1 && s.keep(x, func(a int) bool { return s.run.Admits(s.order.Times(others, v.unary[a])) })
}
