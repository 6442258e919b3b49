package semiring

import (
	"errors"
	"fmt"
	"slices"

	"github.com/softac-go/softac/internal/base/tuple"
)

// A Var is a variable whose values have type T. It is a small immutable
// handle, to be passed by value.
type Var[T comparable] struct {
	handle
	values []T
}

// A handle is the part of a Var that does not depend on its type.
type handle struct {
	owner interface{ Err() error }
	index int
}

// NewVar adds a variable to p. It needs at least one value, and no value twice.
// NewVar copies the values; the i-th has index i.
func NewVar[V any, T comparable](p *Problem[V], name string, values ...T) Var[T] {
	x := p.AddVariable(name, len(values))
	first := make(map[T]int, len(values))
	for a, value := range values {
		if b, seen := first[value]; seen {
			p.fail(fmt.Errorf("variable %q has the value %v twice, at %d and %d", p.VariableName(x), value, b, a))
		}
		first[value] = a
	}
	return Var[T]{handle{p, x}, slices.Clone(values)}
}

// Index returns the variable's index in its problem.
func (v Var[T]) Index() int { return v.index }

// Values returns the variable's values in index order. The caller must not
// modify the slice.
func (v Var[T]) Values() []T { return v.values }

// In returns the variable's value in an assignment. If the assignment is nil,
// as it is when a search found none, or leaves v [Unassigned], In returns the zero T.
func (v Var[T]) In(assignment []int) (value T) {
	if assignment != nil && assignment[v.index] != Unassigned {
		value = v.values[assignment[v.index]]
	}
	return value
}

// Unary adds a constraint on one variable. It calls value once for each of the
// variable's values, and does not keep it.
func Unary[V any, A comparable](p *Problem[V], name string, a Var[A], value func(A) V) {
	p.tabulate(name, value != nil, func(t []int) V { return value(a.values[t[0]]) }, a.handle)
}

// Binary adds a constraint on two variables. It calls value once for each pair,
// and does not keep it.
func Binary[V any, A, B comparable](p *Problem[V], name string, a Var[A], b Var[B], value func(A, B) V) {
	p.tabulate(name, value != nil, func(t []int) V { return value(a.values[t[0]], b.values[t[1]]) }, a.handle, b.handle)
}

// Ternary adds a constraint on three variables. It calls value once for each
// triple, and does not keep it.
func Ternary[V any, A, B, C comparable](p *Problem[V], name string, a Var[A], b Var[B], c Var[C], value func(A, B, C) V) {
	at := func(t []int) V { return value(a.values[t[0]], b.values[t[1]], c.values[t[2]]) }
	p.tabulate(name, value != nil, at, a.handle, b.handle, c.handle)
}

// Nary adds a constraint on any number of variables of one type, with at most
// 2^24 tuples. It calls value once for each tuple, in a slice that it reuses,
// and does not keep value.
func Nary[V any, T comparable](p *Problem[V], name string, vars []Var[T], value func([]T) V) {
	handles, values := make([]handle, len(vars)), make([]T, len(vars))
	for k, v := range vars {
		handles[k] = v.handle
	}
	p.tabulate(name, value != nil, func(t []int) V {
		for k, v := range vars {
			values[k] = v.values[t[k]]
		}
		return value(values)
	}, handles...)
}

func (p *Problem[V]) tabulate(name string, hasCallback bool, at func([]int) V, vars ...handle) {
	scope := make([]int, len(vars))
	for k, v := range vars {
		if scope[k] = v.index; v != (handle{p, v.index}) {
			p.failConstraint(name, errors.New("a variable is the zero Var, or belongs to another problem"))
		}
	}
	if !hasCallback {
		p.failConstraint(name, errors.New("the function is nil"))
	}
	if p.Err() != nil {
		return
	}
	sizes := p.sizesOf(scope)
	count, ok := tuple.Count(sizes, maxTuples)
	if !ok {
		p.failConstraint(name, fmt.Errorf("more than %d tuples are too many to tabulate", maxTuples))
		return
	}
	values, t := make([]V, count), make([]int, len(scope))
	for i := range values {
		values[i] = at(t)
		tuple.Next(sizes, t)
	}
	p.Add(name, values, scope...)
}
