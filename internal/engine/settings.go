package engine

import (
	"time"

	"github.com/softac-go/softac/internal/msac"
	"github.com/softac-go/softac/wcsp"
)

// A Technique is a set of what search.Technique documents.
type Technique uint32

// The techniques.
const (
	Substitution Technique = 1 << iota
	Elimination
	Dominance
	Cliques
	MessagePassing
	Decomposition
	LocalSearch
	BestFirst
	Reordering
)

// A Step records the use of a technique, or why it was passed over.
type Step struct {
	Technique Technique
	Note      string
}

// A Node is an open node in the problem's own variables and the run's costs.
type Node = msac.Node[wcsp.Cost]

// Settings are the options of a solve, checked and with defaults filled in.
type Settings struct {
	Tactics
	Techniques Technique
	Workers    int
	Memory     int64
	Start      []int // guides the choice of values; may be nil

	// Open, if not empty, limits the search to these nodes. Its proofs then
	// assume what Save promises of them.
	Open []Node
	// Save, if not nil, is given the open nodes about every SaveEvery, if that is
	// not 0, and last if the run ends without a proof. If a solution better than
	// the run's exists, then a best one lies under one of them, and is no better
	// than that node's bound. That holds whatever techniques later search them.
	Save      func(open []Node)
	SaveEvery time.Duration
}
