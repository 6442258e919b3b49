package model

import (
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/wcsp"
)

// mostListed is the most values of a function on one variable that Post lists, unless a table has them all.
const mostListed = 1 << 16

// Post expands the constraint into the basic forms of a solver, and reports whether it
// could. What is left to the caller is tables of several variables, opaque functions, and
// the named constraints that reward their own violation.
func (c *Constraint) Post(to constraint.Model) bool {
	poster, expands := c.Function.(constraint.Poster)
	if c.Kind == Clause {
		poster, expands = c.clause, true
	}
	if expands && poster.Post(to, c.Scope) {
		return true
	}
	switch t := c.Table(); {
	case len(c.Scope) == 0:
		postConstant(to, c.Function.Cost(nil))
	case len(c.Scope) > 1:
		return false
	case c.Function.Sizes()[0] <= mostListed || t != nil && IsFull(t):
		constraint.PostUnary(to, c.Scope[0], c.Costs())
	case t != nil:
		postSparse(to, c.Scope[0], t)
	default:
		return false
	}
	return true
}

func postConstant(to constraint.Model, cost Cost) {
	if cost == Forbidden {
		to.Clause(Forbidden)
	} else {
		to.Constant(cost)
	}
}

// postSparse adds a table on one variable by the values that it lists, which are not all.
func postSparse(to constraint.Model, x int, t *wcsp.Table) {
	fallback, _ := t.Default()
	base := wcsp.If(fallback != Forbidden, fallback)
	to.Constant(base)
	var listed []constraint.Condition
	for values, cost := range t.Tuples() {
		is := constraint.Is(x, values[0])
		constraint.Charge(to, wcsp.Total(cost, -base), is)
		listed = append(listed, is)
	}
	if fallback == Forbidden {
		to.Clause(Forbidden, listed...)
	}
}
