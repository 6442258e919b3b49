package learning

import (
	"github.com/softac-go/softac/internal/solver/learning/cdcl"
	"github.com/softac-go/softac/internal/solver/learning/encode"
)

// An engine is a solver with the model of a problem, and the count of its nodes.
type engine struct {
	*cdcl.Solver
	model    *encode.Model
	searches int
}

// start makes the solver. It tells report of its work, and stops when that returns false.
func (e *engine) start(memory int64, report func(nodes, failures, effort int) bool) {
	conflicts := 0
	e.Solver = cdcl.New(memory/learntDivisor, func(effort int) bool {
		nodes, failures := e.searches, e.Conflicts-conflicts
		e.searches, conflicts = 0, e.Conflicts
		return report(nodes+failures, failures, effort)
	})
}

func (e *engine) solve(assumptions []cdcl.Lit, effort int64) cdcl.Outcome {
	e.searches++
	return e.Solve(assumptions, effort)
}

// orderTasks has the tasks placed in the order of their latest starts.
func (e *engine) orderTasks() {
	if e.Backtrack(0); !e.Propagate() {
		return
	}
	for _, x := range e.model.Timed {
		v := e.model.Integer(x)
		e.Prefer(v, e.Upper(v))
	}
	e.OrderLast()
	for _, x := range e.model.Timed {
		e.Prefer(e.model.Integer(x), 0)
	}
}
