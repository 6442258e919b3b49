package parallel_test

import (
	"context"
	"iter"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/base/parallel"
	"github.com/softac-go/softac/internal/testkit/team"
)

func TestEachIndexIsDealtOnce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		workers, count := rapid.IntRange(1, 9).Draw(t, "workers"), rapid.IntRange(0, 1000).Draw(t, "count")
		dealt, calls := make([]int, count), make([]int, workers)
		parallel.For(team.Of(t.Context(), workers), count, 1<<40, func(worker int, indexes iter.Seq[int]) {
			calls[worker]++
			for i := range indexes {
				dealt[i]++
			}
		})
		if slices.ContainsFunc(slices.Concat(dealt, calls[:min(workers, count)]), func(n int) bool { return n != 1 }) {
			t.Fatalf("the indexes were dealt %v times, and the workers called %v", dealt, calls)
		}
	})
}

func TestLittleWorkOrNoTeamTakesOneWorker(t *testing.T) {
	for effort, ctx := range map[int64]context.Context{1000: team.Of(t.Context(), 4), 1 << 40: t.Context()} {
		parallel.For(ctx, 100, effort, func(worker int, indexes iter.Seq[int]) {
			if got := slices.Collect(indexes); worker != 0 || len(got) != 100 {
				t.Errorf("worker %d got %v", worker, got)
			}
		})
	}
}

func TestAnEndedContextEndsTheLoop(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	parallel.For(ctx, 1000, 0, func(_ int, indexes iter.Seq[int]) {
		for i := range indexes {
			if cancel(); i == 999 {
				t.Error("it went on to the end")
			}
		}
	})
}
