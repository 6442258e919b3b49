package format_test

import (
	"encoding/csv"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/format"
)

// TestPublicInstances reads the real files that show the quirks of each format,
// and writes them back.
func TestPublicInstances(t *testing.T) {
	dir := os.Getenv("SOFTAC_INSTANCES")
	if dir == "" {
		t.Skip("SOFTAC_INSTANCES is not set")
	}
	index := csv.NewReader(strings.NewReader(string(must(os.ReadFile(filepath.Join(dir, "index.tsv"))))))
	index.Comma = '\t'
	for _, row := range must(index.ReadAll()) {
		set, name, expected := row[0], row[1], row[2]
		if set != "formats" && set != "edge" && set != "reports" && set != "linear" && (set != "thesis" || !strings.Contains(name, "SUB0")) {
			continue
		}
		t.Run(name, func(t *testing.T) {
			p, err := format.ReadFile(t.Context(), filepath.Join(dir, name), nil)
			if (err != nil) != (expected == "error") {
				t.Fatalf("got the error %v, and expected %s", err, expected)
			}
			if err != nil {
				return
			}
			var text strings.Builder
			if err := format.Write(&text, p, format.CFN); err != nil {
				t.Fatal(err)
			}
			agreeOnSamples(t, p, read(t, text.String(), nil))
		})
	}
}

// agreeOnSamples compares two problems too large to enumerate. Most assignments
// break some hard term, so it compares how many they break, and the sum of the rest.
func agreeOnSamples(t *testing.T, p, q *wcsp.Problem) {
	random, assignment := rand.New(rand.NewPCG(1, 2)), make([]int, p.NumVariables())
	for range 20 {
		for x := range assignment {
			assignment[x] = random.IntN(p.Size(x))
		}
		if want, got := tallyOf(p, assignment), tallyOf(q, assignment); got != want {
			t.Fatalf("%v gives %+v, and %+v once written", assignment, want, got)
		}
	}
}

type tally struct{ cost, broken, sum wcsp.Cost }

func tallyOf(p *wcsp.Problem, assignment []int) (total tally) {
	total.cost = must(p.Evaluate(assignment))
	for _, term := range p.Terms() {
		if cost := term.Function.Cost(tuple.Gather(nil, assignment, term.Scope)); cost == wcsp.Forbidden {
			total.broken++
		} else {
			total.sum += cost
		}
	}
	return total
}
