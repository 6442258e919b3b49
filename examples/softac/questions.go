package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"iter"

	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
)

// question returns the search that the flags ask for. It fills in j.answers.
func (j *job) question() func(context.Context) (search.Result, error) {
	switch {
	case j.count:
		return j.countSolutions
	case j.all || j.best > 0:
		return j.listSolutions
	case j.marginalsOf != "":
		return j.marginals
	case j.second != nil:
		return j.front
	}
	return j.optimum
}

func (j *job) countSolutions(ctx context.Context) (search.Result, error) {
	count, res, err := search.Count(ctx, j.problem, &j.opts)
	j.answers.Count = &count
	return res, err
}

func (j *job) solutions(ctx context.Context) (iter.Seq[search.Solution[wcsp.Cost]], search.Outcome) {
	switch {
	case j.all:
		return search.All(ctx, j.problem, &j.opts)
	case j.distance > 0:
		return search.Diverse(ctx, j.problem, j.best, j.distance, &j.opts)
	}
	return search.Best(ctx, j.problem, j.best, &j.opts)
}

// listSolutions prints text as it goes, as there may be more than memory holds.
func (j *job) listSolutions(ctx context.Context) (search.Result, error) {
	j.opts.Hooks.Progress = nil // its line would run into the list
	solutions, outcome := j.solutions(ctx)
	out, count := bufio.NewWriter(j.stdout), int64(0)
	j.answers.Solutions, j.answers.Count = []listed{}, &count
	for s := range solutions {
		count++
		entry := listed{Objective: exact(j.problem, s.Cost), Assignment: s.Assignment}
		if j.json {
			j.answers.Solutions = append(j.answers.Solutions, entry)
		} else if err := errors.Join(entry.write(out, j.problem, count), out.Flush()); err != nil {
			return search.Result{}, err
		}
	}
	return outcome()
}

func (j *job) marginals(ctx context.Context) (search.Result, error) {
	x, err := variableNamed(j.problem, j.marginalsOf)
	if err != nil {
		return search.Result{}, fmt.Errorf("-marginals: %w", err)
	}
	costs, res, err := search.MinMarginals(ctx, j.problem, x, &j.opts)
	for a, cost := range costs {
		j.answers.Marginals = append(j.answers.Marginals, priced{j.problem.ValueName(x, a), exact(j.problem, cost)})
	}
	return res, err
}

func (j *job) front(ctx context.Context) (search.Result, error) {
	front, err := search.Pareto(ctx, j.problem, j.second, &j.opts)
	res := search.Result{Status: front.Status, Reason: front.Reason, Cost: wcsp.Forbidden, Bound: wcsp.Forbidden, Stats: front.Stats}
	j.answers.Solutions, j.answers.Count = []listed{}, new(int64(len(front.Solutions)))
	for _, s := range front.Solutions {
		j.answers.Solutions = append(j.answers.Solutions, listed{exact(j.problem, s.Cost[0]), exact(j.second, s.Cost[1]), s.Assignment})
	}
	return res, err
}

// account says what a solution pays for, or why there is none.
func (j *job) account(ctx context.Context, res *search.Result) error {
	if res.Assignment != nil {
		charges, err := withEveryTermNamed(j.problem, j.problem.StatedTerms()).Breakdown(res.Assignment)
		j.answers.Costs = []priced{}
		for _, c := range charges {
			j.answers.Costs = append(j.answers.Costs, priced{c.Name, exact(j.problem, c.Cost)})
		}
		return err
	}
	if res.Status != search.Infeasible {
		return nil
	}
	p := withEveryTermNamed(j.problem, j.problem.Terms())
	c, err := search.Explain(ctx, p, &j.opts)
	if c.Status != search.Infeasible {
		res.Reason = c.Reason
		return err
	}
	j.answers.Conflict = &conflict{Functions: append([]string{}, c.Names...), Assumptions: []string{}, Bound: c.Cutoff, Minimal: c.Minimal}
	for _, l := range c.Assumptions {
		relation := map[bool]string{false: "=", true: "!="}[l.Not]
		j.answers.Conflict.Assumptions = append(j.answers.Conflict.Assumptions, p.VariableName(l.Var)+relation+j.problem.ValueName(l.Var, l.Value))
	}
	return nil
}

// withEveryTermNamed returns p with the given terms, and a number for each that has no name.
func withEveryTermNamed(p *wcsp.Problem, terms []wcsp.Term) *wcsp.Problem {
	q := wcsp.New()
	q.SetMaximize(p.Maximizes())
	q.SetCutoff(p.Cutoff())
	for x := range p.NumVariables() {
		wcsp.NewInt(q, p.VariableName(x), 0, p.Size(x)-1)
	}
	for i, term := range terms {
		if term.Name == "" {
			term.Name = termName(i, term)
		}
		q.Add(term.Name, term.Function, term.Scope...)
	}
	return q
}
