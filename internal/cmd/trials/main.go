// Trials solves public instances of problems on which the solver was never tuned. It uses one
// worker and no other option, and checks the answer without the library.
//
// Usage:
//
//	trials [-time 20s] [-v] colouring|facilities FILE
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
)

// A checker returns the cost of an assignment, or the rule that it breaks.
type checker func(assignment []int) (wcsp.Cost, error)

// applications read an instance and state it as a problem.
var applications = map[string]func(io.Reader) (*wcsp.Problem, checker, error){
	"colouring":  colouring,
	"facilities": facilities,
}

func main() {
	limit := flag.Duration("time", 20*time.Second, "the time limit")
	verbose := flag.Bool("v", false, "list the steps and the gains of the search")
	flag.Parse()
	if err := run(os.Stdout, flag.Args(), *limit, *verbose); err != nil {
		fmt.Fprintln(os.Stderr, "trials:", err)
		os.Exit(1)
	}
}

func run(w io.Writer, args []string, limit time.Duration, verbose bool) error {
	if len(args) != 2 || applications[args[0]] == nil {
		return errors.New("want colouring or facilities, and a file")
	}
	file, err := os.Open(args[1])
	if err != nil {
		return err
	}
	defer file.Close()
	p, check, err := applications[args[0]](file)
	if err != nil {
		return fmt.Errorf("%s: %w", args[1], err)
	}
	start, first := time.Now(), time.Duration(0)
	options := search.Options{Workers: 1, TimeLimit: limit}
	options.Hooks.Solution = func(wcsp.Cost, []int) search.Action {
		if first == 0 {
			first = time.Since(start)
		}
		return search.Continue
	}
	result, err := search.Solve(context.Background(), p, &options)
	if err != nil {
		return err
	}
	if verbose {
		list(w, result.Stats.Steps)
		list(w, result.Stats.Gains)
	}
	if result.Assignment == nil {
		return fmt.Errorf("no solution: %v", result.Status)
	}
	cost, err := check(result.Assignment)
	if err != nil {
		return err
	}
	if cost != result.Cost {
		return fmt.Errorf("the solution costs %d, and the solver says %d", cost, result.Cost)
	}
	_, err = fmt.Fprintf(w, "%v: cost %s, bound %s, first solution after %.2f s\n",
		result.Status, p.FormatCost(cost), p.FormatCost(result.Bound), first.Seconds())
	return err
}

func list[T any](w io.Writer, items []T) {
	for _, item := range items {
		fmt.Fprintln(w, item)
	}
}
