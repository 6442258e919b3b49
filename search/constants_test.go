package search_test

import (
	"testing"

	"github.com/softac-go/softac/internal/run"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/msac/branch"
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
	wantSameNumbers(t, map[search.Relation]run.Op{
		search.Equal: run.Equal, search.NotEqual: run.NotEqual, search.AtMost: run.AtMost, search.Above: run.Above,
	})
	wantSameNumbers(t, map[search.ValueOrder]branch.ValueOrder{
		search.LastSolutionFirst: branch.LastSolution, search.CheapestFirst: branch.Cheapest, search.RandomValue: branch.Random,
	})
	techniques := map[search.Technique]solver.Technique{
		search.Substitution:   solver.Substitution,
		search.Elimination:    solver.Elimination,
		search.Dominance:      solver.Dominance,
		search.Cliques:        solver.Cliques,
		search.MessagePassing: solver.MessagePassing,
		search.Decomposition:  solver.Decomposition,
		search.LocalSearch:    solver.LocalSearch,
		search.BestFirst:      solver.BestFirst,
		search.Reordering:     solver.Reordering,
		search.Peeling:        solver.Peeling,
		search.Buckets:        solver.Buckets,
		search.Components:     solver.Components,
		search.AndOr:          solver.AndOr,
		search.RussianDolls:   solver.RussianDolls,
		search.Neighbourhoods: solver.Neighbourhoods,
		search.Moves:          solver.Moves,
		search.Learning:       solver.Learning,
		search.Relaxation:     solver.Relaxation,
		search.Quadratic:      solver.Quadratic, search.LookAhead: solver.LookAhead, search.Triples: solver.Triples,
		search.Presolve: solver.Presolve,
	}
	if wantSameNumbers(t, techniques); len(techniques) != len(eachTechnique()) {
		t.Errorf("%d techniques are compared, of %v", len(techniques), search.AllTechniques)
	}
}
