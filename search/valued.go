package search

import (
	"context"
	"fmt"
	"slices"

	"github.com/softac-go/softac/internal/engine/general"
	"github.com/softac-go/softac/internal/origin"
	"github.com/softac-go/softac/internal/run"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/wcsp"
)

// SolveValued finds a best assignment of a problem whose costs are mapped into a totally ordered
// semiring.CSemiring, or into a semiring.Ranker. Limits, hooks, orders, workers, Start and Assume
// are as for [Solve], and results and hooks are in valuations. opts may be nil.
//
// The tree search, local search and neighbourhood search take turns, and use only the structure's
// own operations. The tree search gives the bound and the proof, under Options.PropagatorOf if
// that is set. Gap and Propagator are errors, and so is a technique in With other than
// BestFirst, Presolve and those of LocalSearch.
//
// It is an error, too, to meet two valuations of which neither is better: a partial order
// needs [SolveValuedFront].
func SolveValued[V any](ctx context.Context, v *wcsp.Valued[V], opts *OptionsOf[V]) (ResultOf[V], error) {
	result, _, err := solveValued(ctx, v, opts, false)
	return result, err
}

// SolveValuedFront finds the non-dominated valuations of a problem whose costs are mapped into a
// partially ordered semiring.CSemiring, each with an assignment. It is to [SolveValued] what
// [SolveFront] is to [SolveOver]. Under a limit, it returns the front that it has so far.
func SolveValuedFront[V any](ctx context.Context, v *wcsp.Valued[V], opts *OptionsOf[V]) (Front[V], error) {
	result, solutions, err := solveValued(ctx, v, opts, true)
	if err != nil {
		return Front[V]{}, err
	}
	return frontOf(result, solutions), nil
}

func solveValued[V any](ctx context.Context, v *wcsp.Valued[V], opts *OptionsOf[V], front bool) (ResultOf[V], []run.Solution[V], error) {
	o, err := checkValued(v, opts)
	if err != nil {
		return ResultOf[V]{}, nil, err
	}
	claim := func(r ResultOf[V]) ResultOf[V] { return r }
	if origin.NewJudge(v.Problem(), nil) != nil {
		claim = func(r ResultOf[V]) ResultOf[V] {
			r.Status, r.Bound = statusOf(r.Assignment != nil, false), v.Semiring().One()
			r.Caveat = "the problem has rounded costs, or only a part of the range of some variables, so the search proves nothing"
			return r
		}
		if progress := o.Hooks.Progress; progress != nil {
			o.Hooks.Progress = func(sofar ResultOf[V]) Action { return progress(claim(sofar)) }
		}
		o.Hooks.Bound = nil
	}
	result, solutions, err := solveGenerally(ctx, v.Semiring(), &o, front, func(r *run.Run[V], settings general.Settings[V]) []solver.Step {
		return general.SolveValued(r, v, assuming(v.Problem(), o.Assume...), settings)
	})
	if err != nil {
		return ResultOf[V]{}, nil, err
	}
	return claim(result), solutions, nil
}

// checkValued returns the options with their defaults, and the start with its derived variables.
func checkValued[V any](v *wcsp.Valued[V], opts *OptionsOf[V]) (OptionsOf[V], error) {
	o, err := opts.checked()
	if err != nil {
		return o, err
	}
	if err := refuse("a valued problem", o.checkpointing()...); err != nil {
		return o, err
	}
	if err := v.Err(); err != nil {
		return o, err
	}
	if o.Start != nil {
		o.Start = v.Problem().Complete(o.Start)
		if err := checkStart(v.Problem(), o.Start); err != nil {
			return o, fmt.Errorf("search: the option Start: %w", err)
		}
	}
	if err := checkAssumptions(v.Problem(), o.Assume); err != nil {
		return o, err
	}
	return o, o.checkCutoff(v.Semiring())
}

func frontOf[V any](result ResultOf[V], solutions []run.Solution[V]) Front[V] {
	front := Front[V]{Status: result.Status, Reason: result.Reason, Stats: result.Stats}
	for _, s := range solutions {
		front.Solutions = append(front.Solutions, Solution[V]{s.Cost, s.Assignment})
	}
	slices.SortFunc(front.Solutions, func(a, b Solution[V]) int { return slices.Compare(a.Assignment, b.Assignment) })
	return front
}
