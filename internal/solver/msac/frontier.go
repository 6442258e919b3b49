package msac

import (
	"slices"
	"unsafe"

	"github.com/softac-go/softac/internal/run"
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

// before reports whether entry i comes out before entry j.
func (f *frontier[V]) before(i, j int) bool {
	a, b := &f.entries[i], &f.entries[j]
	if f.bestFirst {
		if ab, ba := f.asGood(a.Bound, b.Bound), f.asGood(b.Bound, a.Bound); ab != ba {
			return ab
		}
	}
	return a.age > b.age
}

// The entries are a binary heap. container/heap would box each of them.

func (f *frontier[V]) rise(i int) {
	for parent := (i - 1) / 2; i > 0 && f.before(i, parent); i, parent = parent, (parent-1)/2 {
		f.entries[i], f.entries[parent] = f.entries[parent], f.entries[i]
	}
}

func (f *frontier[V]) sink(i int) {
	for child := 2*i + 1; child < len(f.entries); i, child = child, 2*child+1 {
		if child+1 < len(f.entries) && f.before(child+1, child) {
			child++
		}
		if !f.before(child, i) {
			return
		}
		f.entries[i], f.entries[child] = f.entries[child], f.entries[i]
	}
}

func (f *frontier[V]) reorder() {
	for i := len(f.entries)/2 - 1; i >= 0; i-- {
		f.sink(i)
	}
}

// add takes parts that share one path.
func (f *frontier[V]) add(parts ...Part[V]) {
	for _, p := range parts {
		f.pushed++
		e := openPart[V]{Part: p, age: f.pushed}
		e.bytes = int64(unsafe.Sizeof(e)) + int64(cap(p.path)/len(parts)+1)*int64(unsafe.Sizeof(run.Decision{}))
		f.entries, f.bytes = append(f.entries, e), f.bytes+e.bytes
		f.rise(len(f.entries) - 1)
	}
}

func (f *frontier[V]) take() Part[V] {
	first, last := f.entries[0], len(f.entries)-1
	f.entries[0], f.entries[last] = f.entries[last], openPart[V]{}
	f.entries, f.bytes = f.entries[:last], f.bytes-first.bytes
	f.sink(0)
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
