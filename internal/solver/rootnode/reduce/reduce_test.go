package reduce_test

import (
	"context"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/network"
	"github.com/softac-go/softac/internal/run"
	"github.com/softac-go/softac/internal/solver/rootnode/reduce"
	"github.com/softac-go/softac/internal/testkit/problems"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

var rules = map[string]func(*reduce.Reduction) int{
	"substitute":       (*reduce.Reduction).Substitute,
	"reorder":          func(r *reduce.Reduction) int { return int(wcsp.If(r.Reorder(), 1)) },
	"cliques":          (*reduce.Reduction).Cliques,
	"cut":              cut,
	"sort":             func(r *reduce.Reduction) int { return r.SortValues(1, 1000) },
	"dominate":         func(r *reduce.Reduction) int { return r.Dominate(1000) },
	"eliminate":        func(r *reduce.Reduction) int { return r.Eliminate(1 << 20) },
	"eliminate little": func(r *reduce.Reduction) int { return r.Eliminate(20) },
}

func anyProblem() *rapid.Generator[*wcsp.Problem] {
	return rapid.OneOf(problems.Problems(8), wcsptest.Problems(wcsptest.Shape{Variables: 7, Values: 3, Arity: 7, Terms: 10}))
}

func start(t rapid.TB, p *wcsp.Problem, frozen []bool) *reduce.Reduction {
	n, err := network.From(context.Background(), p)
	if err != nil {
		t.Fatal(err)
	}
	return reduce.New(context.Background(), n, frozen)
}

func allowed(decisions []run.Decision, assignment []int) bool {
	return !slices.ContainsFunc(decisions, func(d run.Decision) bool { return !d.Allows(assignment[d.Var]) })
}

// check compares the optima under some decisions, and lifts every solution.
func check(t rapid.TB, p *wcsp.Problem, r *reduce.Reduction, decisions []run.Decision) {
	if err := r.Err(); err != nil {
		t.Fatal(err)
	}
	want, got := wcsp.Forbidden, wcsp.Forbidden
	for assignment, cost := range wcsptest.Assignments(p) {
		if allowed(decisions, assignment) && p.Better(cost, want) {
			want = cost
		}
	}
	lowered, possible := r.LowerDecisions(decisions)
	for assignment, cost := range wcsptest.Assignments(r.Network.Problem()) {
		if cost == wcsp.Forbidden {
			continue
		}
		cost = model.Sign(p) * (cost + r.Network.Constant)
		lifted := r.Lift(slices.Clone(assignment))
		if again, err := p.Evaluate(lifted); again != cost {
			t.Fatalf("%v costs %d, but lifts to %v of cost %d (%v)", assignment, cost, lifted, again, err)
		}
		if back := r.Lower(lifted); !slices.Equal(back, assignment) {
			t.Fatalf("%v lifts to %v, which lowers to %v", assignment, lifted, back)
		}
		inside := possible && allowed(lowered, assignment)
		if inside != allowed(decisions, lifted) {
			t.Fatalf("%v and its lift %v are on different sides of %v, lowered to %v", assignment, lifted, decisions, lowered)
		}
		for _, d := range lowered {
			if up := r.LiftDecision(d); up.Allows(lifted[up.Var]) != d.Allows(assignment[d.Var]) {
				t.Fatalf("%v lifts to %v", d, up)
			}
		}
		if inside && p.Better(cost, got) {
			got = cost
		}
	}
	if got != want {
		t.Fatalf("the optimum is %d, want %d", got, want)
	}
}

func TestEachRuleKeepsTheOptimum(t *testing.T) {
	cases := rapid.OneOf(anyProblem(), problems.Selections(8))
	for name, rule := range rules {
		applies := func(t rapid.TB, p *wcsp.Problem) bool {
			r := start(t, p, nil)
			changes := rule(r)
			check(t, p, r, nil)
			return changes > 0
		}
		t.Run(name, func(t *testing.T) {
			rapid.Check(t, func(t *rapid.T) { applies(t, cases.Draw(t, "problem")) })
			for seed := range 1000 { // fixed cases, so that this does not rest on luck
				if applies(t, cases.Example(seed)) {
					return
				}
			}
			t.Error("the rule never applied")
		})
	}
}

func TestRulesCombineAndKeepFrozenVariables(t *testing.T) {
	names := []string{"substitute", "cliques", "dominate", "eliminate", "eliminate little", "reorder", "restrict", "cut", "sort"}
	rapid.Check(t, func(t *rapid.T) {
		p := anyProblem().Draw(t, "problem")
		frozen := make([]bool, p.NumVariables())
		var decisions []run.Decision
		for range min(p.NumVariables(), rapid.IntRange(0, 3).Draw(t, "decisions")) {
			x := rapid.IntRange(0, len(frozen)-1).Draw(t, "x")
			d := run.Decision{Var: x, Value: rapid.IntRange(0, p.Size(x)-1).Draw(t, "a"), Op: run.Op(rapid.IntRange(0, 3).Draw(t, "op"))}
			frozen[x], decisions = true, append(decisions, d)
		}
		r := start(t, p, frozen)
		for _, name := range rapid.SliceOfN(rapid.SampledFrom(names), 1, 6).Draw(t, "rules") {
			if name != "restrict" {
				rules[name](r)
				continue
			}
			unary := r.Network.Unary
			r.Restrict(func(x, a int) bool { return unary[x][a] != wcsp.Forbidden || slices.Min(unary[x]) == wcsp.Forbidden })
		}
		check(t, p, r, decisions)
	})
}
