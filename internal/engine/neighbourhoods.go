package engine

import (
	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/network"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/buckets"
	"github.com/softac-go/softac/internal/solver/learning"
	"github.com/softac-go/softac/internal/solver/lns"
	"github.com/softac-go/softac/internal/solver/relaxation"
	"github.com/softac-go/softac/internal/solver/space"
)

const (
	// A solver gets quickPart or slowPart for one sub-model. Only those that start quickly can use the first.
	quickPart, slowPart = 1 << 21, 1 << 24
	// Elimination takes too few variables at a time if they have more than fewValues on average.
	fewValues = 12
)

// neighbourhoods returns large neighbourhood search, with the solvers that suit the parts of a model.
func neighbourhoods(task solver.Task) *solver.Solver {
	f := task.Model.Features(task.Watch)
	var workers []lns.Worker
	if f.WideCosts == 0 {
		workers = append(workers, lns.Worker{Work: lowered(space.Search), Effort: quickPart})
	}
	if f.WideCosts == 0 && !f.HasNamed() {
		workers = append(workers, lns.Worker{Work: lowered(space.Search), Effort: 4 * quickPart})
	}
	if f.Values <= fewValues*f.Variables && !f.HasNamed() && task.Uses(solver.Buckets) {
		workers = append(workers, lns.Worker{Work: lowered(buckets.Try), Effort: 2 * quickPart, Sideways: true})
	}
	if task.Uses(solver.Learning) && learningRank(f) == favourite {
		workers = append(workers, lns.Worker{Work: whole(learning.New), Effort: slowPart})
	}
	if task.Uses(solver.Relaxation) && relaxationRank(f).share >= favourite.share {
		workers = append(workers, lns.Worker{Work: whole(relaxation.New), Effort: slowPart})
	}
	if workers == nil {
		return nil
	}
	return &solver.Solver{Work: func(host solver.Host) { lns.Solve(task, host, workers...) }}
}

// whole has a solver that takes any model work on it.
func whole(construct func(solver.Task) *solver.Solver) func(solver.Task, solver.Host) {
	return func(task solver.Task, host solver.Host) { construct(task).Work(host) }
}

// lowered has a solver of networks work on that of a model, unless it would be too large.
func lowered(work func(solver.Task, *network.Network, solver.Host)) func(solver.Task, solver.Host) {
	return func(task solver.Task, host solver.Host) {
		var cost needs
		if !halt.Run(host.Over, func(watch *halt.Watch) { cost = networkNeeds(task.Model.Features(watch)) }) {
			return
		}
		if !host.Spend(clampEffort(cost.effort)) {
			return
		}
		n, err := network.Lower(host.Context(), task.Model)
		if err != nil {
			host.Fail(err)
			return
		}
		work(task, n, host)
	}
}

// onNetwork adapts the constructor of a solver that needs no State.
func onNetwork(construct func(solver.Task, *network.Network) *solver.Solver) func(solver.Task, *space.Root) *solver.Solver {
	return func(task solver.Task, root *space.Root) *solver.Solver { return construct(task, root.Network) }
}

// onReduced gives the root's network to a solver of models.
func onReduced(construct func(solver.Task) *solver.Solver) func(solver.Task, *space.Root) *solver.Solver {
	return func(task solver.Task, root *space.Root) *solver.Solver {
		task.Model = root.Model(task.Watch)
		return construct(task)
	}
}
