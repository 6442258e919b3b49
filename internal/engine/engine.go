// Package engine solves weighted problems: it puts a problem in normal form,
// chooses techniques from its structure, and runs the one driver on it.
//
// The costs of its Run are always to be minimised: they are the problem's own,
// times network.Sign.
package engine

import (
	"sync"
	"sync/atomic"
	"time"

	"github.com/softac-go/softac/internal/msac"
	"github.com/softac-go/softac/internal/network"
	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/wcsp"
)

// Run is the driver's run over integer costs.
type Run = msac.Run[wcsp.Cost]

// Solve works on p until the run is over, or there is nothing left to try.
func Solve(run *Run, p *wcsp.Problem, settings Settings) []Step {
	open := settings.Open
	if len(open) == 0 {
		open = []Node{{Bound: run.Summary().Bound}}
	}
	solve(run, p, settings, &open)
	if settings.Save != nil && !run.Summary().Proved {
		settings.Save(open)
	}
	return nil
}

func solve(run *Run, p *wcsp.Problem, settings Settings, open *[]Node) {
	n, err := network.From(run.Context(), p)
	if err != nil {
		run.Fail(err)
		return
	}
	goal := &optimum{run: run, problem: p, constant: n.Constant}
	if settings.Start != nil {
		goal.guide.Store(&settings.Start)
	}
	state, err := propagate.NewState(run.Context(), n.Problem())
	if err != nil {
		run.Fail(err)
		return
	}
	first := NewSpace(state, goal, settings.Tactics)
	strategy := msac.Strategy{Memory: settings.Memory, Unsound: first.Unsound()}
	if strategy.Unsound {
		sound := NewSpace(state.Clone(run.Context()), goal, Tactics{Plugin: propagate.NC})
		prove(run, shifted{sound, n.Constant}, sound.Propagate())
	}
	alive := first.Propagate()
	run.CountChecks(first.Checks())
	if !strategy.Unsound {
		prove(run, shifted{first, n.Constant}, alive)
	}
	if !alive {
		return
	}
	tree := msac.NewTree(run, strategy, *open...)
	tree.AddWorker(shifted{first, n.Constant})
	for range settings.Workers - 1 {
		tree.AddWorker(shifted{NewSpace(state.Clone(run.Context()), goal, settings.Tactics), n.Constant})
	}
	for saved := time.Now(); !tree.Explore(1 << 24); {
		if settings.Save != nil && settings.SaveEvery > 0 && time.Since(saved) >= settings.SaveEvery {
			settings.Save(tree.Open())
			saved = time.Now()
		}
	}
	*open = tree.Open()
}

func prove(run *Run, space shifted, alive bool) {
	if alive {
		run.Prove(space.Bound())
	} else if !run.Over() {
		run.Prove(wcsp.Forbidden)
	}
}

// shifted adds a network's constant to the bounds of a space.
type shifted struct {
	*Space
	constant wcsp.Cost
}

func (s shifted) Bound() wcsp.Cost { return s.constant + s.Space.Bound() }

// optimum is the Goal of finding the best solution of a problem.
type optimum struct {
	run      *Run
	problem  *wcsp.Problem
	constant wcsp.Cost
	mu       sync.Mutex
	guide    atomic.Pointer[[]int]
}

func (o *optimum) Cutoff() wcsp.Cost { return network.Add(o.run.Cutoff(), -o.constant) }
func (o *optimum) Fail(err error)    { o.run.Fail(err) }

func (o *optimum) Guide() []int {
	if guide := o.guide.Load(); guide != nil {
		return *guide
	}
	return nil
}

func (o *optimum) Offer(assignment []int) bool {
	o.mu.Lock()
	defer o.mu.Unlock()
	if !Offer(o.run, o.problem, assignment) {
		return false
	}
	guide := append([]int{}, assignment...)
	o.guide.Store(&guide)
	return true
}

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
