package global

import (
	"slices"

	"github.com/softac-go/softac/internal/solver/learning/cdcl"
)

// A circuit forbids the cycles that leave a place out.
type circuit struct {
	s     *cdcl.Solver
	arcs  [][]cdcl.Lit // from, to
	guard cdcl.Lit
	throttle

	next    []int // by place: where it is known to lead, or none. It is checked before use
	entered []bool
	seen    []bool
	reached []int
	reason  []cdcl.Lit
}

// Circuit requires, under a guard, that the arcs which hold make only one cycle. Something
// else must see to it that just one leaves each place, and just one enters it.
func Circuit(s *cdcl.Solver, arcs [][]cdcl.Lit, guard cdcl.Lit) {
	n := len(arcs)
	watched := []cdcl.Var{guard.Var}
	for _, l := range slices.Concat(arcs...) {
		watched = append(watched, l.Var)
	}
	s.Add(&circuit{s: s, arcs: arcs, guard: guard, next: make([]int, n), entered: make([]bool, n), seen: make([]bool, n)}, cdcl.Quick, watched)
}

func (p *circuit) Propagate() bool {
	s := p.s
	if !s.IsTrue(p.guard) {
		return true
	}
	clear(p.entered)
	clear(p.seen)
	for i, j := range p.next {
		if j == none || !s.IsTrue(p.arcs[i][j]) {
			p.next[i] = slices.IndexFunc(p.arcs[i], s.IsTrue)
			if !s.Spend(2 * len(p.arcs)) {
				return true
			}
		}
		if p.next[i] != none {
			p.entered[p.next[i]] = true
		}
	}
	s.Effort += int64(20 * len(p.arcs))
	for _, onCycle := range [2]bool{false, true} {
		for i := range p.next {
			if p.entered[i] == onCycle && !p.seen[i] && !p.keepOpen(i) {
				return false
			}
		}
	}
	if p.resting(s) {
		return true
	}
	alive := p.connected(true) && p.connected(false)
	p.record(!alive)
	return alive
}

// keepOpen forbids the path from a place to return there before it has been everywhere.
func (p *circuit) keepOpen(first int) bool {
	p.reason = append(p.reason[:0], p.guard)
	last := first
	for p.seen[last] = true; p.next[last] != none && !p.seen[p.next[last]]; p.seen[last] = true {
		p.reason, last = append(p.reason, p.arcs[last][p.next[last]]), p.next[last]
	}
	return len(p.reason) == len(p.arcs) || p.s.Imply(p.arcs[last][first].Not(), p.reason...)
}

// connected fails unless place 0 can reach all others, or unless all others can reach it.
func (p *circuit) connected(forwards bool) bool {
	arc := func(i, j int) cdcl.Lit {
		if forwards {
			return p.arcs[i][j]
		}
		return p.arcs[j][i]
	}
	clear(p.seen)
	p.seen[0], p.reached = true, append(p.reached[:0], 0)
	for k := 0; k < len(p.reached) && len(p.reached) < len(p.arcs); k++ {
		for j, seen := range p.seen {
			if !seen && !p.s.IsFalse(arc(p.reached[k], j)) {
				p.seen[j], p.reached = true, append(p.reached, j)
			}
		}
		if !p.s.Spend(3 * len(p.arcs)) {
			return true
		}
	}
	if len(p.reached) == len(p.arcs) {
		return true
	}
	p.reason = append(p.reason[:0], p.guard)
	for _, i := range p.reached {
		for j, seen := range p.seen {
			if !seen {
				p.reason = append(p.reason, arc(i, j).Not())
			}
		}
	}
	return p.s.Fail(p.reason...)
}
