package search_test

import (
	"context"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/testkit/problems"
	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/gen"
)

// eachTechnique returns every technique that has a name.
func eachTechnique() (techniques []search.Technique) {
	for bit := search.Technique(1); bit != 0; bit <<= 1 {
		if bit.String() != "none" {
			techniques = append(techniques, bit)
		}
	}
	return techniques
}

// someTechniques draws a set with about one in n of them.
func someTechniques(t *rapid.T, label string, n int) (set search.Technique) {
	random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, label), 0))
	for _, technique := range eachTechnique() {
		if random.IntN(n) == 0 {
			set |= technique
		}
	}
	return set
}

func TestTechniqueNamesRoundTrip(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		set := someTechniques(t, "set", rapid.IntRange(1, 20).Draw(t, "rarity"))
		var back search.Technique
		text, _ := set.MarshalText()
		if err := back.UnmarshalText(text); err != nil || back != set {
			t.Fatalf("%q reads as %v, %v", text, back, err)
		}
	})
	if err := new(search.Technique).UnmarshalText([]byte("magic")); err == nil {
		t.Error("an unknown name gave no error")
	}
}

func TestSetsOfOneMeaningGiveOneRun(t *testing.T) {
	var listed search.Technique
	for _, technique := range eachTechnique() {
		listed |= technique
	}
	rapid.Check(t, func(t *rapid.T) {
		p := problems.Problems(30).Draw(t, "problem")
		for _, twins := range [][2]search.Options{
			{{Without: listed}, {Without: search.AllTechniques}},
			{{Without: listed}, {Propagator: propagate.EDAC}},
			{{Without: search.Elimination}, {Without: search.Peeling | search.Buckets}},
			{{Without: search.Decomposition}, {Without: search.Components | search.AndOr | search.RussianDolls}},
		} {
			var counts [2][2]int64
			for i, o := range twins {
				o.Workers = 1
				res, err := search.Solve(context.Background(), p, &o)
				if err != nil {
					t.Fatal(err)
				}
				counts[i] = [2]int64{res.Stats.Nodes, res.Stats.Checks}
			}
			if counts[0] != counts[1] {
				t.Fatalf("without %v the nodes and checks are %v", twins[0].Without, counts)
			}
		}
	})
}

func noted(res search.Result, technique search.Technique, text string) bool {
	return slices.ContainsFunc(res.Stats.Steps, func(s search.Step) bool { return s.Technique == technique && strings.Contains(s.Note, text) })
}

// independentSet returns one that only Russian dolls suit.
func independentSet() *wcsp.Problem {
	rng, p := rand.New(rand.NewPCG(1, 1)), wcsp.New()
	for x := range 120 {
		p.Add("", wcsp.Dense([]int{2}, []wcsp.Cost{1, 0}), p.AddVariable("", 2))
		for y := range x {
			if rng.IntN(4) == 0 {
				p.Add("", wcsp.Dense([]int{2, 2}, []wcsp.Cost{0, 0, 0, wcsp.Forbidden}), y, x)
			}
		}
	}
	return p
}

// uniform returns random problems side by side, of so many variables each.
func uniform(t rapid.TB, seed uint64, values int, density float64, variables ...int) *wcsp.Problem {
	p := wcsp.New()
	for i, n := range variables {
		part, err := gen.Uniform(seed+uint64(i), n, values, density, 10)
		if err != nil {
			t.Fatal(err)
		}
		first := p.NumVariables()
		for x := range part.NumVariables() {
			p.AddVariable("", part.Size(x))
		}
		for _, term := range part.Terms() {
			p.Add("", term.Function, first+term.Scope[0], first+term.Scope[1])
		}
	}
	return p
}

func TestEachAlgorithmWorksAloneAndCanBeSwitchedOffAlone(t *testing.T) {
	for _, c := range []struct {
		algorithm, family search.Technique
		note              string
		p                 *wcsp.Problem
	}{
		{search.Peeling, search.Elimination, "eliminated", chain(30)},
		{search.Buckets, search.Elimination, "MB of tables", grid(4, 3)},
		{search.Components, search.Decomposition, "independent part", uniform(t, 1, 5, 0.6, 13, 14)},
		{search.AndOr, search.Decomposition, "MB of tables", uniform(t, 1, 3, 0.07, 70)},
		{search.RussianDolls, search.Decomposition, "Russian dolls", independentSet()},
	} {
		if res := prove(t, c.p, search.Options{Workers: 1, Propagator: propagate.AC, With: c.algorithm}); !noted(res, c.family, c.note) {
			t.Errorf("with %v alone, the steps are %v", c.algorithm, res.Stats.Steps)
		}
		res, err := search.Solve(t.Context(), c.p, &search.Options{Workers: 1, Without: c.algorithm, NodeLimit: 20_000})
		if err != nil || noted(res, c.family, c.note) {
			t.Errorf("without %v, the steps are %v, %v", c.algorithm, res.Stats.Steps, err)
		}
	}
}

func TestGainsNameTheSolverOfEachSolutionAndBound(t *testing.T) {
	p, solutions := project(12), 0
	opts := &search.Options{Workers: 1, Hooks: search.Hooks{Solution: func(wcsp.Cost, []int) search.Action { solutions++; return search.Continue }}}
	res, err := search.Solve(t.Context(), p, opts)
	last := map[bool]wcsp.Cost{}
	for _, g := range res.Stats.Gains {
		if last[g.IsBound] = g.Cost; !g.IsBound {
			solutions--
		}
		if g.Solver == "" || g.Solver == "tree search" { // which stands aside
			t.Errorf("%+v has the wrong solver", g)
		}
	}
	if err != nil || solutions != 0 || last[false] != res.Cost || last[true] != res.Bound {
		t.Errorf("got %+v, %v", res, err)
	}
}
