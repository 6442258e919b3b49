package engine

import (
	"cmp"
	"slices"
	"sync"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/network"
	"github.com/softac-go/softac/internal/run"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/space"
	"github.com/softac-go/softac/wcsp"
)

const (
	// partEffort is what presolve gives a part. One that needs more stays in the network.
	partEffort = 1 << 27
	// mostParts is how many of those take turns. Each may have several components.
	mostParts = 8
	// partsMemory is the part of the budget that those share.
	partsMemory = 3.0 / 8
)

// partRun returns the run of a problem whose variables stand for some of the reduced one's.
func (s *solve) partRun(variables []int, found func(run.Solution[wcsp.Cost])) *solver.Run {
	return s.run.Part(0, func(d run.Decision) run.Decision {
		d.Var = variables[d.Var]
		return d
	}, found)
}

// solvePart is a rootnode.PartSolver. The part has all the workers, and solvers of its own.
func (s *solve) solvePart(part *network.Network, variables []int, found func([]int)) run.Summary[wcsp.Cost] {
	s.leadAlone()
	r := s.partRun(variables, func(solution run.Solution[wcsp.Cost]) { found(solution.Assignment) })
	defer r.Close()
	settings := Settings{Tactics: s.Tactics, Techniques: s.Techniques &^ solver.Presolve, Workers: s.Workers, Memory: s.ledger.offer(1)}
	if s.Pause != nil {
		settings.Pause = func(Standstill) { s.pause() }
	}
	var spent int64
	settings.pace = func(total int64) {
		if spent = total; total > cmp.Or(s.partEffort, partEffort) {
			r.Stop()
		}
	}
	solveWith(s.table, r, part.Problem(), settings)
	s.lead.Spend(int(min(spent, 1<<30)))
	return r.Close()
}

// admitParts gives each independent part of the root a solver, if there are several.
func (s *solve) admitParts(root *space.Root) {
	if !s.task.Uses(solver.Components) {
		return
	}
	parts := root.Network.Parts(mostParts)
	if len(parts) < 2 {
		return
	}
	s.Note(solver.Components, solver.Counted(len(parts), "independent part")+" took turns")
	sum := &partSum{network: root.Network, bounds: make([]wcsp.Cost, len(parts)), assignment: slices.Repeat([]int{-1}, len(root.Network.Unary))}
	for i, part := range parts {
		construct := func(granted int64) *solver.Solver {
			return &solver.Solver{Work: func(host solver.Host) { s.workOnPart(host, granted, sum, i, part) }}
		}
		s.enrol("independent parts", entrant{rank: patient, memory: partsMemory / float64(len(parts)), construct: construct, wrap: s.reduced})
	}
}

// workOnPart solves a part with solvers of its own, whose turns together are its turns.
func (s *solve) workOnPart(host solver.Host, memory int64, sum *partSum, i int, part network.Component) {
	p := part.Network(host.Cutoff() - sum.network.Constant).Problem()
	r := s.partRun(part.Variables, func(solution run.Solution[wcsp.Cost]) { sum.offer(host, part, solution.Assignment) })
	defer r.Close()
	settings := Settings{Tactics: s.Tactics, Techniques: s.Techniques &^ solver.Presolve, Workers: 1, Memory: memory}
	var paid int64
	var known []int
	settings.pace = func(total int64) {
		if best := host.Best(); host.Solved() && !solver.Same(best, known) {
			if values := tuple.Gather(nil, best, part.Variables); !slices.Contains(values, -1) {
				Offer(r, p, values)
			}
			known = best
		}
		if sum.prove(host, i, r.Bound()); !host.Spend(int(min(total-paid, 1<<30))) {
			r.Stop()
		}
		paid = total
	}
	s.keepPart(i, r, p, part.Variables, &settings)
	solveWith(s.table, r, p, settings)
	summary := r.Close()
	if summary.Err != nil {
		host.Fail(summary.Err)
		return
	}
	sum.prove(host, i, summary.Bound)
}

// A partSum puts the bounds and the solutions of the parts together.
type partSum struct {
	network *network.Network

	mu         sync.Mutex
	bounds     []wcsp.Cost
	assignment []int // each part's best; negative where it has none
}

func (s *partSum) prove(host solver.Host, part int, bound wcsp.Cost) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.bounds[part] = bound
	total := s.network.Constant
	for _, b := range s.bounds {
		total = arith.Add(total, b)
	}
	host.Prove(total)
}

func (s *partSum) offer(host solver.Host, part network.Component, values []int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for k, x := range part.Variables {
		s.assignment[x] = values[k]
	}
	if !slices.Contains(s.assignment, -1) {
		host.Offer(s.assignment)
	}
}
