package engine

import (
	"fmt"
	"math"

	"github.com/softac-go/softac/internal/branch"
	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/wcsp"
)

const (
	// Message passing is kept if it closes one part in helpful of the gap.
	// Fractional costs slow propagation down, so a slight gain is none.
	helpful = 4
	// A spell of patient passing earns another, twice as long, if it closes one
	// part in promising of the gap.
	promising  = 25
	firstSpell = 1 << 26
)

// passMessages returns a space whose bound message passing has raised, or the
// one given if that did not help. Better solutions make passing more patient,
// and passing makes for better solutions, so the two alternate.
func (s *solver) passMessages(plain *Space) (space *Space, helped bool) {
	state, start := plain.state, plain.Bound()
	bound := start
	for gap := s.Cutoff() - bound; ; gap = s.Cutoff() - bound {
		passed := s.newSpace(state, propagate.MessagePassing, 0)
		if !s.settle(passed) || !s.decode(passed.state) {
			return plain, false
		}
		state, bound = passed.state, passed.Bound()
		if (gap-(s.Cutoff()-bound))*helpful < gap || s.uses(rewriting) && hasShrunk(state) {
			break
		}
	}
	// EDAC's dive may narrow the gap further, but not by much.
	if space = plain; (bound-start)*helpful*2 >= s.Cutoff()-start {
		if space = s.newSpace(state, propagate.EDAC, 0); !s.settle(space) || !s.dive(space) {
			return plain, false
		}
		bound = space.Bound()
	}
	if !s.judgePassing(start, bound) {
		s.settle(plain) // under the cutoff of any new solution
		return plain, false
	}
	return space, true
}

// judgePassing reports whether raising the root's bound so far was worth it.
func (s *solver) judgePassing(from, to wcsp.Cost) bool {
	gain, gap := to-from, max(1, s.Cutoff()-from)
	text := fmt.Sprintf("closed %.0f%% of the gap at the root", 100*float64(gain)/float64(gap))
	if gain*helpful < gap {
		s.note(MessagePassing, "not kept: "+text)
		return false
	}
	s.note(MessagePassing, text)
	return true
}

// decode reads a solution off the messages, which have last flowed towards the
// first variable: each in turn takes its cheapest value, given those before.
func (s *solver) decode(state *propagate.State) bool {
	tactics := s.Tactics
	tactics.Plugin, tactics.Branching = propagate.AC, branch.Config{Lexicographic: true, Values: branch.Cheapest, SplitAbove: math.MaxInt}
	return s.dive(NewSpace(state.Clone(s.run.Context()), s, tactics))
}

// A patience is message passing that goes on beside a long search, in spells.
// Where it converges slowly, it can still end in a far better root.
type patience struct {
	state         *propagate.State
	credit, spell int64 // in effort
	over          bool
}

// passPatiently spends up to half a turn. It returns a root to start again
// from once passing has stalled, if it has gained enough by then.
func (e *exploration) passPatiently(turn int64) *propagate.State {
	p := &e.patience
	p.spell = max(p.spell, firstSpell)
	if p.credit += turn / 2; p.over || p.credit < p.spell {
		return nil
	}
	if p.state == nil {
		p.state = e.root.Clone(e.run.Context())
	}
	bound := func(s *propagate.State) wcsp.Cost { return s.ProblemCost(s.Bound()) }
	before, end := bound(p.state), p.state.Checks()+e.checks(p.spell)
	for last := wcsp.Cost(-1); p.state.Checks() < end && p.state.Bound() > last; {
		last = p.state.Bound()
		if !e.settle(NewSpace(p.state, e, Tactics{Plugin: propagate.MessagePassing})) {
			return nil
		}
	}
	p.credit, p.spell = p.credit-p.spell, 2*p.spell
	if bound(p.state)-before > (e.Cutoff()-before)/promising {
		return nil
	}
	root := p.state
	if *p = (patience{over: true}); !e.judgePassing(bound(e.root), bound(root)) {
		return nil
	}
	return root
}
