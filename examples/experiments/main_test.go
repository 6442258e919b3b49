package main

import (
	"context"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

func TestRunWritesEveryFigureAndTable(t *testing.T) {
	out, instances := t.TempDir(), t.TempDir()
	const oneStore = "2 1\n9 5\n9 7\n1 4 1\n" // the second warehouse is best: 7 + 1
	if err := os.WriteFile(filepath.Join(instances, "cap51.txt"), []byte(oneStore), 0o600); err != nil {
		t.Fatal(err)
	}
	var log strings.Builder
	if code := run(t.Context(), []string{"-out", out, "-instances", instances, "-samples", "1", "-budget", "1ns", "-only", "ordering,maxcsp,quasigroups,warehouses"}, &log); code != 0 {
		t.Fatalf("exit code %d:\n%s", code, &log)
	}
	for _, name := range []string{"4.2", "5.1", "5.2", "6.2", "6.3"} {
		data, err := os.ReadFile(filepath.Join(out, "figure-"+name+".png"))
		if err == nil {
			_, err = png.DecodeConfig(strings.NewReader(string(data)))
		}
		if err != nil {
			t.Error(err)
		}
	}
	table, err := os.ReadFile(filepath.Join(out, "warehouses.csv"))
	if got := strings.Count(string(table), ",optimal,8"); err != nil || got < 6 {
		t.Errorf("want six proofs of the cost 8, got %v:\n%s", err, table)
	}
}

func TestMistakesAreNamed(t *testing.T) {
	canceled, cancel := context.WithCancel(t.Context())
	cancel()
	for args, want := range map[string]struct {
		code    int
		message string
	}{
		"-only magic":          {2, `unknown experiment "magic"`},
		"-samples -1":          {2, "cannot be negative"},
		"-instances nowhere":   {1, "nowhere"},
		"-only uicop,variants": {1, "canceled"},
	} {
		var log strings.Builder
		code := run(canceled, append(strings.Fields(args), "-out", t.TempDir()), &log)
		if code != want.code || !strings.Contains(log.String(), want.message) {
			t.Errorf("%s: exit code %d, want %v:\n%s", args, code, want, &log)
		}
	}
}

func TestSpearman(t *testing.T) {
	type costs = [][]wcsp.Cost
	for _, c := range []struct {
		exact, heuristic costs
		want             float64
	}{
		{costs{{3, 5}, {2, 1}}, costs{{1, 2}, {5, 2}}, 1}, // the example of section 4.3
		{costs{{1, 2, 3}}, costs{{wcsp.Forbidden, 5, 0}}, -1},
		{costs{{1, 2, 3}}, costs{{0, 0, 9}}, math.Sqrt(0.75)},
		{costs{{1, 2}, {1, 2}, {4, 4}}, costs{{1, 2}, {7, 7}, {2, 1}}, 0.5},
	} {
		if got := spearman(c.exact, c.heuristic); !(math.Abs(got-c.want) < 1e-9) {
			t.Errorf("spearman(%v, %v) = %v, want %v", c.exact, c.heuristic, got, c.want)
		}
	}
}

func TestEstimateUsesStudentsT(t *testing.T) {
	if got := estimateOf([]float64{1, 2, 3}); got.mean != 2 || math.Abs(got.margin-4.3027/math.Sqrt(3)) > 1e-3 {
		t.Errorf("got %+v", got)
	}
}

func TestExactCostsAgreeWithEnumeration(t *testing.T) {
	p, err := uniformCOP(3, 5)
	if err != nil {
		t.Fatal(err)
	}
	got, err := exactCosts(t.Context(), p)
	if err != nil {
		t.Fatal(err)
	}
	want := make([][]wcsp.Cost, 5)
	for assignment, cost := range wcsptest.Assignments(p) {
		for x, a := range assignment {
			if a == len(want[x]) {
				want[x] = append(want[x], cost)
			}
			want[x][a] = min(want[x][a], cost)
		}
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestOnlyUnsoundVariantsMissTheOptimum(t *testing.T) {
	l := &lab{samples: 10, budget: time.Hour}
	instances, err := l.draw(t.Context(), family{generate: maxCSP}, 10)
	if err != nil {
		t.Fatal(err)
	}
	for algorithm, misses := range map[string]bool{edac: false, edacXAC: false, printedTP: true} {
		if pt, err := l.measure(t.Context(), instances, algorithm, false); err != nil || pt.finished != 10 || (pt.missed > 0) != misses {
			t.Errorf("%s gave %+v, %v", algorithm, pt, err)
		}
	}
}
