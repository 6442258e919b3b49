// Package trail records writes to memory so that search can undo them.
package trail

import "unsafe"

// A Trail is a stack of old values. The zero value is ready to use.
type Trail struct{ entries []entry }

type entry struct {
	at  *int64
	old int64
}

// Set stores v in *at, reversibly.
func (t *Trail) Set(at *int64, v int64) {
	t.entries = append(t.entries, entry{at, *at})
	*at = v
}

// SetBits is Set for a word of a bit set.
func (t *Trail) SetBits(at *uint64, v uint64) { t.Set((*int64)(unsafe.Pointer(at)), int64(v)) }

// Len returns the number of writes recorded, for a later Undo.
func (t *Trail) Len() int { return len(t.entries) }

// Undo takes back every write after the first n.
func (t *Trail) Undo(n int) {
	undone := t.entries[n:]
	for i := len(undone) - 1; i >= 0; i-- {
		*undone[i].at = undone[i].old
	}
	t.entries = t.entries[:n]
}

// Forget makes every recorded write permanent.
func (t *Trail) Forget() { t.entries = t.entries[:0] }
