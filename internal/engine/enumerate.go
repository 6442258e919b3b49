package engine

import (
	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/learning"
	"github.com/softac-go/softac/internal/solver/msac"
	"github.com/softac-go/softac/internal/solver/space"
	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/wcsp"
)

// Enumerate calls visit once for each solution of p that the run admits, with
// its cost in the run's terms. Calls come one at a time, and the assignment is
// valid during the call only. The run is offered no solution; visit may offer it
// a cutoff, or stop it. The run ends in a proof once nothing is left to visit.
//
// The tree search does it, with BestFirst as the only technique, since the others lose
// solutions. The plug-in is given States of p itself, in its own costs. Where those would be
// too large, clause learning does it.
func Enumerate(r *solver.Run, p *wcsp.Problem, settings Settings, visit func(cost wcsp.Cost, assignment []int)) {
	host := &enumeration{newHost(r, p, nil), visit}
	if settings.Techniques&solver.Learning != 0 {
		m, err := model.New(r.Context(), p)
		spared := false
		if err != nil || !halt.Run(r.Over, func(watch *halt.Watch) { spared = settings.sparesTree(m.Features(watch)) }) {
			return
		}
		if spared {
			learning.Enumerate(solver.Task{Model: m, Memory: settings.Memory}, host)
			return
		}
	}
	state, err := propagate.NewState(r.Context(), p)
	if err != nil {
		r.Fail(err)
		return
	}
	units := space.Units{Sign: model.Sign(p)}
	settings.Exhaustive = true
	first := space.New(host, state, units, settings.Tactics)
	alive := first.Propagate()
	r.CountChecks(first.Checks())
	if !alive {
		if !r.Over() && !first.Unsound() {
			r.Prove(wcsp.Forbidden)
		}
		return
	}
	strategy := msac.Strategy{BestFirst: settings.Techniques&solver.BestFirst != 0, Memory: settings.Memory, Unsound: first.Unsound()}
	msac.NewTree(r, strategy).Search(settings.Workers, func(worker int) msac.Space[wcsp.Cost] {
		if worker == 0 {
			return first
		}
		return space.New(host, state.Clone(r.Context()), units, settings.Tactics)
	})
}

// An enumeration is the host of a search for every solution below the run's cutoff.
type enumeration struct {
	*host
	visit func(wcsp.Cost, []int)
}

func (e *enumeration) Offer(assignment []int) bool {
	cost := evaluate(e.run, e.problem, assignment)
	if cost == wcsp.Forbidden {
		return false
	}
	e.mu.Lock()
	defer e.mu.Unlock()
	if !e.run.Admits(cost) || e.run.Over() { // once it is over, the driver keeps this node open
		return false
	}
	e.visit(cost, assignment)
	return true
}
