package routestest

import (
	"fmt"
	"math/rand/v2"
	"testing"
)

func TestPlansAreAllDifferentAndAllThere(t *testing.T) {
	seen := map[string]bool{}
	for plan := range Draw(rand.New(rand.NewPCG(1, 2)), 3, 2).Plans {
		seen[fmt.Sprint(plan)] = true
	}
	// With k of the 3 stops, 2 vehicles have (k+1)! plans.
	if want := 1 + 3*2 + 3*6 + 24; len(seen) != want {
		t.Errorf("there are %d plans, want %d", len(seen), want)
	}
}
