// Package engine solves weighted problems: it puts a problem in normal form,
// chooses techniques from its structure, and runs the one driver on it.
//
// The costs of its Run are always to be minimised: they are the problem's own,
// times network.Sign. Every choice rests on counts of work, never on the clock,
// so that one worker repeats itself.
package engine

import (
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/softac-go/softac/internal/msac"
	"github.com/softac-go/softac/internal/network"
	"github.com/softac-go/softac/internal/reduce"
	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/wcsp"
)

// Run is the driver's run over integer costs.
type Run = msac.Run[wcsp.Cost]

// A solver is one solve in progress. It is the Goal of all its spaces, which
// work on the reduction's present network.
type solver struct {
	Settings
	run       *Run
	problem   *wcsp.Problem
	reduction *reduce.Reduction
	open      []Node // in the problem's own variables

	mu    sync.Mutex // guards what follows, and orders the stores to guide
	best  []int      // the best assignment of the problem, or the start
	steps []Step
	guide atomic.Pointer[[]int] // best, in the present network
}

// Solve works on p until the run is over, or there is nothing left to try. It
// returns an account of the techniques.
func Solve(run *Run, p *wcsp.Problem, settings Settings) []Step {
	s := &solver{Settings: settings, run: run, problem: p, best: settings.Start, open: settings.Open}
	if len(s.open) == 0 {
		s.open = []Node{{Bound: run.Summary().Bound}}
	}
	if err := s.solve(); err != nil {
		run.Fail(err)
	}
	if s.Save != nil && !run.Summary().Proved {
		s.Save(s.open)
	}
	return s.steps
}

func (s *solver) solve() error {
	n, err := network.From(s.run.Context(), s.problem)
	if err != nil {
		return err
	}
	if s.Branching.SplitAbove == 0 {
		s.Branching.SplitAbove = chooseSplit(n)
	}
	s.reduction = reduce.New(s.run.Context(), n, s.decided())
	s.run.Describe(s.reduction.LiftDecision)
	defer s.run.Describe(nil)
	s.ruleOut()
	root, err := s.presolve()
	for err == nil && root != nil && !s.run.Over() {
		root = s.explore(root)
	}
	return err
}

// decided returns the variables that the open nodes restrict.
func (s *solver) decided() []bool {
	decided := make([]bool, s.problem.NumVariables())
	for _, node := range s.open {
		for _, d := range node.Decisions {
			decided[d.Var] = true
		}
	}
	return decided
}

// ruleOut switches off the techniques that other settings cannot live with.
func (s *solver) ruleOut() {
	if s.ChooseVar != nil || s.ChooseValue != nil {
		s.forgo(rewriting, "an order of the user's needs the problem's own variables")
	}
	if s.Save != nil || s.run.Watched() {
		s.forgo(Cliques, "a hook needs decisions on the problem's own variables")
	}
}

func (s *solver) uses(t Technique) bool { return s.Techniques&t != 0 }

func (s *solver) forgo(t Technique, why string) {
	if t &= s.Techniques; t != 0 {
		s.Techniques &^= t
		s.note(t, "off: "+why)
	}
}

func (s *solver) note(t Technique, text string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.steps = append(s.steps, Step{t, text})
}

// newSpace returns a space on a copy of the root state.
func (s *solver) newSpace(root *propagate.State, plugin propagate.Plugin, worker int) *Space {
	tactics := s.Tactics
	tactics.Plugin = plugin
	tactics.Branching.Seed += uint64(worker)
	return NewSpace(root.Clone(s.run.Context()), s, tactics)
}

// settle propagates at the root of a space, counts the work, and if the space
// is sound proves its bound. It returns false if there is nothing to search.
func (s *solver) settle(space *Space) bool {
	before := space.Checks()
	alive := space.Propagate()
	s.run.CountChecks(space.Checks() - before)
	switch {
	case space.Unsound() || s.run.Over():
	case alive:
		s.prove(space.Bound())
	default:
		s.prove(wcsp.Forbidden)
	}
	return alive && !s.run.Over()
}

// prove passes on a bound on the present network, less its constant.
func (s *solver) prove(bound wcsp.Cost) {
	if bound >= s.Cutoff() { // the network's own top may be what it reaches
		bound = wcsp.Forbidden
	}
	s.run.Prove(network.Add(bound, s.reduction.Network.Constant))
}

// Cutoff implements Goal.
func (s *solver) Cutoff() wcsp.Cost {
	n := s.reduction.Network
	return min(s.run.Cutoff(), n.Top) - n.Constant
}

// Fail implements Goal.
func (s *solver) Fail(err error) { s.run.Fail(err) }

// Guide implements Goal.
func (s *solver) Guide() []int {
	if guide := s.guide.Load(); guide != nil {
		return *guide
	}
	return nil
}

// Offer implements Goal.
func (s *solver) Offer(assignment []int) bool {
	lifted := s.reduction.Lift(append([]int{}, assignment...))
	s.mu.Lock()
	defer s.mu.Unlock()
	if !Offer(s.run, s.problem, lifted) {
		return false
	}
	guide := append([]int{}, assignment...)
	s.best = lifted
	s.guide.Store(&guide)
	return true
}

// lowerGuide carries the best assignment over to a new network.
func (s *solver) lowerGuide() {
	if s.best != nil {
		guide := s.reduction.Lower(s.best)
		s.guide.Store(&guide)
	}
}

// solved reports whether the run has a solution.
func (s *solver) solved() bool { return len(s.run.Summary().Solutions) > 0 }

// Offer evaluates an assignment on the problem itself, and gives it to the run.
// It reports whether that was an improvement.
func Offer(run *Run, p *wcsp.Problem, assignment []int) bool {
	cost, err := p.Evaluate(assignment)
	if err != nil {
		run.Fail(err)
		return false
	}
	return cost != wcsp.Forbidden && run.Offer(msac.Solution[wcsp.Cost]{Cost: network.Sign(p) * cost, Assignment: assignment})
}

// counted returns "1 value" or "2 values".
func counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
