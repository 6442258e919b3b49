// Package valued lets the one driver search a problem over any c-semiring.
//
// A Space does forward checking in every structure. In one that can divide it
// also keeps node, arc and directional arc consistency by moving valuations
// about (thesis 3.2.1). Division cannot always be undone, so unlike the integer
// engine it rewrites its own copy of each table, on a trail.
//
// Encode finds the structures that the integer engine can take instead.
package valued

import (
	"fmt"
	"slices"

	"github.com/softac-go/softac/semiring"
)

// A Model is a problem in the form that spaces start from. It is immutable.
type Model[V any] struct {
	problem *semiring.Problem[V]
	order   semiring.CSemiring[V]
	divider semiring.Divider[V] // nil if the semiring is not one

	constant V
	unary    [][]V
	// tables have distinct, ascending scopes of two variables or more. They are
	// sorted by first variable, the last first: the way valuations flow.
	tables    []semiring.Constraint[V]
	incidence [][]int // by variable: its tables
}

// NewModel prepares a well-formed problem over the given c-semiring.
func NewModel[V any](p *semiring.Problem[V], order semiring.CSemiring[V]) (*Model[V], error) {
	m := &Model[V]{problem: p, order: order, constant: order.One(), incidence: make([][]int, p.NumVariables())}
	m.divider, _ = order.(semiring.Divider[V])
	for x := range p.NumVariables() {
		m.unary = append(m.unary, slices.Repeat([]V{order.One()}, p.Size(x)))
	}
	var tables []semiring.Constraint[V]
	for _, c := range p.Constraints() {
		switch len(c.Scope) {
		case 0:
			m.constant = order.Times(m.constant, c.Values[0])
		case 1:
			m.multiply(m.unary[c.Scope[0]], c.Values)
		default:
			sorted, err := p.Project(c, slices.Sorted(slices.Values(c.Scope))...)
			if err != nil {
				return nil, fmt.Errorf("constraint %q: %w", c.Name, err)
			}
			tables = append(tables, sorted)
		}
	}
	slices.SortStableFunc(tables, func(a, b semiring.Constraint[V]) int { return slices.Compare(b.Scope, a.Scope) })
	for _, c := range tables {
		m.addTable(c)
	}
	return m, nil
}

// addTable appends a table, or combines it into the last if that has its scope.
func (m *Model[V]) addTable(c semiring.Constraint[V]) {
	if last := len(m.tables) - 1; last >= 0 && slices.Equal(m.tables[last].Scope, c.Scope) {
		m.multiply(m.tables[last].Values, c.Values)
		return
	}
	for _, x := range c.Scope {
		m.incidence[x] = append(m.incidence[x], len(m.tables))
	}
	m.tables = append(m.tables, c)
}

func (m *Model[V]) multiply(into, by []V) {
	for i, v := range by {
		into[i] = m.order.Times(into[i], v)
	}
}
