// Softac finds the best assignment of a weighted constraint problem in a file.
//
// Usage:
//
//	softac [flags] FILE
//
// It also converts between formats, checks solutions, and serves MiniZinc as a
// solver. Run it with -help for the flags; docs/command.md is its manual.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"
	"time"
)

// The exit codes.
const (
	exitOK       = 0 // whatever the status of the search, except under -answer
	exitBadInput = 1
	exitBadUsage = 2
)

func main() {
	ctx, restore := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, restore) // so that a second Ctrl-C ends the process
	os.Exit(run(untilHangup(ctx), os.Args[1:], streams{os.Stdin, os.Stdout, os.Stderr, terminalWidth(os.Stderr)}))
}

// streams is the command's link to its user.
type streams struct {
	stdin          io.Reader
	stdout, stderr io.Writer
	columns        int // of the terminal that stderr is, or 0 if it is none
}

// A command is one run of the program.
type command struct {
	config
	streams
	started  time.Time
	exitCode int // if there is no error
}

// run runs the command and returns its exit code. When ctx ends, it reports
// what it has.
func run(ctx context.Context, args []string, s streams) int {
	c := command{streams: s, started: time.Now()}
	if err := c.parse(args); errors.Is(err, flag.ErrHelp) {
		printUsage(s.stdout)
		return exitOK
	} else if err != nil {
		fmt.Fprintf(s.stderr, "softac: %v\nRun \"softac -help\" for usage.\n", err)
		return exitBadUsage
	}
	if c.timeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, c.started.Add(c.timeLimit))
		defer cancel()
	}
	if err := c.task()(ctx); err != nil {
		fmt.Fprintf(s.stderr, "softac: %v%s\n", err, advice(err))
		return exitBadInput
	}
	return c.exitCode
}

// task returns what the flags ask for.
func (c *command) task() func(context.Context) error {
	switch {
	case c.solverDir != "":
		return c.install
	case c.readsFlatZinc():
		return c.solveFlatZinc
	case c.cluster.worker:
		return c.work
	case c.convertTo != "":
		return c.convert
	case c.checkFile != "":
		return c.check
	}
	return c.solve
}
