package cluster

import (
	"context"
	"encoding/json"
	"errors"
	"hash/maphash"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/softac-go/softac/internal/checkpoint"
	"github.com/softac-go/softac/internal/network"
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/search/cluster/internal/ledger"
	"github.com/softac-go/softac/search/cluster/internal/wire"
	"github.com/softac-go/softac/wcsp"
)

const (
	// A recall waits until one part in recallShare of the slice has passed, or of
	// the shortest default one.
	recallShare = 8
	// Any search lasts stretch times as long as its preprocessing, and one that
	// got nowhere is repeated for stretch times as long.
	stretch = 4
)

// A turn is one worker's search of one task.
type turn struct {
	id     string
	task   task
	parcel wire.Parcel
	setUp  time.Duration

	cost     atomic.Int64 // of the best solution that the search has
	recalled signal
	over     signal // the coordinator has stopped
}

// A signal is a channel that any goroutine may close, any number of times.
type signal struct {
	c    chan struct{}
	once sync.Once
}

func (s *signal) raise() { s.once.Do(func() { close(s.c) }) }

func newTurn(id string) *turn {
	t := &turn{id: id, recalled: signal{c: make(chan struct{})}, over: signal{c: make(chan struct{})}}
	t.cost.Store(-wcsp.Forbidden) // a solution that comes before the search starts is no news
	return t
}

// hear takes a recall, on any goroutine.
func (t *turn) hear(body []byte) {
	var r recall
	switch {
	case json.Unmarshal(body, &r) != nil:
	case r.Now:
		t.over.raise()
	case r.Cost < t.cost.Load() || slices.Contains(r.Tasks, t.id):
		t.recalled.raise()
	}
}

// search searches the task's nodes against best, if that is a solution, and
// passes better ones to found. Unless ctx ends, the coordinator stops or the
// task's node limit is reached, it does not return until the nodes have changed.
func (t *turn) search(ctx context.Context, best []int, found func([]int)) (report, error) {
	o, err := t.task.Tactics.options()
	if err != nil {
		return report{}, err
	}
	left, err := checkpoint.Decode(t.task.Open)
	if err != nil {
		return report{}, err
	}
	if left.Cutoff = ledger.Cost(t.parcel.Problem, best); left.Cutoff != wcsp.Forbidden {
		left.Best = best
	}
	t.cost.Store(left.Cutoff)
	seed := maphash.MakeSeed()
	given, least := digest(seed, left.Open), max(min(t.task.Slice, shortestSlice)/recallShare, stretch*t.setUp)
	for {
		if t.task.NodeLimit > 0 {
			o.NodeLimit = t.task.NodeLimit - left.Nodes
		}
		began := time.Now()
		var result search.Result
		if result, left, err = t.attempt(ctx, o, left, least, found); err != nil {
			return report{}, err
		}
		spent := t.task.NodeLimit > 0 && left.Nodes >= t.task.NodeLimit
		if spent || t.ended(ctx) || digest(seed, left.Open) != given {
			return report{Left: left.Encode(), Steps: result.Stats.Steps}, nil
		}
		least = stretch * max(least, time.Since(began), time.Microsecond)
	}
}

func (t *turn) ended(ctx context.Context) bool {
	select {
	case <-t.over.c:
		return true
	default:
		return ctx.Err() != nil
	}
}

// attempt goes on from a checkpoint for at least the given time, and returns the next.
func (t *turn) attempt(ctx context.Context, o search.Options, from *checkpoint.Data, least time.Duration, found func([]int)) (search.Result, *checkpoint.Data, error) {
	var err error
	if o.Resume, err = sealed(from); err != nil {
		return search.Result{}, nil, err
	}
	var timer sync.WaitGroup
	defer timer.Wait()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	timer.Go(func() {
		defer cancel()
		t.wait(ctx, least)
	})
	result, left, err := solveAndSave(ctx, t.parcel.Problem, o, t.hooks(from, found))
	switch {
	case err != nil:
	case left == nil:
		s, cost := result.Stats, ledger.Cost(t.parcel.Problem, result.Assignment)
		left = &checkpoint.Data{
			Problem: from.Problem, Best: result.Assignment, Cutoff: cost, Bound: cost,
			Nodes: s.Nodes, Failures: s.Failures, Checks: s.Checks,
		}
	case result.Reason == search.Completed:
		err = errors.New("the search ended without a proof")
	case len(left.Open) == 0: // the root, which a report has to spell out
		left.Open = from.Open
	}
	return result, left, err
}

// wait returns when the search should hand back what is left.
func (t *turn) wait(ctx context.Context, least time.Duration) {
	slice := time.After(t.task.Slice)
	select {
	case <-time.After(least):
		select {
		case <-slice:
		case <-t.recalled.c:
		case <-t.over.c:
		case <-ctx.Done():
		}
	case <-t.over.c:
	case <-ctx.Done():
	}
}

func (t *turn) hooks(from *checkpoint.Data, found func([]int)) search.Hooks {
	began := time.Now()
	t.setUp = 0
	return search.Hooks{
		Solution: func(cost wcsp.Cost, solution []int) search.Action {
			if cost *= network.Sign(t.parcel.Problem); cost < t.cost.Load() {
				t.cost.Store(cost)
				found(solution)
			}
			return search.Continue
		},
		Progress: func(sofar search.Result) search.Action {
			if sofar.Stats.Nodes == from.Nodes {
				t.setUp = time.Since(began)
			}
			return search.Continue
		},
	}
}

// digest identifies the decisions of some nodes, whatever the order of the nodes.
// Were two sets to collide, the only harm would be a longer slice.
func digest(seed maphash.Seed, nodes []checkpoint.Node) (sum uint64) {
	var h maphash.Hash
	h.SetSeed(seed)
	for _, node := range nodes {
		h.Reset()
		for _, d := range node.Decisions {
			maphash.WriteComparable(&h, d)
		}
		sum += h.Sum64()
	}
	return sum
}
