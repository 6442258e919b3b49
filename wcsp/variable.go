package wcsp

import (
	"errors"
	"fmt"
	"slices"
)

// A Var is a variable whose values have type T. It is a small immutable
// handle, to be passed by value.
type Var[T comparable] struct {
	index  int
	domain *domain[T]
}

type domain[T comparable] struct{ values []T }

func (d *domain[T]) label(a int) string { return fmt.Sprint(d.values[a]) }

// NewVar adds a variable to p. It needs at least one value, and no value twice.
// NewVar copies the values; the i-th has index i.
func NewVar[T comparable](p *Problem, name string, values ...T) Var[T] {
	v := Var[T]{p.AddVariable(name, len(values)), &domain[T]{slices.Clone(values)}}
	p.variables[v.index].domain = v.domain
	seen := make(map[T]bool, len(values))
	for _, value := range values {
		if seen[value] {
			p.fail(fmt.Errorf("variable %q has the value %v twice", p.VariableName(v.index), value))
			break
		}
		seen[value] = true
	}
	return v
}

// Index returns the variable's index in its problem.
func (v Var[T]) Index() int { return v.index }

// Values returns the variable's values in index order. The caller must not
// modify the slice.
func (v Var[T]) Values() []T {
	if v.domain == nil {
		return nil
	}
	return v.domain.values
}

// In returns the variable's value in an assignment. If the assignment is nil,
// as it is when a search found none, In returns the zero T.
func (v Var[T]) In(assignment []int) T {
	if assignment == nil {
		var none T
		return none
	}
	return v.domain.values[assignment[v.index]]
}

// A Literal says that a variable takes a value, or that it does not.
type Literal struct {
	Var   int  // the variable's index
	Value int  // the value's index
	Not   bool // true for "does not take"
}

// Is returns the literal "v takes this value". If v has no such value the
// literal's Value is -1, which is an error wherever it is used.
func (v Var[T]) Is(value T) Literal {
	return Literal{Var: v.index, Value: slices.Index(v.Values(), value)}
}

// IsNot returns the negation of v.Is(value).
func (v Var[T]) IsNot(value T) Literal {
	l := v.Is(value)
	l.Not = true
	return l
}

var errForeignVar = errors.New("a variable is the zero Var, or belongs to another problem")

// belongsTo reports whether v was made for p, or for a problem that p is a clone of.
func (v Var[T]) belongsTo(p *Problem) bool {
	return v.index < len(p.variables) && p.variables[v.index].domain == labeller(v.domain)
}

// scopeOf returns the indexes of the variables, and false after recording a
// mistake in the named term if one of them is not p's.
func scopeOf[T comparable](p *Problem, name string, vars ...Var[T]) ([]int, bool) {
	scope := make([]int, len(vars))
	for k, v := range vars {
		if !v.belongsTo(p) {
			p.failTerm(name, errForeignVar)
			return nil, false
		}
		scope[k] = v.index
	}
	return scope, true
}
