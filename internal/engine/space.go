package engine

import (
	"fmt"

	"github.com/softac-go/softac/internal/branch"
	"github.com/softac-go/softac/internal/msac"
	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/wcsp"
)

// A Goal is what a Space searches for. Its costs are those of the State's problem.
type Goal interface {
	// Cutoff returns what a solution must be below.
	Cutoff() wcsp.Cost
	// Offer takes a full assignment, and reports whether it was an improvement.
	Offer(assignment []int) bool
	// Guide returns the best assignment so far, or nil.
	Guide() []int
	// Fail ends the search with an error.
	Fail(err error)
}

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

// A Space joins a State, a propagator and a brancher into an msac.Space.
type Space struct {
	state      *propagate.State
	goal       Goal
	propagator propagate.Propagator
	orderers   []propagate.ValueOrderer
	finishers  []propagate.Finisher
	watchers   []propagate.LeafWatcher
	brancher   *branch.Brancher
	assignment []int
	cutoff     wcsp.Cost // what the state was last told
}

// NewSpace returns a space over a state, which it takes for its own.
func NewSpace(state *propagate.State, goal Goal, tactics Tactics) *Space {
	p := tactics.Plugin(state)
	s := &Space{
		state: state, goal: goal, propagator: p, assignment: make([]int, state.NumVariables()), cutoff: wcsp.Forbidden,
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
func (s *Space) Try(decisions []msac.Decision) bool {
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
func (s *Space) AddInfer(d msac.Decision) bool {
	if s.apply(d) && s.Propagate() {
		return true
	}
	s.brancher.Conflict(d.Var, s.state.Culprit())
	return false
}

func (s *Space) apply(d msac.Decision) bool {
	switch d.Op {
	case msac.Equal:
		return s.state.Keep(d.Var, d.Value, d.Value)
	case msac.NotEqual:
		return s.state.Remove(d.Var, d.Value)
	case msac.AtMost:
		return s.state.Keep(d.Var, 0, d.Value)
	default:
		return s.state.Keep(d.Var, d.Value+1, s.state.Size(d.Var))
	}
}

// Propagate runs the propagator under the present cutoff, and returns false if
// no better solution is left.
func (s *Space) Propagate() bool {
	if cutoff := s.goal.Cutoff(); cutoff != s.cutoff {
		s.cutoff = cutoff
		s.state.SetCutoff(cutoff)
	}
	alive := s.state.Bound() < s.state.Top() && s.propagator.Propagate() && s.state.Bound() < s.state.Top()
	if err := s.state.Err(); err != nil {
		s.goal.Fail(err)
	}
	return alive
}

// Backjump implements msac.Space.
func (s *Space) Backjump() {
	s.state.Backjump()
	s.brancher.Backjump()
}

// Bound implements msac.Space.
func (s *Space) Bound() wcsp.Cost { return s.state.ProblemCost(s.state.Bound()) }

// Checks implements msac.Space.
func (s *Space) Checks() int64 { return s.state.Checks() }

// Branch implements msac.Space.
func (s *Space) Branch() (msac.Decision, bool) {
	for _, f := range s.finishers {
		if f.Finish(s.assignment) {
			s.finish()
			return msac.Decision{}, false
		}
	}
	s.brancher.Guide = s.goal.Guide()
	d, needed, err := s.brancher.Next()
	if err != nil {
		s.goal.Fail(err)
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
			s.goal.Fail(fmt.Errorf("search: a Finisher gave variable %d the value %d, which it does not have", x, a))
			return
		}
	}
	s.leaf()
}

func (s *Space) leaf() {
	improved := s.goal.Offer(s.assignment)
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
