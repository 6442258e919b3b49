package wcsp

import (
	"fmt"
	"slices"

	"github.com/softac-go/softac/internal/constraint"
)

// Clause adds a term that costs weight unless one of the literals is true. With
// no literals it always does. A variable may have any number of values, and
// appear in any number of the literals.
//
// [Require] with [Any] says the same, of any conditions.
func Clause(p *Problem, name string, weight Cost, literals ...Literal) {
	for i, l := range literals {
		if l.Var < 0 || l.Var >= len(p.variables) {
			p.failTerm(name, fmt.Errorf("literal %d is on variable %d, which is not among the problem's %d", i, l.Var, len(p.variables)))
		} else if (l.Value < 0 || l.Value >= p.Size(l.Var)) && !l.isVacuous() {
			p.failTerm(name, fmt.Errorf("literal %d names a value that variable %q does not have", i, p.VariableName(l.Var)))
		}
	}
	if p.err != nil {
		return
	}
	if slices.ContainsFunc(literals, Literal.isVacuous) {
		p.forRule(name).constant(0)
		return
	}
	var scope, sizes []int
	positions, placed := make(map[int]int, len(literals)), make([]constraint.Literal, len(literals))
	for i, l := range literals {
		k, seen := positions[l.Var]
		if !seen {
			k = len(scope)
			positions[l.Var], scope, sizes = k, append(scope, l.Var), append(sizes, p.Size(l.Var))
		}
		placed[i] = constraint.Literal{Position: k, Value: l.Value, Not: l.Not}
	}
	p.Add(name, constraint.NewClause(sizes, placed, weight), scope...)
}
