package pareto

import (
	"math"
	"sync/atomic"

	"github.com/softac-go/softac/internal/engine"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/wcsp"
)

// Close adds to the front every point of a gap; sum is f.Sum(gap.Weights). The
// run ends in a proof once there is no other.
//
// It enumerates on the sum, whose bound cuts across the gap, with a guard that
// bounds each objective alone. Each point found narrows what is left.
func (f *Front) Close(run *solver.Run, gap Gap, sum *wcsp.Problem, settings engine.Settings) {
	s := &gapSearch{front: f, run: run, gap: gap, plugin: settings.Plugin}
	for i, alone := range [2]Pair{{1, 0}, {0, 1}} {
		var err error
		if s.objectives[i], err = propagate.NewState(run.Context(), f.Sum(alone)); err != nil {
			run.Fail(err)
			return
		}
	}
	s.narrow()
	settings.Plugin, settings.OwnPlugin = propagate.Chain(settings.Plugin, s.newGuard), true
	engine.Enumerate(run, sum, settings, func(_ wcsp.Cost, assignment []int) {
		if added, err := f.Offer(assignment); err != nil {
			run.Fail(err)
		} else if added {
			s.narrow()
		}
	})
}

// A gapSearch is what the workers on one gap share.
type gapSearch struct {
	front      *Front
	run        *solver.Run
	gap        Gap
	plugin     propagate.Plugin
	objectives [2]*propagate.State    // only ever cloned
	corners    atomic.Pointer[[]Pair] // of what is left of the gap; replaced, never modified
}

// narrow brings the corners and the run's cutoff up to date with the front.
func (s *gapSearch) narrow() {
	var corners []Pair
	cutoff := wcsp.Cost(math.MinInt64)
	for i := range len(s.front.Points) + 1 {
		c := s.front.corner(i)
		c = Pair{min(c[0], s.gap.Corner[0]), min(c[1], s.gap.Corner[1])}
		if c[1] == s.gap.Corner[1] {
			corners = corners[:0] // those before lie under this one
		}
		corners, cutoff = append(corners, c), max(cutoff, cutoffAt(c, s.gap.Weights))
		if c[0] == s.gap.Corner[0] {
			break // and so do those after
		}
	}
	s.corners.Store(&corners)
	s.run.Offer(cutoff, nil)
}

// A guard is a propagator on the sum. It keeps a State for each objective with
// the same values left, and fails when the three bounds fit under no corner.
type guard struct {
	*gapSearch
	sum        *propagate.State
	states     [2]*propagate.State
	propagator [2]propagate.Propagator
	dead       bool // at the root
	// The states are marked at each call. The cell has the marks that should be
	// in force, so it tells how far the sum has jumped back.
	marks   int64
	cell    propagate.Cells
	counted int64
}

func (s *gapSearch) newGuard(sum *propagate.State) propagate.Propagator {
	g := &guard{gapSearch: s, sum: sum, cell: sum.NewCells(1)}
	for i, objective := range s.objectives {
		g.states[i] = objective.Clone(s.run.Context())
		g.propagator[i] = s.plugin(g.states[i])
		g.dead = g.dead || !g.enforce(i, s.gap.Corner[i])
	}
	return g
}

func (g *guard) Propagate() bool {
	if g.dead {
		return false
	}
	defer g.count()
	g.follow()
	for settled, i := 0, 0; settled < 2 && g.sum.Err() == nil; i = 1 - i {
		reach, open := g.reach()
		if _, alive := keepCommon(g.states[i], g.sum); !open || !alive || !g.enforce(i, reach[i]) {
			return false
		}
		changed, alive := keepCommon(g.sum, g.states[i])
		if !alive {
			return false
		}
		if settled++; changed {
			settled = 1
		}
	}
	_, open := g.reach()
	return open
}

// follow undoes in the states what the sum has undone, and marks them.
func (g *guard) follow() {
	for ; g.marks > g.cell.Get(0); g.marks-- {
		g.states[0].Backjump()
		g.states[1].Backjump()
	}
	g.states[0].Mark()
	g.states[1].Mark()
	g.marks++
	g.cell.Set(0, g.marks)
}

// reach returns the greatest costs of the corners that the bounds fit under.
func (g *guard) reach() (reach Pair, open bool) {
	first, second := bound(g.states[0]), bound(g.states[1])
	weighted := bound(g.sum)
	reach = Pair{math.MinInt64, math.MinInt64}
	for _, c := range *g.corners.Load() {
		if first < c[0] && second < c[1] && weighted < cutoffAt(c, g.gap.Weights) {
			reach, open = Pair{max(reach[0], c[0]), max(reach[1], c[1])}, true
		}
	}
	return reach, open
}

func bound(s *propagate.State) wcsp.Cost { return s.ProblemCost(s.Bound()) }

// enforce propagates objective i, and reports whether it can be below the cutoff.
func (g *guard) enforce(i int, cutoff wcsp.Cost) bool {
	s := g.states[i]
	s.SetCutoff(cutoff)
	alive := s.Bound() < s.Top() && g.propagator[i].Propagate() && s.Bound() < s.Top()
	if err := s.Err(); err != nil {
		g.run.Fail(err)
	}
	return alive
}

func (g *guard) count() {
	total := g.states[0].Checks() + g.states[1].Checks()
	g.run.CountChecks(total - g.counted)
	g.counted = total
}

// keepCommon removes from s the values that other has lost. It reports whether
// s lost any, and whether it is still alive.
func keepCommon(s, other *propagate.State) (changed, alive bool) {
	for x := range s.NumVariables() {
		if s.Remaining(x) == other.Remaining(x) {
			continue // most likely the same values, and to miss one only weakens a bound
		}
		for a := range s.Size(x) {
			if s.Has(x, a) && !other.Has(x, a) {
				if changed = true; !s.Remove(x, a) {
					return true, false
				}
			}
		}
	}
	return changed, true
}
