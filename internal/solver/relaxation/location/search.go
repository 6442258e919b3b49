package location

import (
	"math"
	"slices"

	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/wcsp"
)

const (
	// A round of ascent has so many steps, and rounds go on while they close enough of the gap.
	rootSteps, nodeSteps = 60, 12
	rootGain, nodeGain   = 0.01, 0.2
)

// A search decides facilities, depth first.
type search struct {
	*instance
	dual
	host       solver.Host
	stopped    bool
	nodes      int
	states     []state  // by facility
	trail      []choice // by depth
	open       []bool   // scratch, by facility
	assignment []int
}

// A choice is the facilities that a depth has been through.
type choice struct {
	closed []int32 // each after a search with it open
	opened int32   // for the search below, or none
}

const none = -1

func solve(m *instance, host solver.Host, memos *solver.Memos) {
	s := &search{instance: m, dual: newDual(m), host: host, open: make([]bool, len(m.facilities)), assignment: make([]int, m.variables)}
	for _, f := range m.facilities {
		s.states = append(s.states, f.state)
	}
	if r := memos.Keep("location", m.describe, s.save); r != nil {
		s.restore(r)
	}
	if m.constant != wcsp.Forbidden {
		s.visit(0)
	}
	if !s.stopped {
		host.Note(solver.Relaxation, "solved as facility location, in "+solver.Counted(s.nodes, "node"))
		host.Prove(wcsp.Forbidden)
	}
}

// limit returns the greatest cost of a wanted solution, in the model's units.
func (s *search) limit() int64 {
	const most = 1 << 60 // above all the costs
	return max(-1, min(min(s.host.Cutoff(), 2*most)-1-s.constant, most>>s.shift)) << s.shift
}

func (s *search) spend() bool {
	s.stopped, s.work = s.stopped || !s.host.Spend(s.work), 0
	return !s.stopped
}

// visit searches under the present states, and leaves them changed. It goes on from the
// trail, if that reaches this depth.
func (s *search) visit(depth int) {
	if depth == len(s.trail) {
		s.trail = append(s.trail, choice{opened: none})
	}
	for _, i := range s.trail[depth].closed {
		s.states[i] = closed
	}
	for {
		i := s.trail[depth].opened
		if i == none {
			s.nodes++
			if s.host.Count(1, 0, 0); !s.settle(depth == 0 && len(s.trail[0].closed) == 0) {
				s.host.Count(0, 1, 0)
				return
			}
			if depth == 0 {
				s.host.Prove(min(s.host.Cutoff(), s.constant+(s.bound+1<<s.shift-1)>>s.shift))
			}
			i = s.choose()
		}
		states, multipliers := slices.Clone(s.states), slices.Clone(s.centre)
		s.states[i], s.trail[depth].opened = opened, i
		if s.visit(depth + 1); s.stopped {
			return
		}
		copy(s.states, states)
		copy(s.centre, multipliers)
		s.states[i], s.trail = closed, append(s.trail[:depth], choice{append(s.trail[depth].closed, i), none})
	}
}

// settle bounds the node and decides what facilities it can. It reports whether some are
// left to branch on.
func (s *search) settle(root bool) bool {
	steps, gain := nodeSteps, nodeGain
	if root {
		steps, gain = rootSteps, rootGain
	}
	for changed := true; ; {
		if changed && !s.restrict(s.states) {
			return false
		}
		if len(s.undecided) == 0 || !s.host.Solved() {
			s.round()
		}
		before := s.bound
		for range steps {
			if len(s.undecided) == 0 || !s.spend() || s.bound > s.limit() {
				return false
			}
			s.ascend(s.limit())
		}
		if s.round(); s.bound > s.limit() {
			return false
		}
		gap := s.limit() - s.bound
		if changed = s.fix(gap); !changed && float64(s.bound-before) <= gain*float64(gap) {
			return true
		}
	}
}

// fix decides each facility whose other state would raise the bound by more than the gap.
func (s *search) fix(gap int64) (changed bool) {
	for _, i := range s.undecided {
		switch reduced := s.reduced[i]; {
		case reduced > gap:
			s.states[i], changed = closed, true
		case -reduced > gap:
			s.states[i], changed = opened, true
		}
	}
	return changed
}

// choose returns the facility that the relaxation opens most, short of wholly.
func (s *search) choose() int32 {
	const aim = 0.7
	best := s.undecided[0]
	for _, i := range s.undecided {
		if math.Abs(s.share[i]-aim) < math.Abs(s.share[best]-aim) {
			best = i
		}
	}
	return best
}

// round offers the solution that opens what the relaxation mostly does, and whatever a
// client cannot do without.
func (s *search) round() {
	cost := int64(0)
	for i, state := range s.states {
		if s.open[i] = state == opened || state == free && s.share[i] > 0.5; s.open[i] {
			cost += s.facilities[i].cost
		}
	}
	for _, c := range s.clients {
		k := slices.IndexFunc(c.options, func(o option) bool { return s.open[o.facility] })
		if k < 0 && c.fallback.cost == wcsp.Forbidden {
			k = slices.IndexFunc(c.options, func(o option) bool { return s.states[o.facility] == free })
			s.open[c.options[k].facility], cost = true, cost+s.facilities[c.options[k].facility].cost
		}
		best := c.fallback
		if k >= 0 {
			best = c.options[k]
		}
		s.assignment[c.variable], cost, s.work = int(best.value), cost+best.cost, s.work+10+k
	}
	if cost > s.limit() {
		return
	}
	for i, f := range s.facilities {
		if s.assignment[f.variable] = f.closed; s.open[i] {
			s.assignment[f.variable] = 1 - f.closed
		}
	}
	s.host.Offer(s.assignment)
	s.work += 30 * cap(s.offers)
}
