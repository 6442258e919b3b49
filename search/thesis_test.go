package search_test

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
)

// anyVariant draws a variant of VAC or xAC, alone or after EDAC.
func anyVariant(t *rapid.T) (plugin propagate.Plugin, sound bool) {
	flag := func(label string) bool { return rapid.Bool().Draw(t, label) }
	plugin, sound = propagate.VAC(propagate.VACOptions{
		RootOnly: flag("RootOnly"), Epsilon: rapid.SampledFrom([]float64{0, 1e-9, 3}).Draw(t, "Epsilon"),
	}), true
	if rapid.IntRange(0, 2).Draw(t, "family") > 0 {
		o := propagate.XACOptions{
			Iterations: rapid.IntRange(0, 3).Draw(t, "Iterations"), Damping: rapid.SampledFrom([]float64{0, 0.5}).Draw(t, "Damping"),
			Directional: sometimes(t, "Directional"), TreePruning: flag("TreePruning"), OnOff: flag("OnOff"),
			RadicalPruning: sometimes(t, "RadicalPruning"), ConvergencePruning: sometimes(t, "ConvergencePruning"),
		}
		plugin, sound = propagate.XAC(o), !o.RadicalPruning && !o.ConvergencePruning
	}
	if flag("afterEDAC") {
		plugin = propagate.Chain(propagate.EDAC, plugin)
	}
	return plugin, sound
}

func thesisSearch() *search.Options {
	return &search.Options{VarOrder: search.ByIndex, ValueOrder: search.CheapestFirst, SplitAbove: math.MaxInt, Workers: 1}
}

func TestSoundVariantsProveTheOptimumAndNoneLies(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := anyProblem().Draw(t, "problem")
		for _, o := range []*search.Options{thesisSearch(), thesisSearch(), anyOptions(t, p)} {
			var sound bool
			o.Propagator, sound = anyVariant(t)
			res, err := search.Solve(t.Context(), p, o)
			if err != nil || sound && res.Status != search.Optimal && res.Status != search.Infeasible {
				t.Fatalf("got %+v, %v; want a proof", res, err)
			}
			checkResult(t, p, o, res)
		}
	})
}

// Three variables that must all differ, with two values each: the marginals are
// 0 from the start, and favour the worst assignment.
func TestPrintedTreePruningLosesTheOptimumOfATriangle(t *testing.T) {
	p := wcsp.New()
	for x := range 3 {
		p.AddVariable("", 2)
		for y := range x {
			p.Add("", wcsp.Dense([]int{2, 2}, []wcsp.Cost{1, 0, 0, 1}), y, x)
		}
	}
	o, cutoff := thesisSearch(), wcsp.Cost(2)
	o.Cutoff, o.Propagator = &cutoff, propagate.XAC(propagate.XACOptions{ConvergencePruning: true})
	if res, err := search.Solve(t.Context(), p, o); err != nil || res.Status != search.Unknown {
		t.Errorf("the printed rule gave %+v, %v; want no solution and no proof", res, err)
	}
	o.Propagator = propagate.XAC(propagate.XACOptions{TreePruning: true})
	if res, err := search.Solve(t.Context(), p, o); err != nil || res.Status != search.Optimal || res.Cost != 1 {
		t.Errorf("the forest test gave %+v, %v; want the optimum 1", res, err)
	}
}
