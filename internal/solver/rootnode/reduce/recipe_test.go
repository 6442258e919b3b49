package reduce_test

import (
	"bytes"
	"maps"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/base/pack"
	"github.com/softac-go/softac/internal/run"
	"github.com/softac-go/softac/internal/solver/rootnode/reduce"
	"github.com/softac-go/softac/internal/testkit/modeltest"
	"github.com/softac-go/softac/internal/testkit/problems"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

// drawReduction applies some rules, under a top that may fall between them.
func drawReduction(t *rapid.T) (*wcsp.Problem, *reduce.Reduction) {
	p := rapid.OneOf(anyProblem(), problems.Selections(8)).Draw(t, "problem")
	r := start(t, p, nil)
	for _, name := range rapid.SliceOfN(rapid.SampledFrom(slices.Sorted(maps.Keys(rules))), 1, 6).Draw(t, "rules") {
		r.Tighten(r.Network.Top - rapid.Int64Range(0, 2).Draw(t, "fall"))
		rules[name](r)
	}
	return p, r
}

func TestARecipeLeadsToTheSameNetwork(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p, first := drawReduction(t)
		recipe, err := reduce.ReadRecipe(first.Recipe(), modeltest.Of(p).Sizes)
		if err != nil {
			t.Fatal(err)
		}
		second := start(t, p, nil)
		if !second.Follow(recipe, make([]bool, len(recipe.Sizes))) || !bytes.Equal(first.Recipe(), second.Recipe()) {
			t.Fatal("the recipe was not followed")
		}
		second.Tighten(first.Network.Top)
		node := run.Node[wcsp.Cost]{}
		for x, size := range recipe.Sizes {
			if rapid.Bool().Draw(t, "decided") {
				node.Decisions = append(node.Decisions, run.Decision{Var: x, Value: rapid.IntRange(0, size-1).Draw(t, "a"), Op: run.Op(rapid.IntRange(0, 3).Draw(t, "op"))})
			}
		}
		loose, copied := recipe.Loosen([]run.Node[wcsp.Cost]{node})[0], second.Network.Problem()
		for assignment, cost := range wcsptest.Assignments(first.Network.Problem()) {
			lifted := first.Lift(slices.Clone(assignment))
			if again, err := copied.Evaluate(assignment); again != cost || !slices.Equal(lifted, second.Lift(slices.Clone(assignment))) {
				t.Fatalf("%v costs %d and then %d (%v), or lifts to something else", assignment, cost, again, err)
			}
			if allowed(node.Decisions, assignment) && !allowed(loose.Decisions, lifted) {
				t.Fatalf("%v is under %v, but its lift %v is not under %v", assignment, node, lifted, loose)
			}
		}
	})
}

func TestARangeOfSortedValuesIsLoosenedToThoseValues(t *testing.T) {
	p, w := wcsp.New(), new(pack.Writer)
	p.AddVariable("", 3)
	w.Int(1, 1, 3, 3, 2, 0, 1, 0) // the top, one variable, which is the source's values 2, 0 and 1; none is eliminated
	recipe, err := reduce.ReadRecipe(w.Bytes, modeltest.Of(p).Sizes)
	if err != nil {
		t.Fatal(err)
	}
	loose := recipe.Loosen([]run.Node[wcsp.Cost]{{Decisions: []run.Decision{{Value: 1, Op: run.AtMost}}}})[0]
	for a, want := range []bool{true, false, true} {
		if allowed(loose.Decisions, []int{a}) != want {
			t.Errorf("%v allows %d: %v", loose.Decisions, a, !want)
		}
	}
}

func TestADamagedRecipeIsRefusedOrHarmless(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p, r := drawReduction(t)
		b := append(r.Recipe(), 0)
		b[rapid.IntRange(0, len(b)-1).Draw(t, "at")] = rapid.ByteRange(0, 31).Draw(t, "byte")
		recipe, err := reduce.ReadRecipe(b[:len(b)-1], modeltest.Of(p).Sizes)
		if r = start(t, p, nil); err != nil || !r.Follow(recipe, make([]bool, len(recipe.Sizes))) {
			return
		}
		if _, err := p.Evaluate(r.Lift(make([]int, len(recipe.Sizes)))); err != nil {
			t.Fatal(err)
		}
	})
}
