package branch

// A budget is the account of something that a search can do without.
type budget struct {
	effort           int64
	calls, successes int // those that found a better solution
}

// within reports whether a budget has taken at most some part of the search's effort.
func (s *search) within(b *budget, part float64) bool {
	return float64(b.effort) <= part*float64(s.effort-s.began)
}

// due reports whether a heuristic is within its part: the least, and more while it succeeds.
func (s *search) due(b *budget, least float64) bool {
	return s.within(b, least+0.3*float64(b.successes+1)/float64(b.calls+2))
}

// charge starts a call, and returns the function that ends it.
func (s *search) charge(b *budget) (end func()) {
	s.report()
	effort, cutoff := s.effort, s.host.Cutoff()
	return func() {
		s.report()
		b.effort, b.calls = b.effort+s.effort-effort, b.calls+1
		if s.fruitful > effort && s.host.Cutoff() < cutoff {
			b.successes++
		}
	}
}
