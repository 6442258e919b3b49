// Package routing searches the routes of vehicles: tours, deliveries, and the order of jobs on a machine.
//
// It builds routes by insertion. It then anneals, and each step removes strings of stops that are near
// each other and inserts them again. 2-opt, 2-opt*, Or-opt, relocation and exchange among near neighbours
// polish each start, and on long routes each step. Package instance says what routes cost, and package
// delta scores any other rules on their variables.
//
// It counts a node for each 16 steps.
package routing

import (
	"fmt"
	"math/rand/v2"

	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/routing/instance"
)

// New returns the solver, or nil if the model has no routes.
func New(task solver.Task) *solver.Solver {
	in := instance.Read(task.Model, task.Watch)
	if in == nil {
		return nil
	}
	suits := isMainlyRoutes(in)
	return &solver.Solver{Work: func(host solver.Host) { work(host, in, task) }, LongShot: !suits, Foremost: suits}
}

// isMainlyRoutes reports whether the other constraints are few beside the routes, or the routes too
// large for any other solver.
func isMainlyRoutes(in *instance.Instance) bool {
	const positionsPerNode = 32
	positions := 0
	for _, c := range in.Rest.Constraints {
		positions += len(c.Scope)
	}
	return positions <= positionsPerNode*in.Nodes() || in.IsStated() && in.Nodes() > constraint.MostPostedNodes
}

func work(host solver.Host, in *instance.Instance, task solver.Task) {
	const effortPerLook = 1 << 16
	var s *search
	halt.Run(func() bool { return !host.Spend(effortPerLook) }, func(watch *halt.Watch) {
		random := rand.New(rand.NewPCG(task.Seed, 1))
		store(in, task.Memory, random, watch)
		s = newSearch(host, in, random, watch)
	})
	if s == nil {
		return
	}
	s.offerEffort = int(min(1<<26, 1000+20*task.Model.Features(nil).Positions))
	s.isForemost = isMainlyRoutes(in)
	s.run()
	host.Note(solver.Moves, fmt.Sprintf("found %s by routing %s on %s", solver.Counted(s.best.improved, "better solution"), solver.Counted(in.Stops, "stop"), solver.Counted(in.Vehicles, "vehicle")))
}
