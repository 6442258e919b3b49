package local

// squeeze closes a gate that has a cost, such as a bin that is in use, and then mends the rules that this
// has broken without paying that cost again. It goes on so for some effort. Where the cost counts gates,
// annealing has no slope to follow, and the penalty gives it one.
func (s *search) squeeze(effort int64) {
	const tries, temperature = 16, 1.0 / 256
	s.load(s.host.Best())
	s.manner, s.temperature, s.ceiling = squeezing, temperature, s.Cost
	for end, failures := s.now()+effort, 0; s.now() < end && failures < tries && s.spend(); {
		if !s.Feasible() {
			s.severity = 1
			s.walk(4 * batch)
			continue
		}
		s.ResetRates()
		s.CloseGate()
		if s.ExtraCost < 0 {
			s.keep()
			s.ceiling, failures = s.Cost, 0
		} else {
			s.Undo()
			failures++
		}
	}
	s.offer()
	s.load(s.host.Best())
}
