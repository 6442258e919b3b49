package msac

import (
	"container/heap"
	"slices"
	"unsafe"
)

// A frontier is the open nodes that no walker holds. In best-first order the
// one with the best bound comes out first; otherwise, and between equal bounds,
// the newest does.
type frontier[V any] struct {
	asGood    func(a, b V) bool
	bestFirst bool
	entries   []openPart[V]
	pushed    int64
	bytes     int64 // about the memory in use
}

type openPart[V any] struct {
	Part[V]
	age   int64
	bytes int64
}

func (f *frontier[V]) Len() int      { return len(f.entries) }
func (f *frontier[V]) Swap(i, j int) { f.entries[i], f.entries[j] = f.entries[j], f.entries[i] }

func (f *frontier[V]) Less(i, j int) bool {
	a, b := &f.entries[i], &f.entries[j]
	if f.bestFirst {
		if ab, ba := f.asGood(a.Bound, b.Bound), f.asGood(b.Bound, a.Bound); ab != ba {
			return ab
		}
	}
	return a.age > b.age
}

// Push and Pop complete heap.Interface. The frontier adds and removes entries
// itself, unboxed, and has the heap only restore their order.
func (*frontier[V]) Push(any) {}
func (*frontier[V]) Pop() any { return nil }

// add takes parts that share one path.
func (f *frontier[V]) add(parts ...Part[V]) {
	for _, p := range parts {
		f.pushed++
		e := openPart[V]{Part: p, age: f.pushed}
		e.bytes = int64(unsafe.Sizeof(e)) + int64(cap(p.path)/len(parts)+1)*int64(unsafe.Sizeof(Decision{}))
		f.entries, f.bytes = append(f.entries, e), f.bytes+e.bytes
		heap.Fix(f, len(f.entries)-1)
	}
}

func (f *frontier[V]) take() Part[V] {
	first, last := f.entries[0], len(f.entries)-1
	f.entries[0], f.entries[last] = f.entries[last], openPart[V]{}
	f.entries, f.bytes = f.entries[:last], f.bytes-first.bytes
	if last > 0 {
		heap.Fix(f, 0)
	}
	return first.Part
}

// keep drops the parts whose bound is no longer of interest.
func (f *frontier[V]) keep(admits func(V) bool) {
	f.entries = slices.DeleteFunc(f.entries, func(e openPart[V]) bool {
		drop := !admits(e.Bound)
		if drop {
			f.bytes -= e.bytes
		}
		return drop
	})
	heap.Init(f)
}

// floor returns the best of the parts' bounds and the one given.
func (f *frontier[V]) floor(bound V) V {
	entries := f.entries
	if f.bestFirst {
		entries = entries[:min(1, len(entries))]
	}
	for i := range entries {
		if f.asGood(entries[i].Bound, bound) {
			bound = entries[i].Bound
		}
	}
	return bound
}
