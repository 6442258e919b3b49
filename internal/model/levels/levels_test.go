package levels_test

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/model/levels"
	"github.com/softac-go/softac/internal/testkit/problems"
	"github.com/softac-go/softac/internal/testkit/programs"
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

// Clause learning and the relaxation see a ceiling only as it posts itself.
func TestAStageKeepsToItsCeilingsUnderEverySolver(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := programs.New(problems.Seeds().Draw(t, "seed"))
		p := g.Ruled(true)
		var solutions [][]int
		var costs [][]wcsp.Cost
		for a := range g.Assignments(p) {
			if cost, _ := p.Evaluate(a); cost != wcsp.Forbidden {
				own, _ := p.Levels(a)
				for i := range own {
					own[i] *= model.Sign(p)
				}
				solutions, costs = append(solutions, a), append(costs, own)
			}
		}
		if solutions == nil {
			return
		}
		ladder, _ := levels.NewLadder(t.Context(), p)
		ceilings, level := programs.Pick(g, costs...), g.IntN(2)
		stage, optimum := ladder.Stage(level, ceilings), wcsp.Forbidden
		for i, a := range solutions {
			want := costs[i][level]
			for above := level + 1; above < len(ceilings); above++ {
				want = wcsp.Total(want, wcsp.If(costs[i][above] > ceilings[above], wcsp.Forbidden))
			}
			if got, err := stage.Evaluate(a); got != want {
				t.Fatalf("%v costs %d, %v; want %d", a, got, err, want)
			}
			optimum = min(optimum, want)
		}
		for _, term := range stage.Terms() {
			if _, own := term.Function.(wcsp.Bounder); own && len(term.Scope) < 5 && g.Base.Size(3) < 9 {
				if err := wcsptest.CheckFunction(term.Function); err != nil {
					t.Fatal(err)
				}
			}
		}
		for _, only := range []search.Technique{0, search.Learning, search.Relaxation, search.LocalSearch | search.Presolve} {
			res, err := search.Solve(t.Context(), stage, &search.Options{Workers: 1, Without: search.AllTechniques &^ only})
			if err != nil || res.Status != search.Optimal || res.Cost != optimum {
				t.Fatalf("with %v, got %+v, %v; want %d", only, res, err, optimum)
			}
		}
	})
}
