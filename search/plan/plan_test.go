package plan_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/testkit/problems"
	"github.com/softac-go/softac/internal/testkit/programs"
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/search/plan"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// A subject is a problem, and which of its variables may be edited.
type subject struct {
	*programs.Program
	p   *wcsp.Problem
	own []int
}

// drawSubject draws from building calls, from every kind of function, from definitions written by hand, or from routes.
func drawSubject(t *rapid.T) subject {
	s := subject{Program: programs.New(problems.Seeds().Draw(t, "seed"))}
	switch s.IntN(8) {
	case 0:
		s.p = wcsptest.Problems(wcsptest.Shape{Variables: 5, Named: true}).Draw(t, "problem")
	case 2:
		s.p = s.Routed()
	case 1:
		s.p = problems.Models().Draw(t, "problem")
	default:
		s.p = s.Ruled(s.IntN(4) == 0)
	}
	for x, a := range s.p.Complete(slices.Repeat([]int{-2}, s.p.NumVariables())) {
		if a == -2 {
			s.own = append(s.own, x)
		}
	}
	if s.own == nil {
		t.Skip("there is nothing to edit")
	}
	return s
}

func (s subject) edit() wcsp.Literal {
	x := programs.Pick(s.Program, s.own...)
	return wcsp.Literal{Var: x, Value: s.IntN(s.p.Size(x))}
}

func (s subject) edited(assignment []int, edits ...wcsp.Literal) []int {
	assignment = slices.Clone(assignment)
	for _, edit := range edits {
		assignment[edit.Var] = edit.Value
	}
	return s.p.Complete(assignment)
}

func (s subject) assignment() []int {
	a := make([]int, s.p.NumVariables())
	for _, x := range s.own {
		a[x] = s.IntN(s.p.Size(x))
	}
	return s.p.Complete(a)
}

// costs returns that of each instance, from its terms.
func (s subject) costs(assignment []int) (costs []wcsp.Cost) {
	for _, in := range s.p.Instances() {
		var sum wcsp.Cost
		for _, i := range in.Terms {
			term := s.p.StatedTerms()[i]
			sum = wcsp.Total(sum, term.Function.Cost(tuple.Gather(nil, assignment, term.Scope)))
		}
		costs = append(costs, sum)
	}
	return costs
}

// costsByBin is costs with one for each bin of a BinPacking.
func (s subject) costsByBin(assignment []int) (costs []wcsp.Cost) {
	whole := s.costs(assignment)
	for i, in := range s.p.Instances() {
		term := s.p.StatedTerms()[in.Terms[0]]
		if f := constraint.LoadsOf(term.Function); f == nil || len(f.Defined) > 0 {
			costs = append(costs, whole[i])
			continue
		}
		for scope, sum := range constraint.ByBin(term.Function, term.Scope) {
			costs = append(costs, sum.Cost(tuple.Gather(nil, assignment, scope)))
		}
	}
	return costs
}

func (s subject) checkScore(t *rapid.T, got plan.Score, assignment []int) {
	broken := len(slices.DeleteFunc(s.costs(assignment), func(c wcsp.Cost) bool { return c != wcsp.Forbidden }))
	if want := must(s.p.Evaluate(assignment)); got.Cost != want || got.Broken != broken {
		t.Fatalf("%v scores %v at %d, want %d broken at %d in\n%#v", assignment, got, got.Cost, broken, want, s.p)
	}
	if want := must(s.p.Levels(assignment)); broken == 0 && want != nil && !slices.Equal(got.Levels, want) {
		t.Fatalf("%v has the levels %v, want %v", assignment, got.Levels, want)
	}
}

func (s subject) checkPlan(t *rapid.T, pl *plan.Plan, assignment []int) {
	if got := pl.Assignment(); !slices.Equal(got, assignment) {
		t.Fatalf("the plan is %v, want %v in\n%#v", got, assignment, s.p)
	}
	score, violations := pl.Score(), pl.Violations()
	s.checkScore(t, score, assignment)
	var costs []wcsp.Cost
	for _, v := range violations {
		if costs = append(costs, v.Cost); v.Amount == 0 && v.Cost == wcsp.Forbidden || slices.ContainsFunc(v.Vars, func(x int) bool { return !slices.Contains(s.own, x) }) {
			t.Fatalf("a violation is %#v", v)
		}
	}
	if want := slices.DeleteFunc(s.costsByBin(assignment), func(c wcsp.Cost) bool { return c == 0 }); !slices.Equal(costs, want) {
		t.Fatalf("the violations of %v cost %v, want %v in\n%#v", assignment, costs, want, s.p)
	}
	for level, total := range score.Levels {
		var byRule wcsp.Cost
		for _, group := range violations.ByRule() {
			byRule += group.Cost(level)
		}
		if violations.Cost(level) != total || byRule != total {
			t.Fatalf("the violations %v do not sum to %d in level %d", violations, total, level)
		}
	}
}

func TestAPlanAgreesWithEvaluateAndItsViolationsSumToItsLevels(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := drawSubject(t)
		history := [][]int{s.assignment()}
		pl := must(plan.New(s.p, history[0]))
		for range 20 {
			now, edits := history[len(history)-1], []wcsp.Literal{s.edit(), s.edit(), s.edit()}[:1+s.IntN(3)]
			s.checkPlan(t, pl, now)
			switch s.IntN(4) {
			case 0:
				s.checkScore(t, must(pl.Try(edits...)), s.edited(now, edits...))
			case 1:
				if undone := pl.Undo(); undone != (len(history) > 1) {
					t.Fatalf("Undo gives %v after %d edits", undone, len(history)-1)
				}
				history = history[:max(1, len(history)-1)]
			default:
				history = append(history, s.edited(now, edits...))
				s.checkScore(t, must(pl.Apply(edits...)), history[len(history)-1])
			}
		}
	})
}

func TestRankScoresEachValueAndSaysWhatItBreaks(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := drawSubject(t)
		now, x := s.assignment(), s.edit().Var
		pl := must(plan.New(s.p, now))
		choices := must(pl.Rank(x))
		if len(choices) != s.p.Size(x) || !slices.IsSortedFunc(choices, func(c, d plan.Choice) int { return c.Score.Compare(d.Score) }) {
			t.Fatalf("the choices are %v", choices)
		}
		best := s.costs(now)
		for _, c := range choices {
			for i, cost := range s.costs(s.edited(now, c.Edit)) {
				if s.p.Better(cost, best[i]) {
					best[i] = cost
				}
			}
		}
		for _, c := range choices {
			s.checkScore(t, c.Score, s.edited(now, c.Edit))
			var got, want []wcsp.Cost
			for _, v := range c.Breaks {
				got = append(got, v.Cost)
			}
			for i, cost := range s.costs(s.edited(now, c.Edit)) {
				if s.p.Better(best[i], cost) {
					want = append(want, cost)
				}
			}
			// An instance that every value breaks is listed where it is broken worse.
			if !slices.Contains(best, wcsp.Forbidden) && !slices.Equal(got, want) {
				t.Fatalf("%v breaks %v, want the costs %v", c.Edit, c.Breaks, want)
			}
		}
		s.checkPlan(t, pl, now)
	})
}

// hardAmount returns the total of a plan, or Forbidden if it breaks a term with no name.
func hardAmount(pl *plan.Plan) (total int64) {
	for _, v := range pl.Violations().Broken() {
		total = wcsp.Total(total, v.Amount, wcsp.If(v.Rule == "", wcsp.Forbidden))
	}
	return total
}

func TestClosestBreaksLeast(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := programs.New(problems.Seeds().Draw(t, "seed"))
		p := g.Ruled(g.IntN(4) == 0)
		pl, least, best := must(plan.New(p, make([]int, p.NumVariables()))), wcsp.Forbidden, plan.Score{Broken: 1}
		for a := range g.Assignments(p) {
			score := must(pl.Apply(wcsp.Literal{Var: 0, Value: a[0]}, wcsp.Literal{Var: 1, Value: a[1]}, wcsp.Literal{Var: 2, Value: a[2]}, wcsp.Literal{Var: 3, Value: a[3]}))
			if least = min(least, hardAmount(pl)); score.Broken == 0 && score.Compare(best) < 0 {
				best = score
			}
		}
		c, err := plan.Closest(t.Context(), p, &search.Options{Workers: 1, Without: search.Technique(g.Uint32() & g.Uint32())})
		if err != nil || c.Amount != least || c.Bound != least || c.Plan != nil && hardAmount(c.Plan) != least {
			t.Fatalf("got %+v, %v; want %d in\n%#v", c, err, least, p)
		}
		if least == 0 && c.Plan.Score().Compare(best) != 0 {
			t.Fatalf("the solution scores %v, want %v in\n%#v", c.Plan.Score(), best, p)
		}
	})
}
