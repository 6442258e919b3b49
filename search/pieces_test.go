package search_test

import (
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/softac-go/softac/internal/checkpoint"
	"github.com/softac-go/softac/internal/testkit/problems"
	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/format"
)

// inPieces proves an optimum in one search, and again in searches of a tenth of its
// nodes each, which may take twice its nodes and twice its checks in all.
func inPieces(t *testing.T, p *wcsp.Problem, o search.Options) {
	o.Workers = 1
	whole := prove(t, p, o)
	o.NodeLimit, o.Hooks.Checkpoint = whole.Stats.Nodes/10, keepLast(t, &o.Resume)
	for pieces := 1; ; pieces++ {
		res, err := search.Solve(t.Context(), p, &o)
		if err != nil {
			t.Fatal(err)
		}
		got, want := res.Stats, whole.Stats
		if got.Nodes > 2*want.Nodes || got.Checks > 2*want.Checks {
			t.Fatalf("%d pieces have taken %d nodes and %d checks; one search takes %d and %d", pieces, got.Nodes, got.Checks, want.Nodes, want.Checks)
		}
		if res.Status == search.Optimal {
			t.Logf("%d pieces take %d nodes and %d checks; one search takes %d and %d", pieces, got.Nodes, got.Checks, want.Nodes, want.Checks)
			if res.Cost != whole.Cost {
				t.Errorf("they prove %d, want %d", res.Cost, whole.Cost)
			}
			return
		}
	}
}

func TestTenPiecesTakeAtMostTwiceTheWork(t *testing.T) {
	for name, c := range problems.Showcases() {
		t.Run(name, func(t *testing.T) {
			inPieces(t, c.Problem, search.Options{Propagator: propagate.EDAC, With: search.Technique(c.Techniques)})
		})
	}
	for _, file := range []string{"spot5/505.wcsp.xz", "linkage/linkage_17.uai.xz"} {
		t.Run(file, func(t *testing.T) {
			dir := os.Getenv("SOFTAC_INSTANCES")
			if dir == "" {
				t.Skip("SOFTAC_INSTANCES is not set")
			}
			p, err := format.ReadFile(t.Context(), filepath.Join(dir, file), nil)
			if err != nil {
				t.Fatal(err)
			}
			inPieces(t, p, search.Options{})
		})
	}
}

func TestSavingChangesNothingInASearch(t *testing.T) {
	for name, c := range problems.Showcases() {
		o := search.Options{Workers: 1, NodeLimit: 3000}
		want, _ := search.Solve(t.Context(), c.Problem, &o)
		o.CheckpointEvery, o.Hooks.Checkpoint = time.Nanosecond, keepLast(t, new(*search.Checkpoint))
		got, err := search.Solve(t.Context(), c.Problem, &o)
		if err != nil || got.Stats.Checks != want.Stats.Checks || !slices.Equal(got.Stats.Steps, want.Stats.Steps) || !slices.Equal(got.Assignment, want.Assignment) {
			t.Errorf("%s: with checkpoints %+v, %v; without %+v", name, got.Stats, err, want.Stats)
		}
	}
}

// These go on from checkpoints that were made in the middle of a search.
func TestAPeriodicCheckpointResumesUnderAnyTechniques(t *testing.T) {
	showcases := problems.Showcases()
	for _, name := range []string{"tree", "cliques", "dolls", "and-or"} {
		c := showcases[name]
		var saved []*search.Checkpoint
		o := search.Options{Workers: 1, Propagator: propagate.EDAC, With: search.Technique(c.Techniques), CheckpointEvery: time.Nanosecond}
		o.Hooks.Checkpoint = func(c *search.Checkpoint) search.Action {
			saved = append(saved, c)
			return search.Continue
		}
		want := prove(t, c.Problem, o).Cost
		o.Hooks.Checkpoint, o.Resume = nil, saved[len(saved)*3/4]
		other := search.Options{Workers: 2, Resume: o.Resume, Without: search.Cliques}
		if same, different := prove(t, c.Problem, o).Cost, prove(t, c.Problem, other).Cost; same != want || different != want {
			t.Errorf("%s: got %d, and %d under other techniques; want %d", name, same, different, want)
		}
	}
}

func TestSearchesTooShortForPresolveStillComeToAnEnd(t *testing.T) {
	p := uniform(t, 1, 5, 0.6, 4, 14)
	o := search.Options{Workers: 1, NodeLimit: int64(p.NumVariables() / 2), Propagator: propagate.EDAC, With: search.Dominance}
	o.Hooks.Checkpoint = keepLast(t, &o.Resume)
	for range 200 {
		if res, err := search.Solve(t.Context(), p, &o); err != nil {
			t.Fatal(err)
		} else if res.Status == search.Optimal {
			return
		}
	}
	t.Error("200 searches did not finish")
}

func TestMemosStayWithinTheirShareOfTheMemory(t *testing.T) {
	const memory = 1 << 18
	var last *search.Checkpoint
	c := problems.Showcases()["and-or"]
	o := search.Options{Workers: 1, Propagator: propagate.EDAC, With: search.AndOr, Memory: memory, NodeLimit: 50_000}
	o.Hooks.Checkpoint = keepLast(t, &last)
	if _, err := search.Solve(t.Context(), c.Problem, &o); err != nil {
		t.Fatal(err)
	}
	b, _ := last.MarshalBinary()
	d, err := checkpoint.Decode(b)
	if err != nil {
		t.Fatal(err)
	}
	largest := 0
	for _, memo := range d.Memos {
		largest = max(largest, len(memo.Body))
	}
	if largest > memory/64 || largest < memory/128 {
		t.Errorf("the largest memo has %d bytes, want nearly %d", largest, memory/64)
	}
}
