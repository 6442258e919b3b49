package minizinc

import (
	"context"
	"crypto/sha256"
	"fmt"
	"io"

	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/search/minizinc/internal/flat"
	"github.com/softac-go/softac/search/minizinc/internal/lower"
	"github.com/softac-go/softac/wcsp"
)

// An answer is printed as a search goes on.
type answer struct {
	Options
	model   *flat.Model
	lowered *lower.Result

	out   io.Writer
	found int64
	seen  map[[sha256.Size]byte]bool // the solutions printed, where one could come twice
	text  []byte
	err   error
}

func (a *answer) search(ctx context.Context) (search.Result, error) {
	opts := a.Search
	opts.Start, opts.Hint, opts.HintFirst = a.lowered.Start, a.lowered.Hint, !a.Free
	if a.model.Goal == flat.Satisfy {
		return a.satisfy(ctx, opts)
	}
	return a.optimize(ctx, opts)
}

func (a *answer) optimize(ctx context.Context, opts search.Options) (search.Result, error) {
	watch, each := opts.Hooks.Solution, a.All || a.Intermediate
	opts.Hooks.Solution = func(cost wcsp.Cost, assignment []int) search.Action {
		if watch != nil && watch(cost, assignment) == search.Stop || each && !a.print(assignment) {
			return search.Stop
		}
		return search.Continue
	}
	res, err := search.Solve(ctx, a.lowered.Problem, &opts)
	if !each && res.Assignment != nil {
		a.print(res.Assignment)
	}
	return res, err
}

// print prints a solution, unless it reads as an earlier one does, and reports whether more are wanted.
func (a *answer) print(assignment []int) bool {
	if a.satisfied() {
		return false
	}
	values := a.lowered.Values(assignment)
	if err := a.model.Check(values); err != nil {
		a.err = fmt.Errorf("internal error: the solution found is none of the model's: %w", err)
		return false
	}
	a.text = appendSolution(a.text[:0], a.model.Outputs, values)
	if a.seen != nil {
		key := sha256.Sum256(a.text)
		if a.seen[key] {
			return true
		}
		if a.found == 0 || a.lowered.HidesDecisions {
			a.seen[key] = true
		}
	}
	a.found++
	a.write(a.text)
	return !a.satisfied()
}

func (a *answer) satisfied() bool { return a.err != nil || a.Solutions > 0 && a.found >= a.Solutions }

func (a *answer) write(text []byte) {
	if a.err == nil && len(text) > 0 {
		_, a.err = a.out.Write(text)
	}
}

// conclude returns the line that follows the solutions, if there is one.
func (a *answer) conclude(res *search.Result) string {
	proved := (res.Status == search.Optimal || res.Status == search.Infeasible) && !a.satisfied()
	if res.Caveat != "" {
		enumerated := a.All && res.Reason == search.Completed && !a.satisfied()
		if a.Warnings != nil && (enumerated || a.found == 0 || a.model.Goal != flat.Satisfy) {
			fmt.Fprintln(a.Warnings, "warning:", res.Caveat)
		}
		res.Bound = wcsp.Forbidden
	}
	switch {
	case proved && a.found == 0:
		return unsatisfiable
	case proved:
		return complete
	case a.found == 0:
		return unknown
	}
	return ""
}
