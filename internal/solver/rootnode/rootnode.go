// Package rootnode makes the root that the tree search starts from. It reduces
// the network and bounds it, in turn, for as long as either makes it smaller.
package rootnode

import (
	"github.com/softac-go/softac/internal/network"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/passing"
	"github.com/softac-go/softac/internal/solver/rootnode/reduce"
	"github.com/softac-go/softac/internal/solver/space"
	"github.com/softac-go/softac/propagate"
)

const (
	// Rewriting copies the network, so do it only if it removes 5% of the values.
	minShrinkDivisor = 20
	mostRounds       = 12
	// With more functions a dive is slow enough to want some solution before it.
	slowDive = 20_000
)

// Rewriting is the techniques that renumber variables or values.
const Rewriting = solver.Substitution | solver.Peeling | solver.Dominance | solver.Cliques | solver.Components | solver.Reordering

// bounding is the techniques that gain from a bound and a solution at the root.
const bounding = Rewriting | solver.MessagePassing | solver.Buckets | solver.AndOr | solver.RussianDolls | solver.Neighbourhoods

// A Maker holds the inputs from which one root is made.
type Maker struct {
	solver.Task
	Host      solver.Host // as Reduced returns it
	Reduction *reduce.Reduction
	Tactics   space.Tactics
	// Visible, if not nil, makes a State for a user's code to see, which is one of the
	// problem itself, in its own costs. Rewriting must then be off.
	Visible func() (*propagate.State, space.Units, error)
	// MaySortValues says that the values' order serves no purpose, and that no decision need be lifted.
	MaySortValues bool
	// Try is given each new network, which it may solve if that is quick.
	Try func(*network.Network)
	// SolvePart solves a part of the present network as a problem of its own.
	SolvePart PartSolver

	hasHardPart bool
}

// Run returns the root, or nil if the run is over.
func (p *Maker) Run() (*space.Root, error) {
	passes := p.Uses(solver.MessagePassing)
	for round := 1; ; round++ {
		if p.rewrite(round); !p.ended() {
			p.Try(p.Reduction.Network)
		}
		if p.ended() {
			return nil, p.Reduction.Err()
		}
		root, err := p.newRoot()
		if err != nil || !p.Uses(bounding) {
			return root, err
		}
		top := p.Host.Cutoff()
		shrunk := func(state *propagate.State) bool { return round < mostRounds && p.Uses(Rewriting) && hasShrunk(state) }
		passes = p.bound(root, passes, shrunk)
		switch {
		case p.ended():
			return nil, nil
		case shrunk(root.State()):
			p.Reduction.Restrict(root.State().Has)
		case round == 1 && p.Uses(solver.Components) && len(p.Reduction.Network.Components()) > 1:
		case round == 1 && p.Host.Cutoff() < top && p.joinCliques(): // a solution turns heavy costs into exclusions
		default:
			return root, nil
		}
	}
}

func (p *Maker) ended() bool { return p.Reduction.Err() != nil || p.Host.Over() }

func (p *Maker) newRoot() (*space.Root, error) {
	n := p.Reduction.Network
	state, units, err := p.newState(n)
	if err != nil {
		return nil, err
	}
	root := &space.Root{Network: n, Tactics: p.Tactics, Units: units}
	root.SetState(state)
	p.Host.Spend(space.SetUpEffort(n))
	return root, nil
}

func (p *Maker) newState(n *network.Network) (*propagate.State, space.Units, error) {
	if p.Visible != nil {
		return p.Visible()
	}
	return space.StateOf(p.Host.Context(), n)
}

// bound tries EDAC, then a dive, then message passing, and stops at the first
// that shrinks the root's state. It reports whether passing is still worth trying.
func (p *Maker) bound(root *space.Root, passes bool, shrunk func(*propagate.State) bool) bool {
	tactics, state := p.Tactics, root.State()
	tactics.Plugin = propagate.EDAC
	sp := space.New(p.Host, state, root.Units, tactics)
	alive := sp.Settle()
	if alive && !p.Host.Solved() && state.NumFunctions() > slowDive {
		alive = passing.Decode(p.Host, root, state)
	}
	if alive && !shrunk(state) && sp.Dive() && !shrunk(state) && passes {
		sp, passes = passing.Tighten(p.Host, root, sp, shrunk)
		root.SetState(sp.State())
	}
	return passes
}

// hasShrunk reports whether a state has lost enough values for a rewriting.
func hasShrunk(state *propagate.State) bool {
	total, left := 0, 0
	for x := range state.NumVariables() {
		total, left = total+state.Size(x), left+state.Remaining(x)
	}
	return total-left > total/minShrinkDivisor
}
