// Package space joins a propagate.State, a propagator and a brancher into what the
// driver of package msac searches. It serves every solver that works on a State.
package space

import (
	"fmt"

	"github.com/softac-go/softac/internal/run"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/msac/branch"
	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/wcsp"
)

// A Space is an msac.Space whose bounds are in its host's costs.
type Space struct {
	state      *propagate.State
	host       solver.Host
	units      Units
	perCheck   float64 // the effort of a check
	propagator propagate.Propagator
	orderers   []propagate.ValueOrderer
	finishers  []propagate.Finisher
	watchers   []propagate.LeafWatcher
	brancher   *branch.Brancher
	assignment []int
	ignored    []int     // a solution that is not to guide the choice of values
	cutoff     wcsp.Cost // what the state was last told
}

// New returns a space over a state, which it takes for its own.
func New(host solver.Host, state *propagate.State, units Units, tactics Tactics) *Space {
	p := tactics.Plugin(state)
	s := &Space{
		state: state, host: host, units: units, perCheck: EffortPerCheck(state), propagator: p,
		assignment: make([]int, state.NumVariables()), cutoff: wcsp.Forbidden,
		orderers: propagate.As[propagate.ValueOrderer](p), watchers: propagate.As[propagate.LeafWatcher](p),
	}
	if !tactics.Exhaustive {
		s.finishers = propagate.As[propagate.Finisher](p)
	}
	advice := branch.Advice{Best: s.bestValue, Urgency: s.greatestUnary}
	if tactics.ChooseVar != nil {
		advice.ChooseVar = func() int { return tactics.ChooseVar(state) }
	}
	if tactics.ChooseValue != nil {
		advice.ChooseValue = func(x int) int { return tactics.ChooseValue(state, x) }
	}
	scopes := make([][]int, state.NumFunctions())
	for f := range scopes {
		scopes[f] = state.Scope(f)
	}
	s.brancher = branch.New(state, scopes, tactics.Branching, advice)
	return s
}

// State returns the space's state.
func (s *Space) State() *propagate.State { return s.state }

// Brancher returns what chooses the space's decisions.
func (s *Space) Brancher() *branch.Brancher { return s.brancher }

// Unsound reports whether the space's propagator may cut off the optimum.
func (s *Space) Unsound() bool {
	for _, p := range propagate.As[propagate.Unsound](s.propagator) {
		if p.Unsound() {
			return true
		}
	}
	return false
}

// Try implements msac.Space.
func (s *Space) Try(decisions []run.Decision) bool {
	s.state.Mark()
	s.brancher.Mark()
	for _, d := range decisions {
		if !s.apply(d) {
			return false
		}
	}
	if s.Propagate() {
		return true
	}
	if len(decisions) == 1 {
		s.brancher.Conflict(decisions[0].Var, s.state.Culprit())
	}
	return false
}

// AddInfer implements msac.Space.
func (s *Space) AddInfer(d run.Decision) bool {
	if s.apply(d) && s.Propagate() {
		return true
	}
	s.brancher.Conflict(d.Var, s.state.Culprit())
	return false
}

func (s *Space) apply(d run.Decision) bool {
	switch d.Op {
	case run.Equal:
		return s.state.Keep(d.Var, d.Value, d.Value)
	case run.NotEqual:
		return s.state.Remove(d.Var, d.Value)
	case run.AtMost:
		return s.state.Keep(d.Var, 0, d.Value)
	default:
		return s.state.Keep(d.Var, d.Value+1, s.state.Size(d.Var))
	}
}

// Propagate runs the propagator under the present cutoff, and returns false if
// no better solution is left.
func (s *Space) Propagate() bool {
	if cutoff := s.host.Cutoff(); cutoff != s.cutoff {
		s.cutoff = cutoff
		s.state.SetCutoff(s.units.inState(cutoff))
	}
	alive := s.state.Bound() < s.state.Top() && s.propagator.Propagate() && s.state.Bound() < s.state.Top()
	if err := s.state.Err(); err != nil {
		s.host.Fail(err)
	}
	return alive
}

// Backjump implements msac.Space.
func (s *Space) Backjump() {
	s.state.Backjump()
	s.brancher.Backjump()
}

// Bound implements msac.Space.
func (s *Space) Bound() wcsp.Cost { return s.units.Bound(s.state) }

// Checks implements msac.Space.
func (s *Space) Checks() int64 { return s.state.Checks() }

// Branch implements msac.Space.
func (s *Space) Branch() (run.Decision, bool) {
	for _, f := range s.finishers {
		if f.Finish(s.assignment) {
			s.finish()
			return run.Decision{}, false
		}
	}
	if s.brancher.Guide = s.host.Best(); solver.Same(s.brancher.Guide, s.ignored) {
		s.brancher.Guide = nil
	}
	d, needed, err := s.brancher.Next()
	if err != nil {
		s.host.Fail(err)
	} else if !needed {
		for x := range s.assignment {
			s.assignment[x] = s.cheapest(x)
		}
		s.leaf()
	}
	return d, needed
}

func (s *Space) finish() {
	for x, a := range s.assignment {
		if a < 0 || a >= s.state.Size(x) || !s.state.Has(x, a) {
			s.host.Fail(fmt.Errorf("search: a Finisher gave variable %d the value %d, which it does not have", x, a))
			return
		}
	}
	s.leaf()
}

func (s *Space) leaf() {
	improved := s.host.Offer(s.assignment)
	for _, w := range s.watchers {
		w.Leaf(improved)
	}
}

// bestValue asks the last propagator that has an opinion.
func (s *Space) bestValue(x int) int {
	for i := len(s.orderers) - 1; i >= 0; i-- {
		if a := s.orderers[i].BestValue(x); a >= 0 && a < s.state.Size(x) && s.state.Has(x, a) {
			return a
		}
	}
	return s.cheapest(x)
}

func (s *Space) cheapest(x int) int {
	best, least := -1, wcsp.Forbidden
	for a := range s.state.Values(x) {
		if c := s.state.Unary(x, a); c < least {
			best, least = a, c
		}
	}
	return best
}

func (s *Space) greatestUnary(x int) float64 {
	var most wcsp.Cost
	for a := range s.state.Values(x) {
		most = max(most, s.state.Unary(x, a))
	}
	return float64(most)
}
