package format_test

import (
	"encoding/csv"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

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
		if set != "formats" && set != "edge" && (set != "thesis" || !strings.Contains(name, "SUB0")) {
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

// agreeOnSamples compares two problems too large to enumerate.
func agreeOnSamples(t *testing.T, p, q *wcsp.Problem) {
	random, assignment := rand.New(rand.NewPCG(1, 2)), make([]int, p.NumVariables())
	for range 20 {
		for x := range assignment {
			assignment[x] = random.IntN(p.Size(x))
		}
		if want, got := must(p.Evaluate(assignment)), must(q.Evaluate(assignment)); got != want {
			t.Fatalf("%v costs %d, and %d once written", assignment, want, got)
		}
	}
}
