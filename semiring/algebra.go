package semiring

import (
	"errors"
	"fmt"
	"iter"
	"slices"

	"github.com/softac-go/softac/internal/base/tuple"
)

// ErrTooLarge is wrapped by the error of a computation whose tables would pass
// their limit.
var ErrTooLarge = errors.New("the tables would be too large")

// Combine returns the product of constraints on the variables of p, which need
// not have been added to it. The scope is the union of theirs, in order of first
// appearance, and may have at most 2^24 tuples. The caller owns the result.
func (p *Problem[V]) Combine(constraints ...Constraint[V]) (Constraint[V], error) {
	if err := p.Err(); err != nil {
		return Constraint[V]{}, err
	}
	for i, c := range constraints {
		if err := p.admit(c); err != nil {
			return Constraint[V]{}, fmt.Errorf("semiring: constraint %d: %w", i, err)
		}
	}
	scope := union(constraints...)
	if _, ok := tuple.Count(p.sizesOf(scope), maxTuples); !ok {
		return Constraint[V]{}, fmt.Errorf("semiring: %w: %d variables have more than %d tuples", ErrTooLarge, len(scope), maxTuples)
	}
	return p.gather(scope, constraints...), nil
}

// Project returns the constraint on some of c's variables, in the order given,
// in which each tuple has the sum of its extensions in c. The caller owns the result.
func (p *Problem[V]) Project(c Constraint[V], onto ...int) (Constraint[V], error) {
	c, err := p.Combine(c)
	if err != nil {
		return c, err
	}
	for k, x := range onto {
		if !slices.Contains(c.Scope, x) || slices.Contains(onto[:k], x) {
			return Constraint[V]{}, fmt.Errorf("semiring: %v are not distinct variables of the scope %v", onto, c.Scope)
		}
	}
	return p.project(c, onto), nil
}

// union returns the variables of the constraints in order of first appearance.
func union[V any](constraints ...Constraint[V]) []int {
	scope := []int{}
	for _, c := range constraints {
		for _, x := range c.Scope {
			if !slices.Contains(scope, x) {
				scope = append(scope, x)
			}
		}
	}
	return scope
}

// filled returns the constraint that gives v to every tuple of the scope.
func (p *Problem[V]) filled(scope []int, v V) Constraint[V] {
	count := 1
	for _, x := range scope {
		count *= p.sizes[x]
	}
	return Constraint[V]{Scope: slices.Clone(scope), Values: slices.Repeat([]V{v}, count)}
}

// gather returns the product of the constraints as a new table over a scope of
// distinct variables, which includes all of theirs.
func (p *Problem[V]) gather(scope []int, constraints ...Constraint[V]) Constraint[V] {
	product := p.filled(scope, p.s.One())
	for _, c := range constraints {
		p.multiply(product, c)
	}
	return product
}

// multiply combines c into a table whose scope includes c's.
func (p *Problem[V]) multiply(table, c Constraint[V]) {
	for i, j := range p.restrictions(table.Scope, c.Scope) {
		table.Values[i] = p.s.Times(table.Values[i], c.Values[j])
	}
}

func (p *Problem[V]) project(c Constraint[V], onto []int) Constraint[V] {
	sum := p.filled(onto, p.s.Zero())
	for i, j := range p.restrictions(c.Scope, onto) {
		sum.Values[j] = p.s.Plus(sum.Values[j], c.Values[i])
	}
	return sum
}

// restrictions yields the index of each tuple of a scope of distinct variables,
// with the index of its restriction to part.
func (p *Problem[V]) restrictions(scope, part []int) iter.Seq2[int, int] {
	sizes, strides, stride := p.sizesOf(scope), make([]int, len(scope)), 1
	for _, x := range slices.Backward(part) {
		strides[slices.Index(scope, x)] += stride
		stride *= p.sizes[x]
	}
	return func(yield func(int, int) bool) {
		t := make([]int, len(scope))
		for i, j := 0, 0; yield(i, j); i++ {
			k := len(t) - 1
			for ; k >= 0 && t[k] == sizes[k]-1; k-- {
				j -= t[k] * strides[k]
				t[k] = 0
			}
			if k < 0 {
				return
			}
			t[k]++
			j += strides[k]
		}
	}
}
