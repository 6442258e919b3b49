package search

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/softac-go/softac/internal/run"
	"github.com/softac-go/softac/internal/solver/msac"
	"github.com/softac-go/softac/internal/solver/valued"
	"github.com/softac-go/softac/semiring"
)

var errPartial = errors.New("search: the problem has valuations of which neither is better, so use SolveFront")

// SolveOver finds a best assignment of a problem over a totally ordered
// [semiring.CSemiring]; one whose value is the semiring's Zero is no solution.
// Limits, hooks, orders and workers are as for [Solve]. opts may be nil.
//
// A problem over [semiring.Weighted] is handed to Solve if its costs fit. Without
// ChooseVar or ChooseValue, so is one over [semiring.Lexicographic]; a classical,
// fuzzy or possibilistic one becomes a series of hard problems for Solve; and a
// probabilistic or real-weighted one is given to it in costs that are rounded down.
// Any other is searched with forward checking, and with soft arc consistency
// if the semiring is a [semiring.Divider]. There, a Propagator or a technique
// other than BestFirst is an error. Gap is for weighted problems only.
//
// It is an error, too, to meet two valuations of which neither is better: a
// partial order needs [SolveFront].
func SolveOver[V any](ctx context.Context, p *semiring.Problem[V], opts *OptionsOf[V]) (ResultOf[V], error) {
	o, order, err := checkOver(p, opts)
	if err != nil {
		return ResultOf[V]{}, err
	}
	ownOrder := o.ChooseVar != nil || o.ChooseValue != nil
	if e := valued.Encode(p); e != nil && (e.Identity || !ownOrder) {
		return solveEncoded(ctx, p, e, &o)
	}
	if !ownOrder && (valued.HasThresholds(p) || valued.HasReals(p)) {
		return solveInSeries(ctx, p, order, &o)
	}
	summary, err := solveValued(ctx, p, order, &o, false)
	if err != nil {
		return ResultOf[V]{}, err
	}
	return plainLens(order).result(summary), nil
}

// SolveFront finds the non-dominated valuations of a problem over a partially
// ordered [semiring.CSemiring], each with an assignment: for a
// [semiring.Product], the Pareto front. opts may be nil.
//
// It searches as [SolveOver] does, but depth first, and proves no bound on the
// way: Gap, Propagator, With and the Bound hook are errors. Cutoff leaves out
// the valuations that it is as good as. The Solution hook is called for each
// valuation that none found before is as good as; a later one may beat it.
func SolveFront[V any](ctx context.Context, p *semiring.Problem[V], opts *OptionsOf[V]) (Front[V], error) {
	o, order, err := checkOver(p, opts)
	if err != nil {
		return Front[V]{}, err
	}
	summary, err := solveValued(ctx, p, order, &o, true)
	if err != nil {
		return Front[V]{}, err
	}
	result := plainLens(order).result(summary)
	front := Front[V]{Status: result.Status, Reason: result.Reason, Stats: result.Stats}
	for _, s := range summary.Solutions {
		front.Solutions = append(front.Solutions, Solution[V]{s.Cost, s.Assignment})
	}
	slices.SortFunc(front.Solutions, func(a, b Solution[V]) int { return slices.Compare(a.Assignment, b.Assignment) })
	return front, nil
}

// checkOver returns the options with their defaults, and the problem's order.
func checkOver[V any](p *semiring.Problem[V], opts *OptionsOf[V]) (OptionsOf[V], semiring.CSemiring[V], error) {
	o, err := opts.checked()
	if err != nil {
		return o, nil, err
	}
	if err := refuse("a problem over a semiring", append(o.checkpointing(), setting{"option Assume", len(o.Assume) > 0})...); err != nil {
		return o, nil, err
	}
	if err := p.Err(); err != nil {
		return o, nil, err
	}
	order, ok := p.Semiring().(semiring.CSemiring[V])
	if !ok {
		return o, nil, errors.New("search: the semiring has no Better method, so no assignment is best; to sum over assignments, use the problem's Sum or Marginals")
	}
	if slices.Contains(o.Start, semiring.Unassigned) {
		return o, nil, errors.New("search: the option Start leaves a variable unassigned")
	}
	if o.Start != nil {
		if _, err := p.Evaluate(o.Start); err != nil {
			return o, nil, fmt.Errorf("search: the option Start: %w", err)
		}
	}
	if o.Cutoff != nil {
		probe := semiring.New(order)
		if probe.Add("Cutoff", []V{*o.Cutoff}); probe.Err() != nil {
			return o, nil, fmt.Errorf("search: the option Cutoff is not a value of the semiring: %w", probe.Err())
		}
	}
	return o, order, nil
}

func plainLens[V any](order semiring.CSemiring[V]) lens[V, V] {
	return lens[V, V]{value: func(v V) V { return v }, worst: order.Zero()}
}

// checkValued refuses the options that only integer costs give a meaning to.
func (o *OptionsOf[V]) checkValued(partial bool) error {
	const needsIntegers = "search: the option %s needs SolveOver on %s"
	const encodable = "a structure that it hands to Solve, and for all but semiring.Weighted no ChooseVar or ChooseValue"
	switch {
	case o.Gap != 0:
		return fmt.Errorf(needsIntegers, "Gap", "semiring.Weighted, with costs that fit wcsp.MaxTotal")
	case o.StallEffort != 0:
		return fmt.Errorf(needsIntegers, "StallEffort", encodable)
	case o.Propagator != nil:
		return fmt.Errorf(needsIntegers, "Propagator", encodable)
	case o.With&^BestFirst != 0:
		return fmt.Errorf(needsIntegers, fmt.Sprintf("With (%v)", o.With&^BestFirst), encodable)
	case partial && o.With != 0:
		return errors.New("search: the technique BestFirst has no meaning in a partial order")
	case partial && o.Hooks.Bound != nil:
		return errors.New("search: the hook Bound has no meaning in a partial order")
	}
	return nil
}

// solveValued runs the driver on the problem's own valuations.
func solveValued[V any](ctx context.Context, p *semiring.Problem[V], order semiring.CSemiring[V], o *OptionsOf[V], partial bool) (run.Summary[V], error) {
	if err := o.checkValued(partial); err != nil {
		return run.Summary[V]{}, err
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	var incomparable atomic.Bool
	asGood := func(a, b V) bool {
		if order.Better(a, b) || order.Equal(a, b) {
			return true
		}
		if !partial && !order.Better(b, a) {
			incomparable.Store(true)
			cancel()
		}
		return false
	}
	r := run.New(ctx, run.Config[V]{
		Order:     run.Order[V]{AsGood: asGood, Best: order.One(), Worst: order.Zero(), Partial: partial},
		TimeLimit: o.TimeLimit, NodeLimit: o.NodeLimit, Stall: o.stall(), Hooks: plainLens(order).hooks(o.Hooks),
	})
	defer r.Close()
	if o.Cutoff != nil {
		r.Offer(*o.Cutoff, nil)
	}
	model, err := valued.NewModel(p, order)
	if err != nil {
		return run.Summary[V]{}, err
	}
	strategy := msac.Strategy{BestFirst: o.Without&BestFirst == 0, Memory: o.Memory}
	valued.Solve(r, model, o.valuedTactics(), strategy, o.Workers, o.Start)
	summary := r.Close()
	if incomparable.Load() {
		return summary, errPartial
	}
	return summary, summary.Err
}

func (o *OptionsOf[V]) valuedTactics() valued.Tactics[V] {
	t := valued.Tactics[V]{Branching: o.branching()}
	if o.ChooseVar != nil {
		t.ChooseVar = func(s *valued.Space[V]) int { return o.ChooseVar(s) }
	}
	if o.ChooseValue != nil {
		t.ChooseValue = func(s *valued.Space[V], x int) int { return o.ChooseValue(s, x) }
	}
	return t
}
