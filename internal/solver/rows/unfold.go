package rows

import (
	"slices"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/constraint/sweep"
	"github.com/softac-go/softac/internal/model"
)

// A machine reads a row. Its state has the values that it remembers in the low digits, and then a digit for
// the state of each automaton.
type machine struct {
	*layout
	*draft
	allows func(x, a int) bool
	reads  [][]int               // by automaton and position: the index in its scope, or nowhere
	checks [][]*model.Constraint // by position: the local constraints that end there
	kept   [][]int               // by position: the earlier ones whose values are remembered
	values []int                 // by position, for those that are remembered
	tuple  []int
}

// unfold returns the diagram of a row on the values that are allowed, or nil if that takes more than so many edges.
func (l *layout) unfold(d *draft, allows func(x, a int) bool, limit int) *sweep.Diagram {
	n := len(d.vars)
	m := &machine{layout: l, draft: d, allows: allows, checks: make([][]*model.Constraint, n), kept: make([][]int, n+1), values: make([]int, n)}
	for _, a := range d.automata {
		reads := slices.Repeat([]int{nowhere}, n)
		for i, x := range a.scope {
			reads[l.places[x].position] = i
		}
		m.reads = append(m.reads, reads)
	}
	for _, c := range d.locals {
		m.checks[l.lastOf(c)] = append(m.checks[l.lastOf(c)], c)
	}
	sizes := make([]int, n)
	for k, x := range d.vars {
		sizes[k] = l.Sizes[x]
		for later := k + 1; later <= d.until[k]; later++ {
			m.kept[later] = append(m.kept[later], k)
		}
	}
	return sweep.Unfold(sizes, sweep.Machine{Step: m.step, End: m.end, Watch: l.watch}, limit)
}

func (m *machine) step(k int, state int64, value int, move func(next, cost int64)) {
	if !m.allows(m.vars[k], value) {
		return
	}
	states, memory := int(state/mostRemembered), int(state%mostRemembered)
	next, digit, cost := 0, 1, int64(0)
	for i, a := range m.automata {
		to := constraint.Stop{State: states % len(a.ends)}
		if index := m.reads[i][k]; index != nowhere {
			to = a.moves[to.State*a.width+a.symbols[index][value]]
		}
		if to.Cost == model.Forbidden {
			return
		}
		states, next, digit, cost = states/len(a.ends), next+to.State*digit, digit*len(a.ends), cost+to.Cost
	}
	m.values[k] = value
	for _, j := range slices.Backward(m.kept[k]) {
		size := m.Sizes[m.vars[j]]
		m.values[j], memory = memory%size, memory/size
	}
	for _, c := range m.checks[k] {
		m.tuple = m.tuple[:0]
		for _, x := range c.Scope {
			m.tuple = append(m.tuple, m.values[m.places[x].position])
		}
		m.watch.Count(8 * len(m.tuple))
		cost = arith.Add(cost, c.Function.Cost(m.tuple))
	}
	for _, j := range m.kept[k+1] {
		memory = memory*m.Sizes[m.vars[j]] + m.values[j]
	}
	move(int64(next)*mostRemembered+int64(memory), cost)
}

func (m *machine) end(state int64) (cost int64) {
	states := int(state / mostRemembered)
	for _, a := range m.automata {
		cost = arith.Add(cost, arith.Add(a.start, a.ends[states%len(a.ends)]))
		states /= len(a.ends)
	}
	return cost
}
