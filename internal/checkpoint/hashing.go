package checkpoint

import (
	"context"

	"github.com/softac-go/softac/internal/base/halt"
)

// graceLooks is how many looks pass before hashing may be abandoned. They take some milliseconds,
// and let a search of a small problem leave a checkpoint however early it is stopped.
const graceLooks = 64

// Hash calls compute, which takes fingerprints, and abandons it soon after ctx ends. It reports
// whether compute came to its end.
func Hash(ctx context.Context, compute func(*halt.Watch)) (finished bool) {
	if outer, ok := ctx.Value(onlyHashing{}).(context.Context); ok {
		ctx = outer
	}
	looks := 0
	return halt.Run(func() bool {
		looks++
		return looks > graceLooks && ctx.Err() != nil
	}, compute)
}

type onlyHashing struct{}

// OnlyHashing returns a context that has ended, but under which [Hash] goes on until ctx ends.
// A search under it leaves the checkpoint of its start.
func OnlyHashing(ctx context.Context) context.Context {
	ended, cancel := context.WithCancel(context.WithValue(ctx, onlyHashing{}, ctx))
	cancel()
	return ended
}
