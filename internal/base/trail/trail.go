// Package trail records writes to memory so that search can undo them.
package trail

import "unsafe"

// A long trail is kept in blocks, so that it grows without being copied. A block
// is full once it has so many entries, and has room for some more.
const blockSize, blockSlack = 1<<14 - 1<<9, 1 << 9

// A Trail is a stack of old values. The zero value is ready to use.
type Trail struct {
	top         []entry // the block being filled
	full, spare [][]entry
	below       int64 // the writes recorded before top, forgotten ones included
}

type entry struct {
	at  *int64
	old int64
}

// Set stores v in *at, reversibly.
func (t *Trail) Set(at *int64, v int64) {
	t.top = append(t.top, entry{at, *at})
	*at = v
}

// SetBits is Set for a word of a bit set.
func (t *Trail) SetBits(at *uint64, v uint64) { t.Set((*int64)(unsafe.Pointer(at)), int64(v)) }

// Tidy starts a new block if the present one is full. Call it every few hundred
// writes: Set does not, so that it stays small enough to be inlined.
func (t *Trail) Tidy() {
	if len(t.top) >= blockSize {
		t.grow()
	}
}

func (t *Trail) grow() {
	t.full, t.below = append(t.full, t.top), t.below+int64(len(t.top))
	if last := len(t.spare) - 1; last >= 0 {
		t.top, t.spare = t.spare[last], t.spare[:last]
	} else {
		t.top = make([]entry, 0, blockSize+blockSlack)
	}
}

// Len returns the number of writes recorded and not undone, for a later Undo.
func (t *Trail) Len() int64 { return t.below + int64(len(t.top)) }

// Undo takes back every write after the first n. None of them may be forgotten.
func (t *Trail) Undo(n int64) {
	for {
		kept := int(max(0, n-t.below))
		undone := t.top[kept:]
		for i := len(undone) - 1; i >= 0; i-- {
			*undone[i].at = undone[i].old
		}
		if t.top = t.top[:kept]; t.below <= n {
			return
		}
		t.retire()
		t.below -= int64(len(t.top))
	}
}

// retire goes back to the last full block.
func (t *Trail) retire() {
	last := len(t.full) - 1
	t.spare, t.top, t.full = append(t.spare, t.top[:0]), t.full[last], t.full[:last]
}

// Forget makes every recorded write permanent, and frees its entry for reuse.
func (t *Trail) Forget() {
	t.below = t.Len()
	for len(t.full) > 0 {
		t.retire()
	}
	t.top = t.top[:0]
}
