package branch

import "math"

const (
	// patience is the effort for which a session keeps its share, whatever its prospects.
	patience = 1 << 29
	// firstReview is the effort at which it first looks at them.
	firstReview = 1 << 25
	// A search is hopeful if its gap would close within so many doublings of its effort. Its share
	// halves for each few more, down to a part of what it began with.
	hopeful, perHalving, leastPart = 4, 2, 1.0 / 8
)

// A Pacer is a host that lets a solver set the share which it keeps while it makes no progress.
type Pacer interface{ SetLeast(share float64) }

// A pace is how a session has fared.
type pace struct {
	fruitful int64   // the effort when it last had the best bound or found a solution
	reviewed int64   // the effort at the last review
	gap      float64 // then
}

// review sets the share each time that the effort has doubled, by how fast the gap closes. It
// is given the least value of the open nodes, and reports false if the search is outrun.
func (s *search) review(floor float64) bool {
	if s.effort < max(firstReview, 2*s.reviewed) {
		return true
	}
	gap := (s.units(s.limit()) - floor) * float64(s.step)
	if pacer, ok := s.host.(Pacer); ok && s.reviewed > 0 {
		share := s.Least
		if s.effort > patience {
			share *= leastPart
		}
		if gap < s.gap && s.fruitful > s.reviewed {
			doublings := gap / (s.gap - gap)
			share = max(share, s.Share/2*math.Exp2(min(0, hopeful-doublings)/perHalving))
		}
		pacer.SetLeast(share)
	}
	s.Outrun = s.effort > patience && s.fruitful < s.reviewed
	s.reviewed, s.gap = s.effort, gap
	return !s.Outrun
}
