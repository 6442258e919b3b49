package search

import (
	"context"
	"errors"
	"slices"
	"strconv"
	"time"

	"github.com/softac-go/softac/internal/run"
	"github.com/softac-go/softac/wcsp"
)

// Result is the result of [Solve].
type Result = ResultOf[wcsp.Cost]

// ResultOf is the outcome of a search whose valuations have type V.
type ResultOf[V any] struct {
	Status Status
	Reason Reason
	// Assignment is the best solution found: a value index for each variable.
	// It is nil if there is none, and belongs to the caller.
	Assignment []int
	// Cost is what the problem itself gives for Assignment. Without one it is
	// the worst valuation: for a weighted problem, wcsp.Forbidden.
	Cost V
	// Bound is proved: no solution is better. It equals Cost when the status is
	// Optimal or Infeasible.
	Bound V
	Stats Stats
	// Levels[i] is the cost of the terms in level i: see [wcsp.Problem.SetPriority]. It
	// is nil without priorities, or without a solution.
	Levels []wcsp.Cost
	// LevelBounds[i] is proved: no solution that is as good as Assignment in every higher
	// level is better than this in level i. It equals Levels when the status is Optimal.
	LevelBounds []wcsp.Cost
	// Caveat is empty unless the problem was read from a model that it matches only in
	// part: it has a window of an unbounded integer's values, or rounded numbers. It then
	// says, for people to read, why Status and Bound claim less than the search proved of
	// the problem. A Bound past wcsp.MaxTotal in magnitude then stands for none.
	Caveat string
}

// A Front is the outcome of [SolveFront] or [Pareto].
type Front[V any] struct {
	// Status is Optimal if it is proved that Solutions has every valuation that
	// no solution beats, and no other.
	Status Status
	Reason Reason
	// Solutions has one entry for each valuation found that no other found is
	// better than; SolveFront sorts them by assignment. It belongs to the caller.
	Solutions []Solution[V]
	Stats     Stats
}

// A Solution is an assignment, and what the problem gives for it. The slice
// belongs to whoever receives it.
type Solution[V any] struct {
	Cost       V
	Assignment []int
}

// A Status says what is known of a problem.
type Status int

const (
	// Unknown means that no solution was found, though there may be one.
	Unknown Status = iota
	// Feasible means that a solution was found, though there may be a better one.
	Feasible
	// Optimal means that the solution is proved to be a best one.
	Optimal
	// Infeasible means that it is proved that there is no solution.
	Infeasible
)

// String returns the status in lower case.
func (s Status) String() string {
	return nameOf(int(s), "unknown", "feasible", "optimal", "infeasible")
}

func statusOf(found, proved bool) Status {
	switch {
	case found && proved:
		return Optimal
	case found:
		return Feasible
	case proved:
		return Infeasible
	}
	return Unknown
}

func (s Status) proved() bool { return s == Optimal || s == Infeasible }

// A Reason says why a search stopped.
type Reason int

const (
	// Running is the reason in a progress report: it has not stopped.
	Running Reason = iota
	// Completed means that nothing was left to search. That is a proof, unless
	// the propagator is unsound or the result has a Caveat.
	Completed
	// TimeLimit means that the time limit or the context's deadline passed.
	TimeLimit
	// NodeLimit means that the node limit was reached.
	NodeLimit
	// GapLimit means that the cost came within Gap of the bound.
	GapLimit
	// Stopped means that a hook returned Stop.
	Stopped
	// Canceled means that the context was canceled.
	Canceled
	// Stalled means that StallTime or StallEffort passed with no better solution.
	Stalled
)

// String returns the reason in lower case, such as "time limit".
func (r Reason) String() string {
	return nameOf(int(r), "running", "completed", "time limit", "node limit", "gap limit", "stopped", "canceled", "stalled")
}

// suffices reports whether a search that ended so has done all that the options ask, and
// was not cut short.
func (r Reason) suffices() bool { return r == Completed || r == GapLimit || r == Stalled }

func nameOf(i int, names ...string) string {
	if i < 0 || i >= len(names) {
		return strconv.Itoa(i)
	}
	return names[i]
}

// Stats measures a search, summed over its workers.
type Stats struct {
	// Nodes counts the decisions tried, without their negations.
	Nodes int64
	// Failures counts the decisions and negations that left no better solution.
	Failures int64
	// Checks counts the costs of tuples and values that were read or changed.
	Checks  int64
	Elapsed time.Duration
	// Steps says which techniques were used or passed over, and why, in order.
	// It is filled in when the search returns.
	Steps []Step
	// Gains says which solver found each solution and each bound of a weighted problem,
	// in order. Where bounds come in quick succession, it keeps only the last.
	Gains []Gain
}

// A Gain is a better solution or a tighter bound.
type Gain struct {
	Solver  string        // for people to read; the names may change
	IsBound bool          // false for a solution
	Cost    wcsp.Cost     // the solution's cost, or the bound
	Elapsed time.Duration // since the search began
}

// add counts the effort of another search too.
func (s *Stats) add(other Stats) {
	s.Nodes, s.Failures, s.Checks = s.Nodes+other.Nodes, s.Failures+other.Failures, s.Checks+other.Checks
	s.Elapsed += other.Elapsed
}

// A Step is one choice that a search made.
type Step struct {
	Technique Technique
	Note      string // for people to read; the wording may change
}

func (l lens[D, V]) result(s run.Summary[D]) ResultOf[V] {
	r := ResultOf[V]{
		Reason: reasonOf(s.Cause), Cost: l.value(l.worst), Bound: l.value(s.Bound),
		Stats: Stats{Nodes: s.Nodes, Failures: s.Failures, Checks: s.Checks, Elapsed: s.Elapsed},
	}
	if len(s.Solutions) > 0 {
		r.Cost, r.Assignment = l.value(s.Solutions[0].Cost), slices.Clone(s.Solutions[0].Assignment)
	}
	for _, g := range s.Gains {
		if cost, weighted := any(l.value(g.Value)).(wcsp.Cost); weighted {
			r.Stats.Gains = append(r.Stats.Gains, Gain{g.Solver, g.IsBound, cost, g.Elapsed})
		}
	}
	r.Status = statusOf(len(s.Solutions) > 0, s.Proved)
	return r
}

func reasonOf(cause error) Reason {
	switch {
	case cause == nil:
		return Running
	case errors.Is(cause, run.ErrProved):
		return Completed
	case errors.Is(cause, run.ErrTimeLimit), errors.Is(cause, context.DeadlineExceeded):
		return TimeLimit
	case errors.Is(cause, run.ErrNodeLimit):
		return NodeLimit
	case errors.Is(cause, run.ErrGap):
		return GapLimit
	case errors.Is(cause, run.ErrStalled):
		return Stalled
	case errors.Is(cause, run.ErrHook):
		return Stopped
	}
	return Canceled
}
