package wcsp

import (
	"github.com/softac-go/softac/internal/constraint"
)

// A Condition is a statement that holds or fails in each assignment, such as "ann works
// a night". [Var.OneOf], [Var.Where] and the comparisons of an [Int] make one; [Any],
// [All] and [Condition.Not] combine them; and [Require] adds one to a problem.
//
// Like an Int, it is a small immutable value, which changes a problem only when it is
// used there. The zero Condition always holds.
type Condition struct{ node *node }

// Where returns the condition that v's value passes a test. It calls test once for
// each value, and does not keep it.
func (v Var[T]) Where(test func(value T) bool) Condition {
	if test == nil {
		return IntOf(v, nil).Is(1)
	}
	return IntOf(v, func(value T) int { return int(If(test(value), 1)) }).Is(1)
}

// OneOf returns the condition that v takes one of the values. A value that v does not
// have is ignored, so one list may serve variables with different domains. With one
// value, OneOf is [Var.Is] as a Condition.
func (v Var[T]) OneOf(values ...T) Condition {
	if len(values) == 1 {
		if a := v.domain.place(values[0]); a >= 0 {
			return indicator(v.handle(), a)
		}
	}
	matches := constraint.NewTotal(len(values))
	for _, value := range values {
		if a := v.domain.place(value); a >= 0 {
			matches.AddPart(constraint.Unit(v.index, a), 1)
		}
	}
	return leaf(v.handle(), matches.Form()).AtLeast(1)
}

// Any returns the condition that at least one of the conditions holds. With none, it
// always fails.
func Any(conditions ...Condition) Condition {
	if len(conditions) == 1 {
		return conditions[0]
	}
	c := HowMany(conditions...).AtLeast(1)
	c.node.isAny = true
	return c
}

// All returns the condition that every one of the conditions holds. With none, it
// always holds.
func All(conditions ...Condition) Condition {
	failures := make([]Condition, len(conditions))
	for i, c := range conditions {
		failures[i] = c.Not()
	}
	return Any(failures...).Not()
}

// Not returns the condition that c fails.
func (c Condition) Not() Condition {
	opposite := *c.tree()
	opposite.not = !opposite.not
	return Condition{&opposite}
}

// In reports whether c holds in an assignment. It is false if that is nil.
func (c Condition) In(assignment []int) bool { return Int{node: c.tree()}.In(assignment) == 1 }

// Var adds a variable to p that is true exactly when c holds, for the calls that take a
// [Var] or a [Literal].
func (c Condition) Var(p *Problem, name string) Var[bool] {
	l := p.forVariable(name)
	form := l.form(c.tree())
	v := NewVar(p, name, false, true)
	l.define(v.index, 0, constraint.Operation{}, form)
	return v
}

func (c Condition) tree() *node {
	if c.node == nil {
		return Int{}.Is(0).node
	}
	return c.node
}
