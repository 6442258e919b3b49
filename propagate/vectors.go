package propagate

import (
	"slices"

	"github.com/softac-go/softac/wcsp"
)

// vectorsByVariable returns a zero for each value of each variable.
func (s *State) vectorsByVariable() [][]wcsp.Cost {
	vectors := make([][]wcsp.Cost, s.NumVariables())
	for x := range vectors {
		vectors[x] = make([]wcsp.Cost, s.Size(x))
	}
	return vectors
}

// vectorsByArc returns a zero for each value at each position of each function.
func (s *State) vectorsByArc() [][][]wcsp.Cost {
	vectors := make([][][]wcsp.Cost, s.NumFunctions())
	for f := range vectors {
		vectors[f] = new(argument).shapedFor(s, f)
	}
	return vectors
}

// variableOf returns the variable that an arc looks from.
func (s *State) variableOf(arc Arc) int { return s.Scope(arc.Function)[arc.Position] }

// An argument is reusable memory for one argument of MinMarginals.
type argument struct {
	rows    [][]wcsp.Cost
	backing []wcsp.Cost
}

// shapedFor returns a vector for each variable of f, with stale contents. They
// are valid until the next call.
func (m *argument) shapedFor(s *State, f int) [][]wcsp.Cost {
	total := 0
	for _, x := range s.Scope(f) {
		total += s.Size(x)
	}
	m.backing, m.rows = slices.Grow(m.backing[:0], total), m.rows[:0]
	slab := m.backing[:total]
	for _, x := range s.Scope(f) {
		m.rows = append(m.rows, carve(&slab, s.Size(x)))
	}
	return m.rows
}

// only is shapedFor with every vector nil but the one at the arc's position.
func (m *argument) only(s *State, arc Arc) [][]wcsp.Cost {
	rows := m.shapedFor(s, arc.Function)
	clear(rows[:arc.Position])
	clear(rows[arc.Position+1:])
	return rows
}

// pin sets weights that allow value a alone.
func pin(weights []wcsp.Cost, a int) {
	for b := range weights {
		weights[b] = wcsp.Forbidden
	}
	weights[a] = 0
}

// cheapestOf returns the first remaining value of x that has the least cost.
func (s *State) cheapestOf(x int, costs []wcsp.Cost) int {
	best := -1
	for a := range s.variables[x].live.All {
		if best < 0 || costs[a] < costs[best] {
			best = a
		}
	}
	return best
}
