package wcsptest_test

import (
	"maps"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

func TestProblemsKeepToTheirShape(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		shape := wcsptest.Shape{
			Variables: rapid.IntRange(1, 12).Draw(t, "variables"),
			Values:    rapid.IntRange(1, 9).Draw(t, "values"),
			Arity:     rapid.IntRange(1, 7).Draw(t, "arity"),
			Terms:     rapid.IntRange(1, 30).Draw(t, "terms"),
			Cost:      rapid.Int64Min(1).Draw(t, "cost"),
		}
		p := wcsptest.Problems(shape).Draw(t, "p")
		if p.Err() != nil || p.NumVariables() > shape.Variables || len(p.Terms()) > shape.Terms {
			t.Fatalf("%d variables, %d terms, error %v", p.NumVariables(), len(p.Terms()), p.Err())
		}
		for x := range p.NumVariables() {
			if p.Size(x) > shape.Values {
				t.Fatalf("variable %d has %d values", x, p.Size(x))
			}
		}
		for _, term := range p.Terms() {
			if least, most := term.Function.Range(); len(term.Scope) > shape.Arity || max(-least, most) > shape.Cost {
				t.Fatalf("scope %v, costs %d to %d", term.Scope, least, most)
			}
		}
	})
}

func TestProblemsCoverEveryCase(t *testing.T) {
	const draws = 600
	percent := map[string]float64{}
	problems := wcsptest.Problems(wcsptest.Shape{})
	for seed := range draws {
		for trait, has := range traits(problems.Example(seed)) {
			percent[trait] += float64(wcsp.If(has, 100)) / draws
		}
	}
	for _, trait := range slices.Sorted(maps.Keys(percent)) {
		t.Logf("%5.1f%% %s", percent[trait], trait)
		if percent[trait] < 1 {
			t.Errorf("under 1%% of problems have the trait %q", trait)
		}
	}
	if got := percent["feasible, connected and frustrated"]; got < 60 {
		t.Errorf("only %.0f%% of problems need search", got)
	}
}

func traits(p *wcsp.Problem) map[string]bool {
	optimum, _ := wcsptest.Optimum(p)
	has := map[string]bool{
		"empty":      p.NumVariables() == 0,
		"maximises":  p.Maximizes(),
		"cutoff":     p.Cutoff() != wcsp.Forbidden,
		"infeasible": optimum == wcsp.Forbidden,
	}
	note := func(trait string, holds bool) { has[trait] = has[trait] || holds }
	for x := range p.NumVariables() {
		note("one value", p.Size(x) == 1)
	}
	ideal := wcsp.Cost(0)
	for i, term := range p.Terms() {
		least, most := term.Function.Range()
		ideal += wcsp.If(p.Maximizes(), most) + wcsp.If(!p.Maximizes(), least)
		sorted := slices.Sorted(slices.Values(term.Scope))
		for _, earlier := range p.Terms()[:i] {
			note("shared", earlier.Function == term.Function)
			note("permuted scope", !slices.Equal(earlier.Scope, term.Scope) && slices.Equal(slices.Sorted(slices.Values(earlier.Scope)), sorted))
		}
		note("repeated variable", len(slices.Compact(sorted)) < len(term.Scope))
		note("constant", len(term.Scope) == 0)
		note("arity 4", len(term.Scope) == 4)
		note("negative", least < 0)
		note("past 32 bits", most > 1<<32)
		table, stored := term.Function.(*wcsp.Table)
		if note("computed", !stored); stored {
			_, sparse := table.Default()
			note("sparse", sparse)
			note("forbidden tuple", slices.Contains(table.Costs(), wcsp.Forbidden))
		}
	}
	has["feasible, connected and frustrated"] = optimum != wcsp.Forbidden && optimum != ideal && p.NumVariables() >= 4 && connected(p)
	return has
}

func connected(p *wcsp.Problem) bool {
	reached := map[int]bool{0: true}
	for range p.NumVariables() {
		for _, term := range p.Terms() {
			if slices.ContainsFunc(term.Scope, func(x int) bool { return reached[x] }) {
				for _, x := range term.Scope {
					reached[x] = true
				}
			}
		}
	}
	return len(reached) == p.NumVariables()
}
