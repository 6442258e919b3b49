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

// assignments returns every assignment of p whose derived variables follow from the others.
func assignments(p *wcsp.Problem) (all [][]int) {
	sizes := slices.Repeat([]int{1}, p.NumVariables())
	for x := range sizes {
		if p.Complete(make([]int, x))[x] == wcsp.Unassigned {
			sizes[x] = p.Size(x)
		}
	}
	for own, more := make([]int, len(sizes)), true; more; more = tuple.Next(sizes, own) {
		all = append(all, p.Complete(own))
	}
	return all
}

// newWideExam has a problem that brute force can solve, and that the search takes for wide.
func newWideExam(t *rapid.T) *exam {
	narrow := problems.Wide(rapid.IntRange(1, 4).Draw(t, "width")).Draw(t, "model").Problem
	if sometimes(t, "tables") {
		narrow = anyProblem().Draw(t, "problem")
	}
	e := &exam{T: t, p: withWideRange(narrow), o: examOptions(t, narrow)}
	spareTree(e.o)
	for _, a := range assignments(narrow) {
		cost, _ := narrow.Evaluate(a)
		if cost != wcsp.Forbidden && holds(e.o.Assume, a) && (e.o.Cutoff == nil || narrow.Better(cost, *e.o.Cutoff)) {
			e.solutions = append(e.solutions, solution{Cost: cost, Assignment: append(a, 0)})
		}
	}
	slices.SortFunc(e.solutions, e.compare)
	return e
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
	x, y := wcsp.NewInt(p, "x", 0, 1<<30), wcsp.NewInt(p, "y", 0, 1<<30)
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
