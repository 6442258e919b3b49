package space

import (
	"context"
	"sync/atomic"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/network"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/msac/branch"
	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/wcsp"
)

// Tactics are how a Space propagates and branches.
type Tactics struct {
	Plugin      propagate.Plugin
	Branching   branch.Config
	ChooseVar   func(s *propagate.State) int        // may be nil
	ChooseValue func(s *propagate.State, x int) int // may be nil
	// Exhaustive has the space reach every solution below the cutoff, so that it
	// takes no short cut to the best one.
	Exhaustive bool
}

// Units turn the costs of a State's problem into a host's: times Sign, plus Offset.
type Units struct{ Sign, Offset wcsp.Cost }

// Bound returns a state's bound in the host's costs.
func (u Units) Bound(s *propagate.State) wcsp.Cost { return u.Cost(s, s.Bound()) }

// Cost turns a total in a state's units into the host's costs.
func (u Units) Cost(s *propagate.State, total wcsp.Cost) wcsp.Cost {
	return u.Sign*s.ProblemCost(total) + u.Offset
}

// inState turns a cost of the host's into one of the State's problem.
func (u Units) inState(c wcsp.Cost) wcsp.Cost { return arith.Scale(arith.Add(c, -u.Offset), u.Sign) }

// StateOf returns a State of a network, and its units.
func StateOf(ctx context.Context, n *network.Network) (*propagate.State, Units, error) {
	state, err := propagate.NewState(ctx, n.Problem())
	return state, Units{Sign: 1, Offset: n.Constant}, err
}

// A Root is the reduced problem, as the solvers that work on it share it: its
// network, and the best State of that so far.
type Root struct {
	Network *network.Network
	Tactics Tactics
	Units   Units
	state   atomic.Pointer[propagate.State]
	model   *model.Model
}

// Model returns the network as a model. It is for constructors, which run one at a time.
func (r *Root) Model(watch *halt.Watch) *model.Model {
	if r.model == nil {
		r.model = r.Network.Model(watch)
	}
	return r.model
}

// State returns the present state, which the caller may only read and clone.
func (r *Root) State() *propagate.State { return r.state.Load() }

// SetState replaces the state by one that nobody will change again.
func (r *Root) SetState(state *propagate.State) { r.state.Store(state) }

// Space returns a space on a copy of a state of the root's network. Each worker
// makes other random choices.
func (r *Root) Space(host solver.Host, state *propagate.State, plugin propagate.Plugin, worker int) *Space {
	tactics := r.Tactics
	tactics.Plugin = plugin
	tactics.Branching.Seed += uint64(worker)
	return New(host, state.Clone(host.Context()), r.Units, tactics)
}
