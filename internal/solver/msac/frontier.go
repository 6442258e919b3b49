package msac

import (
	"slices"
	"unsafe"

	"github.com/softac-go/softac/internal/base/heap"
	"github.com/softac-go/softac/internal/run"
)

// A frontier is the open nodes that no walker holds. In best-first order the
// one with the best bound comes out first; otherwise, and between equal bounds,
// the newest does.
type frontier[V any] struct {
	asGood    func(a, b V) bool
	bestFirst bool
	entries   []openPart[V] // a heap
	pushed    int64
	bytes     int64 // about the memory in use
}

type openPart[V any] struct {
	Part[V]
	age   int64
	bytes int64
}

// before reports whether a comes out before b.
func (f *frontier[V]) before(a, b openPart[V]) bool {
	if f.bestFirst {
		if ab, ba := f.asGood(a.Bound, b.Bound), f.asGood(b.Bound, a.Bound); ab != ba {
			return ab
		}
	}
	return a.age > b.age
}

func (f *frontier[V]) reorder() { heap.Init(f.entries, f.before) }

// add takes parts that share one path.
func (f *frontier[V]) add(parts ...Part[V]) {
	for _, p := range parts {
		f.pushed++
		e := openPart[V]{Part: p, age: f.pushed}
		e.bytes = int64(unsafe.Sizeof(e)) + int64(cap(p.path)/len(parts)+1)*int64(unsafe.Sizeof(run.Decision{}))
		f.bytes += e.bytes
		heap.Push(&f.entries, e, f.before)
	}
}

func (f *frontier[V]) take() Part[V] {
	first := heap.Pop(&f.entries, f.before)
	f.bytes -= first.bytes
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
	f.reorder()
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
