// Package passing raises the bound at the root by message passing: briefly
// during presolve, and for longer as a solver beside the tree search.
package passing

import (
	"fmt"
	"math"

	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/msac/branch"
	"github.com/softac-go/softac/internal/solver/space"
	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/wcsp"
)

const (
	// Passing is kept only if it closes a quarter of the gap: fractional costs
	// slow propagation down, so a slight gain is none.
	minGapDivisor = 4
	// The solver passes in spells. One that closes 4% of the gap earns another,
	// twice as long.
	minSpellDivisor = 25
	firstSpell      = 1 << 26
)

// Tighten returns a space whose bound message passing has raised, or the one
// given if that did not help. Better solutions make passing go on for longer, and
// passing makes for better solutions, so the two alternate until the gap stops
// closing or enough says that a state will do.
func Tighten(host solver.Host, root *space.Root, plain *space.Space, enough func(*propagate.State) bool) (best *space.Space, helped bool) {
	state, start := plain.State(), plain.Bound()
	bound := start
	for gap := host.Cutoff() - bound; ; gap = host.Cutoff() - bound {
		passed := root.Space(host, state, propagate.MessagePassing, 0)
		if !passed.Settle() || !Decode(host, root, passed.State()) {
			return plain, false
		}
		state, bound = passed.State(), passed.Bound()
		if (gap-(host.Cutoff()-bound))*minGapDivisor < gap || enough(state) {
			break
		}
	}
	// EDAC's dive may narrow the gap further, but not by much.
	if best = plain; (bound-start)*minGapDivisor*2 >= host.Cutoff()-start {
		if best = root.Space(host, state, propagate.EDAC, 0); !best.Settle() || !best.Dive() {
			return plain, false
		}
		bound = best.Bound()
	}
	if !judge(host, start, bound) {
		plain.Settle() // under the cutoff of any new solution
		return plain, false
	}
	return best, true
}

// judge reports whether raising the root's bound so far was worth it.
func judge(host solver.Host, from, to wcsp.Cost) bool {
	gain, gap := to-from, max(1, host.Cutoff()-from)
	text := fmt.Sprintf("closed %.0f%% of the gap at the root", 100*float64(gain)/float64(gap))
	if gain*minGapDivisor < gap {
		host.Note(solver.MessagePassing, "not kept: "+text)
		return false
	}
	host.Note(solver.MessagePassing, text)
	return true
}

// Decode reads a solution off the messages, which have last flowed towards the
// first variable: each in turn takes its cheapest value, given those before. It
// returns false if the solver must stop.
func Decode(host solver.Host, root *space.Root, state *propagate.State) bool {
	tactics := root.Tactics
	tactics.Plugin, tactics.Branching = propagate.AC, branch.Config{Lexicographic: true, Values: branch.Cheapest, SplitAbove: math.MaxInt}
	return space.New(host, state.Clone(host.Context()), root.Units, tactics).Dive()
}

// New returns the solver that goes on passing beside a long search. Where
// passing converges slowly, it can still end in a far better root.
func New(_ solver.Task, root *space.Root) *solver.Solver {
	return &solver.Solver{Work: func(host solver.Host) { work(host, root) }}
}

func work(host solver.Host, root *space.Root) {
	state := root.State().Clone(host.Context())
	bound := func() wcsp.Cost { return root.Units.Bound(state) }
	start, perCheck := bound(), space.EffortPerCheck(state)
	for spell := float64(firstSpell); ; spell *= 2 {
		before, end := bound(), state.Checks()+int64(spell/perCheck)
		for last := wcsp.Cost(-1); state.Checks() < end && state.Bound() > last; {
			last = state.Bound()
			if !space.New(host, state, root.Units, space.Tactics{Plugin: propagate.MessagePassing}).Settle() {
				return
			}
		}
		if bound()-before <= (host.Cutoff()-before)/minSpellDivisor {
			break
		}
	}
	if judge(host, start, bound()) {
		root.SetState(state)
	}
}
