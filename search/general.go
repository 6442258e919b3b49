package search

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"

	"github.com/softac-go/softac/internal/engine"
	"github.com/softac-go/softac/internal/engine/general"
	"github.com/softac-go/softac/internal/network/generic"
	"github.com/softac-go/softac/internal/run"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/valued"
	"github.com/softac-go/softac/semiring"
)

var errPartial = errors.New("search: the problem has valuations of which neither is better, so use SolveFront or SolveValuedFront")

// solveGenerally has solve drive a run on a problem's own valuations. It returns the result, and all
// the solutions that no other beats.
func solveGenerally[V any](ctx context.Context, order semiring.CSemiring[V], o *OptionsOf[V], front bool,
	solve func(*run.Run[V], general.Settings[V]) []solver.Step,
) (ResultOf[V], []run.Solution[V], error) {
	if err := o.checkGeneral(order, front); err != nil {
		return ResultOf[V]{}, nil, err
	}
	settings := o.generalSettings(ctx)
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	var incomparable atomic.Bool
	view := lens[V, V]{value: func(v V) V { return v }, worst: order.Zero()}
	r := run.New(ctx, run.Config[V]{
		Order:     valued.OrderOf(order, front, func() { incomparable.Store(true); cancel() }),
		TimeLimit: o.TimeLimit, NodeLimit: o.NodeLimit, Stall: o.stall(), Hooks: view.hooks(o.Hooks),
	})
	defer r.Close()
	if o.Cutoff != nil {
		r.Offer(*o.Cutoff, nil)
	}
	steps := solve(r, settings)
	summary := r.Close()
	if incomparable.Load() {
		summary.Err = errPartial
	}
	if summary.Err != nil {
		return ResultOf[V]{}, nil, summary.Err
	}
	result := view.result(summary)
	for _, step := range steps {
		result.Stats.Steps = append(result.Stats.Steps, Step{Technique(step.Technique), step.Note})
	}
	return result, summary.Solutions, nil
}

// checkGeneral refuses the options that only integer costs give a meaning to, or only a total order.
func (o *OptionsOf[V]) checkGeneral(order semiring.CSemiring[V], front bool) error {
	const needsIntegers = "search: the option %s needs Solve, or SolveOver on %s"
	const encodable = "a structure that it hands to Solve, with no PropagatorOf, and for all but semiring.Weighted no ChooseVar or ChooseValue"
	_, divides := order.(semiring.Divider[V])
	switch others := o.With &^ Technique(general.Techniques); {
	case o.Gap != 0:
		return fmt.Errorf(needsIntegers, "Gap", "semiring.Weighted, with costs that fit wcsp.MaxTotal")
	case o.Propagator != nil:
		return fmt.Errorf(needsIntegers+"; for other valuations there is PropagatorOf", "Propagator", encodable)
	case others != 0:
		return fmt.Errorf(needsIntegers, fmt.Sprintf("With (%v)", others), encodable)
	case o.PropagatorOf != nil && !divides:
		return errors.New("search: the option PropagatorOf needs a fair structure: a valuation with Difference, or a semiring with Divide")
	case front && o.With&BestFirst != 0:
		return errors.New("search: the technique BestFirst has no meaning in a partial order")
	case front && o.Hooks.Bound != nil:
		return errors.New("search: the hook Bound has no meaning in a partial order")
	}
	return nil
}

func (o *OptionsOf[V]) checkCutoff(order semiring.CSemiring[V]) error {
	if o.Cutoff == nil {
		return nil
	}
	probe := semiring.New(order)
	probe.Add("Cutoff", []V{*o.Cutoff})
	if err := probe.Err(); err != nil {
		return fmt.Errorf("search: the option Cutoff is not a value of the semiring: %w", err)
	}
	return nil
}

func (o *OptionsOf[V]) generalSettings(ctx context.Context) general.Settings[V] {
	_, hasDeadline := ctx.Deadline()
	s := general.Settings[V]{
		Tactics: valued.Tactics[V]{Plugin: o.PropagatorOf, Branching: o.branching()},
		Workers: o.Workers, Memory: o.Memory, NodeLimit: o.NodeLimit, Start: o.Start,
		Horizon: engine.HorizonOf(o.TimeLimit), Limited: hasDeadline || max(int64(o.TimeLimit), o.NodeLimit, int64(o.StallTime), o.StallEffort) > 0,
	}
	with := AllTechniques
	if o.PropagatorOf != nil {
		with = o.With
	}
	s.Techniques = solver.Technique(with).Algorithms() &^ solver.Technique(o.Without).Algorithms()
	if o.ChooseVar != nil {
		s.ChooseVar = func(state *generic.State[V]) int { return o.ChooseVar(state) }
	}
	if o.ChooseValue != nil {
		s.ChooseValue = func(state *generic.State[V], x int) int { return o.ChooseValue(state, x) }
	}
	return s
}
