package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"math"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/softac-go/softac/search/minizinc"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/format"
)

// flatZinc is a format of the command's alone, since its answer is not the usual one.
const flatZinc format.Format = "fzn"

var flatZincName = regexp.MustCompile(`(?i)\.fzn(\.gz|\.xz|\.bz2)?$`)

// minizincConfig is what the command line says to a MiniZinc solver.
type minizincConfig struct {
	solverDir string
	request   minizinc.Options
}

// defineMiniZinc defines MiniZinc's standard flags, some of which are short names of others.
func (c *config) defineMiniZinc(flags *flag.FlagSet) {
	flags.StringVar(&c.solverDir, "minizinc", "", "write into `directory` what MiniZinc needs to use this program as a solver")
	flags.BoolVar(&c.request.All, "a", false, "FlatZinc: print every solution, or with an objective every improvement")
	flags.BoolVar(&c.request.Intermediate, "i", false, "FlatZinc: print every improvement")
	flags.Func("n", "FlatZinc: as -a, but stop after this `number` of solutions, unless it is 0", func(text string) error {
		n, err := natural(text)
		c.request.All, c.request.Solutions = true, n
		return err
	})
	flags.BoolVar(&c.request.Statistics, "s", false, "FlatZinc: print statistics")
	flags.BoolVar(&c.request.Free, "f", false, "FlatZinc: do not start with the model's search annotations")
	flags.IntVar(&c.searching.Workers, "p", 0, "the same `number` as -workers")
	flags.Func("r", "the same `number` as -seed, but it may be negative", func(text string) error {
		if n, err := strconv.ParseInt(text, 10, 64); err == nil {
			text = strconv.FormatUint(uint64(n), 10)
		}
		return flags.Lookup("seed").Value.Set(text)
	})
	flags.Func("t", "the same as -time, in `milliseconds`", func(text string) error {
		n, err := natural(text)
		c.timeLimit = time.Duration(min(n, math.MaxInt64/int64(time.Millisecond))) * time.Millisecond
		return err
	})
	flags.BoolVar(&c.verbose, "v", false, "the same as -verbose")
}

func natural(text string) (int64, error) {
	n, err := strconv.ParseInt(text, 10, 64)
	if err != nil || n < 0 {
		return 0, errors.New("want a whole number that is not negative")
	}
	return n, nil
}

var (
	flatZincFlags = []string{"a", "i", "n", "s", "f"}
	sharedFlags   = []string{"p", "r", "t", "v", "format", "limit", "time", "nodes", "gap", "workers", "seed", "propagator", "with", "without", "verbose"}
)

func (c *config) readsFlatZinc() bool {
	return c.reading.Format == flatZinc || c.reading.Format == "" && flatZincName.MatchString(c.file)
}

// validateMiniZinc checks that the flags suit the kind of file.
func (c *config) validateMiniZinc(flags *flag.FlagSet) (err error) {
	flags.Visit(func(f *flag.Flag) {
		switch own := slices.Contains(flatZincFlags, f.Name); {
		case own && !c.readsFlatZinc():
			err = fmt.Errorf("-%s goes only with FlatZinc: a name that ends in .fzn, or -format fzn", f.Name)
		case !own && c.readsFlatZinc() && !slices.Contains(sharedFlags, f.Name):
			err = fmt.Errorf("-%s does not go with FlatZinc", f.Name)
		}
	})
	return err
}

// install makes this program a solver of MiniZinc's.
func (c *command) install(context.Context) error {
	executable, err := os.Executable()
	if err != nil {
		return err
	}
	return minizinc.Install(c.solverDir, executable)
}

// solveFlatZinc reads a model, and answers as MiniZinc expects.
func (c *command) solveFlatZinc(ctx context.Context) error {
	f, err := c.open(c.file)
	if err != nil {
		return err
	}
	defer f.Close()
	c.columns = 0 // a line of progress would run into the solutions
	var warning strings.Builder
	w, opts := &watcher{command: c, problem: wcsp.New()}, c.request
	opts.Limits, opts.Search, opts.Warnings = c.reading.Limits, c.searching, &warning
	opts.Search.Hooks = w.hooks()
	res, err := minizinc.Solve(ctx, c.stdout, interruptible(ctx, f), &opts)
	if w.finish(res); warning.Len() > 0 {
		fmt.Fprintf(c.stderr, "softac: %s: %s", displayName(c.file), &warning)
	}
	return inFile(c.file, err)
}

// interruptible returns a reader that fails when ctx ends, even if r is a silent pipe.
func interruptible(ctx context.Context, r io.Reader) io.Reader {
	out, in := io.Pipe()
	context.AfterFunc(ctx, func() { in.CloseWithError(ctx.Err()) })
	go func() {
		_, err := io.Copy(in, r)
		in.CloseWithError(err)
	}()
	return out
}
