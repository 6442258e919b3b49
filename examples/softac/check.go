package main

import (
	"context"
	"encoding/json"
	"fmt"
	"strings"

	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
)

// check evaluates a solution file. An assignment that is not a solution is bad input.
func (c *command) check(ctx context.Context) error {
	p, err := c.readProblem(ctx)
	if err != nil {
		return err
	}
	assignment, err := c.readSolution(ctx, c.checkFile, p)
	if err != nil {
		return err
	}
	cost, err := p.Evaluate(assignment)
	switch {
	case err != nil:
		return err
	case cost == wcsp.Forbidden:
		return fmt.Errorf("%s: not a solution: %s", displayName(c.checkFile), whyForbidden(p, assignment))
	case c.json:
		return json.NewEncoder(c.stdout).Encode(report{
			Status: search.Feasible.String(), Reason: search.Completed.String(),
			Objective: exact(p, cost), Assignment: assignment, Seconds: c.seconds(),
		})
	}
	_, err = fmt.Fprintf(c.stdout, "feasible, objective %s\n", p.FormatCost(cost))
	return err
}

// whyForbidden names the first term that forbids an assignment, or else the cutoff.
func whyForbidden(p *wcsp.Problem, assignment []int) string {
	var sum wcsp.Cost
	for i, term := range p.Terms() {
		tuple := make([]int, len(term.Scope))
		for k, x := range term.Scope {
			tuple[k] = assignment[x]
		}
		cost := term.Function.Cost(tuple)
		if cost == wcsp.Forbidden {
			return fmt.Sprintf("%s forbids (%s)", termName(i, term), describe(p, term.Scope, assignment))
		}
		sum += cost
	}
	return fmt.Sprintf("its objective, %s, does not beat the problem's bound of %s", p.FormatCost(sum), p.FormatCost(p.Cutoff()))
}

func termName(i int, term wcsp.Term) string {
	if term.Name == "" {
		return fmt.Sprintf("function number %d", i+1)
	}
	return fmt.Sprintf("function %q", term.Name)
}

func describe(p *wcsp.Problem, scope, assignment []int) string {
	pairs := make([]string, len(scope))
	for k, x := range scope {
		pairs[k] = p.VariableName(x) + " = " + p.ValueName(x, assignment[x])
	}
	return strings.Join(pairs, ", ")
}
