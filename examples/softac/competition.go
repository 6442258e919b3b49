package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
)

// A competition is a form of the answer that other tools expect.
type competition int

const (
	noCompetition competition = iota
	maxSAT
	pseudoBoolean
	uai
)

var competitions = []choice[competition]{{"maxsat", maxSAT}, {"pb", pseudoBoolean}, {"uai", uai}}

// A verdict is the s line of the MaxSAT and Pseudo-Boolean evaluations, and its exit code.
type verdict struct {
	line string
	code int
}

var verdicts = map[search.Status]verdict{
	search.Unknown:    {"UNKNOWN", 0},
	search.Feasible:   {"SATISFIABLE", 10},
	search.Infeasible: {"UNSATISFIABLE", 20},
	search.Optimal:    {"OPTIMUM FOUND", 30},
}

// An entry is the answer to a competition, as it is printed.
type entry struct {
	*command
	problem   *wcsp.Problem
	variables int       // those of the file, which come before the reader's own
	decision  bool      // there is nothing to optimise, and so no o line
	announced wcsp.Cost // by the last o line
}

// enter makes the job's entry if one is asked for, and checks that its form can hold the solutions.
func (j *job) enter() error {
	if j.answer == noCompetition {
		return nil
	}
	p := j.problem
	e := &entry{command: j.command, problem: p, variables: p.NumVariables(), announced: wcsp.Forbidden}
	if j.entry = e; e.answer == uai {
		return nil
	}
	for e.variables > 0 && strings.HasPrefix(p.VariableName(e.variables-1), "*") {
		e.variables--
	}
	for x := range e.variables {
		if name := p.VariableName(x); p.Size(x) != 2 {
			return fmt.Errorf("a v line takes variables of two values, and %q has %d", name, p.Size(x))
		} else if e.answer == pseudoBoolean && strings.ContainsAny(name, "\"\r\n") {
			return fmt.Errorf("a v line cannot hold the name %q", name)
		}
	}
	e.decision = e.answer == pseudoBoolean && !slices.ContainsFunc(p.Terms(), func(term wcsp.Term) bool {
		least, most := term.Function.Range()
		return least != 0 || most != 0 || term.Name == "objective"
	})
	return nil
}

// follow adds to the hooks the o line for each solution.
func (e *entry) follow(hooks *search.Hooks, w *watcher) {
	next := hooks.Solution
	hooks.Solution = func(cost wcsp.Cost, assignment []int) search.Action {
		w.show("")
		if e.announce(e.stdout, cost) != nil {
			return search.Stop
		} else if next == nil {
			return search.Continue
		}
		return next(cost, assignment)
	}
}

func (e *entry) announce(w io.Writer, cost wcsp.Cost) error {
	if e.answer == uai || e.decision || cost == e.announced {
		return nil
	}
	e.announced = cost
	_, err := fmt.Fprintf(w, "o %s\n", e.problem.FormatCost(cost))
	return err
}

// print writes the end of the answer, and sets the exit code.
func (e *entry) print(res search.Result) error {
	out := bufio.NewWriter(e.stdout)
	if e.answer == uai {
		e.printResult(out, res)
		return out.Flush()
	}
	if e.decision && res.Status == search.Optimal {
		res.Status = search.Feasible
	}
	err := e.announce(out, res.Cost) // a checkpoint's solution may have reached no hook
	fmt.Fprintln(out, "s", verdicts[res.Status].line)
	if res.Assignment != nil {
		e.printValues(out, res.Assignment[:e.variables])
	}
	e.exitCode = verdicts[res.Status].code
	return errors.Join(err, out.Flush())
}

func (e *entry) printValues(w io.Writer, values []int) {
	fmt.Fprint(w, "v")
	for x, a := range values {
		switch {
		case e.answer == pseudoBoolean:
			fmt.Fprint(w, []string{" -", " "}[a], literalName(e.problem.VariableName(x)))
		case x == 0:
			fmt.Fprint(w, " ", a)
		default:
			fmt.Fprint(w, a)
		}
	}
	fmt.Fprintln(w)
}

// literalName returns a name for a v line, in double quotes if it could be taken for something else.
func literalName(name string) string {
	if strings.ContainsFunc(name, unicode.IsSpace) || strings.ContainsAny(name[:1], "-~0123456789") {
		return `"` + name + `"`
	}
	return name
}

// printResult writes the UAI competition's result, which has no place for a status.
func (e *entry) printResult(w io.Writer, res search.Result) {
	if res.Assignment == nil {
		fmt.Fprintf(e.stderr, "softac: no result to print: the status is %v\n", res.Status)
		return
	}
	fmt.Fprint(w, "MPE\n", len(res.Assignment))
	for _, a := range res.Assignment {
		fmt.Fprint(w, " ", a)
	}
	fmt.Fprintln(w)
}
