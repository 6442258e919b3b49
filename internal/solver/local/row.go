package local

import (
	"slices"

	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/model"
)

const (
	shortestRow = 4
	// longestBlock is the most variables of a row that a block move changes.
	longestBlock = 14
)

// A row is a sequence of searched variables that one constraint reads, such as a
// person's days. No variable is in two rows.
type row struct {
	variables []int
	automaton *constraint.Automaton // or nil
	lattice   *lattice              // nil until it is needed
}

// findRows takes the scopes of the automata, and then those of the hard sums.
func (s *search) findRows(m *model.Model) {
	taken := make([]bool, len(s.variables))
	add := func(c *model.Constraint) {
		scope := c.Scope
		size := s.variables[scope[0]].size
		if slices.ContainsFunc(scope, func(x int) bool { return taken[x] || s.variables[x].definition >= 0 || s.variables[x].size != size }) ||
			!c.IsDistinct() {
			return
		}
		for _, x := range scope {
			taken[x] = true
		}
		s.rows = append(s.rows, row{variables: scope, automaton: c.Automaton()})
	}
	for i := range m.Constraints {
		if c := &m.Constraints[i]; c.Kind == model.Automaton && len(c.Scope) >= shortestRow {
			add(c)
		}
	}
	automata := len(s.rows)
	for i := 0; i < len(m.Constraints) && automata == 0; i++ {
		if c := &m.Constraints[i]; c.Kind == model.Sum && c.IsHard() && len(c.Scope) >= shortestRow {
			add(c)
		}
	}
	if automata == 0 && len(s.rows) < 2 {
		s.rows = nil
	}
}

// anyBlock returns some consecutive positions of a row of n, more often few than many.
func (s *search) anyBlock(n int) (first, end int) {
	length := 1 + s.below(1+s.below(min(n, longestBlock)))
	first = s.below(n+length-1) - length + 1
	return max(first, 0), min(first+length, n)
}

// swapBlocks exchanges the values of two rows at some positions, which keeps every
// count across the rows.
func (s *search) swapBlocks() bool {
	one, other := s.rows[s.below(len(s.rows))].variables, s.rows[s.below(len(s.rows))].variables
	if s.variables[one[0]].size != s.variables[other[0]].size {
		return false
	}
	for range 1 + s.below(3)/2 {
		first, end := s.anyBlock(min(len(one), len(other)))
		for k := first; k < end; k++ {
			s.set(one[k], s.committed[other[k]])
			s.set(other[k], s.committed[one[k]])
		}
	}
	return false
}

// shiftBlock exchanges two blocks of one row, rotates a block, or fills one with a value.
func (s *search) shiftBlock() bool {
	vars := s.rows[s.below(len(s.rows))].variables
	first, end := s.anyBlock(len(vars))
	block := vars[first:end]
	switch s.below(3) {
	case 0:
		for k, y := range vars[s.below(len(vars)-len(block)+1):][:len(block)] {
			a := s.values[y]
			s.set(y, s.values[block[k]])
			s.set(block[k], a)
		}
	case 1:
		by := []int{1, len(block) - 1}[s.below(2)]
		for k, x := range block {
			s.set(x, s.committed[block[(k+by)%len(block)]])
		}
	default:
		a := s.below(s.variables[vars[0]].size)
		for _, x := range block[:min(len(block), 5)] {
			s.set(x, a)
		}
	}
	return false
}
