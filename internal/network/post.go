package network

import (
	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/wcsp"
)

// mostListed is the most values of a function on one variable that Post lists, unless a table has them all.
const mostListed = 1 << 16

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
		return postUnary(m, term.Scope[0], f, sign)
	default:
		return false
	}
	return true
}

func postUnary(m constraint.Model, x int, f wcsp.Function, sign wcsp.Cost) bool {
	size := f.Sizes()[0]
	table, stored := f.(*wcsp.Table)
	switch {
	case size <= mostListed || stored && len(table.Costs()) == size:
		costs, value := make([]wcsp.Cost, size), make([]int, 1)
		for value[0] = range costs {
			costs[value[0]] = arith.Scale(f.Cost(value), sign)
		}
		constraint.PostUnary(m, x, costs)
	case stored:
		postSparse(m, x, table, sign)
	default:
		return false
	}
	return true
}

// postSparse adds a table on one variable by the values that it lists, which are not all.
func postSparse(m constraint.Model, x int, table *wcsp.Table, sign wcsp.Cost) {
	fallback, _ := table.Default()
	base := wcsp.If(fallback != wcsp.Forbidden, fallback)
	m.Constant(sign * base)
	var listed []constraint.Condition
	for values, c := range table.Tuples() {
		is := constraint.Is(x, values[0])
		constraint.Charge(m, arith.Scale(wcsp.Total(c, -base), sign), is)
		listed = append(listed, is)
	}
	if fallback == wcsp.Forbidden {
		m.Clause(wcsp.Forbidden, listed...)
	}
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
