package network

import "slices"

// Fixed is the Var of a Slot that always holds one value.
const Fixed = -1

// A Slot says what fills one position of a function: Map[a] when variable Var
// has value a, or a itself if Map is nil, or Map[0] if Var is Fixed. Slots
// express reordering, dropping values, fixing variables and substituting one
// variable for another.
type Slot struct {
	Var int
	Map []int
}

// Value returns what fills the slot when its variable has value a.
func (s Slot) Value(a int) int {
	if s.Map == nil {
		return a
	}
	return s.Map[a]
}

// In returns what fills the slot under an assignment.
func (s Slot) In(assignment []int) int {
	if s.Var == Fixed {
		return s.Map[0]
	}
	return s.Value(assignment[s.Var])
}

var justZero = []int{0}

// Fix returns the slot that holds the one value of a Map, or 0 if that is nil.
func Fix(values []int) Slot {
	if values == nil {
		values = justZero
	}
	return Slot{Fixed, values}
}

// slot returns what a given variable becomes. One with a single value is fixed.
func (t *tabulator) slot(x int) Slot {
	s := Slot{Var: x}
	if t.slots != nil {
		s = t.slots[x]
	}
	if s.Var != Fixed && t.sizes[s.Var] == 1 {
		return Fix(s.Map)
	}
	return s
}

// isPlain reports whether an entry's slots are just the variables of scope, in order.
func (t *tabulator) isPlain(e *entry, scope []int) bool {
	return slices.EqualFunc(e.given, scope, func(x, y int) bool {
		s := t.slot(x)
		return s.Var == y && s.Map == nil
	})
}

// slotsOver returns an entry's slots, with each variable replaced by its place in scope.
func (t *tabulator) slotsOver(e *entry, scope []int) []Slot {
	place := make(map[int]int, len(scope))
	for j, x := range scope {
		place[x] = j
	}
	slots := make([]Slot, len(e.given))
	for k, x := range e.given {
		if slots[k] = t.slot(x); slots[k].Var != Fixed {
			slots[k].Var = place[slots[k].Var]
		}
	}
	return slots
}
