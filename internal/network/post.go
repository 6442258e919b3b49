package network

import (
	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/wcsp"
)

// Post adds a term to a model, times sign, and reports whether it could. What is
// left to the caller is tables that are no clauses, a user's functions, and the
// named constraints that reward their own violation.
func Post(m constraint.Model, term wcsp.Term, sign wcsp.Cost) bool {
	f := Recognise(term.Function)
	if poster, ok := f.(constraint.Poster); ok && poster.Post(m, term.Scope, sign) {
		return true
	}
	switch len(term.Scope) {
	case 0:
		if c := f.Cost(nil); c == wcsp.Forbidden {
			m.Clause(c)
		} else {
			m.Constant(sign * c)
		}
	case 1:
		costs, value := make([]wcsp.Cost, f.Sizes()[0]), make([]int, 1)
		for value[0] = range costs {
			costs[value[0]] = arith.Scale(f.Cost(value), sign)
		}
		constraint.PostUnary(m, term.Scope[0], costs)
	default:
		return false
	}
	return true
}

// Recognise returns a table that charges for one tuple only as the clause that it
// is, and any other function as it is.
func Recognise(f wcsp.Function) wcsp.Function {
	table, ok := f.(*wcsp.Table)
	if !ok {
		return f
	}
	if fallback, _ := table.Default(); fallback != 0 {
		return f
	}
	var literals []constraint.Literal
	var weight wcsp.Cost
	for values, c := range table.Tuples() {
		if c == 0 {
			continue
		}
		if weight != 0 {
			return f
		}
		weight, literals = c, make([]constraint.Literal, len(values))
		for k, a := range values {
			literals[k] = constraint.Literal{Position: k, Value: a, Not: true}
		}
	}
	return constraint.NewClause(table.Sizes(), literals, weight)
}
