package dolls_test

import (
	"context"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/network"
	"github.com/softac-go/softac/internal/network/selection"
	"github.com/softac-go/softac/internal/run"
	"github.com/softac-go/softac/internal/solver/dolls"
	"github.com/softac-go/softac/internal/solver/msac"
	"github.com/softac-go/softac/internal/testkit/problems"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

// nearMiss adds a random hard table, which may or may not leave a selection problem.
func nearMiss(t *rapid.T, p *wcsp.Problem) {
	scope := rapid.SliceOfNDistinct(rapid.IntRange(0, p.NumVariables()-1), 2, 3, rapid.ID).Draw(t, "scope")
	var sizes, values []int
	for _, x := range scope {
		sizes, values = append(sizes, p.Size(x)), append(values, rapid.IntRange(0, p.Size(x)-1).Draw(t, "value"))
	}
	p.Add("", wcsp.Sparse(sizes, 0, values, []wcsp.Cost{wcsp.Forbidden}), scope...)
}

// checkDolls compares the search with brute force, and reports whether p was
// recognised as a selection problem.
func checkDolls(t rapid.TB, p *wcsp.Problem) bool {
	n, err := network.From(context.Background(), p)
	if err != nil {
		t.Fatal(err)
	}
	g := selection.Of(n)
	if g == nil {
		return false
	}
	optimum, _ := wcsptest.Optimum(p)
	search := dolls.NewSearch(g)
	for allowance, done := 1, false; !done; allowance++ {
		steps := 0
		done = search.Continue(func(msac.Step, bool, run.Decision, int, int) msac.Verdict {
			if steps++; steps > allowance {
				return msac.Abort
			}
			return msac.Proceed
		})
		cost, _ := p.Evaluate(search.Best())
		if floor := search.Floor(); floor > optimum || cost == wcsp.Forbidden || done && (cost != optimum || floor != optimum) {
			t.Fatalf("done: %v, with cost %d and floor %d; the optimum is %d", done, cost, floor, optimum)
		}
	}
	return true
}

func TestDollsAgreeWithBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := problems.Selections(10).Draw(t, "problem")
		if rapid.Bool().Draw(t, "near miss") {
			nearMiss(t, p)
		}
		checkDolls(t, p)
	})
	for seed := range 100 { // fixed cases, so that this does not rest on luck
		if checkDolls(t, problems.Selections(10).Example(seed)) {
			return
		}
	}
	t.Error("no selection problem was recognised")
}
