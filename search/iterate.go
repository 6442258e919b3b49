package search

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/wcsp"
)

// An Outcome says how the latest loop over a sequence of solutions went; call it
// after the loop. The result has the best solution met and a proved bound. Its
// status is Optimal, or Infeasible, only if it is proved that the search missed
// nothing that belongs in the sequence. A limit is a status, as it is for [Solve].
//
// Each loop searches anew. Its body runs on the caller's goroutine, and the clock
// of TimeLimit runs meanwhile, as hooks may. A break stops the search, and no
// goroutine outlives the loop. The assignments belong to the caller. A sequence
// and its Outcome are not safe for concurrent use.
type Outcome func() (Result, error)

var errNoLoop = errors.New("search: no loop over the solutions has ended, so there is no outcome")

type yielder = func(Solution[wcsp.Cost]) bool

// sequence makes an iterator of a search that yields as it goes.
func sequence(search func(yield yielder) (Result, error)) (iter.Seq[Solution[wcsp.Cost]], Outcome) {
	result, err := Result{}, errNoLoop
	return func(yield yielder) { result, err = search(yield) }, func() (Result, error) {
		if err != nil {
			return Result{Cost: wcsp.Forbidden}, err
		}
		return result, nil
	}
}

// relayed runs a search on a goroutine of its own, so that whichever of its
// workers has a solution, yield gets it on this one. Calls of emit must come one
// at a time, and wait for yield. A panic on that goroutine goes on here.
func relayed(yield yielder, search func(emit yielder) (Result, error)) (result Result, err error) {
	solutions, wanted := make(chan Solution[wcsp.Cost]), make(chan bool)
	resume := func() {}
	go func() {
		defer close(solutions)
		defer func() {
			if cause := recover(); cause != nil {
				resume = func() { panic(cause) }
			}
		}()
		result, err = search(func(s Solution[wcsp.Cost]) bool {
			solutions <- s
			return <-wanted
		})
	}()
	defer func() {
		close(wanted)
		for more := true; more; {
			_, more = <-solutions
		}
		resume()
	}()
	for s := range solutions {
		if !yield(s) {
			break
		}
		wanted <- true
	}
	return // the results are set by the time that the deferred call ends
}

// Improvements is [Solve] as an iterator: it yields each solution that is better
// than those before, as it is found. opts may be nil.
func Improvements(ctx context.Context, p *wcsp.Problem, opts *Options) (iter.Seq[Solution[wcsp.Cost]], Outcome) {
	return sequence(func(yield yielder) (Result, error) {
		o, err := opts.checked()
		if err != nil {
			return Result{}, err
		}
		return relayed(yield, func(emit yielder) (Result, error) {
			hook := o.Hooks.Solution
			o.Hooks.Solution = func(cost wcsp.Cost, assignment []int) Action {
				if !emit(Solution[wcsp.Cost]{cost, slices.Clone(assignment)}) {
					return Stop
				}
				if hook != nil {
					return hook(cost, assignment)
				}
				return Continue
			}
			return Solve(ctx, p, &o)
		})
	})
}

// Diverse yields up to k solutions, of which every two differ in at least distance
// variables. The derived variables that [wcsp.Map] and expressions add do not count.
// Each solution is the best that is that far from those before it, or as near as opts.Gap
// and the stall limits ask; if a limit ends the search, the last may be worse. Each takes a search,
// which starts only when the loop asks for it. opts may be nil.
func Diverse(ctx context.Context, p *wcsp.Problem, k, distance int, opts *Options) (iter.Seq[Solution[wcsp.Cost]], Outcome) {
	return sequence(func(yield yielder) (Result, error) {
		if k < 1 || distance < 1 {
			return Result{}, fmt.Errorf("search: Diverse is asked for %d solutions at a distance of %d, want 1 or more of each", k, distance)
		}
		q, err := newInquiry(ctx, question{name: "Diverse", gap: true, cutoff: true}, p, opts)
		if err != nil {
			return Result{}, err
		}
		defer q.close()
		err = q.diversify(k, distance, yield)
		return q.result(), err
	})
}

func (q *inquiry) diversify(k, distance int, yield yielder) error {
	rest, start, bound := q.problem.Clone(), q.o.Start, q.sofar.Bound
	for i := range k {
		r, err := q.search(i == 0, q.solving(rest, start, bound))
		if err != nil || r.Assignment == nil {
			return err
		}
		q.found(r.Cost, r.Assignment)
		more, limited := yield(Solution[wcsp.Cost]{r.Cost, slices.Clone(r.Assignment)}), !r.Reason.suffices()
		if limited || i == k-1 {
			return nil
		}
		if !more {
			q.reason, q.unproved = Stopped, true
			return nil
		}
		if err := keepAway(rest, r.Assignment, distance); err != nil {
			return err
		}
		start, bound = r.Assignment, r.Bound
	}
	return nil
}

// keepAway forbids the assignments that differ from one in fewer than distance of the
// variables that are not derived.
func keepAway(p *wcsp.Problem, assignment []int, distance int) error {
	scope := ownVariables(p)
	sizes, kept := make([]int, len(scope)), make([]constraint.Addend, len(scope))
	for k, x := range scope {
		sizes[k], kept[k] = p.Size(x), constraint.Addend{Form: constraint.Indicator(k, assignment[x]), Times: 1}
	}
	few := constraint.Span{Low: math.MinInt64, High: int64(len(scope) - distance)}
	f, err := constraint.NewBounded(sizes, constraint.Combine(kept...), few, constraint.Near, wcsp.Forbidden)
	if err == nil {
		p.Add("", f, scope...)
	}
	return err
}
