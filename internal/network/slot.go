package network

import (
	"slices"

	"github.com/softac-go/softac/internal/base/tuple"
)

// slot returns what a given variable becomes. One with a single value is fixed.
func (t *tabulator) slot(x int) tuple.Slot {
	s := tuple.Slot{Var: x}
	if t.slots != nil {
		s = t.slots[x]
	}
	if s.Var != tuple.Fixed && t.sizes[s.Var] == 1 {
		return tuple.Fix(s.Map)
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
func (t *tabulator) slotsOver(e *entry, scope []int) []tuple.Slot {
	place := make(map[int]int, len(scope))
	for j, x := range scope {
		place[x] = j
	}
	slots := make([]tuple.Slot, len(e.given))
	for k, x := range e.given {
		if slots[k] = t.slot(x); slots[k].Var != tuple.Fixed {
			slots[k].Var = place[slots[k].Var]
		}
	}
	return slots
}
