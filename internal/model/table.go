package model

import (
	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/wcsp"
)

// IsFull reports whether a table stores the cost of every tuple.
func IsFull(t *wcsp.Table) bool {
	_, full := tuple.Count(t.Sizes(), len(t.Costs()))
	return full
}

// AsClause returns a table that charges for one tuple only as the clause that it is, and
// otherwise nil.
func AsClause(t *wcsp.Table) *constraint.Clause {
	if fallback, _ := t.Default(); fallback != 0 || charged(t.Costs()) != 1 {
		return nil
	}
	for values, cost := range t.Tuples() {
		if cost != 0 {
			literals := make([]constraint.Literal, len(values))
			for k, a := range values {
				literals[k] = constraint.Literal{Position: k, Value: a, Not: true}
			}
			return constraint.NewClause(t.Sizes(), literals, cost)
		}
	}
	return nil
}

// charged counts the costs that are not 0, up to two.
func charged(costs []Cost) (count int) {
	for i := 0; i < len(costs) && count < 2; i++ {
		if costs[i] != 0 {
			count++
		}
	}
	return count
}

// Reweighed returns f with each of its weights changed. Every cost of a table but 0 is a weight.
func Reweighed(f wcsp.Function, change func(weight Cost) Cost) wcsp.Function {
	t, stored := f.(*wcsp.Table)
	if !stored {
		return constraint.Reweigh(f, change)
	}
	changed := func(cost Cost) Cost {
		if cost == 0 {
			return 0
		}
		return change(cost)
	}
	costs := make([]Cost, len(t.Costs()))
	for i, cost := range t.Costs() {
		costs[i] = changed(cost)
	}
	fallback, sparse := t.Default()
	if !sparse {
		return wcsp.Dense(t.Sizes(), costs)
	}
	var tuples []int
	for values := range t.Tuples() {
		tuples = append(tuples, values...)
	}
	return wcsp.Sparse(t.Sizes(), changed(fallback), tuples, costs)
}

// Reweigher returns a function that is Reweighed under one change. Tables that were shared stay so.
func Reweigher(change func(weight Cost) Cost) func(wcsp.Function) wcsp.Function {
	changed := map[*wcsp.Table]wcsp.Function{}
	return func(f wcsp.Function) wcsp.Function {
		t, stored := f.(*wcsp.Table)
		if !stored {
			return Reweighed(f, change)
		}
		if changed[t] == nil {
			changed[t] = Reweighed(t, change)
		}
		return changed[t]
	}
}

// A reader turns a problem's functions into constraints. Tables that were shared stay so.
type reader struct {
	negate bool
	tables map[*wcsp.Table]Constraint
}

// read returns a constraint with no scope yet.
func (r *reader) read(f wcsp.Function) Constraint {
	// A table whose first few costs show that it is no clause is not worth looking up.
	const few = 16
	t, stored := f.(*wcsp.Table)
	switch {
	case !stored && r.negate:
		return NewConstraint(constraint.Negated(f), nil, NoTerm)
	case !stored || !r.negate && (len(t.Sizes()) < 2 || charged(t.Costs()[:min(few, len(t.Costs()))]) > 1):
		return NewConstraint(f, nil, NoTerm)
	}
	c, known := r.tables[t]
	if known {
		return c
	}
	if least, most := t.Range(); r.negate && (least != 0 || most != 0) {
		f = Reweighed(t, constraint.Negate)
	}
	if r.tables == nil {
		r.tables = map[*wcsp.Table]Constraint{}
	}
	c = NewConstraint(f, nil, NoTerm)
	r.tables[t] = c
	return c
}
