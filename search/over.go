package search

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/softac-go/softac/internal/engine/general"
	"github.com/softac-go/softac/internal/run"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/valued"
	"github.com/softac-go/softac/semiring"
)

// SolveOver finds a best assignment of a problem over a totally ordered
// [semiring.CSemiring] or a [semiring.Ranker]; one whose value is the semiring's Zero is
// no solution. Limits, hooks, orders and workers are as for [Solve]. opts may be nil.
//
// A problem over [semiring.Weighted] is handed to Solve if its costs fit. Without
// ChooseVar or ChooseValue, so is one over [semiring.Lexicographic]; a classical,
// fuzzy or possibilistic one becomes a series of hard problems for Solve; and a
// probabilistic or real-weighted one is given to it in costs that are rounded down.
// Any other, and any with a PropagatorOf, is searched as by [SolveValued]. There, a
// Propagator is an error, and so are most techniques. Gap is for weighted problems only.
//
// It is an error, too, to meet two valuations of which neither is better: a
// partial order needs [SolveFront].
func SolveOver[V any](ctx context.Context, p *semiring.Problem[V], opts *OptionsOf[V]) (ResultOf[V], error) {
	o, order, err := checkOver(p, opts)
	if err != nil {
		return ResultOf[V]{}, err
	}
	if o.PropagatorOf == nil {
		ownOrder := o.ChooseVar != nil || o.ChooseValue != nil
		if e := valued.Encode(p); e != nil && (e.Identity || !ownOrder) {
			return solveEncoded(ctx, p, e, &o)
		}
		if !ownOrder && (valued.HasThresholds(p) || valued.HasReals(p)) {
			return solveInSeries(ctx, p, order, &o)
		}
	}
	result, _, err := solveTables(ctx, p, order, &o, false)
	return result, err
}

// SolveFront finds the non-dominated valuations of a problem over a partially
// ordered [semiring.CSemiring], each with an assignment: for a
// [semiring.Product], the Pareto front. opts may be nil.
//
// It searches as [SolveValued] does, but depth first, and proves no bound on the
// way: BestFirst and the Bound hook are errors too. Cutoff leaves out
// the valuations that it is as good as. The Solution hook is called for each
// valuation that none found before is as good as; a later one may beat it.
func SolveFront[V any](ctx context.Context, p *semiring.Problem[V], opts *OptionsOf[V]) (Front[V], error) {
	o, order, err := checkOver(p, opts)
	if err != nil {
		return Front[V]{}, err
	}
	result, solutions, err := solveTables(ctx, p, order, &o, true)
	if err != nil {
		return Front[V]{}, err
	}
	return frontOf(result, solutions), nil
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
	return o, order, o.checkCutoff(order)
}

// solveTables runs the general engine on a problem's own valuations.
func solveTables[V any](ctx context.Context, p *semiring.Problem[V], order semiring.CSemiring[V], o *OptionsOf[V], front bool) (ResultOf[V], []run.Solution[V], error) {
	return solveGenerally(ctx, order, o, front, func(r *run.Run[V], settings general.Settings[V]) []solver.Step {
		return general.SolveTables(r, p, order, settings)
	})
}
