package search

import (
	"context"
	"errors"

	"github.com/softac-go/softac/internal/solver/valued"
	"github.com/softac-go/softac/semiring"
	"github.com/softac-go/softac/wcsp"
)

// An encoded problem is one over a semiring that Solve is to solve.
type encoded[V any] struct {
	*valued.Encoding[V]
	source *semiring.Problem[V]
}

func solveEncoded[V any](ctx context.Context, p *semiring.Problem[V], encoding *valued.Encoding[V], o *OptionsOf[V]) (ResultOf[V], error) {
	if o.Gap != 0 && !encoding.Identity {
		return ResultOf[V]{}, errors.New("search: the option Gap has no meaning for lexicographic costs")
	}
	e := encoded[V]{encoding, p}
	result, err := Solve(ctx, e.Problem, e.options(o))
	if err != nil {
		return ResultOf[V]{}, err
	}
	return e.result(result), nil
}

// weightedOptions returns the options and hooks that say nothing of valuations.
func weightedOptions[V any](o *OptionsOf[V]) *Options {
	return &Options{
		TimeLimit: o.TimeLimit, NodeLimit: o.NodeLimit, Gap: o.Gap, Memory: o.Memory, Workers: o.Workers, Seed: o.Seed,
		StallTime: o.StallTime, StallEffort: o.StallEffort,
		Start: o.Start, Hint: o.Hint, HintFirst: o.HintFirst, Propagator: o.Propagator, With: o.With, Without: o.Without,
		VarOrder: o.VarOrder, ValueOrder: o.ValueOrder, SplitAbove: o.SplitAbove,
		Hooks: Hooks{Decision: o.Hooks.Decision, Failure: o.Hooks.Failure},
	}
}

func (e encoded[V]) options(o *OptionsOf[V]) *Options {
	weighted := weightedOptions(o)
	weighted.Hooks = e.hooks(o.Hooks)
	if same, ok := any(o).(*Options); ok {
		weighted.ChooseVar, weighted.ChooseValue = same.ChooseVar, same.ChooseValue
	}
	if o.Cutoff != nil {
		weighted.Cutoff = new(e.Cutoff(*o.Cutoff))
	}
	return weighted
}

func (e encoded[V]) hooks(h HooksOf[V]) Hooks {
	hooks := Hooks{Decision: h.Decision, Failure: h.Failure}
	if h.Solution != nil {
		hooks.Solution = func(_ wcsp.Cost, assignment []int) Action { return h.Solution(e.value(assignment), assignment) }
	}
	if h.Bound != nil {
		hooks.Bound = func(bound wcsp.Cost) Action { return h.Bound(e.Bound(bound)) }
	}
	if h.Progress != nil {
		hooks.Progress = func(sofar Result) Action { return h.Progress(e.result(sofar)) }
	}
	return hooks
}

func (e encoded[V]) result(r Result) ResultOf[V] {
	result := ResultOf[V]{
		Status: r.Status, Reason: r.Reason, Assignment: r.Assignment,
		Cost: e.value(r.Assignment), Bound: e.Bound(r.Bound), Stats: r.Stats,
	}
	if !e.Identity {
		result.Stats.Gains = nil
	}
	if r.Bound == r.Cost {
		result.Bound = result.Cost
	}
	return result
}

// value returns what the source gives for one of Solve's assignments, or for none.
func (e encoded[V]) value(assignment []int) V {
	if assignment == nil {
		return e.source.Semiring().Zero()
	}
	v, _ := e.source.Evaluate(assignment) // the two problems have the same domains
	return v
}
