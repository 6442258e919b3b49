package cluster

import (
	"context"
	"encoding/json"
	"time"

	"github.com/softac-go/softac/internal/checkpoint"
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/search/cluster/internal/broker"
	"github.com/softac-go/softac/search/cluster/internal/ledger"
	"github.com/softac-go/softac/wcsp"
)

// version changes with the meaning of any message. A task's Version and a
// report's Error must stay as they are, so that a mismatch can be reported.
const version = 1

// The objects of a job.
const (
	problemObject  = "problem"  // a parcel
	snapshotObject = "snapshot" // a checkpoint, from which another coordinator can carry on
)

// A task asks a worker to search some open nodes.
type task struct {
	Version   int
	Problem   checkpoint.Fingerprint
	Tactics   tactics
	Slice     time.Duration
	NodeLimit int64  // 0 for none
	Open      []byte // a checkpoint without a solution
}

// A report is a worker's answer to a task. It holds the solution that nodes were
// closed against, so that the server cannot keep the one and lose the other.
type report struct {
	Error string
	Left  []byte // a checkpoint, in which no open node means that none is left
	Steps []search.Step
}

// A recall asks workers to hand back early.
type recall struct {
	Tasks []string  // these tasks, to share them with idle workers
	Cost  wcsp.Cost // and those whose solution is worse than this one
	Now   bool      // every task, and at once: the search is over
}

func encode[T task | report | recall | []int](message T) []byte {
	b, _ := json.Marshal(message) // none of these types can fail
	return b
}

// solutionIn returns the assignment in the entry for the best solution, or nil.
func solutionIn(body []byte) (assignment []int) {
	if json.Unmarshal(body, &assignment) != nil {
		return nil
	}
	return assignment
}

// share makes a solution of p the job's best, unless that is as good already.
// An entry that is no solution counts as the worst.
func share(ctx context.Context, job *broker.Job, p *wcsp.Problem, solution []int) error {
	cost := ledger.Cost(p, solution)
	return job.Improve(ctx, encode(solution), func(current []byte) bool { return cost < ledger.Cost(p, solutionIn(current)) })
}
