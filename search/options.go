package search

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"runtime"
	"time"

	"github.com/softac-go/softac/internal/run"
	"github.com/softac-go/softac/internal/solver/msac/branch"
	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/wcsp"
)

// Options are the options of [Solve].
type Options = OptionsOf[wcsp.Cost]

// OptionsOf holds the options of a search whose valuations have type V. The
// zero value, like a nil pointer, selects the best defaults. A search does not
// modify its options, so several may share them, and then share their hooks.
type OptionsOf[V any] struct {
	// TimeLimit and NodeLimit end the search early, if they are not 0. Local search fits its
	// cooling to a TimeLimit, which it does not do to the deadline of a context.
	TimeLimit time.Duration
	NodeLimit int64
	// StallTime and StallEffort, if they are not 0, end the search once it has a solution and
	// has gone that long without a better one. Effort is counted work, summed over the workers,
	// of which a unit takes about a nanosecond. It does not depend on the machine or its load,
	// so a run on one worker repeats itself.
	StallTime   time.Duration
	StallEffort int64
	// Gap ends the search once the best cost and the proved bound differ by at
	// most this fraction of the cost's magnitude.
	Gap float64
	// Memory is the budget, in bytes, that the solvers share: for their own forms of the
	// problem, open nodes, elimination tables and learnt clauses. 0 means 1 GiB. One that does
	// not fit is left out, but local search and one solver that can give a proof always run.
	// The problem itself and a state for each worker come on top.
	Memory int64
	// Workers is the most goroutines that search at once. 0 means GOMAXPROCS.
	Workers int
	// Seed seeds every random choice.
	Seed uint64

	// Start is an assignment to start from. If it is not a solution, it is repaired.
	// For a weighted problem it may be partial: shorter than the list of variables,
	// or with wcsp.Unassigned for some.
	Start []int
	// Hint is an order of decisions that you expect to lead to good solutions: each phase
	// decides its variables, and then the next does. It is one of the strategies of Learning,
	// and gets more turns while it pays. It switches no technique off, and rules out no solution.
	Hint []Phase
	// HintFirst has a search with no solution follow the Hint alone at first, until it has one
	// or for about a tenth of a second.
	HintFirst bool
	// Cutoff, if not nil, admits only solutions strictly better than it. The
	// status is Infeasible if there is none.
	Cutoff *V
	// Assume admits only solutions in which all these literals are true, as if
	// they were hard constraints of the problem.
	Assume []wcsp.Literal

	// Resume, if not nil, is a search of the same problem under the same
	// assumptions, to go on with. If it has no solution and had a Cutoff, this one
	// needs a Cutoff at least as tight. The limits count from now, and the result's
	// Stats from the first search.
	Resume *Checkpoint
	// CheckpointEvery is the period of Hooks.Checkpoint. 0 means a minute.
	CheckpointEvery time.Duration

	// Propagator is what to enforce at each node; nil leaves the choice to the
	// search. Naming one asks for plain depth-first search with just that, plus
	// the techniques in With.
	Propagator propagate.Plugin
	// PropagatorOf is the same for [SolveOver], [SolveValued] and their fronts, where it works
	// on the problem's own valuations. Their structure must be fair.
	PropagatorOf propagate.PluginOf[V]
	// With and Without add techniques to the default set and take them from it.
	// That set is all of them, or none if there is a propagator.
	With, Without Technique

	// VarOrder and ValueOrder are the built-in rules for the next decision.
	VarOrder   VarOrder
	ValueOrder ValueOrder
	// ChooseVar, if not nil, overrides VarOrder. It returns a variable that has
	// more than one value left. ChooseValue likewise overrides ValueOrder, and
	// returns a remaining value of x. Both see the problem's own variables, so
	// either switches off the techniques that rewrite or split the problem.
	// Several workers call them at once.
	ChooseVar   func(view View[V]) int
	ChooseValue func(view View[V], x int) int
	// SplitAbove is the number of remaining values above which a decision halves
	// a domain instead of trying one value; math.MaxInt means never. With 0 it is
	// 10, unless the costs show that the order of the values means nothing.
	SplitAbove int

	// Hooks follow the search as it runs, and may stop it.
	Hooks HooksOf[V]
}

// A VarOrder says which variable to decide next.
type VarOrder int

const (
	// ByConflicts takes the variable that last failed, and otherwise the one
	// with the fewest values for the failures that its functions have caused
	// (dom/wdeg with last conflict).
	ByConflicts VarOrder = iota
	// ByIndex takes the variables in the order of their indexes, and so turns
	// Reordering off.
	ByIndex
)

// A ValueOrder says which value to try first.
type ValueOrder int

const (
	// LastSolutionFirst takes the value in the best solution so far, and
	// otherwise is like CheapestFirst.
	LastSolutionFirst ValueOrder = iota
	// CheapestFirst takes the value that the propagator recommends, such as a
	// support, and otherwise the one of least unary cost.
	CheapestFirst
	// RandomValue takes any remaining value.
	RandomValue
)

// A View shows a node of the search to an order of your own. It is valid
// during the call only.
type View[V any] interface {
	// NumVariables returns the number of variables.
	NumVariables() int
	// Remaining returns how many values x has left.
	Remaining(x int) int
	// Has reports whether x still has value a.
	Has(x, a int) bool
	// Values yields the values that x has left, in increasing order.
	Values(x int) iter.Seq[int]
	// Unary returns what giving x the remaining value a adds to the node's bound.
	// It serves to compare values: its scale is the search's own, and for a
	// weighted problem less is better in either direction.
	Unary(x, a int) V
}

const defaultMemory = 1 << 30

// checked returns a copy of the options with the defaults filled in.
func (o *OptionsOf[V]) checked() (OptionsOf[V], error) {
	var c OptionsOf[V]
	if o != nil {
		c = *o
	}
	if err := c.check(); err != nil {
		return c, fmt.Errorf("search: %w", err)
	}
	c.Memory = cmp.Or(c.Memory, defaultMemory)
	c.Workers = cmp.Or(c.Workers, runtime.GOMAXPROCS(0))
	c.CheckpointEvery = cmp.Or(c.CheckpointEvery, time.Minute)
	return c, nil
}

func (o *OptionsOf[V]) check() error {
	for _, field := range [...]struct {
		name  string
		value int64
	}{
		{"TimeLimit", int64(o.TimeLimit)}, {"NodeLimit", o.NodeLimit}, {"Memory", o.Memory},
		{"StallTime", int64(o.StallTime)}, {"StallEffort", o.StallEffort},
		{"Workers", int64(o.Workers)}, {"SplitAbove", int64(o.SplitAbove)}, {"CheckpointEvery", int64(o.CheckpointEvery)},
	} {
		if field.value < 0 {
			return fmt.Errorf("the option %s is negative", field.name)
		}
	}
	switch {
	case o.Gap < 0 || math.IsNaN(o.Gap):
		return fmt.Errorf("the option Gap is %v, want 0 or more", o.Gap)
	case o.VarOrder < ByConflicts || o.VarOrder > ByIndex:
		return fmt.Errorf("unknown VarOrder %d", o.VarOrder)
	case o.ValueOrder < LastSolutionFirst || o.ValueOrder > RandomValue:
		return fmt.Errorf("unknown ValueOrder %d", o.ValueOrder)
	}
	return nil
}

// A setting is an option or a hook, by name, and whether it is set.
type setting struct {
	name string
	set  bool
}

// checkpointing lists what only Solve and Improvements can honour.
func (o *OptionsOf[V]) checkpointing() []setting {
	return []setting{{"option Resume", o.Resume != nil}, {"hook Checkpoint", o.Hooks.Checkpoint != nil}}
}

func (o *OptionsOf[V]) stall() run.Stall { return run.Stall{Time: o.StallTime, Effort: o.StallEffort} }

// refuse returns an error that names the first of the settings that is set.
func refuse(function string, settings ...setting) error {
	for _, s := range settings {
		if s.set {
			return fmt.Errorf("search: the %s has no meaning for %s", s.name, function)
		}
	}
	return nil
}

func (o *OptionsOf[V]) branching() branch.Config {
	return branch.Config{
		Lexicographic: o.VarOrder == ByIndex, Values: branch.ValueOrder(o.ValueOrder),
		SplitAbove: o.SplitAbove, Seed: o.Seed,
	}
}
