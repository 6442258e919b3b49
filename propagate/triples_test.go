package propagate_test

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/testkit/problems"
	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/propagate/propagatetest"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

func TestTriplesConform(t *testing.T) {
	frustrated := rapid.OneOf(problems.Booleans(8, 2), problems.Booleans(7, 3), problems.Problems(6), wcsptest.Problems(wcsptest.Shape{}))
	for name, plugin := range map[string]propagate.Plugin{"alone": propagate.Triples, "with EDAC": propagate.Chain(propagate.EDAC, propagate.Triples)} {
		t.Run(name, func(t *testing.T) {
			propagatetest.Check(t, plugin, &propagatetest.Options{Problems: frustrated, NoFixpoint: true})
		})
	}
}

// Neighbours on a ring pay for being equal, and an odd ring has one such pair at least.
func TestTriplesBoundAFrustratedCycle(t *testing.T) {
	for _, n := range []int{3, 5, 9} {
		p := wcsp.New()
		for range n {
			p.AddVariable("", 2)
		}
		for x := range n {
			p.Add("", wcsp.Dense([]int{2, 2}, []wcsp.Cost{1, 0, 0, 1}), x, (x+1)%n)
		}
		p.SetCutoff(1)
		survives := func(plugin propagate.Plugin) bool {
			s, err := propagate.NewState(t.Context(), p)
			if err != nil {
				t.Fatal(err)
			}
			return plugin(s).Propagate()
		}
		if arcs, triples := survives(propagate.EDAC), survives(propagate.Triples); !arcs || triples {
			t.Errorf("a ring of %d survives EDAC: %v, and triples: %v", n, arcs, triples)
		}
	}
}
