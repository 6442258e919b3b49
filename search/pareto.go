package search

import (
	"context"
	"math"
	"slices"

	"github.com/softac-go/softac/internal/engine"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/origin"
	"github.com/softac-go/softac/internal/pareto"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/wcsp"
)

// Pareto finds the exact trade-off between two objectives: each pair of costs
// that no solution matches in one and beats in the other, with an assignment.
// They come in order, from the best in the first cost to the best in the second.
// opts may be nil.
//
// The problems must have the same variables and domain sizes; clone one before
// you add its terms. Each has its own direction, and a solution keeps to the hard
// constraints and cutoffs of both.
//
// Expressions may add different derived variables to each. The assignments are then
// those of first, while hooks and orders also see those of second, at further indexes.
func Pareto(ctx context.Context, first, second *wcsp.Problem, opts *Options) (Front[[2]wcsp.Cost], error) {
	var result Front[[2]wcsp.Cost]
	q, err := newInquiry(ctx, question{name: "Pareto"}, first, opts)
	if err != nil {
		return result, err
	}
	defer q.close()
	both, err := newPair(q.problem, second)
	if err != nil {
		return result, err
	}
	if q.problem = both.first; q.o.Start != nil {
		q.o.Start = both.extend(q.o.Start)
	}
	front := pareto.NewFront(both.first, both.second)
	if err := q.complete(front); err != nil {
		return result, err
	}
	for _, point := range front.Points {
		cost := [2]wcsp.Cost{model.Sign(first) * point.Cost[0], model.Sign(second) * point.Cost[1]}
		result.Solutions = append(result.Solutions, Solution[[2]wcsp.Cost]{cost, slices.Clip(point.Assignment[:first.NumVariables()])})
	}
	r, exact := q.result(), q.judge == nil && origin.NewJudge(second, nil) == nil
	result.Status, result.Reason, result.Stats = statusOf(len(front.Points) > 0, exact && !q.unproved), r.Reason, r.Stats
	return result, nil
}

// complete is the two-phase method. The optima of weighted sums give the points
// on the convex hull, which span the front, with every technique of Solve. Each
// gap that those optima do not prove empty is then searched for the rest.
func (q *inquiry) complete(front *pareto.Front) error {
	if q.o.Start != nil && !slices.Contains(q.o.Start, wcsp.Unassigned) {
		if _, err := front.Offer(q.o.Start); err != nil {
			return err
		}
	}
	optima := map[pareto.Pair]wcsp.Cost{} // by weights
	for _, exact := range []bool{false, true} {
		closed := wcsp.Cost(math.MinInt64)
		for gap, ok := front.GapAfter(closed); ok && !q.unproved; gap, ok = front.GapAfter(closed) {
			var err error
			optimum, known := optima[gap.Weights]
			if !known {
				optima[gap.Weights], err = q.optimise(front, gap)
			} else if closed = gap.Corner[0]; exact && optimum < gap.Cutoff() {
				sum := front.Sum(gap.Weights)
				_, err = q.search(false, q.running(sum, func(run *solver.Run, s engine.Settings) { front.Close(run, gap, sum, s) }))
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// optimise offers the front the best solution under a gap's weights, and returns
// its weighted cost.
func (q *inquiry) optimise(front *pareto.Front, gap pareto.Gap) (wcsp.Cost, error) {
	sum := front.Sum(gap.Weights)
	r, err := q.search(false, q.solving(sum, gap.Neighbour, floor(sum)))
	if r.Assignment != nil {
		_, err = front.Offer(r.Assignment)
	}
	return r.Cost, err
}
