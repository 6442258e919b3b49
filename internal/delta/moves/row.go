package moves

import (
	"slices"

	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/model"
)

const (
	shortestRow = 4
	// longestBlock is the most variables of a row that a block move changes.
	longestBlock = 14
)

// findRows takes the scopes of the automata, or if there is none those of the hard sums. A row is
// a sequence of decisions that one constraint reads, such as a person's days. No variable is in two rows.
func (g *Generator) findRows(m *model.Model, watch *halt.Watch) {
	taken := make([]bool, len(g.Values))
	add := func(c *model.Constraint) {
		scope := c.Scope
		watch.Count(4 * len(scope))
		size := g.Size(scope[0])
		if slices.ContainsFunc(scope, func(x int) bool { return taken[x] || g.Inputs(x) != nil || g.Size(x) != size }) ||
			!c.IsDistinct() {
			return
		}
		for _, x := range scope {
			taken[x] = true
		}
		g.rows = append(g.rows, scope)
	}
	for i := range m.Constraints {
		if c := &m.Constraints[i]; c.Kind == model.Automaton && len(c.Scope) >= shortestRow {
			add(c)
		}
	}
	automata := len(g.rows)
	for i := 0; i < len(m.Constraints) && automata == 0; i++ {
		if c := &m.Constraints[i]; c.Kind == model.Sum && c.IsHard() && len(c.Scope) >= shortestRow {
			add(c)
		}
	}
	if automata == 0 && len(g.rows) < 2 {
		g.rows = nil
	}
}

// anyBlock returns some consecutive positions of a row of n, more often few than many.
func (g *Generator) anyBlock(n int) (first, end int) {
	length := 1 + g.Below(1+g.Below(min(n, longestBlock)))
	first = g.Below(n+length-1) - length + 1
	return max(first, 0), min(first+length, n)
}

// swapBlocks exchanges the values of two rows at some positions, which keeps every
// count across the rows.
func (g *Generator) swapBlocks() {
	one, other := g.rows[g.Below(len(g.rows))], g.rows[g.Below(len(g.rows))]
	if g.Size(one[0]) != g.Size(other[0]) {
		return
	}
	for range 1 + g.Below(3)/2 {
		first, end := g.anyBlock(min(len(one), len(other)))
		for k := first; k < end; k++ {
			g.Set(one[k], g.Committed[other[k]])
			g.Set(other[k], g.Committed[one[k]])
		}
	}
}

// shiftBlock exchanges two blocks of one row, rotates a block, or fills one with a value.
func (g *Generator) shiftBlock() {
	vars := g.rows[g.Below(len(g.rows))]
	first, end := g.anyBlock(len(vars))
	block := vars[first:end]
	switch g.Below(3) {
	case 0:
		for k, y := range vars[g.Below(len(vars)-len(block)+1):][:len(block)] {
			a := g.Values[y]
			g.Set(y, g.Values[block[k]])
			g.Set(block[k], a)
		}
	case 1:
		by := []int{1, len(block) - 1}[g.Below(2)]
		for k, x := range block {
			g.Set(x, g.Committed[block[(k+by)%len(block)]])
		}
	default:
		a := g.Below(g.Size(vars[0]))
		for _, x := range block[:min(len(block), 5)] {
			g.Set(x, a)
		}
	}
}
