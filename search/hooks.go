package search

import (
	"slices"

	"github.com/softac-go/softac/internal/run"
	"github.com/softac-go/softac/wcsp"
)

// Hooks are the hooks of [Solve].
type Hooks = HooksOf[wcsp.Cost]

// HooksOf holds functions that follow a search. Any may be nil, and then costs
// nothing. They are called one at a time, though not always on one goroutine,
// and never after one has returned Stop or the search has returned; only the
// last Checkpoint comes after a Stop. They speak in the problem's own variables
// and units, and may keep their arguments.
type HooksOf[V any] struct {
	// Decision is called for each decision, and each negation of one.
	Decision func(d Decision) Action
	// Failure is called next if the decision leaves no better solution.
	Failure func(d Decision) Action
	// Solution is called for each solution that is better than those before.
	Solution func(cost V, assignment []int) Action
	// Bound is called when the proved bound tightens.
	Bound func(bound V) Action
	// Progress is called about ten times a second, with the result so far.
	Progress func(sofar ResultOf[V]) Action
	// Checkpoint is called about every Options.CheckpointEvery, and once more if
	// the search returns with neither a proof nor an error. With an unsound
	// propagator it gets the solutions found, but no node counts as searched.
	// It is not called if the search stops while it is still hashing a large
	// problem. Options.Resume is then unused, and as good as before.
	Checkpoint func(c *Checkpoint) Action
}

// An Action is a hook's answer.
type Action int

const (
	// Continue lets the search go on.
	Continue Action = iota
	// Stop ends the search, which returns what it has.
	Stop
)

// A Decision restricts one variable: its value index stands in a relation to Value.
type Decision struct {
	Var      int
	Relation Relation
	Value    int
	Depth    int // the number of decisions in force, this one included
}

// A Relation compares two value indexes.
type Relation int

// The relations of a Decision.
const (
	Equal    Relation = iota // the variable takes Value
	NotEqual                 // it takes any other
	AtMost                   // it takes Value or an earlier one
	Above                    // it takes a later one
)

// String returns "=", "!=", "<=" or ">".
func (r Relation) String() string { return nameOf(int(r), "=", "!=", "<=", ">") }

// A lens turns what the driver sees, with valuations of type D, into what the
// user sees.
type lens[D, V any] struct {
	value func(D) V
	worst D
}

func (l lens[D, V]) hooks(h HooksOf[V]) run.Hooks[D] {
	hooks := run.Hooks[D]{Decision: l.decisionHook(h.Decision), Failure: l.decisionHook(h.Failure)}
	if h.Solution != nil {
		hooks.Solution = func(s run.Solution[D]) bool {
			return h.Solution(l.value(s.Cost), slices.Clone(s.Assignment)) != Stop
		}
	}
	if h.Bound != nil {
		hooks.Bound = func(bound D) bool { return h.Bound(l.value(bound)) != Stop }
	}
	if h.Progress != nil {
		hooks.Progress = func(s run.Summary[D]) bool { return h.Progress(l.result(s)) != Stop }
	}
	return hooks
}

func (l lens[D, V]) decisionHook(hook func(Decision) Action) func(run.Decision, int) bool {
	if hook == nil {
		return nil
	}
	return func(d run.Decision, depth int) bool {
		return hook(Decision{d.Var, Relation(d.Op), d.Value, depth}) != Stop
	}
}
