package local

import (
	"slices"

	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/model"
)

// A tour is a circuit on searched variables. No single change keeps one whole.
type tour struct {
	variables []int
	symbols   constraint.Symbols // by place and value: the next place
	values    []int32            // by two places: 1 + the value of the first that leads to the second
}

func (s *search) findTours(m *model.Model) {
	for i := range m.Constraints {
		c := &m.Constraints[i]
		n := len(c.Scope)
		if c.Kind != model.Route || n < 3 || n > 1<<11 || slices.ContainsFunc(c.Scope, func(x int) bool { return s.variables[x].definition >= 0 }) ||
			slices.ContainsFunc(c.Symbols(), func(row []int) bool { return slices.Max(row) >= n }) {
			continue
		}
		t := tour{c.Scope, c.Symbols(), make([]int32, n*n)}
		for k, row := range c.Symbols() {
			for a, next := range row {
				t.values[k*n+next] = int32(a + 1)
			}
		}
		s.tours = append(s.tours, t)
	}
}

// after returns the place that follows k in the committed values.
func (s *search) after(t *tour, k int) int { return t.symbols[k][s.committed[t.variables[k]]] }

// lead has one place lead to another, if it can.
func (s *search) lead(t *tour, k, next int) {
	if a := t.values[k*len(t.variables)+next]; a > 0 {
		s.set(t.variables[k], int(a-1))
	}
}

// anyStep returns a place, and another that it could cheaply lead to.
func (s *search) anyStep(t *tour) (from, to int) {
	from = s.below(len(t.variables))
	x := t.variables[from]
	a := s.anyValue(x)
	for costs, tries := s.variables[x].costs, s.below(1+s.variables[x].size/4); costs != nil && tries > 0; tries-- {
		if b := s.anyValue(x); costs[b] < costs[a] && t.symbols[from][b] != from {
			a = b
		}
		s.work += 3
	}
	return from, t.symbols[from][a]
}

// moveStretch takes a few places out of a tour, and puts them in elsewhere.
func (s *search) moveStretch() bool {
	t := &s.tours[s.below(len(s.tours))]
	at, first := s.anyStep(t)
	last := first
	for range s.below(1 << s.below(5)) {
		last = s.after(t, last)
	}
	for before := range t.variables {
		if s.work++; s.after(t, before) == first {
			s.lead(t, before, s.after(t, last))
			s.lead(t, at, first)
			s.lead(t, last, s.after(t, at))
			break
		}
	}
	return false
}

// turnStretch runs through a part of a tour backwards.
func (s *search) turnStretch() bool {
	t := &s.tours[s.below(len(s.tours))]
	at, last := s.anyStep(t)
	k, next := s.after(t, at), s.after(t, last)
	s.lead(t, at, last)
	for range len(t.variables) / 2 {
		if s.lead(t, k, next); k == last {
			return false
		}
		k, next = s.after(t, k), k
	}
	s.undo()
	return false
}
