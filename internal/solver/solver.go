// Package solver is the contract between the engine and the solvers that it runs
// side by side. Each solver is a folder below this one.
//
// A solver reads a model, or the network that soft arc consistency makes of it, so
// every cost here is to be minimised. Work is counted as effort, of which a unit takes about a
// nanosecond. No choice rests on the clock, so that one worker repeats itself.
package solver

import (
	"context"
	"fmt"

	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/run"
	"github.com/softac-go/softac/wcsp"
)

// A Run is a run over integer costs.
type Run = run.Run[wcsp.Cost]

// A Node is an open node of a Run.
type Node = run.Node[wcsp.Cost]

// A Task is what a solver's constructor is given.
type Task struct {
	Model      *model.Model
	Techniques Technique // the algorithms that are on
	Seed       uint64
	Memory     int64 // the bytes that are granted to this solver
	// Memos is where a solver keeps what a resumed search should not work out again.
	Memos *Memos
	// Watch is for the loops of the constructor, which is abandoned once the run is over.
	Watch *halt.Watch
}

// Uses reports whether any of the techniques is on.
func (t Task) Uses(techniques Technique) bool { return t.Techniques&techniques != 0 }

// A Solver is what a constructor returns, unless it declines the problem with
// nil. Constructors only look; whatever is dear belongs in Work.
type Solver struct {
	// Work runs until it has nothing left to try, or until Spend returns false.
	Work func(Host)
	// LongShot says that it takes the model, but is unlikely to be the one that solves it.
	LongShot bool
	// Foremost says that it was made for the whole of this model, so that the other solvers' set-ups can wait.
	Foremost bool
}

// A Host is all that a solver knows of the others. Only the goroutine that runs
// Work may call Spend; the rest is safe for concurrent use.
type Host interface {
	// Context ends when the run is over. It carries the solver's parallel.Team.
	Context() context.Context
	// Over reports whether the run is over.
	Over() bool
	// Cutoff returns what a solution must be below. It never rises.
	Cutoff() wcsp.Cost
	// Bound returns a cost that no solution is below.
	Bound() wcsp.Cost
	// Best returns the best solution, or else the user's start, or else nil. The
	// slice never changes. A value is negative if the start leaves it open, or if it
	// is gone from a reduced problem.
	Best() []int
	// Solved reports whether Best is a solution.
	Solved() bool
	// Pool returns a few good solutions that differ from each other, best first, each
	// like a result of Best. Any solution that is offered may enter it.
	Pool() [][]int
	// Offer evaluates an assignment on the user's model, and reports whether it
	// is a better solution. It does not keep the slice.
	Offer(assignment []int) bool
	// Prove says that no solution which beats the cutoff is below the bound.
	Prove(bound wcsp.Cost)
	// Spend reports the effort of all the solver's workers, and may give other solvers their
	// turns. Call it at least once a millisecond. It returns false if the solver must stop.
	Spend(effort int) bool
	// Left returns about the effort that the solver will still get before the time limit, at its present
	// share. With no limit that is Unlimited. It is called as Spend is.
	Left() int64
	// SetProspects says how the solver's chances compare with those that it started with.
	// Its least share is multiplied by that. It is called as Spend is.
	SetProspects(factor float64)
	// SetWide says whether the solver has loops to share between several workers, which
	// it then finds in its Context. It is called as Spend is.
	SetWide(wide bool)
	// Count adds to the statistics. Nodes count towards the node limit.
	Count(nodes, failures, checks int)
	// Decided counts a step of a branching search and tells the hooks, as
	// run.Run.Decided does. It is for the solvers of the reduced problem.
	Decided(d run.Decision, depth int, isNode, alive bool) bool
	// Note records a Step.
	Note(t Technique, text string)
	// Fail ends the run with an error.
	Fail(err error)
}

// Unlimited is more effort than any search takes.
const Unlimited = 1 << 60

// Same reports whether two results of Host.Best are one and the same.
func Same(a, b []int) bool {
	return len(a) == len(b) && (a == nil) == (b == nil) && (len(a) == 0 || &a[0] == &b[0])
}

// Counted returns "1 value" or "2 values", for a note.
func Counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
