package wcsp

import (
	"fmt"

	"github.com/softac-go/softac/internal/constraint"
)

// AsInt returns v as an Int, for expressions. [Int.Var] is the way back.
func AsInt(v Var[int]) Int {
	if v.domain != nil && v.domain.isRange() {
		return leaf(v.handle(), constraint.Index(v.index, int64(v.domain.low)))
	}
	return IntOf(v, func(n int) int { return n })
}

// Condition returns a literal of p as a Condition, for [Require] and expressions. Where you
// have the variable, [Var.OneOf] says the same.
func (l Literal) Condition(p *Problem) Condition {
	if l.Var < 0 || l.Var >= len(p.variables) || l.Value < -1 || l.Value >= p.Size(l.Var) {
		return mistake(fmt.Errorf("the literal %v is not one of the problem's", l)).Is(1)
	}
	owner := &handle{l.Var, p.variables[l.Var].domain}
	c := indicator(owner, l.Value)
	if l.Value < 0 {
		c = leaf(owner, constraint.Form{}).AtLeast(1)
	}
	if l.Not {
		return c.Not()
	}
	return c
}

// Literal returns a literal that is true exactly when c holds, for [Clause] and a search's
// assumptions. Unless c is just a literal already, it adds a derived variable to p.
func (c Condition) Literal(p *Problem) Literal {
	l := p.forVariable("")
	if literals, ok := l.clause(l.form(c.tree()), constraint.Span{Low: 1, High: 1}); ok && len(literals) == 1 {
		return literals[0]
	}
	return c.Var(p, "").Is(true)
}

// isVacuous reports whether the literal says that a variable does not take a value that it lacks.
func (l Literal) isVacuous() bool { return l.Not && l.Value == -1 }
