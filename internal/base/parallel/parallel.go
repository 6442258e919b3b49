// Package parallel shares a loop between the workers that a context carries. The result
// of such a loop must not depend on how many there are.
package parallel

import (
	"context"
	"iter"
	"sync"
	"sync/atomic"
)

const (
	// leastEffort is the work, in about nanoseconds, that is worth a goroutine.
	leastEffort = 1 << 17
	// Each worker takes its indexes in about so many runs, so that all finish together.
	runsPerWorker = 16
)

// A Team is the workers that one goroutine may call on.
type Team interface {
	// Workers returns how many there are now, the caller included.
	Workers() int
	// Go starts one in a group. If f panics, the context that carries the team ends.
	Go(group *sync.WaitGroup, f func())
}

type teamKey struct{}

// With returns a context that carries a team.
func With(ctx context.Context, team Team) context.Context {
	return context.WithValue(ctx, teamKey{}, team)
}

// Workers returns the size of the context's team, or 1 if it has none.
func Workers(ctx context.Context) int {
	if team, ok := ctx.Value(teamKey{}).(Team); ok {
		return team.Workers()
	}
	return 1
}

// For deals out the indexes below count, which together take about so much effort. It
// calls work once for each worker that it uses, with that worker's number and indexes, and
// waits for them all. Once the context has ended, some indexes may have been left out.
func For(ctx context.Context, count int, effort int64, work func(worker int, indexes iter.Seq[int])) {
	workers := int(max(1, min(int64(count), effort/leastEffort, int64(Workers(ctx)))))
	run := max(1, count/(workers*runsPerWorker))
	var taken atomic.Int64
	indexes := func(yield func(int) bool) {
		for {
			from := int(taken.Add(int64(run))) - run
			if from >= count || ctx.Err() != nil {
				return
			}
			for i := from; i < min(from+run, count); i++ {
				if !yield(i) {
					return
				}
			}
		}
	}
	var others sync.WaitGroup
	defer others.Wait()
	for worker := 1; worker < workers; worker++ {
		ctx.Value(teamKey{}).(Team).Go(&others, func() { work(worker, indexes) })
	}
	work(0, indexes)
}
