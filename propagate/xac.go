package propagate

import (
	"fmt"
	"slices"

	"github.com/softac-go/softac/wcsp"
)

// XACOptions adjust [XAC] and [Marginals]. The zero value is the variant that
// section 3.3 calls Vanilla; its xAC* is TreePruning, OnOff and RadicalPruning
// together.
type XACOptions struct {
	// Iterations is the most times that each message is sent at one node. Fewer
	// are taken if the messages stop changing. 0 means 100.
	Iterations int
	// Damping, from 0 to below 1, is the share of its old value that a message
	// keeps. It calms messages that swing to and fro on a cycle.
	Damping float64
	// Directional sends messages only along the deletions that [VAC] would
	// follow, once forwards and once back (section 7.2). It is much less work
	// than iterating, and is not exact even on a forest.
	Directional bool

	// TreePruning (TP) solves a node outright once its unassigned variables and
	// their functions form a forest.
	TreePruning bool
	// OnOff stops all message passing and pruning when a better solution is
	// found, until the search reaches a full assignment that is no better.
	// Meanwhile the last marginals order the values.
	OnOff bool

	// RadicalPruning (RP) removes the value of worst marginal from the first
	// unassigned variable, each time that another variable comes to be the
	// first. It is [Unsound].
	RadicalPruning bool
	// ConvergencePruning is tree pruning as the thesis prints it: if the
	// marginals stop changing, and the values that they favour are no better
	// than the best solution, the node is given up. Marginals settle on cycles
	// too, so it is [Unsound].
	ConvergencePruning bool
}

func (o XACOptions) check() error {
	switch {
	case o.Iterations < 0:
		return fmt.Errorf("propagate: the xAC option Iterations is %d, want 0 or more", o.Iterations)
	case !(o.Damping >= 0 && o.Damping < 1):
		return fmt.Errorf("propagate: the xAC option Damping is %v, want from 0 to below 1", o.Damping)
	}
	return nil
}

// XAC returns a plug-in that tries values in the order of their [Marginals]
// (section 3.3). Its bound is only that of [None]. For a strong bound as well, use
//
//	Chain(EDAC, XAC(XACOptions{}))
//
// Invalid options are reported by [State.Err], and so by the search.
func XAC(opts XACOptions) Plugin {
	return builtin(func(s *State) Propagator {
		if err := opts.check(); err != nil {
			return s.refuse(err)
		}
		p := &xac{
			s: s, opts: opts, bound: None(s), messages: newMessages(s, opts),
			next: s.NewCells(1), favoured: make([]int, s.NumVariables()),
		}
		if opts.TreePruning {
			p.forest = newForest(s)
		}
		return p
	}).plugin
}

// Marginals estimates, for each value a of each variable x, how much more the
// cheapest assignment with x = a costs than the cheapest of all. It passes
// messages between variables and functions (min-sum belief propagation), and
// makes no move. The options for pruning and OnOff play no part.
//
// The result belongs to the caller, and is in the State's units. It is Forbidden
// for a value that is removed or is in no finite assignment. It is exact if the
// unassigned variables form a forest, the iterations suffice to cross it,
// [State.MinMarginals] is exact, and the costs stay below [wcsp.MaxTotal] over
// the greatest degree or arity. On cycles it is only a guide.
//
// The error is that of invalid options, or of [State.Err].
func Marginals(s *State, opts XACOptions) ([][]wcsp.Cost, error) {
	if err := opts.check(); err != nil {
		return nil, err
	}
	m := newMessages(s, opts)
	if m.pass(); s.Err() != nil {
		return nil, s.Err()
	}
	for x, marginal := range m.marginals {
		if s.Remaining(x) < 2 {
			m.reset(x)
		}
		normalise(marginal, wcsp.Forbidden)
	}
	return m.marginals, nil
}

type xac struct {
	s        *State
	opts     XACOptions
	bound    Propagator
	messages *messages
	forest   *forest // nil without TreePruning
	next     Cells   // the first unassigned variable at the last call, plus 1
	favoured []int

	// These follow the search in time, so a backjump must not restore them.
	off       bool
	fresh     bool // whether the marginals are those of this node
	converged bool
}

// Propagate implements Propagator. Messages wait until their marginals are
// needed, so that a node which fails or is finished sends none.
func (p *xac) Propagate() bool {
	p.fresh = false
	if !p.bound.Propagate() {
		p.off = p.off && p.firstUnassigned() != noVariable
		return false
	}
	if p.opts.ConvergencePruning && !p.off && p.looksHopeless() {
		return false
	}
	return !p.opts.RadicalPruning || p.pruneRadically()
}

func (p *xac) refresh() {
	if !p.fresh && !p.off {
		p.converged, p.fresh = p.messages.pass(), true
	}
}

func (p *xac) firstUnassigned() int {
	return slices.IndexFunc(p.s.variables, func(v variable) bool { return v.size > 1 })
}

func (p *xac) looksHopeless() bool {
	s := p.s
	if p.refresh(); !p.converged {
		return false
	}
	for x := range p.favoured {
		p.favoured[x] = s.cheapestOf(x, p.messages.marginals[x])
	}
	return s.openCost(p.favoured, &p.messages.tuple) == wcsp.Forbidden
}

func (p *xac) pruneRadically() bool {
	x, before := p.firstUnassigned(), int(p.next.Get(0))-1
	if x == before {
		return true
	}
	p.next.Set(0, int64(x+1))
	if p.off || x == noVariable || before == noVariable {
		return true
	}
	if p.refresh(); p.s.Err() != nil {
		return true
	}
	worst, marginal := -1, p.messages.marginals[x]
	for a := range p.s.variables[x].live.All {
		if worst < 0 || marginal[a] >= marginal[worst] {
			worst = a
		}
	}
	return p.s.Remove(x, worst) && p.bound.Propagate()
}

// BestValue implements ValueOrderer.
func (p *xac) BestValue(x int) int {
	p.refresh()
	return p.s.cheapestOf(x, p.messages.marginals[x])
}

// Finish implements Finisher.
func (p *xac) Finish(assignment []int) bool {
	return p.forest != nil && !p.off && p.forest.solve(assignment)
}

// Leaf implements LeafWatcher.
func (p *xac) Leaf(improved bool) { p.off = p.opts.OnOff && improved }

// Unsound implements Unsound.
func (p *xac) Unsound() bool { return p.opts.RadicalPruning || p.opts.ConvergencePruning }
