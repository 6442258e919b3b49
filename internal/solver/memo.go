package solver

import (
	"maps"
	"slices"
	"sync"

	"github.com/softac-go/softac/internal/base/pack"
)

// A Memo is what one solver would find dear to work out again.
type Memo struct {
	Name  string
	Basis pack.Digest // of what gives the body its meaning
	Body  []byte
}

// Memos carry the solvers' knowledge from a search to the one that resumes it.
// That one has the same costs and assumptions, and a cutoff no higher than at the
// time of saving. All else may differ: the order of the terms, the reduced problem,
// the seed, the options and the release.
//
// They are safe for concurrent use. A nil *Memos keeps nothing, at no cost.
type Memos struct {
	limit int

	mu      sync.Mutex
	entries map[string]memoEntry
}

// A memoEntry has a save function once its solver has started.
type memoEntry struct {
	Memo
	save func(*pack.Writer)
}

// NewMemos starts from those of an earlier search. Each may take limit bytes.
func NewMemos(earlier []Memo, limit int) *Memos {
	m := &Memos{limit: limit, entries: map[string]memoEntry{}}
	for _, memo := range earlier {
		m.entries[memo.Name] = memoEntry{Memo: memo}
	}
	return m
}

// Limit returns the bytes that each memo may take.
func (m *Memos) Limit() int {
	if m == nil {
		return 0
	}
	return m.limit
}

// Keep has save write the named memo from now on. It returns a reader of the earlier
// one, or nil if there is none with the same basis.
//
// A memo is part of a proof. So basis, which is called at once, must write all that
// the memo rests on besides the problem's costs and the cutoff: a version of its
// layout, and the very clauses, rows, tables or order that its numbers refer to.
//
// save is called while Work waits in any of its calls of Spend, or has returned.
// It should write the dearest things first, and stop when the writer has no Room:
// a memo that is over the limit, or empty, is dropped. It must not change the search.
// Restore all of the earlier memo before the next Spend, or a save there loses the rest.
func (m *Memos) Keep(name string, basis, save func(*pack.Writer)) *pack.Reader {
	if m == nil {
		return nil
	}
	digest := pack.DigestOf(basis)
	m.mu.Lock()
	defer m.mu.Unlock()
	earlier := m.entries[name]
	m.entries[name] = memoEntry{Memo{Name: name, Basis: digest}, save}
	if earlier.Body == nil || earlier.Basis != digest {
		return nil
	}
	return pack.NewReader(earlier.Body)
}

// Save returns the memos by name. A solver that has not started passes on its earlier one.
func (m *Memos) Save() (memos []Memo) {
	if m == nil {
		return nil
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	for _, name := range slices.Sorted(maps.Keys(m.entries)) {
		e := m.entries[name]
		if e.save != nil {
			w := pack.Writer{Limit: m.limit}
			e.save(&w)
			e.Body = w.Bytes
		}
		if len(e.Body) > 0 && len(e.Body) <= m.limit {
			memos = append(memos, e.Memo)
		}
	}
	return memos
}
