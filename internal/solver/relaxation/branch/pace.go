package branch

import (
	"math"

	"github.com/softac-go/softac/wcsp"
)

const (
	// A session keeps its share for so much effort, whatever its prospects, and longer while it is at the root.
	patience, rootPatience = 1 << 29, 1 << 31
	// firstReview is the effort at which it first looks at them.
	firstReview = 1 << 25
	// A search is hopeful if its gap would close within so many doublings of its effort. Its prospects
	// halve for each few more, from the best down to a part of what it began with.
	hopeful, perHalving, bestProspects, leastPart = 4, 2, 2, 1.0 / 16
)

// A pace is how a session has fared.
type pace struct {
	fruitful int64     // the effort when it last had the best bound or found a solution
	found    wcsp.Cost // the cutoff after its last solution
	reviewed int64     // the effort at the last review
	gap      float64   // then
}

// rise passes on a bound of a root that is still being solved.
func (s *search) rise(bound int64) {
	if s.prove(bound); s.effort > rootPatience && s.reviewed == 0 {
		s.host.SetProspects(max(leastPart, rootPatience/float64(s.effort)))
	}
}

// review sets the prospects each time that the effort has doubled, by how fast the gap closes. It
// is given the least value of the open nodes, and reports false if the search is outrun.
func (s *search) review(floor float64) bool {
	if s.effort < max(firstReview, 2*s.reviewed) {
		return true
	}
	prospects, gap := 1.0, (s.units(s.limit())-floor)*float64(s.step)
	if s.effort > patience && s.reviewed > 0 {
		prospects = leastPart
	}
	if s.fruitful > s.reviewed {
		if gap < s.gap {
			doublings := gap / (s.gap - gap)
			prospects = max(prospects, bestProspects*math.Exp2(min(0, hopeful-doublings)/perHalving))
		}
		if s.found == s.host.Cutoff() { // no other solver has the best of anything
			prospects = max(prospects, 0.5)
		}
	}
	s.host.SetProspects(prospects)
	s.Outrun = s.effort > patience && s.fruitful < s.reviewed
	s.reviewed, s.gap = s.effort, gap
	return !s.Outrun
}
