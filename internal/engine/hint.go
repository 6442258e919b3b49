package engine

import (
	"slices"

	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/learning"
)

// takeHint returns the solvers of the presolved model, with the user's hint given to clause
// learning. If the hint is to come first, the lead follows it now.
func (s *solve) takeHint() []row {
	phases := s.presolvedHint()
	if phases == nil || !s.task.Uses(solver.Learning) {
		return s.table
	}
	rows := slices.Clone(s.table)
	for i, r := range rows {
		if r.technique != solver.Learning {
			continue
		}
		rows[i].onModel = func(task solver.Task) *solver.Solver { return learning.NewHinted(task, phases) }
		rows[i].rank = func(f *model.Features) rank {
			own := r.rank(f)
			return rank{max(own.share, contender.share), max(own.least, contender.least), 0}
		}
		if memory := s.ledger.offer(r.memory); s.HintFirst && !s.Solved() && learningNeeds(s.features).bytes <= memory {
			s.run.Credit("hint")
			learning.FollowHint(solver.Task{Model: s.task.Model, Seed: s.task.Seed, Memory: memory}, s.lead, phases)
		}
	}
	return rows
}

// presolvedHint returns what is left of the hint on the variables of the presolved model.
func (s *solve) presolvedHint() (phases []solver.Phase) {
	if len(s.Hint) == 0 {
		return nil
	}
	kept := make([]int, s.problem.NumVariables()) // from 1
	for x := range s.task.Model.Sizes {
		kept[s.presolved.Source(x)] = x + 1
	}
	for _, whole := range s.Hint {
		f := solver.Phase{Pick: whole.Pick, Try: whole.Try}
		for k, x := range whole.Vars {
			if x < len(kept) && kept[x] > 0 {
				f.Vars, f.Offsets = append(f.Vars, kept[x]-1), append(f.Offsets, whole.Offsets[k])
			}
		}
		if f.Vars != nil {
			phases = append(phases, f)
		}
	}
	return phases
}
