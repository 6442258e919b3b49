package search_test

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"
	"testing"

	gocmp "github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/constraint/rulebook"
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

type solution = search.Solution[wcsp.Cost]

// An exam is a problem and options, with the solutions that they admit.
type exam struct {
	*rapid.T
	p         *wcsp.Problem
	o         *search.Options
	solutions []solution // best first
}

func anyAssumptions(t *rapid.T, p *wcsp.Problem) (literals []wcsp.Literal) {
	for range min(p.NumVariables(), rapid.IntRange(0, 3).Draw(t, "assumptions")) {
		x := rapid.IntRange(0, p.NumVariables()-1).Draw(t, "x")
		literals = append(literals, wcsp.Literal{Var: x, Value: rapid.IntRange(0, p.Size(x)-1).Draw(t, "a"), Not: rapid.Bool().Draw(t, "not")})
	}
	return literals
}

func holds(literals []wcsp.Literal, assignment []int) bool {
	return !slices.ContainsFunc(literals, func(l wcsp.Literal) bool { return (assignment[l.Var] == l.Value) == l.Not })
}

// examOptions are sometimes too weak for a proof: see [exam.proved].
func examOptions(t *rapid.T, p *wcsp.Problem) *search.Options {
	o := anyOptions(t, p)
	if sometimes(t, "assume") {
		o.Assume = anyAssumptions(t, p)
	}
	if sometimes(t, "limited") {
		o.NodeLimit = rapid.Int64Range(0, 12).Draw(t, "nodes")
		if o.NodeLimit == 0 {
			o.Propagator = reckless
			o.NodeLimit = 1 << 40
		}
	}
	return o
}

func newExam(t *rapid.T) *exam {
	p := anyProblem().Draw(t, "problem")
	e := &exam{T: t, p: p, o: examOptions(t, p)}
	for a, cost := range wcsptest.Assignments(p) {
		if cost != wcsp.Forbidden && holds(e.o.Assume, a) && (e.o.Cutoff == nil || p.Better(cost, *e.o.Cutoff)) {
			e.solutions = append(e.solutions, solution{Cost: cost, Assignment: slices.Clone(a)})
		}
	}
	slices.SortFunc(e.solutions, e.compare)
	return e
}

func (e *exam) compare(a, b solution) int {
	if e.p.Maximizes() {
		a.Cost, b.Cost = b.Cost, a.Cost
	}
	return cmp.Or(cmp.Compare(a.Cost, b.Cost), slices.Compare(a.Assignment, b.Assignment))
}

// best returns the least cost among the solutions that pass a test.
func (e *exam) best(test func([]int) bool) wcsp.Cost {
	if i := slices.IndexFunc(e.solutions, func(s solution) bool { return test(s.Assignment) }); i >= 0 {
		return e.solutions[i].Cost
	}
	return wcsp.Forbidden
}

// isProof reports whether a status is a proof, as it must be with no node limit.
func isProof(t *rapid.T, o *search.Options, status search.Status, stats search.Stats) bool {
	proved := status == search.Optimal || status == search.Infeasible
	if o.NodeLimit == 0 && !proved || o.NodeLimit > 0 && stats.Nodes > o.NodeLimit {
		t.Fatalf("%v after %d nodes, with a limit of %d", status, stats.Nodes, o.NodeLimit)
	}
	return proved
}

// proved checks a result, and reports whether it is a proof.
func (e *exam) proved(res search.Result, err error) bool {
	if err != nil {
		e.Fatal(err)
	}
	optimum, proved := e.best(func([]int) bool { return true }), isProof(e.T, e.o, res.Status, res.Stats)
	if res.Assignment != nil {
		e.wantSolution(solution{Cost: res.Cost, Assignment: res.Assignment})
	}
	if e.p.Better(optimum, res.Bound) || proved && (res.Cost != optimum || res.Bound != optimum || res.Reason != search.Completed) {
		e.Fatalf("%+v: the optimum is %d", res, optimum)
	}
	return proved
}

func (e *exam) wantSolution(s solution) {
	if _, found := slices.BinarySearchFunc(e.solutions, s, e.compare); !found {
		e.Fatalf("%v is not a solution", s)
	}
}

// collect checks that a sequence has only solutions, and none twice.
func (e *exam) collect(sequence iter.Seq[solution], outcome search.Outcome) (got []solution, proved bool) {
	got, seen := slices.Collect(sequence), map[string]bool{}
	for _, s := range got {
		e.wantSolution(s)
		seen[fmt.Sprint(s)] = true
	}
	if len(seen) != len(got) {
		e.Fatalf("%v repeats a solution", got)
	}
	return got, e.proved(outcome())
}

func examine(t *testing.T, check func(context.Context, *exam)) {
	rapid.Check(t, func(t *rapid.T) { check(t.Context(), newExam(t)) })
}

func TestAssumptionsAreHardConstraints(t *testing.T) {
	examine(t, func(ctx context.Context, e *exam) {
		more, terms := anyAssumptions(e.T, e.p), len(e.p.Terms())
		e.o.Assume = append(e.o.Assume, more...)
		e.solutions = slices.DeleteFunc(e.solutions, func(s solution) bool { return !holds(more, s.Assignment) })
		if e.proved(search.Solve(ctx, e.p, e.o)); len(e.p.Terms()) != terms {
			e.Fatal("the problem changed")
		}
	})
}

func TestImprovementsEndAtTheResult(t *testing.T) {
	examine(t, func(ctx context.Context, e *exam) {
		sequence, outcome := search.Improvements(ctx, e.p, e.o)
		got, _ := e.collect(sequence, outcome)
		last := wcsp.Forbidden
		for _, s := range got {
			if !e.p.Better(s.Cost, last) {
				e.Fatalf("%v does not improve", got)
			}
			last = s.Cost
		}
		if res, _ := outcome(); res.Cost != last {
			e.Fatalf("%v ends short of %d", got, res.Cost)
		}
	})
}

func TestAllAndCountLoseNoSolution(t *testing.T) { examine(t, checkAllAndCount) }

func checkAllAndCount(ctx context.Context, e *exam) {
	if got, proved := e.collect(search.All(ctx, e.p, e.o)); proved && len(got) != len(e.solutions) {
		e.Fatalf("got %d of %d solutions", len(got), len(e.solutions))
	}
	count, res, err := search.Count(ctx, e.p, e.o)
	if want := int64(len(e.solutions)); e.proved(res, err) && count != want || count > want {
		e.Fatalf("counted %d of %d solutions", count, want)
	}
}

func TestBestAreTheFirstInOrder(t *testing.T) { examine(t, checkBest) }

func checkBest(ctx context.Context, e *exam) {
	k := rapid.IntRange(1, 50).Draw(e.T, "k")
	best := search.Best
	if rapid.Bool().Draw(e.T, "partitionOnly") {
		best = search.BestByPartition
	}
	if rulebook.Of(e.p).Overflows() { // the manual lists this refusal
		if err := drain(best(ctx, e.p, k, e.o)); !errors.Is(err, wcsp.ErrOverflow) {
			e.Fatalf("got %v for priorities that do not fit in one cost", err)
		}
		return
	}
	got, proved := e.collect(best(ctx, e.p, k, e.o))
	want, sameCost := e.solutions[:min(k, len(e.solutions))], func(a, b solution) bool { return a.Cost == b.Cost }
	if len(got) > k || !slices.IsSortedFunc(got, e.compare) || proved && !slices.EqualFunc(got, want, sameCost) {
		e.Fatalf("got %v, want %v", got, want)
	}
}

// Plain branch and bound multiplies the work of independent parts.
func TestBestKeepsTheTechniquesOfSolve(t *testing.T) {
	const parts = 40
	p, part := wcsp.New(), pigeons(4)
	for i := range parts {
		for x := range part.NumVariables() {
			p.AddVariable("", part.Size(x))
		}
		for _, term := range part.Terms() {
			p.Add("", term.Function, 4*i+term.Scope[0], 4*i+term.Scope[1])
		}
	}
	solutions, outcome := search.Best(t.Context(), p, 5, &search.Options{NodeLimit: 100_000})
	got := slices.Collect(solutions)
	if res, err := outcome(); err != nil || res.Status != search.Optimal || len(got) != 5 || got[4].Cost != parts {
		t.Errorf("got %d solutions, %v, %v; want 5 of cost %d", len(got), res.Status, err, parts)
	}
}

func hamming(a, b []int) (distance int) {
	for x := range a {
		if a[x] != b[x] {
			distance++
		}
	}
	return distance
}

func TestDiverseAreEachTheBestThatIsFarEnough(t *testing.T) {
	examine(t, func(ctx context.Context, e *exam) {
		k, distance := rapid.IntRange(1, 5).Draw(e.T, "k"), rapid.IntRange(1, 5).Draw(e.T, "distance")
		got, proved := e.collect(search.Diverse(ctx, e.p, k, distance, e.o))
		for i := range k {
			far := func(a []int) bool {
				return !slices.ContainsFunc(got[:i], func(s solution) bool { return hamming(s.Assignment, a) < distance })
			}
			if i == len(got) {
				if proved && e.best(far) != wcsp.Forbidden {
					e.Fatalf("%v ends early", got)
				}
				break
			}
			if len(got) > k || !far(got[i].Assignment) || proved && got[i].Cost != e.best(far) {
				e.Fatalf("solution %d of %v: the best that is far enough costs %d", i, got, e.best(far))
			}
		}
	})
}

func TestMinMarginalsAreTheBestForEachValue(t *testing.T) {
	examine(t, func(ctx context.Context, e *exam) {
		for x := range min(2, e.p.NumVariables()) {
			costs, res, err := search.MinMarginals(ctx, e.p, x, e.o)
			proved := e.proved(res, err)
			for a := range e.p.Size(x) {
				if want := e.best(func(s []int) bool { return s[x] == a }); e.p.Better(costs[a], want) || proved && costs[a] != want {
					e.Fatalf("value %d of variable %d: got %d, want %d", a, x, costs[a], want)
				}
			}
		}
	})
}

// renamed returns p with each term given one of a few names, or none.
func renamed(t *rapid.T, p *wcsp.Problem) *wcsp.Problem {
	q := variablesOf(p)
	q.SetMaximize(p.Maximizes())
	q.SetCutoff(p.Cutoff())
	for _, term := range p.Terms() {
		q.Add(rapid.SampledFrom([]string{"a", "b", "c", "d", "e", "f", ""}).Draw(t, "name"), term.Function, term.Scope...)
	}
	return q
}

func variablesOf(p *wcsp.Problem) *wcsp.Problem {
	q := wcsp.New()
	for x := range p.NumVariables() {
		q.AddVariable("", p.Size(x))
	}
	return q
}

// clashes reports whether no assignment meets all that c lists.
func clashes(p *wcsp.Problem, cutoff *wcsp.Cost, c search.Conflict) bool {
	q := variablesOf(p)
	q.SetMaximize(p.Maximizes())
	for _, term := range p.Terms() {
		if least, most := term.Function.Range(); term.Name == "" || slices.Contains(c.Names, term.Name) {
			q.Add("", term.Function, term.Scope...)
		} else {
			q.Add("", wcsp.Dense(nil, []wcsp.Cost{map[bool]wcsp.Cost{false: least, true: most}[p.Maximizes()]}))
		}
	}
	for a, cost := range wcsptest.Assignments(q) {
		beats := p.Better(cost, p.Cutoff()) && (cutoff == nil || p.Better(cost, *cutoff))
		if cost != wcsp.Forbidden && holds(c.Assumptions, a) && (beats || !c.Cutoff) {
			return false
		}
	}
	return true
}

func TestConflictsAreMinimal(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := renamed(t, wcsptest.Problems(wcsptest.Shape{Variables: 5, Values: 3, Named: true}).Draw(t, "problem"))
		o := examOptions(t, p)
		o.Assume = anyAssumptions(t, p)
		asked := p
		if sometimes(t, "wide") {
			asked = withWideRange(p)
			spareTree(o)
		}
		c, err := search.Explain(t.Context(), asked, o)
		everything := search.Conflict{Names: []string{"a", "b", "c", "d", "e", "f"}, Assumptions: o.Assume, Cutoff: true}
		switch infeasible := clashes(p, o.Cutoff, everything); {
		case err != nil:
			t.Fatal(err)
		case c.Status == search.Feasible && infeasible, c.Status == search.Infeasible && !clashes(p, o.Cutoff, c):
			t.Fatalf("%+v is false", c)
		case o.NodeLimit == 0 && (c.Minimal != infeasible || c.Status == search.Unknown || c.Reason != search.Completed):
			t.Fatalf("%+v is unfinished", c)
		}
		if everything.Cutoff = false; c.Minimal && c.Cutoff && clashes(p, o.Cutoff, everything) {
			t.Fatalf("%+v blames the cutoff for a clash of hard constraints", c)
		}
		for i := 0; c.Minimal && i < len(c.Names)+len(c.Assumptions); i++ {
			less := c
			if k := i - len(c.Names); k < 0 {
				less.Names = slices.Delete(slices.Clone(c.Names), i, i+1)
			} else {
				less.Assumptions = slices.Delete(slices.Clone(c.Assumptions), k, k+1)
			}
			if clashes(p, o.Cutoff, less) {
				t.Fatalf("%+v has the smaller conflict %+v", c, less)
			}
		}
	})
}

func TestBreakdownSumsEachName(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := renamed(t, anyProblem().Draw(t, "problem"))
		assignment, parts, names := anyAssignment(t, p), map[string]*wcsp.Problem{}, []string{}
		for _, term := range p.Terms() {
			if parts[term.Name] == nil {
				parts[term.Name], names = variablesOf(p), append(names, term.Name)
			}
			parts[term.Name].Add("", term.Function, term.Scope...)
		}
		var want []wcsp.Charge
		for _, name := range names {
			if cost, _ := parts[name].Evaluate(assignment); cost != 0 {
				want = append(want, wcsp.Charge{Name: name, Cost: cost})
			}
		}
		if got, err := p.Breakdown(assignment); err != nil || !slices.Equal(got, want) {
			t.Fatal(err, gocmp.Diff(want, got))
		}
		if _, err := p.Breakdown(append(assignment, 0)); err == nil {
			t.Fatal("no error for too many values")
		}
	})
}
