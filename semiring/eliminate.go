package semiring

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/softac-go/softac/internal/base/tuple"
)

// Sum gives each tuple of the given variables the sum of the values of the
// assignments that extend it. With no variables the result has one value: the
// best in a totally ordered c-semiring, the number of solutions in [Counting].
// Papers on semiring constraints call it the problem's solution.
//
// It eliminates the other variables one at a time, in time and memory that are
// exponential in the treewidth. limit is the most values that its tables may
// hold together, or 0 for 2^24. If they would hold more, it computes nothing and
// the error wraps [ErrTooLarge]. The caller owns the result.
func (p *Problem[V]) Sum(ctx context.Context, limit int, onto ...int) (Constraint[V], error) {
	buckets, err := p.eliminate(ctx, limit, onto)
	if err != nil {
		return Constraint[V]{}, err
	}
	return buckets[len(buckets)-1].table, nil
}

// Marginals returns, for each variable and each of its values, the sum over the
// assignments that choose that value. In a totally ordered c-semiring, that is
// the value of the best of them. The limit is as for [Problem.Sum], and
// the time and memory are a few times as much. The caller owns the result.
func (p *Problem[V]) Marginals(ctx context.Context, limit int) ([][]V, error) {
	buckets, err := p.eliminate(ctx, limit, nil)
	if err != nil {
		return nil, err
	}
	marginals := make([][]V, len(p.sizes))
	for _, b := range slices.Backward(buckets) {
		if err := p.distribute(ctx, p.gather(b.table.Scope, b.own...), b.children); err != nil {
			return nil, err
		}
		if b != buckets[len(buckets)-1] {
			p.multiply(b.table, b.own[len(b.own)-1])
			marginals[b.table.Scope[0]] = p.project(b.table, b.table.Scope[:1]).Values
		}
	}
	return marginals, nil
}

// A bucket is the step that eliminates the first variable of its table's scope.
// The last bucket eliminates nothing, and is the root of a tree of them.
type bucket[V any] struct {
	own      []Constraint[V] // its constraints, and last, once known, the message from its parent
	children []*bucket[V]
	table    Constraint[V] // the product of its constraints and its children's messages
	message  Constraint[V] // the table with its variable summed out
}

// eliminate returns the buckets, children before parents, with their tables filled.
func (p *Problem[V]) eliminate(ctx context.Context, limit int, keep []int) ([]*bucket[V], error) {
	if err := p.Err(); err != nil {
		return nil, err
	}
	buckets, err := p.plan(limit, keep)
	if err != nil {
		return nil, fmt.Errorf("semiring: %w", err)
	}
	for i, b := range buckets {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		b.table = p.gather(b.table.Scope, b.own...)
		for _, child := range b.children {
			p.multiply(b.table, child.message)
		}
		if i < len(buckets)-1 {
			b.message = p.project(b.table, b.table.Scope[1:])
		}
	}
	return buckets, nil
}

// plan returns the tree of buckets with scopes but no values.
func (p *Problem[V]) plan(limit int, keep []int) ([]*bucket[V], error) {
	scopes, err := p.bucketScopes(limit, keep)
	if err != nil {
		return nil, err
	}
	root := len(scopes) - 1
	buckets, step := make([]*bucket[V], len(scopes)), slices.Repeat([]int{root}, len(p.sizes))
	for i, scope := range scopes {
		if buckets[i] = (&bucket[V]{table: Constraint[V]{Scope: scope}}); i != root {
			step[scope[0]] = i
		}
	}
	first := func(scope []int) *bucket[V] {
		return buckets[slices.Min(tuple.Gather([]int{root}, step, scope))]
	}
	for _, c := range p.constraints {
		b := first(c.Scope)
		b.own = append(b.own, c)
	}
	for i, scope := range scopes[:root] {
		parent := first(scope[1:])
		parent.children = append(parent.children, buckets[i])
	}
	return buckets, nil
}

func (p *Problem[V]) bucketScopes(limit int, keep []int) ([][]int, error) {
	if limit < 0 {
		return nil, fmt.Errorf("the limit, %d, is negative", limit)
	}
	if err := p.admitScope(keep); err != nil {
		return nil, err
	}
	if len(slices.Compact(slices.Sorted(slices.Values(keep)))) < len(keep) {
		return nil, fmt.Errorf("a variable is repeated in %v", keep)
	}
	limit = cmp.Or(limit, maxTuples)
	room, fits := limit, true
	charge := func(scope []int) {
		count, ok := tuple.Count(p.sizesOf(scope), room)
		room, fits = room-count, fits && ok
	}
	var scopes [][]int
	for x, neighbours := range p.eliminations(keep) {
		scopes = append(scopes, append([]int{x}, neighbours...))
		charge(scopes[len(scopes)-1])
		if charge(neighbours); !fits {
			break
		}
	}
	if charge(keep); !fits {
		return nil, fmt.Errorf("%w: elimination needs more than %d values", ErrTooLarge, limit)
	}
	return append(scopes, keep), nil
}

// distribute sends each child the product of base and the messages of the other
// children. Halving the list does that without division, in k log k products.
// It overwrites base.
func (p *Problem[V]) distribute(ctx context.Context, base Constraint[V], children []*bucket[V]) error {
	if err := ctx.Err(); err != nil || len(children) == 0 {
		return err
	}
	if only := children[0]; len(children) == 1 {
		only.own = append(only.own, p.project(base, only.message.Scope))
		return nil
	}
	left, right := children[:len(children)/2], children[len(children)/2:]
	withRight := Constraint[V]{Scope: base.Scope, Values: slices.Clone(base.Values)}
	for _, child := range right {
		p.multiply(withRight, child.message)
	}
	if err := p.distribute(ctx, withRight, left); err != nil {
		return err
	}
	for _, child := range left {
		p.multiply(base, child.message)
	}
	return p.distribute(ctx, base, right)
}
