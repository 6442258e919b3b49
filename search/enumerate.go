package search

import (
	"context"
	"iter"
	"slices"

	"github.com/softac-go/softac/internal/engine"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/wcsp"
)

// All yields every solution once, as it is found and in no particular order.
// With opts.Cutoff, those are the solutions better than it. opts may be nil.
//
// The techniques that keep only one best solution are off. A propagator of your
// own must likewise remove no value that is in a solution below the top. Ranges
// that are too wide for the tree search need the technique Learning.
func All(ctx context.Context, p *wcsp.Problem, opts *Options) (iter.Seq[Solution[wcsp.Cost]], Outcome) {
	return sequence(func(yield yielder) (Result, error) {
		return relayed(yield, func(emit yielder) (Result, error) {
			return enumerate(ctx, "All", p, opts, func(run *solver.Run, s Solution[wcsp.Cost]) {
				if !emit(Solution[wcsp.Cost]{s.Cost, slices.Clone(s.Assignment)}) {
					run.Stop()
				}
			})
		})
	})
}

// Count returns the number of solutions that [All] yields, and the same outcome.
// The number is exact if the status is Optimal or Infeasible, and otherwise a
// lower bound. Count visits each solution, so its time grows with their number.
func Count(ctx context.Context, p *wcsp.Problem, opts *Options) (int64, Result, error) {
	var count int64
	result, err := enumerate(ctx, "Count", p, opts, func(*solver.Run, Solution[wcsp.Cost]) { count++ })
	if err != nil {
		return 0, result, err
	}
	return count, result, nil
}

// enumerate visits solutions, one at a time, for the function named. An
// assignment is valid during the call only.
func enumerate(ctx context.Context, function string, p *wcsp.Problem, opts *Options, visit visitor) (Result, error) {
	q, err := newInquiry(ctx, question{name: function, cutoff: true}, p, opts)
	if err != nil {
		return Result{Cost: wcsp.Forbidden}, err
	}
	defer q.close()
	q.unranked = true
	q.o.Without |= BestFirst &^ q.o.With // under a fixed cutoff, every order visits the same nodes
	if _, err := q.search(true, q.enumerating(q.sofar.Bound, visit)); err != nil {
		return Result{Cost: wcsp.Forbidden}, err
	}
	return q.result(), nil
}

type visitor func(*solver.Run, Solution[wcsp.Cost])

// enumerating returns a searcher that visits the solutions, given a proved bound.
func (q *inquiry) enumerating(bound wcsp.Cost, visit visitor) searcher {
	sign := model.Sign(q.problem)
	return q.running(q.problem, func(run *solver.Run, s engine.Settings) {
		run.Prove(sign * bound)
		engine.Enumerate(run, q.problem, s, func(cost wcsp.Cost, assignment []int) {
			q.found(sign*cost, assignment)
			visit(run, Solution[wcsp.Cost]{sign * cost, assignment})
		})
	})
}
