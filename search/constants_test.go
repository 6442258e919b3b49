package search_test

import (
	"testing"

	"github.com/softac-go/softac/internal/branch"
	"github.com/softac-go/softac/internal/engine"
	"github.com/softac-go/softac/internal/msac"
	"github.com/softac-go/softac/search"
)

type integer interface{ ~int | ~uint8 | ~uint32 }

func wantSameNumbers[Public, Internal integer](t *testing.T, twins map[Public]Internal) {
	t.Helper()
	for public, internal := range twins {
		if Internal(public) != internal {
			t.Errorf("the %T %v is %d, but %d inside", public, public, public, internal)
		}
	}
}

// These types are converted to the internal ones by number.
func TestConstantsMatchTheInternalOnes(t *testing.T) {
	wantSameNumbers(t, map[search.Relation]msac.Op{
		search.Equal: msac.Equal, search.NotEqual: msac.NotEqual, search.AtMost: msac.AtMost, search.Above: msac.Above,
	})
	wantSameNumbers(t, map[search.ValueOrder]branch.ValueOrder{
		search.LastSolutionFirst: branch.LastSolution, search.CheapestFirst: branch.Cheapest, search.RandomValue: branch.Random,
	})
	wantSameNumbers(t, map[search.Technique]engine.Technique{
		search.Substitution: engine.Substitution, search.Elimination: engine.Elimination, search.Dominance: engine.Dominance,
		search.Cliques: engine.Cliques, search.MessagePassing: engine.MessagePassing, search.Decomposition: engine.Decomposition,
		search.LocalSearch: engine.LocalSearch, search.BestFirst: engine.BestFirst, search.Reordering: engine.Reordering,
	})
}
