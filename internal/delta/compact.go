package delta

import (
	"hash/maphash"
	"math"
	"slices"
)

// A move on a large model is mostly misses of the cache. So what a move reads is
// kept small and close: variables that are alike share their arrays, and the
// short arrays are cut from common blocks.

// A step takes about 2 ns while the State is well within cacheBytes, and slowestPace once nearly all miss.
// The curve between is fitted to timetables, rosters and placements of 25 kB to 6 MB.
const cacheBytes, slowestPace = 1 << 18, 8

// An interner returns one copy of each content that it is given.
type interner[T comparable] struct {
	seed   maphash.Seed
	byHash map[uint64][]T
	block  []T
	kept   int // the items of all its copies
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
		n.block, n.kept = append(n.block, items...), n.kept+len(items)
		return slices.Clip(n.block[len(n.block)-len(items):])
	}
	var hash uint64
	for _, item := range items {
		hash = 31*hash + maphash.Comparable(n.seed, item)
	}
	if old := n.byHash[hash]; slices.Equal(old, items) {
		return old
	}
	n.byHash[hash], n.kept = items, n.kept+len(items)
	return items
}

// compact interns the arrays that never change, and sets the pace by the size of what is left.
func (b builder) compact() {
	numbers, costs, shares := newInterner[int32](), newInterner[int64](), newInterner[Share]()
	var bytes int64 // that trials read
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
		} else {
			bytes += 8 * int64(len(v.costs)+len(v.clashes))
		}
		bytes += 128 + 8*int64(len(v.loads)+len(v.multiples)) + 200*int64(len(v.slots)) + 48*int64(len(v.arcs))
		for i := range v.projections {
			b.watch.Count(int(v.size))
			v.projections[i].Outputs = numbers.intern(v.projections[i].Outputs)
		}
	}
	bytes += 80*int64(len(b.variables)) + 32*int64(len(b.counter)) + 4*int64(numbers.kept) + 8*int64(costs.kept+shares.kept)
	b.Pace = min(2*math.Cbrt(1+float64(bytes)/cacheBytes), slowestPace)
}
