package reduce

import (
	"slices"

	"github.com/softac-go/softac/internal/run"
	"github.com/softac-go/softac/wcsp"
)

// LiftDecision returns a decision in the variables of the first network. Those
// that Cliques or SortValues made have none.
func (r *Reduction) LiftDecision(d run.Decision) run.Decision {
	for _, s := range slices.Backward(r.stages) {
		d = s.liftDecision(d)
	}
	return d
}

func (s *stage) liftDecision(d run.Decision) run.Decision {
	d.Var = s.source[d.Var]
	d.Value = s.slots[d.Var].Value(d.Value)
	return d
}

// LowerDecisions returns decisions on frozen variables, of the first network or the one
// that Follow made, in terms of the present one, and false if they leave no assignment.
func (r *Reduction) LowerDecisions(decisions []run.Decision) ([]run.Decision, bool) {
	decisions = slices.Clone(decisions)
	for _, s := range r.stages[r.followed:] {
		kept := decisions[:0]
		for _, d := range decisions {
			slot := s.slots[d.Var]
			if slot.Map != nil && !slices.ContainsFunc(slot.Map, d.Allows) {
				return nil, false
			}
			if slot.Map != nil && !slices.ContainsFunc(slot.Map, d.Negated().Allows) {
				continue
			}
			if d.Var = slot.Var; slot.Map != nil {
				above, _ := slices.BinarySearch(slot.Map, d.Value+1)
				d.Value = above - 1
			}
			kept = append(kept, d)
		}
		decisions = kept
	}
	return decisions, true
}

// LowerNodes returns those open nodes that leave an assignment, in the variables
// of the present network.
func (r *Reduction) LowerNodes(open []run.Node[wcsp.Cost]) (nodes []run.Node[wcsp.Cost]) {
	for _, node := range open {
		if decisions, possible := r.LowerDecisions(node.Decisions); possible {
			nodes = append(nodes, run.Node[wcsp.Cost]{Decisions: decisions, Bound: node.Bound})
		}
	}
	return nodes
}
