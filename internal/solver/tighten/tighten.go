// Package tighten raises the bound at the root by triples of variables, and searches under
// them if they close much of the gap.
package tighten

import (
	"fmt"
	"math"

	"github.com/softac-go/softac/internal/network/triples"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/space"
	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/wcsp"
)

const (
	// A node under triples is far dearer than one under EDAC, so they must close this
	// percentage of the gap for a search.
	worthSearching = 80
)

// New returns the solver, unless another suits the network better.
func New(task solver.Task, root *space.Root) *solver.Solver {
	if task.Uses(solver.Quadratic) && root.Network.IsBoolean(2) {
		return nil
	}
	return &solver.Solver{Work: func(host solver.Host) { work(host, root) }}
}

func work(host solver.Host, root *space.Root) {
	plain := root.Space(host, root.State(), propagate.EDAC, 0)
	if !plain.Settle() {
		return
	}
	state, start := plain.State(), plain.Bound()
	r := triples.New(state, host.Spend)
	prove := func(bound wcsp.Cost) { host.Prove(root.Units.Cost(state, bound)) }
	bound := r.Root(func(bound wcsp.Cost) {
		prove(bound)
		plain.Settle() // for the latest cutoff
	})
	prove(bound)
	closed := 100 * float64(root.Units.Cost(state, bound)-start) / float64(max(1, host.Cutoff()-start))
	host.Note(solver.Triples, fmt.Sprintf("%s closed %.0f%% of the gap at the root", solver.Counted(r.Triples(), "triple"), min(closed, 100)))
	if closed < worthSearching || !host.Spend(0) {
		return
	}
	tactics := root.Tactics
	tactics.Plugin = propagate.Chain(propagate.EDAC, func(*propagate.State) propagate.Propagator { return r })
	if space.NewBoundedDive(space.New(host, state, root.Units, tactics)).Walk(nil, math.MaxInt) {
		host.Prove(wcsp.Forbidden)
	}
}
