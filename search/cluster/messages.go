package cluster

import (
	"context"
	"encoding/json"
	"time"

	"github.com/softac-go/softac/internal/checkpoint"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/search/cluster/internal/broker"
	"github.com/softac-go/softac/search/cluster/internal/ledger"
	"github.com/softac-go/softac/wcsp"
)

// version changes with the meaning of any message. A task's Version and a
// report's Error must stay as they are, so that a mismatch can be reported.
const version = 2

// The objects of a job.
const (
	problemObject  = "problem"  // a parcel
	snapshotObject = "snapshot" // a checkpoint, from which another coordinator can carry on
	memosObject    = "memos"    // a checkpoint with memos and their solution only, for new sessions
)

// A task asks a worker to search some open nodes.
type task struct {
	Version   int
	Problem   checkpoint.Fingerprint
	Tactics   tactics
	Seed      uint64 // for a session that the task starts
	Start     []int  // likewise, while there is no solution; it may be partial
	Slice     time.Duration
	NodeLimit int64  // 0 for none
	Open      []byte // a checkpoint without a solution
	// Spare says that there were no nodes to lend. The worker's other solvers work as
	// ever, and its tree search starts from the root, for a bound only.
	Spare bool
	Memos bool // whether the report should have the session's memos
}

// A report is a worker's answer to a task. It holds the solution that nodes were
// closed against, so that the server cannot keep the one and lose the other.
type report struct {
	Error  string
	NoRoom bool   // whether the error is that the server had no room for the report
	Left   []byte // a checkpoint, whose bound is for the whole problem, and in which no open node means that none is left
	Steps  []solver.Step
	// The solvers of Left's solution and of its bound.
	Finder, Prover string
	// Interim says that the worker is still in presolve, and keeps the task.
	Interim bool
}

// A recall is news for the workers of a job.
type recall struct {
	Tasks []string  // these should hand back early, so that nodes can be shared out
	Cost  wcsp.Cost // that of the job's best solution, or Forbidden
	Now   bool      // all should hand back at once: the search is over. Those in Tasks add their memos
}

func encode[T task | report | recall | find](message T) []byte {
	b, _ := json.Marshal(message) // none of these types can fail
	return b
}

// A find is a solution, as the job's entry for the best one holds it.
type find struct {
	Values []int
	Solver string // empty if it is not known
}

// findIn reads the entry for the best solution. If that is damaged, there are no values.
func findIn(body []byte) (f find) {
	if json.Unmarshal(body, &f) != nil && json.Unmarshal(body, &f.Values) != nil { // the first release stored only those
		return find{}
	}
	return f
}

// share makes a solution of p the job's best, unless that is as good already.
// An entry that is no solution counts as the worst.
func share(ctx context.Context, job *broker.Job, p *wcsp.Problem, f find) error {
	cost := ledger.Cost(p, f.Values)
	return job.Improve(ctx, encode(f), func(current []byte) bool { return cost < ledger.Cost(p, findIn(current).Values) })
}
