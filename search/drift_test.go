package search_test

import (
	"testing"

	"github.com/softac-go/softac/internal/testkit/problems"
	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/search"
)

// Beside forbidden tuples, the cost moved through one table can reach several times the top.
func TestFractionsOfHugeCostsLeaveRoomForMoves(t *testing.T) {
	p := problems.Large(11085112091752275408).Problem // radio links whose hard distances cannot all hold
	for _, with := range []search.Technique{0, search.Reordering, search.Substitution, search.Learning} {
		for _, split := range []int{0, 2, 1000} {
			o := search.Options{Workers: 1, Propagator: propagate.EDAC, With: with, SplitAbove: split}
			if res, err := search.Solve(t.Context(), p, &o); err != nil || res.Status != search.Infeasible {
				t.Errorf("with %v, split above %d: got %v, %v", with, split, res.Status, err)
			}
		}
	}
}
