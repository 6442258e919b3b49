package engine

import (
	"slices"

	"github.com/softac-go/softac/internal/msac"
	"github.com/softac-go/softac/internal/network"
	"github.com/softac-go/softac/internal/reduce"
	"github.com/softac-go/softac/wcsp"
)

// solveSmallParts solves each connected component but the largest as a problem
// of its own, and fixes its variables.
func (s *solver) solveSmallParts() {
	r := s.reduction
	parts := r.Network.Components()
	if len(parts) < 2 || r.Err() != nil {
		return
	}
	slices.SortStableFunc(parts, func(p, q network.Component) int { return len(p.Variables) - len(q.Variables) })
	s.lowerGuide()
	fixed, paid, count := slices.Repeat([]int{reduce.None}, len(r.Network.Unary)), wcsp.Cost(0), 0
	for _, part := range parts[:len(parts)-1] {
		if slices.ContainsFunc(part.Variables, r.Frozen) {
			continue
		}
		summary := s.solvePart(part, s.Cutoff()-paid)
		if summary.Err != nil {
			s.run.Fail(summary.Err)
		}
		if summary.Proved && len(summary.Solutions) == 0 {
			s.prove(wcsp.Forbidden)
		}
		if s.run.Over() {
			return
		}
		if summary.Proved {
			paid, count = paid+summary.Solutions[0].Cost, count+1
			for k, x := range part.Variables {
				fixed[x] = summary.Solutions[0].Assignment[k]
			}
			s.prove(paid)
		}
	}
	if count > 0 {
		r.Restrict(func(x, a int) bool { return fixed[x] == reduce.None || fixed[x] == a })
		s.note(Decomposition, "solved "+counted(count, "independent part")+" apart")
	}
}

func (s *solver) solvePart(part network.Component, top wcsp.Cost) msac.Summary[wcsp.Cost] {
	run := s.run.Part(0, func(d msac.Decision) msac.Decision {
		d.Var = part.Variables[d.Var]
		return d
	}, func(found msac.Solution[wcsp.Cost]) { s.splice(part, found.Assignment) })
	defer run.Close()
	settings := Settings{Tactics: s.Tactics, Techniques: s.Techniques, Workers: s.Workers, Memory: s.Memory}
	Solve(run, part.Network(top).Problem(), settings)
	return run.Close()
}

// splice offers the best solution with a part of it replaced. That takes a pass
// over the whole problem, so the smallest parts go without.
func (s *solver) splice(part network.Component, values []int) {
	const smallest = 32 // of the variables, one in so many
	if s.Guide() == nil || len(values)*smallest < len(s.Guide()) {
		return
	}
	whole := slices.Clone(s.Guide())
	for k, x := range part.Variables {
		whole[x] = values[k]
	}
	if !slices.Contains(whole, reduce.None) {
		s.Offer(whole)
	}
}
