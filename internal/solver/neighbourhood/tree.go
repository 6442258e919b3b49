package neighbourhood

import (
	"slices"

	"github.com/softac-go/softac/internal/run"
	"github.com/softac-go/softac/internal/solver/space"
	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/wcsp"
)

// A treeSolver solves neighbourhoods by branch and bound. It is the host of its
// space, to which the present assignment is the one to beat.
type treeSolver struct {
	*search
	root      *space.Root
	from      *propagate.State // the root's state when the space was made
	space     *space.Space
	dive      *space.BoundedDive
	settled   bool // whether the space has been propagated at its root
	decisions []run.Decision
}

// solver returns one that gives up after so many failures.
func (t *treeSolver) solver(failures int) func() bool {
	return func() bool {
		if t.from != t.root.State() && !t.renew() {
			t.stopped = true
			return false
		}
		if t.cost == wcsp.Forbidden {
			t.freeBroken()
		}
		t.decisions = t.decisions[:0]
		for x, a := range t.current {
			if !t.isFree[x] && t.space.State().Has(x, a) {
				t.decisions = append(t.decisions, run.Decision{Var: x, Value: a})
			}
		}
		t.work += 20 * len(t.current)
		return t.dive.Walk(t.decisions, failures)
	}
}

// renew makes a space on the root's state, and returns false if that has no solution.
func (t *treeSolver) renew() bool {
	t.from, t.settled = t.root.State(), false
	t.space = t.root.Space(t, t.from, propagate.EDAC, 0)
	t.dive = space.NewBoundedDive(t.space)
	defer func() { t.settled = true }()
	return t.space.Settle()
}

// Cutoff implements solver.Host. What is pruned at the root must hold for every
// later assignment, so that rests on the network's top alone.
func (t *treeSolver) Cutoff() wcsp.Cost {
	if !t.settled {
		return t.network.Top
	}
	return min(t.cost, t.network.Top)
}

// Best implements solver.Host.
func (t *treeSolver) Best() []int { return t.current }

// Offer implements solver.Host.
func (t *treeSolver) Offer(assignment []int) bool { return t.move(slices.Clone(assignment)) }

// Prove implements solver.Host. The tree search proves as much at its own root.
func (t *treeSolver) Prove(wcsp.Cost) {}
