// Package minizinc makes a program a solver for MiniZinc, a modelling language that is
// compiled to a simpler one called FlatZinc. [Install] registers the program with
// MiniZinc, and [Solve] answers the FlatZinc that MiniZinc then hands it. The softac
// command is such a program, so you need this package only to build another, or to
// solve FlatZinc in your own process.
//
// A model's variables must be integers, Booleans, or floats that those determine. Its objective
// is split into cost functions on the decision variables, so it is searched as if it had been written with
// package wcsp.
package minizinc

import (
	"cmp"
	"context"
	"errors"
	"io"
	"time"

	"github.com/softac-go/softac/internal/text"
	"github.com/softac-go/softac/internal/text/scan"
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/search/minizinc/internal/flat"
	"github.com/softac-go/softac/search/minizinc/internal/lower"
	"github.com/softac-go/softac/search/minizinc/internal/parse"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/format"
)

// Options adjusts [Solve]. A nil *Options asks for one solution, which is the best if the
// model has an objective.
type Options struct {
	// All asks for every solution, or under an objective for every improvement.
	All bool
	// Intermediate asks for every improvement. Without an objective it changes nothing.
	Intermediate bool
	// Solutions, if positive, is like All but stops after this many.
	Solutions int64
	// Free lets the search start as it likes. Otherwise it starts with the model's search annotations.
	Free bool
	// Statistics adds the figures of the search to the answer.
	Statistics bool

	// Warnings, if not nil, receives a line if a solution that was asked for may lie
	// outside the part of a variable's range that was searched.
	Warnings io.Writer
	// Limits bounds the input. Bytes, Variables and Values apply.
	Limits format.Limits
	// Search adjusts the search, whose costs are values of the objective. Its
	// variables are not the model's, so leave out the options that name any.
	Search search.Options
}

// Solve reads FlatZinc from r, in any compression and encoding that package format
// takes, and writes to w the answer that MiniZinc expects of a solver. Each solution is
// checked against the model, and written in one call of w.Write.
//
// When ctx ends, Solve finishes the answer with what it has, and returns no error. A
// fault in the input is a [*format.Error]. The result has no Assignment, and its Bound
// is Forbidden if none is proved. Under a float objective, costs count a unit of softac's choice.
func Solve(ctx context.Context, w io.Writer, r io.Reader, opts *Options) (search.Result, error) {
	a, started := &answer{out: w}, time.Now()
	if opts != nil {
		a.Options = *opts
	}
	a.All = a.All || a.Solutions > 0
	res := search.Result{Status: search.Unknown, Reason: search.Canceled, Cost: wcsp.Forbidden, Bound: wcsp.Forbidden}
	if err := a.read(ctx, r); err != nil && errors.Is(err, ctx.Err()) {
		a.write([]byte(unknown))
		return res, a.err
	} else if err != nil {
		return res, err
	}
	reading := time.Since(started)
	res, err := a.search(ctx)
	if res.Assignment = nil; cmp.Or(err, a.err) != nil {
		return res, cmp.Or(err, a.err)
	}
	if a.write([]byte(a.conclude(&res))); a.Statistics {
		a.write(a.statistics(res, reading, time.Since(started)-reading))
	}
	return res, a.err
}

// read takes the text through the packages below this one: parse puts it in the few forms
// of flat, and lower turns those into a problem.
func (a *answer) read(ctx context.Context, r io.Reader) error {
	plain, err := text.Decode(ctx, r, cmp.Or(max(a.Limits.Bytes, 0), text.MaxBytes))
	if err != nil {
		return &format.Error{Err: err}
	}
	limits := parse.Limits{
		Variables: cmp.Or(max(a.Limits.Variables, 0), text.MaxVariables),
		Values:    cmp.Or(max(a.Limits.Values, 0), text.MaxValues),
	}
	s := scan.New(plain)
	if s.Peek() == 0 {
		s.Failf("the file is empty")
	}
	if a.model = parse.Model(ctx, s, limits); !s.OK() {
		return &format.Error{Line: s.Line(), Err: s.Err()}
	}
	a.model.Merge()
	a.lowered, err = lower.Model(ctx, a.model, lower.Options{Numbers: limits.Values, Excludes: a.All && a.model.Goal == flat.Satisfy})
	return err
}
