package engine

import (
	"math/bits"
	"time"

	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/space"
	"github.com/softac-go/softac/propagate"
)

// Settings are the options of a solve, checked and with defaults filled in.
type Settings struct {
	space.Tactics
	// OwnPlugin says that the plug-in has code of the user's in it.
	OwnPlugin  bool
	Techniques solver.Technique // as Algorithms returns them
	Workers    int
	Memory     int64
	// Horizon is about the effort that one worker can spend within the time limit, or 0 if there is none.
	Horizon int64
	Start   []int // guides the choice of values; may be nil
	// Hint is an order of decisions for clause learning. With HintFirst it is followed before any solver starts.
	Hint      []solver.Phase
	HintFirst bool

	// From is where to start. It has been checked, and the run's cutoff is no higher
	// than when it was made. No open nodes stand for the root.
	From Progress
	// Pause, if not nil, is called between the solvers' turns, and last if the run ends
	// without a proof.
	Pause func(Standstill)
	// Lent says that the open nodes are a share of those that are left, and that Pause
	// brings more when the tree search runs out. It needs Workers to be 1.
	Lent bool

	// partEffort, if not 0, replaces the constant of that name.
	partEffort int64
	// pace, if not nil, is told the effort so far between the solvers' turns.
	pace func(total int64)
}

// HorizonOf returns the Horizon of a time limit, which may be 0. It rounds down, so that limits which
// differ by a little, as when they are what is left of a budget, mostly give one run.
func HorizonOf(limit time.Duration) int64 {
	dropped := max(0, bits.Len64(uint64(limit))-3)
	return limit.Nanoseconds() >> dropped << dropped
}

// Choose sets the plug-in and the techniques from what a user asks for. With no
// plug-in, every technique is on that is not left out.
func (s *Settings) Choose(plugin propagate.Plugin, with, without solver.Technique) {
	if plugin == nil {
		plugin, with = propagate.EDAC, ^solver.Technique(0)
	}
	s.Plugin, s.Techniques = plugin, with.Algorithms()&^without.Algorithms()
}
