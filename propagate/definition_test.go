package propagate_test

import (
	"fmt"
	"slices"

	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/wcsp"
)

// This file checks definitions 3.8 to 3.10 through the public API alone.

// tuples calls visit for each tuple of remaining values of the scope.
func tuples(s *propagate.State, scope []int, visit func([]int)) {
	var walk func(t []int)
	walk = func(t []int) {
		if len(t) == len(scope) {
			visit(t)
			return
		}
		for a := range s.Values(scope[len(t)]) {
			walk(append(t, a))
		}
	}
	walk(make([]int, 0, len(scope)))
}

// supported reports whether value a at the arc has a tuple of cost 0; if full,
// one whose other values cost 0 too.
func supported(s *propagate.State, arc propagate.Arc, a int, full bool) bool {
	scope, found := s.Scope(arc.Function), false
	tuples(s, scope, func(t []int) {
		if t[arc.Position] != a || s.Cost(arc.Function, t...) != 0 {
			return
		}
		for k, y := range scope {
			if full && k != arc.Position && s.Unary(y, t[k]) != 0 {
				return
			}
		}
		found = true
	})
	return found
}

func isNC(s *propagate.State) error {
	for x := range s.NumVariables() {
		least := wcsp.Forbidden
		for a := range s.Values(x) {
			if least = min(least, s.Unary(x, a)); s.Bound()+s.Unary(x, a) >= s.Top() {
				return fmt.Errorf("value %d of variable %d reaches the top", a, x)
			}
		}
		if least != 0 {
			return fmt.Errorf("the least unary cost of variable %d is %d", x, least)
		}
	}
	return nil
}

func everyValue(s *propagate.State, what string, holds func(arc propagate.Arc, a int) bool) error {
	for x := range s.NumVariables() {
		for _, arc := range s.Arcs(x) {
			for a := range s.Values(x) {
				if !holds(arc, a) {
					return fmt.Errorf("value %d of variable %d has no %s in %v", a, x, what, s.Scope(arc.Function))
				}
			}
		}
	}
	return nil
}

func isAC(s *propagate.State) error {
	return everyValue(s, "support", func(arc propagate.Arc, a int) bool { return supported(s, arc, a, false) })
}

func isDAC(s *propagate.State) error {
	return everyValue(s, "full support", func(arc propagate.Arc, a int) bool {
		return arc.Position > 0 || !slices.IsSorted(s.Scope(arc.Function)) || supported(s, arc, a, true)
	})
}

func isEAC(s *propagate.State) error {
	for x := range s.NumVariables() {
		if !slices.ContainsFunc(slices.Collect(s.Values(x)), func(a int) bool {
			return s.Unary(x, a) == 0 && !slices.ContainsFunc(s.Arcs(x), func(arc propagate.Arc) bool {
				return len(s.Scope(arc.Function)) == 2 && !supported(s, arc, a, true)
			})
		}) {
			return fmt.Errorf("variable %d has no existential support", x)
		}
	}
	return nil
}
