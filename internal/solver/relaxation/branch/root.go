package branch

import (
	"math"
)

// solveRoot bounds the root, cuts and looks for solutions, unless enough columns are fixed
// to start again. It reports false if that closes it, or the search is stopped.
func (s *search) solveRoot(root *node, restarts int) bool {
	defer func() { s.applied = math.MaxInt64 }()
	if !s.domain.Propagate() || !s.boundRoot(root) {
		return false
	}
	if s.nodes > 0 { // it is resumed
		return true
	}
	if restarts == 0 && s.depth == 0 {
		if s.dive(); !s.boundRoot(root) {
			return false
		}
	}
	if s.master == nil && !s.cut(root) {
		return false
	}
	heuristics := []func(){s.dive, s.searchNeighbourhood}
	if s.depth > 0 {
		heuristics = heuristics[:1]
	}
	for _, heuristic := range heuristics {
		if s.going() && !s.hasShrunk() {
			if heuristic(); !s.boundRoot(root) {
				return false
			}
		}
	}
	return true
}

// boundRoot is tighten for the root, whose penalties are kept.
func (s *search) boundRoot(root *node) bool {
	if s.depth == 0 {
		s.rising = s.rise
		defer func() { s.rising = nil }()
	}
	limit := s.limit()
	if root.bound = max(root.bound, s.relax(limit)); root.bound > limit || s.stopped {
		return false
	}
	s.prove(root.bound)
	s.penalties = s.certificate.Penalties(s.domain).Clone()
	defer s.clamp()
	return s.fixRoot(limit)
}

// fixRoot narrows the root, where the domain must be, and reports false if that closes it.
func (s *search) fixRoot(limit int64) bool {
	if !s.domain.Apply(s.penalties.Fixings(nil, limit)...) {
		return false
	}
	s.box, s.applied = s.domain.Clone(), limit
	s.domain.Work += 15 * len(s.x)
	return true
}
