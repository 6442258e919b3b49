package search_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/testkit/problems"
	"github.com/softac-go/softac/internal/testkit/programs"
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
)

func TestExplainListsJustTheInstancesThatClash(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := programs.New(problems.Seeds().Draw(t, "seed"))
		p := g.Base.Clone()
		for i := range 30 {
			add := func() {
				x, y := g.IntN(3), g.IntN(3)
				wcsp.Clause(p, programs.Pick(g, "a", "b", "c"), wcsp.Forbidden, wcsp.Literal{Var: x, Value: g.IntN(3), Not: true}, wcsp.Literal{Var: y, Value: g.IntN(3), Not: g.IntN(2) == 0})
			}
			if i%8 == 0 {
				add()
			} else {
				wcsp.About(p, wcsp.Subject{Name: "any"}, add)
			}
		}
		opts := &search.Options{Workers: 1, Without: programs.Pick(g, 0, search.Learning), Assume: []wcsp.Literal{{Var: 0, Value: 1, Not: true}}}
		c, err := search.Explain(t.Context(), p, opts)
		if err != nil {
			t.Fatal(err)
		}
		canHold := func(instances []wcsp.Instance) bool {
			for a := range g.Assignments(p) {
				if (len(c.Assumptions) == 0 || a[0] != 1) && !slices.ContainsFunc(instances, func(in wcsp.Instance) bool {
					term := p.Terms()[in.Terms[0]]
					return term.Function.Cost(tuple.Gather(nil, a, term.Scope)) == wcsp.Forbidden
				}) {
					return true
				}
			}
			return false
		}
		if c.Status == search.Infeasible && (!c.Minimal || canHold(c.Instances)) {
			t.Fatalf("%+v is no conflict", c)
		}
		for i, in := range c.Instances {
			if !slices.Contains(c.Names, in.Rule) || len(in.Subjects) > 0 && !canHold(slices.Delete(slices.Clone(c.Instances), i, i+1)) {
				t.Fatalf("%+v does not need %v", c, in)
			}
		}
	})
}
