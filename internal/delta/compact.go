package delta

import (
	"hash/maphash"
	"slices"
)

// A move on a large model is mostly misses of the cache. So what a move reads is
// kept small and close: variables that are alike share their arrays, and the
// short arrays are cut from common blocks.

// An interner returns one copy of each content that it is given.
type interner[T comparable] struct {
	seed   maphash.Seed
	byHash map[uint64][]T
	block  []T
}

func newInterner[T comparable]() *interner[T] {
	return &interner[T]{seed: maphash.MakeSeed(), byHash: map[uint64][]T{}}
}

func (n *interner[T]) intern(items []T) []T {
	const short, blockSize = 16, 1 << 12
	if items == nil {
		return nil
	}
	if len(items) <= short {
		if cap(n.block)-len(n.block) < short {
			n.block = make([]T, 0, blockSize)
		}
		n.block = append(n.block, items...)
		return slices.Clip(n.block[len(n.block)-len(items):])
	}
	var hash uint64
	for _, item := range items {
		hash = 31*hash + maphash.Comparable(n.seed, item)
	}
	if old := n.byHash[hash]; slices.Equal(old, items) {
		return old
	}
	n.byHash[hash] = items
	return items
}

// compact interns the arrays that never change.
func (b builder) compact() {
	numbers, costs, shares := newInterner[int32](), newInterner[int64](), newInterner[Share]()
	for x := range b.variables {
		v := &b.variables[x]
		b.watch.Count(10 + len(v.starts) + len(v.shares))
		v.starts, v.shares = numbers.intern(v.starts), shares.intern(v.shares)
		if v.links == nil {
			continue
		}
		b.watch.Count(len(v.costs) + len(v.allowed))
		v.allowed = numbers.intern(v.allowed)
		if len(v.arcs) == 0 {
			v.costs = costs.intern(v.costs)
		}
		for i := range v.projections {
			b.watch.Count(int(v.size))
			v.projections[i].Outputs = numbers.intern(v.projections[i].Outputs)
		}
	}
}
