package search_test

import (
	"context"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/testkit/problems"
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
)

// withWideRange returns p with one more variable: a range that leaves the problem to the
// solvers that keep nothing for each value. Its only allowed value is the first.
func withWideRange(p *wcsp.Problem) *wcsp.Problem {
	q := p.Clone()
	wcsp.Require(q, "", wcsp.Forbidden, wcsp.NewInt(q, "wide", 0, 1<<30).AtMost(0))
	return q
}

// spareTree takes out of the options what needs the tree search.
func spareTree(o *search.Options) {
	o.Propagator, o.ChooseVar, o.ChooseValue, o.Without = nil, nil, nil, o.Without&^search.Learning
}

// window is the number of values that a narrowed range has left.
const window = 3

// narrowed returns a model on ranges of 2^30, with hard rules that leave each a few values,
// and the index of the first of those for each variable.
func narrowed(t *rapid.T) (p *wcsp.Problem, first []int) {
	const width = 1 << 30
	m := problems.Wide(width).Draw(t, "model")
	first = make([]int, m.NumVariables())
	for _, v := range m.Ranges {
		x := v.Index()
		first[x] = rapid.SampledFrom([]int{0, 1, width/2 - 1, width - window}).Draw(t, "window")
		var values []wcsp.Literal
		for a := range window {
			values = append(values, wcsp.Literal{Var: x, Value: first[x] + a})
		}
		wcsp.Clause(m.Problem, "", wcsp.Forbidden, values...)
	}
	return m.Problem, first
}

// newWideExam has a problem that brute force can solve, and that the search takes for wide.
func newWideExam(t *rapid.T) *exam {
	var p *wcsp.Problem
	var first []int
	switch rapid.IntRange(0, 2).Draw(t, "kind") {
	case 0:
		p, first = narrowed(t)
	case 1:
		p = withWideRange(problems.Wide(rapid.IntRange(1, 4).Draw(t, "width")).Draw(t, "model").Problem)
	default:
		p = withWideRange(anyProblem().Draw(t, "problem"))
	}
	e := &exam{T: t, p: p, o: examOptions(t, p)}
	spareTree(e.o)
	for _, a := range assignments(p, first) {
		cost, _ := p.Evaluate(a)
		if cost != wcsp.Forbidden && holds(e.o.Assume, a) && (e.o.Cutoff == nil || p.Better(cost, *e.o.Cutoff)) {
			e.solutions = append(e.solutions, solution{Cost: cost, Assignment: a})
		}
	}
	slices.SortFunc(e.solutions, e.compare)
	return e
}

// assignments returns those of p whose derived variables follow from the others. A wide range
// takes a window of values, from its index in first, or from 0 if that is nil.
func assignments(p *wcsp.Problem, first []int) (all [][]int) {
	sizes := slices.Repeat([]int{1}, p.NumVariables())
	for x := range sizes {
		switch {
		case p.Complete(make([]int, x))[x] != wcsp.Unassigned:
		case p.Size(x) >= 1<<30:
			sizes[x] = window
		default:
			sizes[x] = p.Size(x)
		}
	}
	for steps, more := make([]int, len(sizes)), true; more; more = tuple.Next(sizes, steps) {
		own := slices.Clone(steps)
		for x, a := range first {
			own[x] += a
		}
		all = append(all, p.Complete(own))
	}
	return all
}

func TestWideProblemsHaveTheAnswersOfBruteForce(t *testing.T) {
	for name, check := range map[string]func(context.Context, *exam){
		"Solve":         func(ctx context.Context, e *exam) { e.proved(search.Solve(ctx, e.p, e.o)) },
		"All and Count": checkAllAndCount,
		"Best":          checkBest,
	} {
		t.Run(name, func(t *testing.T) {
			rapid.Check(t, func(t *rapid.T) { check(t.Context(), newWideExam(t)) })
		})
	}
}

func TestSolutionsFarApartAreAllFound(t *testing.T) {
	const step = 10_000_000
	p := wcsp.New()
	x, y := wcsp.NewInt(p, "x", 0, 1<<30), wcsp.NewInt(p, "y", 0, 1<<30/step)
	wcsp.Require(p, "multiple", wcsp.Forbidden, x.Minus(y.Times(step)).Is(1))
	wcsp.Pay(p, "size", 1, x)
	if count, res, err := search.Count(t.Context(), p, nil); err != nil || res.Status != search.Optimal || count != 1<<30/step+1 {
		t.Errorf("counted %d: %v, %v", count, res.Status, err)
	}
	var costs []wcsp.Cost
	best, outcome := search.Best(t.Context(), p, 3, nil)
	for s := range best {
		costs = append(costs, s.Cost)
	}
	if res, err := outcome(); err != nil || res.Status != search.Optimal || !slices.Equal(costs, []wcsp.Cost{1, step + 1, 2*step + 1}) {
		t.Errorf("the best cost %v: %v, %v", costs, res.Status, err)
	}
}
