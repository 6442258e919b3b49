package linearize

import (
	"slices"

	"github.com/softac-go/softac/internal/solver/relaxation/program"
)

// mostSpelt is the largest domain whose multiples are spelt out in the columns of its values.
const mostSpelt = 16

const none = -1

// An encoding says which columns stand for a variable. It has an index, or runs, or both.
type encoding struct {
	size  int
	index int32 // the column that is the index of its value, or none
	runs  int32 // the first of those that are 1 for each run of values, or none
	// bounds holds where each run starts, and then the size. It is nil if the variable
	// is spelt, so that each value is a run.
	bounds []int
}

// count returns the number of runs.
func (x encoding) count() int { return x.run(x.size) }

// run returns the one that has a value.
func (x encoding) run(a int) int {
	if x.bounds == nil {
		return a
	}
	k, starts := slices.BinarySearch(x.bounds, a)
	if !starts {
		k--
	}
	return k
}

// width returns the number of terms that addSpan takes.
func (x encoding) width(first, end int) int {
	if x.runs == none {
		return 1
	}
	within := x.run(end) - x.run(first)
	return min(within, x.count()-within)
}

// A use is what the parts of a draft ask of a variable.
type use struct {
	byValue, inMultiple bool
	bounds              []int // the ends of its spans, in order
}

// spelt reports whether the variable is worth a column for each value.
func (u use) spelt(size int) bool {
	return u.byValue || len(u.bounds) > 0 && size <= mostSpelt+2*len(u.bounds)
}

func (m *draft) uses() []use {
	uses := make([]use, len(m.sizes))
	for _, s := range m.sums {
		m.watch.Count(1 + len(s.spans))
		for _, a := range s.spans {
			switch u, size := &uses[a.x], m.sizes[a.x]; {
			case size <= mostSpelt:
				u.byValue = true
			case a.end-a.first < size:
				u.bounds = append(u.bounds, a.first, a.end)
			}
		}
		for _, t := range s.multiples {
			uses[t.Var].inMultiple = true
		}
	}
	lists := slices.Clone(m.circuits)
	for _, t := range m.tables {
		lists = append(lists, t.Scope)
	}
	for _, p := range m.paths {
		lists = append(lists, p.vars)
	}
	for _, x := range slices.Concat(lists...) {
		uses[x].byValue = true
	}
	for x := range uses {
		if u := &uses[x]; u.bounds != nil {
			m.watch.Count(10 * len(u.bounds))
			u.bounds = slices.Compact(slices.Sorted(slices.Values(append(u.bounds, 0, m.sizes[x]))))
		}
	}
	return uses
}

// encode gives each variable its columns, and reports false if they are too many.
func (w *writer) encode(variables int, blocks []block, mostColumns int) bool {
	inBlock := make([]bool, len(w.sizes))
	for _, b := range blocks {
		for _, x := range b.vars {
			inBlock[x] = true
		}
	}
	for x, u := range w.uses() {
		size := w.sizes[x]
		e := encoding{size: size, index: none, runs: none}
		spelt := inBlock[x] || u.spelt(size) && size > 2
		if !spelt {
			e.bounds = u.bounds
		}
		if spelt || e.bounds != nil {
			if e.count() > mostColumns-len(w.Upper) {
				return false
			}
			e.runs = w.choice(e.count(), inBlock[x])
		}
		if !spelt || u.inMultiple && size > mostSpelt {
			e.index = w.column(int64(size - 1))
		}
		if e.runs != none && e.index != none {
			w.link(e)
		}
		if w.encodings = append(w.encodings, e); x < variables {
			w.Decisive = len(w.Upper)
		}
	}
	return len(w.Upper) <= mostColumns
}

// choice adds some columns, of which one is 1, and returns the first.
func (w *writer) choice(count int, inBlock bool) int32 {
	row := program.Row{Lower: 1, Upper: 1}
	for range count {
		row.Terms = append(row.Terms, program.Term{Column: w.column(1), Coefficient: 1})
	}
	if inBlock {
		w.Implied = append(w.Implied, row)
	} else {
		w.Rows = append(w.Rows, row)
	}
	return row.Terms[0].Column
}

// link keeps a variable's index within its run.
func (w *writer) link(x encoding) {
	var aboveFirst, aboveLast expression
	aboveFirst.add(x.index, 1)
	aboveLast.add(x.index, 1)
	for k := range x.count() {
		first, last := k, k
		if x.bounds != nil {
			first, last = x.bounds[k], x.bounds[k+1]-1
		}
		aboveFirst.add(x.runs+int32(k), -int64(first))
		aboveLast.add(x.runs+int32(k), -int64(last))
	}
	w.require(aboveFirst, 0, far)
	w.require(aboveLast, -far, 0)
}

func decoder(encodings []encoding) func([]int64) []int {
	assignment := make([]int, len(encodings))
	return func(point []int64) []int {
		for x, e := range encodings {
			if e.runs == none || e.bounds != nil {
				assignment[x] = int(point[e.index])
			} else {
				assignment[x] = max(0, slices.Index(point[e.runs:][:e.size], 1))
			}
		}
		return assignment
	}
}

func encoder(encodings []encoding, decisive int) func([]int) []int64 {
	return func(assignment []int) []int64 {
		point := make([]int64, decisive)
		for x, a := range assignment {
			e := encodings[x]
			if e.index != none {
				point[e.index] = int64(a)
			}
			if e.runs != none {
				point[int(e.runs)+e.run(a)] = 1
			}
		}
		return point
	}
}
