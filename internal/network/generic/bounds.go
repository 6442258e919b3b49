package generic

import (
	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/base/queue"
)

// bounds is a binary tree of partial combinations. Its leaves are the variables, then the
// accounts of rules, and then the tables if the semiring cannot divide. Node 1 is the root,
// node i has the children 2i and 2i+1, and the second half of the nodes are the leaves.
type bounds[V any] struct {
	nodes    []span[V]
	outdated queue.Max
}

// A span says what the leaves below a node are worth. They are no better than floor, and giving
// one variable a value can be shown to make one of them so much worse that they come to peak.
// Pruning passes over a node whose peak is admitted.
type span[V any] struct{ floor, peak V }

func (b *bounds[V]) leaves() int      { return len(b.nodes) / 2 }
func (b *bounds[V]) root() *span[V]   { return &b.nodes[1] }
func (b *bounds[V]) outdate(leaf int) { b.outdated.Push(b.leaves() + leaf) }

func (s *State[V]) accountLeaf(i int) int { return len(s.variables) + i }
func (s *State[V]) tableLeaf(f int) int   { return len(s.variables) + len(s.accounts) + f }

func (s *State[V]) startBounds(watch *halt.Watch) {
	leaves := s.tableLeaf(0)
	if !s.Divides() {
		leaves += len(s.tables)
	}
	s.bounds = bounds[V]{make([]span[V], 2*max(leaves, 1)), queue.NewMax(2 * max(leaves, 1))}
	for i := range s.bounds.nodes {
		watch.Count(2)
		s.bounds.nodes[i] = span[V]{s.one, s.one}
	}
	for leaf := range leaves {
		s.bounds.outdate(leaf)
	}
}

// refresh works out the outdated leaves, all above them, and the bound. If it is interrupted, the
// bound stays as it was.
func (s *State[V]) refresh() {
	b := &s.bounds
	for !b.outdated.Empty() && !s.Interrupted() {
		i := b.outdated.Pop()
		var next span[V]
		if i >= b.leaves() {
			next = s.leafSpan(i - b.leaves())
		} else {
			next = s.join(&b.nodes[2*i], &b.nodes[2*i+1])
		}
		s.checks += 4
		node := &b.nodes[i]
		if s.order.Equal(next.floor, node.floor) && s.order.Equal(next.peak, node.peak) {
			continue
		}
		s.set(&node.floor, next.floor)
		s.set(&node.peak, next.peak)
		if i > 1 {
			b.outdated.Push(i / 2)
		} else {
			s.set(&s.bound, s.order.Times(s.constant, next.floor))
		}
	}
}

func (s *State[V]) join(left, right *span[V]) span[V] {
	return span[V]{
		s.order.Times(left.floor, right.floor),
		s.worse(s.order.Times(left.peak, right.floor), s.order.Times(left.floor, right.peak)),
	}
}

// worse returns a valuation that is no better than either of two.
func (s *State[V]) worse(a, b V) V {
	switch {
	case s.order.Better(a, b):
		return b
	case s.AsGood(b, a):
		return a
	}
	return s.zero
}

func (s *State[V]) leafSpan(leaf int) span[V] {
	switch {
	case leaf >= s.tableLeaf(0):
		floor := s.tableFloor(leaf - s.tableLeaf(0))
		return span[V]{floor, floor}
	case leaf >= s.accountLeaf(0):
		return s.accountSpan(leaf - s.accountLeaf(0))
	}
	v, own := &s.variables[leaf], span[V]{s.one, s.one}
	for _, a := range v.live() {
		own.peak = s.worse(own.peak, v.unary[a])
	}
	s.checks += v.remaining
	if !s.Divides() { // otherwise ProjectUnary moves it to the constant
		own.floor = s.floor(leaf)
	}
	return own
}

// Prune removes the values that the bound leaves no room for (function 7), and returns false if
// no new solution is left. It takes time only for the variables and accounts that lose some.
func (s *State[V]) Prune() bool {
	s.refresh()
	alive := s.Admits(s.bound) && s.pruneBelow(1, s.constant)
	if s.Audit != nil {
		s.Audit("Prune()")
	}
	return alive
}

// pruneBelow prunes the leaves below a node, given a bound on all else.
func (s *State[V]) pruneBelow(i int, others V) bool {
	b := &s.bounds
	s.checks += 2
	if s.Admits(s.order.Times(others, b.nodes[i].peak)) || s.Interrupted() {
		return true
	}
	switch leaf := i - b.leaves(); {
	case leaf < 0:
		return s.pruneBelow(2*i, s.order.Times(others, b.nodes[2*i+1].floor)) && s.pruneBelow(2*i+1, s.order.Times(others, b.nodes[2*i].floor))
	case leaf < s.accountLeaf(0):
		return s.Keep(leaf, func(a int) bool { return s.Admits(s.order.Times(others, s.Unary(leaf, a))) })
	case leaf < s.tableLeaf(0):
		return s.pruneAccount(leaf-s.accountLeaf(0), others)
	}
	return false // a table's peak is its floor
}
