package rootnode

import (
	"slices"

	"github.com/softac-go/softac/internal/network"
	"github.com/softac-go/softac/internal/network/order"
	"github.com/softac-go/softac/internal/network/selection"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/msac/branch"
)

// mostReordered is the most variables that reorder takes on.
const mostReordered = 4096

// rewrite makes the network smaller.
func (p *Maker) rewrite(round int) {
	p.Reduction.Tighten(p.Host.Cutoff())
	p.simplify()
	switch {
	case round == 1 && p.Uses(solver.Reordering):
		p.sortValues()
		p.reorder()
	case round > 1 && p.Uses(solver.Components): // parts wait for a first solution, which they can improve
		p.solveSmallParts()
	}
}

// simplify applies the rules of reduction until none changes much.
func (p *Maker) simplify() {
	r := p.Reduction
	rules := [...]struct {
		technique solver.Technique
		apply     func() int
		noun      string
		verb      string
	}{
		{solver.Substitution, r.Substitute, "variable", "replaced"},
		{solver.Cliques, r.Cliques, "variable", "joined"},
		{solver.Peeling, p.peel, "variable", "eliminated"},
		{solver.Dominance, func() int { return r.Cut(minShrinkDivisor, p.Memory, p.Host.Spend) }, "variable", "a minimum cut fixed"},
		{solver.Dominance, func() int { return r.Dominate(minShrinkDivisor) }, "value", "removed"},
	}
	var counts [len(rules)]int
	for round := 0; round < mostRounds && !p.ended(); round++ {
		changes := 0
		for i, rule := range rules {
			if p.Uses(rule.technique) {
				count := rule.apply()
				counts[i], changes = counts[i]+count, changes+count
			}
		}
		if changes <= len(r.Network.Unary)/minShrinkDivisor {
			break
		}
	}
	for i, rule := range rules {
		if counts[i] > 0 {
			p.Host.Note(rule.technique, rule.verb+" "+solver.Counted(counts[i], rule.noun))
		}
	}
}

// peel eliminates variables with few neighbours, unless the soft tables that
// this makes would spoil a selection problem.
func (p *Maker) peel() int {
	if p.Uses(solver.RussianDolls) && selection.Of(p.Reduction.Network) != nil {
		return 0
	}
	return p.Reduction.Eliminate(p.Memory)
}

// sortValues looks for an order of the values under which halving domains pays, if
// their own is none.
func (p *Maker) sortValues() {
	const alike = 0.45
	if !p.MaySortValues {
		return
	}
	if sorted := p.Reduction.SortValues(branch.DefaultSplit, alike); sorted > 0 {
		p.Tactics.Branching.SplitAbove = branch.DefaultSplit
		p.Host.Note(solver.Reordering, "sorted the values of "+solver.Counted(sorted, "variable")+" by their costs")
	}
}

// reorder puts the likeliest branching variables first. It leaves alone the
// networks whose own order may mean something: very large ones, narrow ones and
// selections, where it is often spatial, and those with functions that are
// swept in it.
func (p *Maker) reorder() {
	n := p.Reduction.Network
	if p.Tactics.Branching.Lexicographic || len(n.Unary) > mostReordered || selection.Of(n) != nil ||
		slices.ContainsFunc(n.Factors, func(f network.Factor) bool { return len(f.Scope) > 2 || f.Dense() == nil }) {
		return
	}
	if tree := order.NewFinder(n.Sizes(), n.Scopes(), 0).Best(); tree != nil && tree.Tuples <= order.Narrow {
		return
	}
	if p.Reduction.Reorder() {
		p.Host.Note(solver.Reordering, "ordered the variables by neighbours per value")
	}
}

// joinCliques looks for cliques under the present cutoff, and reports whether
// it found some.
func (p *Maker) joinCliques() bool {
	if !p.Uses(solver.Cliques) {
		return false
	}
	p.Reduction.Tighten(p.Host.Cutoff())
	joined := p.Reduction.Cliques()
	if joined > 0 {
		p.Host.Note(solver.Cliques, "joined "+solver.Counted(joined, "variable"))
	}
	return joined > 0
}
