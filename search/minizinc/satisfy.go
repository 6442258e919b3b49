package minizinc

import (
	"context"
	"crypto/sha256"
	"time"

	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
)

// fewRepeats is how many solutions in a row may read as earlier ones before an enumeration
// is worth starting afresh, if nothing has been printed. Each one printed allows one more.
const fewRepeats = 8

// satisfy finds the first solution with every technique, and any others by enumeration.
//
// Solutions that differ only in decisions that are not printed count as one, and there may be
// billions of them. So an enumeration that keeps repeating itself gives way to one that
// excludes all that has been printed.
func (a *answer) satisfy(ctx context.Context, opts search.Options) (search.Result, error) {
	started := time.Now()
	res, err := search.Solve(ctx, a.lowered.Problem, &opts)
	if res.Assignment == nil {
		return res, err
	}
	a.seen, res.Status = map[[sha256.Size]byte]bool{}, search.Feasible
	if !a.print(res.Assignment) || !a.All {
		return res, nil
	}
	opts.Hooks.Solution, opts.Start, opts.Hint = nil, nil, nil
	e := enumeration{answer: a, rest: a.lowered.Problem.Clone()}
	e.remember(res.Assignment)
	for repeating := true; repeating && err == nil; {
		spent := res.Stats
		if a.Search.NodeLimit > 0 {
			opts.NodeLimit = a.Search.NodeLimit - spent.Nodes
		}
		if a.Search.TimeLimit > 0 {
			opts.TimeLimit = a.Search.TimeLimit - time.Since(started)
		}
		switch {
		case a.Search.NodeLimit > 0 && opts.NodeLimit <= 0:
			res.Reason = search.NodeLimit
			return res, nil
		case a.Search.TimeLimit > 0 && opts.TimeLimit <= 0:
			res.Reason = search.TimeLimit
			return res, nil
		}
		var last search.Result
		last, repeating, err = e.run(ctx, &opts)
		res.Stats.Nodes, res.Stats.Failures, res.Reason = spent.Nodes+last.Stats.Nodes, spent.Failures+last.Stats.Failures, last.Reason
		if !repeating && (last.Status == search.Optimal || last.Status == search.Infeasible) {
			res.Status = search.Optimal
		}
	}
	return res, err
}

// An enumeration prints the solutions after the first.
type enumeration struct {
	*answer
	rest    *wcsp.Problem // the problem, less some of the solutions that were printed
	printed [][]int       // the outputs of those that rest still has
}

func (e *enumeration) remember(assignment []int) {
	if e.lowered.HidesDecisions {
		e.printed = append(e.printed, e.lowered.Outputs(assignment))
	}
}

// run prints solutions until there are no more or no more are wanted, or until they only
// repeat. In the last case it leaves the problem without all that was printed.
func (e *enumeration) run(ctx context.Context, opts *search.Options) (res search.Result, repeating bool, err error) {
	solutions, outcome := search.All(ctx, e.rest, opts)
	repeats := int64(0)
	for s := range solutions {
		before := e.found
		if !e.print(s.Assignment) {
			break
		}
		if e.found > before {
			e.remember(s.Assignment)
			repeats = 0
			continue
		}
		repeats++
		if repeats > fewRepeats+e.found {
			repeating = true
			break
		}
	}
	res, err = outcome()
	for ; repeating && len(e.printed) > 0 && ctx.Err() == nil; e.printed = e.printed[1:] {
		e.lowered.Exclude(e.rest, e.printed[0])
	}
	return res, repeating, err
}
