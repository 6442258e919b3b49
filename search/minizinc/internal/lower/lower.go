// Package lower turns a flat model into a wcsp.Problem.
//
// MiniZinc names every subexpression with a variable, and hands over the objective as one
// more. Lowering reads the constraints that define those variables backwards, so that the
// problem is the one that a Go programmer would have written:
//
//  1. define finds which constraint gives which variable its value.
//  2. A plan bounds every variable, multiplies the objective out, and replaces each cost or
//     constraint that rests on a few small variables by a table on them.
//  3. A builder adds the decisions, the defined variables that are still needed, and the terms.
package lower

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/softac-go/softac/internal/text"
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/search/minizinc/internal/flat"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/format"
)

// A Result is a problem with the solutions of a model, one for one, and its objective for a cost.
type Result struct {
	Problem *wcsp.Problem
	// HidesDecisions is true if two solutions may have the same outputs.
	HidesDecisions bool
	// Hint and Start are the options of those names, from the annotations of the model.
	Hint  []search.Phase
	Start []int

	model *flat.Model
	definitions
	windows   []window
	decisions []standIn
	shown     []standIn // the outputs, for Exclude
	fixed     []int64   // by variable
}

// A standIn is a variable of the model, with the number that equals it in the problem.
type standIn struct {
	v flat.Var
	wcsp.Int
}

// Options adjusts [Model].
type Options struct {
	// Numbers is how many numbers the problem's terms may list.
	Numbers int
	// Excludes is whether [Result.Exclude] may be called.
	Excludes bool
}

// Model lowers a model, which it keeps and does not change. An error is a [*format.Error].
//
// A bounded number is searched in full, however wide. Only if the model's sums or products
// could then overflow are the wide numbers cut to windows, as those with no bounds are.
func Model(ctx context.Context, m *flat.Model, opts Options) (*Result, error) {
	r, err := lower(m, usual, opts.Excludes, &budget{ctx: ctx, limit: int64(opts.Numbers)})
	if err == nil || ctx.Err() != nil || errors.Is(err, format.ErrLimit) {
		return r, err
	}
	windowed := usual
	windowed.exact = 0
	return lower(m, windowed, opts.Excludes, &budget{ctx: ctx, limit: int64(opts.Numbers)})
}

func lower(m *flat.Model, t thresholds, excludes bool, spending *budget) (*Result, error) {
	r := &Result{Problem: wcsp.New(), model: m}
	r.Problem.SetMaximize(m.Goal == flat.Maximize)
	possible := !slices.ContainsFunc(m.Variables, func(v flat.Variable) bool { return len(v.Domain) == 0 })
	if possible {
		p := newPlan(m, t, spending)
		if possible = p.bound(); possible {
			outputs, hides := p.outputs()
			if hides && excludes {
				p.shown = outputs
			}
			r.HidesDecisions = hides
			p.choose()
			newBuilder(p, r).build()
		}
		r.definitions, r.windows = p.definitions, p.windows
	}
	if spending.err != nil {
		return nil, spending.err
	} else if !possible {
		wcsp.Clause(r.Problem, "an empty domain", wcsp.Forbidden)
	}
	r.recordWindows()
	return r, nil
}

// Values returns the value of each variable of the model in a solution of the problem.
func (r *Result) Values(assignment []int) []int64 {
	values, scratch := slices.Clone(r.fixed), []int64(nil)
	for _, d := range r.decisions {
		values[d.v] = int64(d.In(assignment))
	}
	for _, v := range r.order {
		values[v], _ = r.of[v].Value(values, &scratch)
	}
	return values
}

// Exclude forbids in p, a clone of the problem, every solution that has the outputs of one.
// It is for a result that hides decisions.
func (r *Result) Exclude(p *wcsp.Problem, outputs []int) {
	differences := make([]wcsp.Condition, len(r.shown))
	for k, s := range r.shown {
		differences[k] = s.Is(outputs[k]).Not()
	}
	wcsp.Require(p, "a solution that was printed", wcsp.Forbidden, wcsp.Any(differences...))
}

// Outputs returns what Exclude needs to know of a solution.
func (r *Result) Outputs(assignment []int) []int {
	outputs := make([]int, len(r.shown))
	for k, s := range r.shown {
		outputs[k] = s.In(assignment)
	}
	return outputs
}

// A budget keeps the first failure, of which running out of time or of room are two.
type budget struct {
	ctx          context.Context
	limit, spent int64
	err          error
}

func (b *budget) fail(line int, err error) {
	if b.err == nil && err != nil {
		b.err = &format.Error{Line: line, Err: err}
	}
}

func (b *budget) failf(line int, format string, args ...any) {
	b.fail(line, fmt.Errorf(format, args...))
}

// running reports whether to go on with step i of a long loop.
func (b *budget) running(i int) bool {
	if i%64 == 0 {
		b.fail(0, b.ctx.Err())
	}
	return b.err == nil
}

// spend reports whether there is room for n more numbers.
func (b *budget) spend(line int, n int64) bool {
	if b.spent += min(n, flat.Inf/2); b.err == nil && b.spent > b.limit {
		b.fail(line, text.OverLimit(b.spent, "numbers in the constraints", "Values", b.limit))
	}
	return b.err == nil
}
