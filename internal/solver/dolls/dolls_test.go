package dolls_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/base/tuple"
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
func checkDolls(t rapid.TB, p *wcsp.Problem, seed uint64) bool {
	n, err := network.From(context.Background(), p)
	if err != nil {
		t.Fatal(err)
	}
	g := selection.Of(n)
	if g == nil {
		return false
	}
	optimum, _ := wcsptest.Optimum(p)
	orders := append(dolls.Orders(g), rand.New(rand.NewPCG(seed, 0)).Perm(len(g.Items)))
	search := dolls.NewSearch(g, orders[seed/3%uint64(len(orders))], int64(seed%3)<<14)
	for allowance, done := 1, false; !done; allowance++ {
		steps := 0
		done = search.Continue(func(msac.Step, bool, run.Decision, int, int) msac.Verdict {
			if steps++; steps > allowance {
				return msac.Abort
			}
			return msac.Proceed
		})
		cost, _ := p.Evaluate(search.Best())
		if floor := n.Constant + search.Floor(); floor > optimum || cost == wcsp.Forbidden || done && (cost != optimum || floor != optimum) {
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
		if rapid.Bool().Draw(t, "moved") {
			p = movedAbout(p, rapid.Uint64().Draw(t, "moves"))
		}
		checkDolls(t, p, rapid.Uint64().Draw(t, "seed"))
	})
}

// movedAbout returns an equivalent problem, in which each table has taken random
// costs from the values of its variables, and from pairs of its first two.
func movedAbout(p *wcsp.Problem, seed uint64) *wcsp.Problem {
	random, q := rand.New(rand.NewPCG(seed, 0)), p.Clone()
	for _, term := range p.Terms() {
		sizes := term.Function.Sizes()
		if len(sizes) == 1 || len(slices.Compact(slices.Sorted(slices.Values(term.Scope)))) < len(sizes) {
			continue
		}
		from := 1 + random.IntN(len(sizes)-1)
		count, _ := tuple.Count(sizes[:from], math.MaxInt)
		amounts := make([]wcsp.Cost, count)
		for i := range amounts {
			amounts[i] = random.Int64N(5)
		}
		at := func(t []int) wcsp.Cost { return amounts[tuple.Index(sizes[:from], t)] }
		q.Add("", wcsp.Computed(sizes, 0, 5, at), term.Scope...)
		q.Add("", wcsp.Computed(sizes[:from], -5, 0, func(t []int) wcsp.Cost { return -at(t) }), term.Scope[:from]...)
	}
	return q
}

func TestSelectionsAreRecognisedWhereverTheirCostsLie(t *testing.T) {
	const cases = 60
	recognised := 0
	for seed := range cases { // fixed, so that this does not rest on luck
		if checkDolls(t, movedAbout(problems.Selections(10).Example(seed), 1), uint64(seed)) {
			recognised++
		}
	}
	if recognised < cases*3/4 {
		t.Errorf("%d of %d were recognised", recognised, cases)
	}
}

// schedule returns jobs with random gains, each in conflict with some of the next.
func schedule(n int) *wcsp.Problem {
	random, p := rand.New(rand.NewPCG(1, 1)), wcsp.New()
	for x := range n {
		p.Add("", wcsp.Dense([]int{2}, []wcsp.Cost{1 + random.Int64N(50), 0}), p.AddVariable("", 2))
		for y := max(0, x-12); y < x; y++ {
			if random.IntN(2) == 0 {
				p.Add("", wcsp.Dense([]int{2, 2}, []wcsp.Cost{0, 0, 0, wcsp.Forbidden}), y, x)
			}
		}
	}
	return p
}

func TestAShuffledScheduleTakesFewSteps(t *testing.T) {
	n, err := network.From(t.Context(), problems.Shuffled(schedule(400), 1, true))
	if err != nil {
		t.Fatal(err)
	}
	g := selection.Of(n)
	orders := dolls.Orders(g)
	if len(orders) != 2 {
		t.Errorf("got %d orders, want the two directions of one", len(orders))
	}
	for i, order := range orders {
		steps := 0
		if !dolls.NewSearch(g, order, 1<<22).Continue(func(msac.Step, bool, run.Decision, int, int) msac.Verdict {
			if steps++; steps > 300_000 {
				return msac.Abort
			}
			return msac.Proceed
		}) {
			t.Errorf("order %d takes too long", i)
		}
	}
}
