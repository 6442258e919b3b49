package search_test

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/format"
)

func TestPublicInstancesGetTheTechniqueThatSuitsThem(t *testing.T) {
	dir := os.Getenv("SOFTAC_INSTANCES")
	if dir == "" {
		t.Skip("SOFTAC_INSTANCES is not set")
	}
	for _, c := range []struct {
		file      string
		optimum   wcsp.Cost
		technique search.Technique
	}{
		{"calma/CELAR6-SUB1", 2669, search.Substitution},
		{"celar/graph06.wcsp.xz", 4123, search.MessagePassing},
		{"protein/2PCY.wcsp.xz", 2965, search.Dominance},
		{"linkage/pedigree1.wcsp.xz", 76911689, search.Elimination},
		{"maxsat/frb15-9-1.wcnf", 120, search.Cliques},
		{"maxsat/keller4.clq.cnf", 199, search.Quadratic},
		{"spot5/505.wcsp.xz", 21253, search.Decomposition},
	} {
		t.Run(c.file, func(t *testing.T) {
			p, err := format.ReadFile(t.Context(), filepath.Join(dir, c.file), nil)
			if err != nil {
				t.Fatal(err)
			}
			res := prove(t, p, search.Options{Workers: 1, Without: search.Learning, NodeLimit: 1_000_000})
			if res.Cost != c.optimum || !slices.ContainsFunc(res.Stats.Steps, func(s search.Step) bool { return s.Technique == c.technique }) {
				t.Errorf("got %d by %v, want %d by %v", res.Cost, res.Stats.Steps, c.optimum, c.technique)
			}
		})
	}
}
