package main

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
)

// solve reads the problem, searches, and prints the result.
func (c *command) solve(ctx context.Context) error {
	opts := c.searching
	p, err := c.readProblem(ctx)
	if err == nil && c.startFile != "" {
		opts.Start, err = c.readSolution(ctx, c.startFile, p)
	}
	if err != nil {
		if errors.Is(err, ctx.Err()) {
			return c.print(wcsp.New(), unread(err))
		}
		return err
	}
	watcher := c.watch(p)
	opts.Hooks = watcher.hooks()
	res, err := search.Solve(ctx, p, &opts)
	watcher.finish(res)
	if err != nil {
		return fmt.Errorf("%s: %w", displayName(c.file), err)
	}
	return c.print(p, res)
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
