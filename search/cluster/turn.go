package cluster

import (
	"context"
	"encoding/json"
	"slices"
	"sync/atomic"
	"time"

	"github.com/softac-go/softac/internal/checkpoint"
	"github.com/softac-go/softac/search/cluster/internal/ledger"
	"github.com/softac-go/softac/wcsp"
)

const (
	// A recall of open nodes waits until one part in recallShare of the slice has
	// passed, or of the shortest default one.
	recallShare = 8
	// The first turn of a session lasts at least stretch times as long as its presolve.
	stretch = 4
)

// A turn is one worker's time on one task: what its session and the server tell each other.
type turn struct {
	id   string
	task task
	open *checkpoint.Data // the task's

	// found passes on a better solution, and tell a report that does not end the turn.
	found func(wcsp.Cost, find)
	tell  func(report)
	// stop is called when the coordinator has stopped.
	stop context.CancelFunc

	cost     atomic.Int64         // of the best solution that the turn knows of
	behind   chan struct{}        // says that the job has a better one
	news     atomic.Pointer[find] // the job's, until the session takes it
	recalled atomic.Bool
	memos    atomic.Bool // whether the report should have them
}

func newTurn(id string, stop context.CancelFunc) *turn {
	t := &turn{id: id, stop: stop, behind: make(chan struct{}, 1), found: func(wcsp.Cost, find) {}, tell: func(report) {}}
	t.cost.Store(wcsp.Forbidden)
	return t
}

// learn reports whether a cost is the best that the turn knows of.
func (t *turn) learn(cost wcsp.Cost) bool {
	for known := t.cost.Load(); cost < known; known = t.cost.Load() {
		if t.cost.CompareAndSwap(known, cost) {
			return true
		}
	}
	return false
}

// receive leaves a solution from elsewhere for the session, if it is the best that the turn knows of.
func (t *turn) receive(p *wcsp.Problem, solution find) {
	if t.learn(ledger.Cost(p, solution.Values)) {
		t.news.Store(&solution)
	}
}

// hear takes a recall, on any goroutine.
func (t *turn) hear(body []byte) {
	var r recall
	switch {
	case json.Unmarshal(body, &r) != nil:
	case r.Now:
		t.memos.Store(slices.Contains(r.Tasks, t.id))
		t.stop()
	case slices.Contains(r.Tasks, t.id):
		t.recalled.Store(true)
	case r.Cost < t.cost.Load():
		select {
		case t.behind <- struct{}{}:
		default:
		}
	}
}

// isOver reports whether a turn that has lasted so long should hand back what is left.
// A recall is in vain unless there are nodes to share out.
func (t *turn) isOver(lasted time.Duration, divisible bool) bool {
	early := t.task.Spare || divisible && lasted >= min(t.task.Slice, shortestSlice)/recallShare
	return lasted >= t.task.Slice || early && t.recalled.Load()
}
