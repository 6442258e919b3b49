package space

import (
	"math"

	"github.com/softac-go/softac/internal/network"
	"github.com/softac-go/softac/internal/run"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/msac"
	"github.com/softac-go/softac/internal/solver/msac/branch"
	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/wcsp"
)

// diveFailures is the number of failures after which Dive gives up.
const diveFailures = 16

// Settle propagates at the root, and if the space is sound proves its bound. It
// returns false if there is nothing to search, or the solver must stop.
func (s *Space) Settle() bool {
	before := s.Checks()
	alive := s.Propagate()
	switch {
	case s.Unsound() || s.host.Over():
	case alive:
		s.host.Prove(s.Bound())
	default:
		s.host.Prove(wcsp.Forbidden)
	}
	return s.pay(before) && alive
}

// Dive looks briefly for a solution, by the propagator's own choice of values,
// and then settles against it. The space must be sound.
func (s *Space) Dive() bool {
	if s.host.Solved() {
		s.ignored = s.host.Best()
	}
	finished := NewBoundedDive(s).Walk(nil, diveFailures)
	if s.ignored = nil; finished {
		s.host.Prove(wcsp.Forbidden)
	}
	return s.Settle()
}

// Search is branch and bound on a network under EDAC, until it has a proof or the host stops it.
func Search(task solver.Task, n *network.Network, host solver.Host) {
	const warm = 4 // times as fast as at the root, since the network is small and its tables are at hand
	if !host.Spend(SetUpEffort(n) / warm) {
		return
	}
	state, units, err := StateOf(host.Context(), n)
	if err != nil {
		host.Fail(err)
		return
	}
	s := New(host, state, units, Tactics{Plugin: propagate.EDAC, Branching: branch.Config{Seed: task.Seed, SplitAbove: ChooseSplit(n)}})
	if s.Settle() && NewBoundedDive(s).Walk(nil, math.MaxInt) {
		host.Prove(wcsp.Forbidden)
	}
}

// A BoundedDive is a search that gives up after a few failures.
type BoundedDive struct {
	space    *Space
	walker   *msac.Walker[wcsp.Cost]
	paid     int64 // the space's checks that the host knows of
	failures int   // those that are left
}

// NewBoundedDive returns one on a space, which it may walk many times.
func NewBoundedDive(s *Space) *BoundedDive {
	return &BoundedDive{space: s, walker: msac.NewWalker(s, func(a, b wcsp.Cost) bool { return a <= b })}
}

// Walk searches under some decisions, and reports whether it finished within so many failures.
func (d *BoundedDive) Walk(decisions []run.Decision, failures int) bool {
	d.paid, d.failures = d.space.Checks(), failures
	return len(d.walker.Walk(solver.Node{Decisions: decisions}, d)) == 0
}

// After implements msac.Monitor.
func (d *BoundedDive) After(step msac.Step, alive bool) msac.Verdict {
	trusted, since := msac.Follow(d.space.host, d.walker, step, alive), d.paid
	if d.paid = d.space.Checks(); !d.space.pay(since) || !trusted {
		return msac.Abort
	}
	if !alive {
		d.failures--
	}
	if d.failures < 0 {
		return msac.Pause
	}
	return msac.Proceed
}
