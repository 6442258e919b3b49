package checkpoint_test

// The files in testdata/ba13172 stand for what users have stored. Release ba13172 wrote
// them, and they must never be rewritten: if a test here fails, the code is wrong.
//
// That release built each of storedModels, and read the LP and the MPS file. It solved
// each problem with one worker, both with all techniques and with none. The two optima
// agreed, and format.WriteSolution wrote the first solution. It then stopped two searches
// at a node limit and saved their checkpoints: "default" with all techniques, and "tree"
// with only presolve and the tree search. For the two files it added "plain", with no
// technique. index.json has what it reported.
//
// A later call gets a model of its own, with files in testdata/later: see stored_later_test.go.

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/softac-go/softac/internal/checkpoint"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/format"
)

const storedFolder = "testdata/ba13172"

// trueOptima has the models whose optimum the release got wrong, since it let a dropped rule
// restrict an index. Their bounds and open nodes must not survive.
var trueOptima = map[string]wcsp.Cost{"dropped-element": -37} // as for dropped-harmless, whose other terms are the same

type storedProblem struct {
	Model       string // a key of storedModels, or a file
	Optimum     wcsp.Cost
	Checkpoints []storedCheckpoint
}

type storedCheckpoint struct {
	File                    string
	Cost, Bound             wcsp.Cost
	Nodes, Failures, Checks int64
	Open                    int
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func readStored(name string) []byte { return must(os.ReadFile(filepath.Join(storedFolder, name))) }

// eachStoredProblem runs a subtest for each problem of the index.
func eachStoredProblem(t *testing.T, test func(*testing.T, *wcsp.Problem, storedProblem)) {
	var index []storedProblem
	if err := json.Unmarshal(readStored("index.json"), &index); err != nil {
		t.Fatal(err)
	}
	for name := range storedModels {
		if !slices.ContainsFunc(index, func(s storedProblem) bool { return s.Model == name }) {
			t.Errorf("nothing is stored for the model %s", name)
		}
	}
	for name := range laterModels {
		var s storedProblem
		if err := json.Unmarshal(readStored(name+".json"), &s); err != nil {
			t.Fatal(err)
		}
		index = append(index, s)
	}
	for _, s := range index {
		t.Run(s.Model, func(t *testing.T) {
			if build := storedModels[s.Model]; build != nil {
				test(t, build(), s)
			} else if build := laterModels[s.Model]; build != nil {
				test(t, build(), s)
			} else {
				test(t, must(format.ReadFile(t.Context(), filepath.Join(storedFolder, s.Model), nil)), s)
			}
		})
	}
}

// resume goes on from a checkpoint. It also returns the last one that the search gave, if any.
func resume(t *testing.T, p *wcsp.Problem, encoded []byte, o search.Options) (res search.Result, next *checkpoint.Data) {
	t.Helper()
	o.Workers, o.Resume = 1, new(search.Checkpoint)
	if err := o.Resume.UnmarshalBinary(encoded); err != nil {
		t.Fatal(err)
	}
	o.Hooks.Checkpoint = func(c *search.Checkpoint) search.Action {
		next = must(checkpoint.Decode(must(c.MarshalBinary())))
		return search.Continue
	}
	res, err := search.Solve(t.Context(), p, &o)
	if err != nil {
		t.Fatal(err)
	}
	return res, next
}

func TestStoredSolutionsOpen(t *testing.T) {
	eachStoredProblem(t, func(t *testing.T, p *wcsp.Problem, s storedProblem) {
		f := must(os.Open(filepath.Join(storedFolder, s.Model+".sol")))
		defer f.Close()
		solution, err := format.ReadSolution(f, p)
		if err != nil {
			t.Fatal(err)
		}
		if cost, err := p.Evaluate(solution); cost != s.Optimum {
			t.Errorf("the solution costs %d, %v; want %d", cost, err, s.Optimum)
		}
	})
}

func TestStoredCheckpointsKeepTheirSolutionBoundAndCounts(t *testing.T) {
	eachStoredProblem(t, func(t *testing.T, p *wcsp.Problem, s storedProblem) {
		for _, c := range s.Checkpoints {
			res, _ := resume(t, p, readStored(c.File), search.Options{NodeLimit: 1, Propagator: propagate.NC})
			optimum, wrong := trueOptima[s.Model]
			if wrong && p.Better(optimum, res.Bound) {
				t.Errorf("%s: the bound %d cuts off the optimum %d", c.File, res.Bound, optimum)
			}
			if p.Better(c.Cost, res.Cost) || !wrong && p.Better(res.Bound, c.Bound) {
				t.Errorf("%s: got the cost %d and the bound %d, want at least %d and %d", c.File, res.Cost, res.Bound, c.Cost, c.Bound)
			}
			if got := res.Stats; got.Nodes < c.Nodes || got.Failures < c.Failures || got.Checks < c.Checks {
				t.Errorf("%s: got the counts %+v, want at least those of %+v", c.File, got, c)
			}
		}
	})
}

func isRoot(n checkpoint.Node) bool { return len(n.Decisions) == 0 }

func TestStoredCheckpointsKeepTheirOpenNodes(t *testing.T) {
	eachStoredProblem(t, func(t *testing.T, p *wcsp.Problem, s storedProblem) {
		for _, c := range s.Checkpoints {
			d := must(checkpoint.Decode(readStored(c.File)))
			if len(d.Open) != c.Open || d.Bound != model.Sign(p)*c.Bound {
				t.Errorf("%s: got %d open nodes and the bound %d, want those of %+v", c.File, len(d.Open), d.Bound, c)
			}
			if _, wrong := trueOptima[s.Model]; wrong || slices.ContainsFunc(d.Open, isRoot) {
				continue
			}
			for _, o := range []search.Options{{NodeLimit: 1}, {NodeLimit: 1, Propagator: propagate.NC}} {
				if _, next := resume(t, p, readStored(c.File), o); next != nil && (len(next.Open) == 0 || slices.ContainsFunc(next.Open, isRoot)) {
					t.Errorf("%s: the search went back to the root", c.File)
				}
			}
		}
	})
}

// Without other solvers, the optimum is found only if an open node still leads to it.
func TestStoredCheckpointsResumeToTheOptimum(t *testing.T) {
	const others = search.Learning | search.Relaxation | search.Buckets | search.AndOr | search.RussianDolls | search.LocalSearch
	eachStoredProblem(t, func(t *testing.T, p *wcsp.Problem, s storedProblem) {
		if optimum, wrong := trueOptima[s.Model]; wrong {
			s.Optimum = optimum
		}
		for _, c := range s.Checkpoints {
			for _, without := range []search.Technique{0, others, search.AllTechniques} {
				if res, _ := resume(t, p, readStored(c.File), search.Options{Without: without}); res.Status != search.Optimal || res.Cost != s.Optimum {
					t.Errorf("%s without %v: got %v at %d, want the optimum %d", c.File, without, res.Status, res.Cost, s.Optimum)
				}
			}
		}
	})
}

// The release could close every node of a dropped Element's problem against a cutoff that a
// solution does beat.
func TestACutoffProvesNothingUnderACheckThatHasLapsed(t *testing.T) {
	const name = "dropped-element"
	d := must(checkpoint.Decode(readStored(name + ".tree.checkpoint")))
	d.Best, d.Cutoff = nil, 0
	if res, _ := resume(t, storedModels[name](), d.Encode(), search.Options{Cutoff: &d.Cutoff}); res.Status != search.Optimal || res.Cost != trueOptima[name] {
		t.Errorf("got %v at %d, want the optimum %d", res.Status, res.Cost, trueOptima[name])
	}
}
