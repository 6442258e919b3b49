package search_test

import (
	"context"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/testkit/problems"
	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/search"
)

// These are too large for brute force. The tree has the weakest bound, so that the
// technique finishes first.
func TestBooleanTechniquesAgreeWithPlainSearch(t *testing.T) {
	for technique, arity := range map[search.Technique]int{search.Quadratic: 2, search.LookAhead: 3} {
		t.Run(technique.String(), func(t *testing.T) {
			rapid.Check(t, func(t *rapid.T) {
				p := problems.Booleans(28, arity).Draw(t, "problem")
				want, err := search.Solve(context.Background(), p, &search.Options{Workers: 1, Propagator: propagate.EDAC})
				if err != nil {
					t.Fatal(err)
				}
				got, err := search.Solve(context.Background(), p, &search.Options{Workers: 1, Propagator: propagate.NC, With: technique})
				if err != nil || got.Status != want.Status || got.Cost != want.Cost {
					t.Fatalf("got %v at %d, %v; want %v at %d", got.Status, got.Cost, err, want.Status, want.Cost)
				}
			})
		})
	}
}
