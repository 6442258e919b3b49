package cdcl

// SearchCyclesEagerly has the solver search for a cycle as soon as a sum raises a bound twice.
func (s *Solver) SearchCyclesEagerly() { s.eager = true }
