// Experiments reruns the experiments of Gantan's thesis, and writes their
// results as CSV files and PNG plots.
//
// Usage:
//
//	experiments [flags]
//
// Run it with -help for the flags. docs/thesis.md discusses the results.
package main

import (
	"cmp"
	"context"
	"encoding/csv"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	code := run(ctx, os.Args[1:], os.Stderr)
	stop()
	os.Exit(code)
}

// A lab holds the settings that the experiments share.
type lab struct {
	out, instances string
	samples        int           // random instances for each point
	budget         time.Duration // for all the instances of one point
	limit          time.Duration // for one instance that is read from a file
	only           []string
	log            io.Writer
}

type experiment struct {
	name string
	run  func(*lab, context.Context) error
}

func experiments() []experiment {
	return []experiment{
		{"ordering", (*lab).ordering},
		{"maxcsp", (*lab).maxCSPs},
		{"uicop", (*lab).uniformCOPs},
		{"variants", (*lab).variants},
		{"quasigroups", (*lab).quasigroups},
		{"warehouses", (*lab).warehouses},
		{"radio", (*lab).radioLinks},
	}
}

// run returns the exit code: 1 if an experiment fails, and 2 on bad usage.
func run(ctx context.Context, args []string, log io.Writer) int {
	l := &lab{log: log}
	if err := l.parse(args); errors.Is(err, flag.ErrHelp) {
		return 0
	} else if err != nil {
		return 2
	}
	if err := l.runAll(ctx); err != nil {
		fmt.Fprintln(log, "experiments:", err)
		return 1
	}
	return 0
}

// parse prints its own errors.
func (l *lab) parse(args []string) error {
	var names []string
	for _, e := range experiments() {
		names = append(names, e.name)
	}
	flags := flag.NewFlagSet("experiments", flag.ContinueOnError)
	flags.SetOutput(l.log)
	flags.StringVar(&l.out, "out", "results", "the `directory` to write to")
	flags.StringVar(&l.instances, "instances", "", "a `directory` with the warehouse and radio link instances; without it they are skipped")
	flags.IntVar(&l.samples, "samples", 0, "random instances for each point (default 50)")
	flags.DurationVar(&l.budget, "budget", 0, "processor time for all the instances of one point (default 25s)")
	flags.DurationVar(&l.limit, "time", 0, "processor time for one algorithm on one warehouse or radio link instance (default 2s)")
	quick := flags.Bool("quick", false, "default to -samples 4 -budget 300ms -time 100ms")
	flags.Func("only", "run just this comma-separated `list` of: "+strings.Join(names, ", "), func(list string) error {
		for name := range strings.SplitSeq(list, ",") {
			if !slices.Contains(names, name) {
				return fmt.Errorf("unknown experiment %q", name)
			}
			l.only = append(l.only, name)
		}
		return nil
	})
	if err := flags.Parse(args); err != nil {
		return err
	}
	if flags.NArg() > 0 || l.samples < 0 || l.budget < 0 || l.limit < 0 {
		err := errors.New("it takes no arguments, and -samples, -budget and -time cannot be negative")
		fmt.Fprintln(l.log, "experiments:", err)
		return err
	}
	defaults := lab{samples: 50, budget: 25 * time.Second, limit: 2 * time.Second}
	if *quick {
		defaults = lab{samples: 4, budget: 300 * time.Millisecond, limit: 100 * time.Millisecond}
	}
	l.samples, l.budget, l.limit = cmp.Or(l.samples, defaults.samples), cmp.Or(l.budget, defaults.budget), cmp.Or(l.limit, defaults.limit)
	return nil
}

func (l *lab) runAll(ctx context.Context) error {
	if l.instances != "" {
		if _, err := os.ReadDir(l.instances); err != nil {
			return err
		}
	}
	if err := os.MkdirAll(l.out, 0o777); err != nil {
		return err
	}
	for _, e := range experiments() {
		if l.only != nil && !slices.Contains(l.only, e.name) {
			continue
		}
		started := processorTime()
		if err := e.run(l, ctx); err != nil {
			return fmt.Errorf("%s: %w", e.name, err)
		}
		fmt.Fprintf(l.log, "%s: done in %.1f s\n", e.name, (processorTime() - started).Seconds())
	}
	return nil
}

// create writes one file of results.
func (l *lab) create(name string, write func(io.Writer) error) error {
	f, err := os.Create(filepath.Join(l.out, name))
	if err != nil {
		return err
	}
	return errors.Join(write(f), f.Close())
}

func (l *lab) writeCSV(name string, rows [][]string) error {
	return l.create(name+".csv", func(w io.Writer) error { return csv.NewWriter(w).WriteAll(rows) })
}
