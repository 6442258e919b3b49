package search

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"slices"

	"github.com/softac-go/softac/internal/engine"
	"github.com/softac-go/softac/internal/msac"
	"github.com/softac-go/softac/internal/network"
	"github.com/softac-go/softac/wcsp"
)

// All yields every solution once, as it is found and in no particular order.
// With opts.Cutoff, those are the solutions better than it. opts may be nil.
//
// The techniques that keep only one best solution are off. A propagator of your
// own must likewise remove no value that is in a solution below the top.
func All(ctx context.Context, p *wcsp.Problem, opts *Options) (iter.Seq[Solution[wcsp.Cost]], Outcome) {
	return sequence(func(yield yielder) (Result, error) {
		return relayed(yield, func(emit yielder) (Result, error) {
			return enumerate(ctx, "All", p, opts, BestFirst, func(run *engine.Run, s Solution[wcsp.Cost]) {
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
	result, err := enumerate(ctx, "Count", p, opts, BestFirst, func(*engine.Run, Solution[wcsp.Cost]) { count++ })
	if err != nil {
		return 0, result, err
	}
	return count, result, nil
}

// Best yields the k best solutions, best first, or all if there are fewer. Among
// those that tie for the last place, it picks any. opts may be nil.
//
// It searches as [All] does, to the end, before it yields the first. If a limit
// comes first, it yields the best of those found.
func Best(ctx context.Context, p *wcsp.Problem, k int, opts *Options) (iter.Seq[Solution[wcsp.Cost]], Outcome) {
	return sequence(func(yield yielder) (Result, error) {
		if k < 1 {
			return Result{}, fmt.Errorf("search: Best is asked for %d solutions, want 1 or more", k)
		}
		best := shortlist{problem: p, k: k}
		result, err := enumerate(ctx, "Best", p, opts, 0, best.add)
		if err == nil {
			best.trim()
			slices.Values(best.kept)(yield)
		}
		return result, err
	})
}

// A shortlist holds the k best solutions so far, and a few more.
type shortlist struct {
	problem *wcsp.Problem
	k       int
	kept    []Solution[wcsp.Cost]
}

// add takes a solution. To spread the cost of sorting when k is large, it
// tightens the run's cutoff only after every k/16 of them.
func (l *shortlist) add(run *engine.Run, s Solution[wcsp.Cost]) {
	l.kept = append(l.kept, Solution[wcsp.Cost]{s.Cost, slices.Clone(s.Assignment)})
	if len(l.kept)-l.k >= l.k/16 {
		l.trim()
		run.Offer(msac.Solution[wcsp.Cost]{Cost: network.Sign(l.problem) * l.kept[l.k-1].Cost})
	}
}

func (l *shortlist) trim() {
	sign := network.Sign(l.problem)
	slices.SortFunc(l.kept, func(a, b Solution[wcsp.Cost]) int {
		if a.Cost != b.Cost {
			return cmp.Compare(sign*a.Cost, sign*b.Cost)
		}
		return slices.Compare(a.Assignment, b.Assignment)
	})
	l.kept = l.kept[:min(l.k, len(l.kept))]
}

// enumerate visits solutions, one at a time, without the techniques that are of
// no use to the function named. An assignment is valid during the call only.
func enumerate(ctx context.Context, function string, p *wcsp.Problem, opts *Options, useless Technique,
	visit func(*engine.Run, Solution[wcsp.Cost]),
) (Result, error) {
	q, err := newInquiry(ctx, question{name: function, cutoff: true}, p, opts)
	if err != nil {
		return Result{Cost: wcsp.Forbidden}, err
	}
	defer q.close()
	q.o.Without |= useless &^ q.o.With
	_, err = q.search(true, q.running(q.problem, func(run *engine.Run, s engine.Settings) {
		engine.Enumerate(run, q.problem, s, func(cost wcsp.Cost, assignment []int) {
			cost *= network.Sign(p)
			q.found(cost, assignment)
			visit(run, Solution[wcsp.Cost]{cost, assignment})
		})
	}))
	if err != nil {
		return Result{Cost: wcsp.Forbidden}, err
	}
	return q.result(), nil
}
