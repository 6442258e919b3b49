package moves

import (
	"slices"

	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/model"
)

// A tour is a circuit on decisions. No single change keeps one whole.
type tour struct {
	variables []int
	symbols   constraint.Symbols // by place and value: the next place
	values    []int32            // by two places: 1 + the value of the first that leads to the second
}

func (g *Generator) findTours(m *model.Model, watch *halt.Watch) {
	for i := range m.Constraints {
		c := &m.Constraints[i]
		n := len(c.Scope)
		if c.Kind != model.Route || n < 3 || n > 1<<11 || slices.ContainsFunc(c.Scope, func(x int) bool { return g.Inputs(x) != nil }) ||
			slices.ContainsFunc(c.Symbols(), func(row []int) bool { return slices.Max(row) >= n }) {
			continue
		}
		watch.Count(n * n)
		t := tour{c.Scope, c.Symbols(), make([]int32, n*n)}
		for k, row := range c.Symbols() {
			for a, next := range row {
				t.values[k*n+next] = int32(a + 1)
			}
		}
		g.tours = append(g.tours, t)
	}
}

// after returns the place that follows k in the committed values.
func (g *Generator) after(t *tour, k int) int { return t.symbols[k][g.Committed[t.variables[k]]] }

// lead has one place lead to another, if it can.
func (g *Generator) lead(t *tour, k, next int) {
	if a := t.values[k*len(t.variables)+next]; a > 0 {
		g.Set(t.variables[k], int(a-1))
	}
}

// anyStep returns a place, and another that it could cheaply lead to.
func (g *Generator) anyStep(t *tour) (from, to int) {
	from = g.Below(len(t.variables))
	x := t.variables[from]
	a := g.AnyValue(x)
	for range g.Below(1 + g.Size(x)/4) {
		if b := g.AnyValue(x); g.TableCost(x, b) < g.TableCost(x, a) && t.symbols[from][b] != from {
			a = b
		}
		g.Work += 3
	}
	return from, t.symbols[from][a]
}

// orOpt takes a few places out of a tour, and puts them in elsewhere.
func (g *Generator) orOpt() {
	t := &g.tours[g.Below(len(g.tours))]
	at, first := g.anyStep(t)
	last := first
	for range g.Below(1 << g.Below(5)) {
		last = g.after(t, last)
	}
	for before := range t.variables {
		g.Work++
		if g.after(t, before) == first {
			g.lead(t, before, g.after(t, last))
			g.lead(t, at, first)
			g.lead(t, last, g.after(t, at))
			break
		}
	}
}

// twoOpt runs through a part of a tour backwards.
func (g *Generator) twoOpt() {
	t := &g.tours[g.Below(len(g.tours))]
	at, last := g.anyStep(t)
	k, next := g.after(t, at), g.after(t, last)
	g.lead(t, at, last)
	for range len(t.variables) / 2 {
		g.lead(t, k, next)
		if k == last {
			return
		}
		k, next = g.after(t, k), k
	}
	g.Undo()
}
