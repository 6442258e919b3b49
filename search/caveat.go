package search

import (
	"slices"

	"github.com/softac-go/softac/internal/origin"
	"github.com/softac-go/softac/wcsp"
)

// weakened returns a result with a bound that a judge has given it. If there is a caveat, the
// result loses its proof.
func weakened(r Result, bound wcsp.Cost, caveat string) Result {
	if caveat != "" {
		r.Status, r.Bound, r.Caveat = statusOf(r.Assignment != nil, false), bound, caveat
		r.Stats.Gains = slices.DeleteFunc(slices.Clone(r.Stats.Gains), func(g Gain) bool { return g.IsBound })
	}
	return r
}

// judged runs a search for the best solution of p. Its hooks and its result claim only what
// holds for the model that p was read from.
func judged(p *wcsp.Problem, o Options, search searcher) (Result, error) {
	judge := origin.NewJudge(p, o.Cutoff)
	if judge == nil {
		return search(o)
	}
	claim := func(r Result) Result {
		bound, caveat := judge.Best(r.Cost, r.Bound)
		return weakened(r, bound, caveat)
	}
	hooks, best := o.Hooks, wcsp.Forbidden
	if hooks.Progress != nil {
		o.Hooks.Progress = func(sofar Result) Action { return hooks.Progress(claim(sofar)) }
	}
	if hooks.Bound != nil {
		o.Hooks.Solution = func(cost wcsp.Cost, assignment []int) Action {
			if best = cost; hooks.Solution == nil {
				return Continue
			}
			return hooks.Solution(cost, assignment)
		}
		o.Hooks.Bound = func(bound wcsp.Cost) Action {
			if proved, _ := judge.Best(best, bound); max(proved, -proved) != origin.NoBound {
				return hooks.Bound(proved)
			}
			return Continue
		}
	}
	r, err := search(o)
	if err != nil {
		return r, err
	}
	return claim(r), nil
}

// claim returns what a result of the inquiry proves of the model that its problem was read from.
func (q *inquiry) claim(r Result) Result {
	if q.judge == nil {
		return r
	}
	bound, caveat := q.judge.Several(r.Bound, !q.unranked)
	return weakened(r, bound, caveat)
}
