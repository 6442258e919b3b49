package space

import (
	"github.com/softac-go/softac/internal/network"
	"github.com/softac-go/softac/propagate"
)

// leastSweepEffort is that of a check in a sweep, however long the rows are.
const leastSweepEffort = 3

// EffortPerCheck returns the effort of a constraint check on a state. The kernels
// check long rows faster than short ones, and faster than a sweep does.
func EffortPerCheck(state *propagate.State) float64 {
	values, rows, cells := 1, 1.0, 1.0
	for x := range state.NumVariables() {
		values += state.Remaining(x)
	}
	for f := range state.NumFunctions() {
		scope := state.Scope(f)
		if len(scope) > 2 {
			return max(2*perCheck(float64(values)/float64(state.NumVariables())), leastSweepEffort)
		}
		x, y := float64(state.Remaining(scope[0])), float64(state.Remaining(scope[1]))
		rows, cells = rows+(x+y)/2, cells+x*y
	}
	return perCheck(cells / rows)
}

// SetUpEffort is about that of making a network and its State.
func SetUpEffort(n *network.Network) int {
	const perFactor, perCost = 2000, 8
	effort := perFactor * int64(len(n.Unary))
	for _, f := range n.Factors {
		effort += int64(perFactor + perCost*len(f.Dense()))
	}
	return int(min(effort, 1<<30))
}

func perCheck(rowLength float64) float64 { return 0.1 + 16/rowLength }

// pay counts and spends the checks since an earlier count. It returns
// false if the solver must stop.
func (s *Space) pay(since int64) bool {
	checks := min(s.Checks()-since, 1<<30)
	s.host.Count(0, 0, int(checks))
	return s.host.Spend(int(min(float64(checks)*s.perCheck, 1<<30)))
}
