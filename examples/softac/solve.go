package main

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/format"
)

// A job is a problem that has been read, and how to search it.
type job struct {
	*command
	problem *wcsp.Problem
	second  *wcsp.Problem // under -pareto
	opts    search.Options
	watcher *watcher
	entry   *entry // under -answer

	answers answers
	unsaved error // from the cluster, or from a file that was to be written beside the result
}

// solve reads the problem, searches, and prints the result.
func (c *command) solve(ctx context.Context) error {
	j := &job{command: c, opts: c.searching}
	if err := j.read(ctx); err != nil {
		if errors.Is(err, ctx.Err()) {
			j.problem = wcsp.New()
			return errors.Join(j.enter(), j.report(unread(err)))
		}
		if c.answer == pseudoBoolean && (errors.Is(err, wcsp.ErrOverflow) || errors.Is(err, format.ErrLimit)) {
			fmt.Fprintln(c.stdout, "s UNSUPPORTED")
		}
		return err
	}
	if err := j.enter(); err != nil {
		return fmt.Errorf("%s: %w", displayName(c.file), err)
	}
	j.watcher = c.watch(j.problem)
	j.opts.Hooks.Progress = j.watcher.hooks().Progress
	res, err := j.question()(ctx)
	j.watcher.finish(res)
	if err != nil {
		return fmt.Errorf("%s: %w", displayName(c.file), err)
	}
	return errors.Join(j.report(res), j.unsaved)
}

func (j *job) report(res search.Result) error {
	if res.Caveat != "" {
		fmt.Fprintf(j.stderr, "softac: %s: warning: %s\n", displayName(j.file), res.Caveat)
	}
	if j.entry != nil {
		return j.entry.print(res)
	}
	return j.print(j.problem, res, j.answers)
}

// read reads the problem, and what the flags say in its terms.
func (j *job) read(ctx context.Context) (err error) {
	if j.problem, err = j.readProblem(ctx); err != nil {
		return err
	}
	if j.startFile != "" {
		if j.opts.Start, err = j.readSolution(ctx, j.startFile, j.problem); err != nil {
			return err
		}
	}
	if j.paretoFile != "" {
		other := *j.command
		other.file = j.paretoFile
		if j.second, err = other.readProblem(ctx); err != nil {
			return err
		}
	}
	if j.below != nil {
		j.opts.Cutoff = new(cutoff(j.problem, j.below))
	}
	j.opts.Assume, err = literals(j.problem, j.assumptions)
	return err
}

// optimum answers the usual question.
func (j *job) optimum(ctx context.Context) (search.Result, error) {
	opts := j.opts
	if opts.Hooks = j.watcher.hooks(); j.entry != nil {
		j.entry.follow(&opts.Hooks, j.watcher)
	}
	if err := j.keepCheckpoints(&opts); err != nil {
		return search.Result{}, err
	}
	var history *history
	if j.plotFile != "" {
		history = record(&opts.Hooks, j.seconds)
	}
	res, err := j.search(ctx, j.problem, &opts)
	if err == nil && history != nil {
		j.unsaved = errors.Join(j.unsaved, history.plot(j.plotFile, j.problem, res))
	}
	if err == nil && j.explain {
		err = j.account(ctx, &res)
	}
	return res, err
}

// unread returns the result of a run that was stopped before it had a problem.
func unread(cause error) search.Result {
	res := search.Result{Status: search.Unknown, Reason: search.Canceled, Cost: wcsp.Forbidden, Bound: wcsp.Forbidden}
	if errors.Is(cause, context.DeadlineExceeded) {
		res.Reason = search.TimeLimit
	}
	return res
}

// seconds returns the time since the command started, to the microsecond.
func (c *command) seconds() float64 { return float64(time.Since(c.started).Microseconds()) / 1e6 }
