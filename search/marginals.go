package search

import (
	"context"
	"fmt"
	"slices"

	"github.com/softac-go/softac/wcsp"
)

// mostListed is the most values of a variable that lists them. Only a range has more.
const mostListed = 1 << 24

// checkListable returns an error if variable x has too many values for a function that keeps something for each.
func checkListable(function string, p *wcsp.Problem, x int) error {
	if p.Size(x) > mostListed {
		return fmt.Errorf("search: the %d values of variable %q are too many for %s, which takes %d", p.Size(x), p.VariableName(x), function, mostListed)
	}
	return nil
}

// MinMarginals returns, for each value of variable x, the cost of the best
// solution that gives x that value, or Forbidden if none does. It takes a search
// for each value. opts may be nil, and the caller owns the slice.
//
// The result has the best solution of all. The costs are exact if its status is
// Optimal or Infeasible, and otherwise those of the best solutions found.
func MinMarginals(ctx context.Context, p *wcsp.Problem, x int, opts *Options) ([]wcsp.Cost, Result, error) {
	q, err := newInquiry(ctx, question{name: "MinMarginals", cutoff: true}, p, opts)
	if err != nil {
		return nil, Result{Cost: wcsp.Forbidden}, err
	}
	defer q.close()
	costs, err := q.minMarginals(x)
	if err != nil {
		return nil, Result{Cost: wcsp.Forbidden}, err
	}
	return costs, q.result(), nil
}

func (q *inquiry) minMarginals(x int) ([]wcsp.Cost, error) {
	p := q.problem
	if x < 0 || x >= p.NumVariables() {
		return nil, fmt.Errorf("search: variable %d is not among the problem's %d", x, p.NumVariables())
	}
	if err := checkListable("MinMarginals", p, x); err != nil {
		return nil, err
	}
	costs := slices.Repeat([]wcsp.Cost{wcsp.Forbidden}, p.Size(x))
	best, err := q.search(true, q.solving(p, q.o.Start, q.sofar.Bound))
	if err != nil || best.Assignment == nil {
		return costs, err
	}
	costs[best.Assignment[x]] = best.Cost
	for a := 0; a < len(costs) && q.reason == Completed; a++ {
		if a == best.Assignment[x] {
			continue
		}
		start := slices.Clone(best.Assignment)
		start[x] = a
		r, err := q.search(false, q.solving(assuming(p, wcsp.Literal{Var: x, Value: a}), start, best.Bound))
		if err != nil {
			return nil, err
		}
		costs[a] = r.Cost
		q.found(r.Cost, r.Assignment)
	}
	return costs, nil
}
