package main

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"

	"golang.org/x/term"

	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
)

// terminalWidth returns the columns of the terminal that f is, or 0 if it is none.
func terminalWidth(f *os.File) int {
	const usual = 80
	columns, _, err := term.GetSize(int(f.Fd()))
	if err != nil {
		return 0
	}
	return cmp.Or(columns, usual)
}

// A watcher shows a search on standard error: a line that it keeps rewriting
// on a terminal, and a log under -verbose.
type watcher struct {
	*command
	problem *wcsp.Problem
	shown   int // the length of the line on the terminal
}

func (c *command) watch(p *wcsp.Problem) *watcher {
	w := &watcher{command: c, problem: p}
	w.log(fmt.Sprintf("read %d variables and %d functions", p.NumVariables(), len(p.Terms())))
	return w
}

func (w *watcher) hooks() search.Hooks {
	var hooks search.Hooks
	if w.columns > 0 {
		hooks.Progress = func(sofar search.Result) search.Action {
			w.show(progressLine(w.problem, sofar, w.seconds()))
			return search.Continue
		}
	}
	if w.verbose {
		hooks.Solution = func(cost wcsp.Cost, _ []int) search.Action {
			w.log("solution " + w.problem.FormatCost(cost))
			return search.Continue
		}
	}
	return hooks
}

// finish clears the terminal's line, and logs what the search chose to do.
func (w *watcher) finish(res search.Result) {
	w.show("")
	if w.verbose {
		for _, step := range res.Stats.Steps {
			fmt.Fprintf(w.stderr, "%v: %s\n", step.Technique, step.Note)
		}
		w.credit(res.Stats.Gains, false, "solutions")
		w.credit(res.Stats.Gains, true, "bounds")
	}
}

// credit logs who found the solutions, or the bounds, in order.
func (w *watcher) credit(gains []search.Gain, bounds bool, what string) {
	gains = slices.DeleteFunc(slices.Clone(gains), func(g search.Gain) bool { return g.IsBound != bounds })
	var costs []string
	for i, g := range gains {
		if costs = append(costs, w.problem.FormatCost(g.Cost)); i+1 == len(gains) || gains[i+1].Solver != g.Solver {
			fmt.Fprintf(w.stderr, "%s by %s: %s\n", what, g.Solver, strings.Join(costs, " "))
			costs = nil
		}
	}
}

func (w *watcher) log(event string) {
	if w.verbose {
		w.show("")
		fmt.Fprintf(w.stderr, "%8.3f s  %s\n", w.seconds(), event)
	}
}

// show replaces the terminal's line. It pads with spaces, which every terminal
// understands, and stops short of the edge, where the line would wrap.
func (w *watcher) show(line string) {
	line = line[:min(len(line), max(0, w.columns-1))]
	if line != "" || w.shown > 0 {
		fmt.Fprintf(w.stderr, "%-*s\r", w.shown, line)
	}
	w.shown = len(line)
}

func progressLine(p *wcsp.Problem, sofar search.Result, seconds float64) string {
	gap := "-"
	if cost := float64(sofar.Cost); cost != 0 && finite(sofar.Cost) && finite(sofar.Bound) {
		gap = fmt.Sprintf("%.2f%%", 100*math.Abs((cost-float64(sofar.Bound))/cost))
	}
	rate := float64(sofar.Stats.Nodes) / max(sofar.Stats.Elapsed.Seconds(), 1e-3)
	return fmt.Sprintf("%.1f s  best %s  bound %s  gap %s  %.0f nodes/s", seconds, shown(p, sofar.Cost), shown(p, sofar.Bound), gap, rate)
}
