package checkpoint_test

import (
	"bytes"
	"encoding/json"
	"flag"
	"os"
	"path/filepath"
	"testing"

	"github.com/softac-go/softac/internal/checkpoint"
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/format"
)

// laterFolder has the files of the models that use calls which ba13172 lacked. It is relative to storedFolder.
const laterFolder = "../later/"

var store = flag.Bool("store", false, "write the files of the later models that have none")

var laterModels = map[string]func() *wcsp.Problem{}

// later registers a model in a file stored_models_NAME_test.go.
func later(name string, build func() *wcsp.Problem) struct{} { //nolint:unparam // the result lets a declaration call it
	laterModels[laterFolder+name] = build
	return struct{}{}
}

func TestLaterModelsAreStored(t *testing.T) {
	for name, build := range laterModels {
		if _, err := os.Stat(filepath.Join(storedFolder, name+".json")); err != nil && *store {
			storeModel(t, name, build())
		} else if err != nil {
			t.Errorf("%v; run this test with -store", err)
		}
	}
}

// storeModel writes an optimal solution, the checkpoint of a tree search that is cut short, and what they should give.
func storeModel(t *testing.T, name string, p *wcsp.Problem) {
	write := func(file string, b []byte) {
		if err := os.WriteFile(filepath.Join(storedFolder, file), b, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	best := must(search.Solve(t.Context(), p, &search.Options{Workers: 1}))
	var solution bytes.Buffer
	if err := format.WriteSolution(&solution, p, best.Assignment); err != nil {
		t.Fatal(err)
	}
	var encoded []byte
	res := must(search.Solve(t.Context(), p, &search.Options{
		Workers: 1, NodeLimit: 30, Without: search.AllTechniques &^ search.Presolve,
		Hooks: search.Hooks{Checkpoint: func(c *search.Checkpoint) search.Action {
			encoded = must(c.MarshalBinary())
			return search.Continue
		}},
	}))
	if encoded == nil {
		t.Fatalf("%s is proved too soon to leave a checkpoint", name)
	}
	c := storedCheckpoint{
		name + ".tree.checkpoint", res.Cost, res.Bound, res.Stats.Nodes, res.Stats.Failures, res.Stats.Checks,
		len(must(checkpoint.Decode(encoded)).Open),
	}
	write(name+".sol", solution.Bytes())
	write(c.File, encoded)
	write(name+".json", append(must(json.Marshal(storedProblem{name, best.Cost, []storedCheckpoint{c}})), '\n'))
}
