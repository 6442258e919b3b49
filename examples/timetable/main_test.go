package main

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/softac-go/softac/search"
)

func TestTheWeekIsSolved(t *testing.T) {
	var out strings.Builder
	res, err := run(&out, string(week), nil)
	if err != nil || res.Status != search.Optimal || res.Cost != 0 || strings.Count(out.String(), "Algebra") != 4 {
		t.Errorf("got %+v, %v:\n%s", res, err, out.String())
	}
}

func TestBadFilesAreErrors(t *testing.T) {
	for want, text := range map[string]string{"line 2": "COURSES:\na b c", "no course": "CURRICULA:\nq 1 a", "0 days": ""} {
		if _, err := run(io.Discard, text, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// BenchmarkCompetition reports the mean cost after 20 s. Each further round has another seed.
func BenchmarkCompetition(b *testing.B) {
	for _, name := range []string{"comp01", "comp04", "comp11", "comp18"} {
		b.Run(name, func(b *testing.B) {
			text, err := os.ReadFile(filepath.Join(os.Getenv("SOFTAC_INSTANCES"), "applied", "lectures", name+".ctt"))
			if err != nil {
				b.Skip("SOFTAC_INSTANCES does not name the public instances")
			}
			var seed, total int64
			for ; b.Loop(); seed++ {
				res, err := run(io.Discard, string(text), &search.Options{TimeLimit: 20 * time.Second, Workers: 1, Seed: uint64(seed)})
				if err != nil {
					b.Fatal(err)
				}
				total += res.Cost
			}
			b.ReportMetric(float64(total)/float64(seed), "cost")
		})
	}
}
