package propagate

// None is plain branch and bound: its bound is the cost of the terms whose
// variables are all assigned, and it looks no further.
func None(s *State) Propagator {
	changes := s.Watch()
	var tuple []int
	return Func(func() bool {
		for x := range changes.Drain {
			if s.Remaining(x) != 1 {
				continue
			}
			for _, arc := range s.Arcs(x) {
				tuple = s.assigned(s.Scope(arc.Function), tuple[:0])
				if len(tuple) < len(s.Scope(arc.Function)) {
					continue
				}
				if !s.Project(arc, tuple[arc.Position], s.Cost(arc.Function, tuple...)) {
					return false
				}
			}
			if !s.ProjectUnary(x) {
				return false
			}
		}
		return s.Bound() < s.Top()
	})
}

// assigned appends the values of the scope's variables, up to the first that
// is not assigned.
func (s *State) assigned(scope, tuple []int) []int {
	for _, x := range scope {
		v := &s.variables[x]
		if v.size != 1 {
			break
		}
		tuple = append(tuple, v.live.First())
	}
	return tuple
}
