package engine

import (
	"slices"

	"github.com/softac-go/softac/internal/network"
	"github.com/softac-go/softac/internal/order"
	"github.com/softac-go/softac/internal/packing"
	"github.com/softac-go/softac/propagate"
)

const (
	// A rewriting copies the network, so it must remove one value in worthwhile.
	worthwhile    = 20
	mostRounds    = 12
	mostReordered = 4096
	// With more functions a dive is slow enough to want some solution before it.
	slowDive = 20_000
)

const rewriting = Substitution | Elimination | Dominance | Cliques | Decomposition | Reordering

// presolve rewrites the network and bounds it, in turn, for as long as either
// makes it smaller. It returns the state to search from, unless the run is over.
func (s *solver) presolve() (*propagate.State, error) {
	passing := s.uses(MessagePassing)
	for round := 1; ; round++ {
		if s.rewrite(round); s.reduction.Err() != nil || s.run.Over() || s.solveIfEasy() {
			return nil, s.reduction.Err()
		}
		state, err := propagate.NewState(s.run.Context(), s.reduction.Network.Problem())
		if err != nil || s.Techniques&^BestFirst == 0 {
			return state, err
		}
		top := s.Cutoff()
		shrunk := func(state *propagate.State) bool { return round < mostRounds && s.uses(rewriting) && hasShrunk(state) }
		state, passing = s.bound(state, passing, shrunk)
		switch {
		case s.run.Over():
			return nil, nil
		case shrunk(state):
			s.reduction.Restrict(state.Has)
		case round == 1 && s.uses(Decomposition) && len(s.reduction.Network.Components()) > 1:
		case round == 1 && s.Cutoff() < top && s.joinCliques(): // a solution turns heavy costs into exclusions
		default:
			return state, nil
		}
	}
}

// rewrite makes the network smaller.
func (s *solver) rewrite(round int) {
	s.reduction.Tighten(s.run.Cutoff())
	s.simplify()
	switch {
	case round == 1 && s.uses(Reordering):
		s.reorder()
	case round > 1 && s.uses(Decomposition): // parts wait for a first solution, which they can improve
		s.solveSmallParts()
	}
	s.lowerGuide()
}

// bound closes the gap at the root by ever dearer means, until the state has
// shrunk or none is left. It returns the best state, and whether passing
// messages is still worth trying.
func (s *solver) bound(state *propagate.State, passing bool, shrunk func(*propagate.State) bool) (*propagate.State, bool) {
	tactics := s.Tactics
	tactics.Plugin = propagate.EDAC
	space := NewSpace(state, s, tactics)
	alive := s.settle(space)
	if alive && !s.solved() && state.NumFunctions() > slowDive {
		alive = s.decode(state)
	}
	if alive && !shrunk(state) && s.dive(space) && !shrunk(state) && passing {
		space, passing = s.passMessages(space)
	}
	return space.state, passing
}

// simplify applies the rules of reduction until none changes much.
func (s *solver) simplify() {
	r := s.reduction
	rules := [...]struct {
		technique Technique
		apply     func() int
		noun      string
		verb      string
	}{
		{Substitution, r.Substitute, "variable", "replaced"},
		{Cliques, r.Cliques, "variable", "joined"},
		{Elimination, s.eliminate, "variable", "eliminated"},
		{Dominance, func() int { return r.Dominate(worthwhile) }, "value", "removed"},
	}
	var counts [len(rules)]int
	for round := 0; round < mostRounds && !s.run.Over(); round++ {
		changes := 0
		for i, rule := range rules {
			if s.uses(rule.technique) {
				count := rule.apply()
				counts[i], changes = counts[i]+count, changes+count
			}
		}
		if changes <= len(r.Network.Unary)/worthwhile {
			break
		}
	}
	for i, rule := range rules {
		if counts[i] > 0 {
			s.note(rule.technique, rule.verb+" "+counted(counts[i], rule.noun))
		}
	}
}

// eliminate removes variables with few neighbours, unless the soft tables that
// this makes would spoil a selection problem.
func (s *solver) eliminate() int {
	if s.uses(Decomposition) && packing.Of(s.reduction.Network) != nil {
		return 0
	}
	return s.reduction.Eliminate(s.Memory / 2)
}

// reorder puts the likeliest branching variables first. It leaves alone the
// networks whose own order may mean something: very large ones, narrow ones and
// selections, where it is often spatial, and those with functions that are
// swept in it.
func (s *solver) reorder() {
	n := s.reduction.Network
	if s.Branching.Lexicographic || len(n.Unary) > mostReordered || packing.Of(n) != nil ||
		slices.ContainsFunc(n.Factors, func(f network.Factor) bool { return len(f.Scope) > 2 || f.Dense() == nil }) {
		return
	}
	if tree := order.NewFinder(n.Sizes(), n.Scopes(), 0).Best(); tree != nil && tree.Tuples <= 1<<exactBits {
		return
	}
	if s.reduction.Reorder() {
		s.note(Reordering, "ordered the variables by neighbours per value")
	}
}

// joinCliques looks for cliques under the present cutoff, and reports whether
// it found some.
func (s *solver) joinCliques() bool {
	if !s.uses(Cliques) {
		return false
	}
	s.reduction.Tighten(s.run.Cutoff())
	joined := s.reduction.Cliques()
	if joined > 0 {
		s.note(Cliques, "joined "+counted(joined, "variable"))
	}
	return joined > 0
}

// hasShrunk reports whether a state has lost enough values for a rewriting.
func hasShrunk(state *propagate.State) bool {
	total, left := 0, 0
	for x := range state.NumVariables() {
		total, left = total+state.Size(x), left+state.Remaining(x)
	}
	return total-left > total/worthwhile
}
