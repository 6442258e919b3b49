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
		file               string
		optimum            wcsp.Cost
		technique, without search.Technique
	}{
		{"calma/CELAR6-SUB1", 2669, search.Presolve, 0},
		{"calma/CELAR6-SUB1", 2669, search.Substitution, search.Presolve},
		{"celar/graph06.wcsp.xz", 4123, search.MessagePassing, 0},
		{"protein/2PCY.wcsp.xz", 2965, search.Dominance, 0},
		{"linkage/pedigree1.wcsp.xz", 76911689, search.Elimination, 0},
		{"maxsat/frb15-9-1.wcnf", 120, search.Cliques, 0},
		{"maxsat/keller4.clq.cnf", 199, search.Quadratic, 0},
		{"spot5/505.wcsp.xz", 21253, search.Decomposition, 0},
	} {
		t.Run(c.file, func(t *testing.T) {
			p, err := format.ReadFile(t.Context(), filepath.Join(dir, c.file), nil)
			if err != nil {
				t.Fatal(err)
			}
			res := prove(t, p, search.Options{Workers: 1, Without: search.Learning | c.without, NodeLimit: 1_000_000})
			if res.Cost != c.optimum || !slices.ContainsFunc(res.Stats.Steps, func(s search.Step) bool { return s.Technique == c.technique }) {
				t.Errorf("got %d by %v, want %d by %v", res.Cost, res.Stats.Steps, c.optimum, c.technique)
			}
		})
	}
}
