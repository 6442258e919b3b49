package engine

import (
	"time"

	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/space"
)

// Settings are the options of a solve, checked and with defaults filled in.
type Settings struct {
	space.Tactics
	// OwnPlugin says that the plug-in has code of the user's in it.
	OwnPlugin  bool
	Techniques solver.Technique // as Algorithms returns them
	Workers    int
	Memory     int64
	Start      []int // guides the choice of values; may be nil

	// Open, if not empty, limits the search to these nodes, in the problem's own
	// variables. Its proofs then assume what Save promises of them.
	Open []solver.Node
	// Save, if not nil, is given the open nodes about every SaveEvery, if that is
	// not 0, and last if the run ends without a proof. If a solution better than
	// the run's exists, then a best one lies under one of them, and is no better
	// than that node's bound. That holds whatever techniques later search them.
	Save      func(open []solver.Node)
	SaveEvery time.Duration
}
