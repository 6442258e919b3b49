package engine

import (
	"sync"

	"github.com/softac-go/softac/internal/msac"
	"github.com/softac-go/softac/internal/network"
	"github.com/softac-go/softac/internal/sweep"
	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/wcsp"
)

// Enumerate calls visit once for each solution of p that the run admits, with
// its cost in the run's terms. Calls come one at a time, and the assignment is
// valid during the call only. The run is offered no solution; visit may offer it
// a cutoff, or stop it. The run ends in a proof once nothing is left to visit.
//
// Of the techniques, only BestFirst keeps every solution, so it alone is used.
// The plug-in is given States of p itself, in its own costs.
func Enumerate(run *Run, p *wcsp.Problem, settings Settings, visit func(cost wcsp.Cost, assignment []int)) {
	state, err := propagate.NewState(run.Context(), p)
	if err != nil {
		run.Fail(err)
		return
	}
	goal := &census{run: run, problem: p, sign: network.Sign(p), visit: visit}
	settings.Exhaustive = true
	first := NewSpace(state, goal, settings.Tactics)
	alive := first.Propagate()
	run.CountChecks(first.Checks())
	if !alive {
		if !run.Over() && !first.Unsound() {
			run.Prove(wcsp.Forbidden)
		}
		return
	}
	strategy := msac.Strategy{BestFirst: settings.Techniques&BestFirst != 0, Memory: settings.Memory, Unsound: first.Unsound()}
	msac.NewTree(run, strategy).Search(settings.Workers, func(worker int) msac.Space[wcsp.Cost] {
		if worker == 0 {
			return censusSpace{first, goal.sign}
		}
		return censusSpace{NewSpace(state.Clone(run.Context()), goal, settings.Tactics), goal.sign}
	})
}

// A censusSpace has its bounds in the run's costs.
type censusSpace struct {
	*Space
	sign wcsp.Cost
}

func (s censusSpace) Bound() wcsp.Cost { return s.sign * s.Space.Bound() }

// A census is the Goal of reaching every solution below the run's cutoff.
type census struct {
	run     *Run
	problem *wcsp.Problem
	sign    wcsp.Cost
	mu      sync.Mutex
	visit   func(wcsp.Cost, []int)
}

func (c *census) Cutoff() wcsp.Cost { return sweep.Scale(c.run.Cutoff(), c.sign) }
func (c *census) Guide() []int      { return nil }
func (c *census) Fail(err error)    { c.run.Fail(err) }

func (c *census) Offer(assignment []int) bool {
	cost, err := c.problem.Evaluate(assignment)
	if err != nil {
		c.run.Fail(err)
	}
	if cost == wcsp.Forbidden {
		return false
	}
	cost *= c.sign
	c.mu.Lock()
	defer c.mu.Unlock()
	if !c.run.Admits(cost) || c.run.Over() { // once it is over, the driver keeps this node open
		return false
	}
	c.visit(cost, assignment)
	return true
}
