package constraint

import (
	"math"
	"slices"

	"github.com/softac-go/softac/internal/constraint/sweep"
)

// A guardedModel passes on what it is given, to count only if a condition holds.
type guardedModel struct {
	writer
	condition Condition
}

func (m guardedModel) and(conditions []Condition) []Condition {
	return append(slices.Clip(conditions), m.condition)
}

func (m guardedModel) Constant(cost int64) { Charge(m.writer, cost, m.condition) }

func (m guardedModel) Clause(weight int64, conditions ...Condition) {
	m.writer.Clause(weight, append(slices.Clip(conditions), m.condition.Negated())...)
}

func (m guardedModel) Sum(weight int64, sum Sum) {
	sum.If = m.and(sum.If)
	m.writer.Sum(weight, sum)
}

func (m guardedModel) AllDifferent(vars []int, symbols Symbols) {
	for _, amounts := range symbols.occurrences(vars, symbols.count()) {
		if len(amounts) > 1 {
			m.Sum(Forbidden, Sum{Amounts: amounts, Lower: math.MinInt64, Upper: 1})
		}
	}
}

func (m guardedModel) Disjoint(x int, lengthX int64, y int, lengthY int64, conditions ...Condition) {
	m.writer.Disjoint(x, lengthX, y, lengthY, m.and(conditions)...)
}

func (m guardedModel) Cumulative(jobs []Job, capacity int64) {
	jobs = slices.Clone(jobs)
	for i := range jobs {
		jobs[i].If = m.and(jobs[i].If)
	}
	m.writer.Cumulative(jobs, capacity)
}

// Circuit constrains copies, which are free unless the condition holds.
func (m guardedModel) Circuit(next []int) {
	m.writer.Circuit(m.positions(next, slices.Repeat(Symbols{upTo(len(next))}, len(next)), len(next), m.condition))
}

func (m guardedModel) Paths(vars []int, d *sweep.Diagram) { PostPaths(m, vars, m.size, d) }

// PostPaths is Model.Paths in clauses. It has a variable for the edge that the path takes at each position.
func PostPaths(m Model, vars []int, size func(x int) int, d *sweep.Diagram) {
	root, cost := d.Root()
	if cost == Forbidden {
		m.Clause(Forbidden)
		return
	}
	m.Constant(cost)
	var entering map[int32][]Condition // by node: the edges of the last position that lead to it
	for k, x := range vars {
		var values []int
		var edges []sweep.Edge
		for a := range size(x) {
			for _, e := range d.Reading(k, a) {
				if k > 0 || int(e.From) == root {
					values, edges = append(values, a), append(edges, e)
				}
			}
		}
		taken, costs, next := m.NewVar(len(edges)), make([]int64, len(edges)), map[int32][]Condition{}
		for i, e := range edges {
			if m.Clause(Forbidden, Is(taken, i).Negated(), Is(x, values[i])); k > 0 {
				m.Clause(Forbidden, append(slices.Clip(entering[e.From]), Is(taken, i).Negated())...)
			}
			costs[i], next[e.To] = e.Cost, append(next[e.To], Is(taken, i))
		}
		PostUnary(m, taken, costs)
		entering = next
	}
}
