package search_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/softac-go/softac/internal/testkit/problems"
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/format"
)

// BenchmarkShuffled proves each public instance of the race set with its variables, values
// and functions in a random order, and reports how many times as long that takes as in
// their own.
func BenchmarkShuffled(b *testing.B) {
	dir := os.Getenv("SOFTAC_INSTANCES")
	if dir == "" {
		b.Skip("SOFTAC_INSTANCES is not set")
	}
	index, err := os.ReadFile(filepath.Join(dir, "index.tsv"))
	if err != nil {
		b.Fatal(err)
	}
	for line := range strings.Lines(string(index)) {
		if fields := strings.Split(line, "\t"); fields[0] == "race" {
			b.Run(filepath.Base(fields[1]), func(b *testing.B) { benchmarkShuffled(b, filepath.Join(dir, fields[1])) })
		}
	}
}

func benchmarkShuffled(b *testing.B, path string) {
	p, err := format.ReadFile(b.Context(), path, nil)
	if err != nil {
		b.Fatal(err)
	}
	solve := func(p *wcsp.Problem) (wcsp.Cost, time.Duration) {
		start := time.Now()
		return prove(b, p, search.Options{Workers: 1, TimeLimit: 20 * time.Second}).Cost, time.Since(start)
	}
	optimum, given := solve(p)
	for seed := uint64(1); b.Loop(); seed++ {
		b.StopTimer()
		shuffled := problems.Shuffled(p, seed, true)
		b.StartTimer()
		if cost, _ := solve(shuffled); cost != optimum {
			b.Fatalf("shuffled with seed %d, the optimum is %d, want %d", seed, cost, optimum)
		}
	}
	b.ReportMetric(b.Elapsed().Seconds()/float64(b.N)/given.Seconds(), "slowdown")
}
