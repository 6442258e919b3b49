package rootnode

import (
	"slices"

	"github.com/softac-go/softac/internal/network"
	"github.com/softac-go/softac/internal/run"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/rootnode/reduce"
	"github.com/softac-go/softac/wcsp"
)

// A PartSolver solves a network whose variables stand for the given ones of the
// present network. It calls found with each better solution, and may give up.
type PartSolver func(part *network.Network, variables []int, found func(assignment []int)) run.Summary[wcsp.Cost]

// solveSmallParts solves each connected component but the largest as a problem
// of its own, and fixes its variables. It stops at the first that is not soon proved.
func (p *Maker) solveSmallParts() {
	r := p.Reduction
	parts := r.Network.Components()
	if len(parts) < 2 || p.hasHardPart || r.Err() != nil {
		return
	}
	slices.SortStableFunc(parts, func(a, b network.Component) int { return len(a.Variables) - len(b.Variables) })
	fixed, paid, count := slices.Repeat([]int{reduce.None}, len(r.Network.Unary)), r.Network.Constant, 0
	for _, part := range parts[:len(parts)-1] {
		if slices.ContainsFunc(part.Variables, r.Frozen) {
			continue
		}
		summary := p.SolvePart(part.Network(p.Host.Cutoff()-paid), part.Variables, func(values []int) { p.splice(part, values) })
		if summary.Err != nil {
			p.Host.Fail(summary.Err)
		}
		if summary.Proved && len(summary.Solutions) == 0 {
			p.Host.Prove(wcsp.Forbidden)
		}
		if p.ended() {
			return
		}
		if p.hasHardPart = !summary.Proved; p.hasHardPart {
			break
		}
		paid, count = paid+summary.Solutions[0].Cost, count+1
		for k, x := range part.Variables {
			fixed[x] = summary.Solutions[0].Assignment[k]
		}
		p.Host.Prove(paid)
	}
	if count > 0 {
		r.Restrict(func(x, a int) bool { return fixed[x] == reduce.None || fixed[x] == a })
		p.Host.Note(solver.Components, "solved "+solver.Counted(count, "independent part")+" apart")
	}
}

// splice offers the best solution with a part of it replaced. That takes a pass
// over the whole problem, so the smallest parts go without.
func (p *Maker) splice(part network.Component, values []int) {
	const smallest = 32 // of the variables, one in so many
	best := p.Host.Best()
	if best == nil || len(values)*smallest < len(best) {
		return
	}
	whole := slices.Clone(best)
	for k, x := range part.Variables {
		whole[x] = values[k]
	}
	if !slices.Contains(whole, reduce.None) {
		p.Host.Offer(whole)
	}
}
