// Package halt lets a set-up be abandoned in the middle. A set-up is many passes that each rest on
// the last, and whose result is of no use unless all are complete. With a Watch, each loop only
// counts its work, and none has to pass on the news that it was cut short.
//
// It is not for a search, which must leave its state whole when it stops.
package halt

import "slices"

// lookEvery is the steps between two looks. A step is one lap of a simple loop.
const lookEvery = 1 << 14

// A Watch counts the steps of a set-up, on one goroutine. One that is nil, or whose Run has
// returned, does nothing.
type Watch struct {
	over   func() bool
	steps  int
	halted bool
}

// Run calls setUp, and abandons it at the first look at which over returns true. It reports
// whether setUp came to its end.
func Run(over func() bool, setUp func(*Watch)) (finished bool) {
	w := &Watch{over: over}
	defer func() {
		w.over = nil
		if w.halted { // any other panic goes on, with its stack
			_ = recover()
		}
	}()
	setUp(w)
	return true
}

// Count adds so many steps, and looks now and then. It may not return.
func (w *Watch) Count(steps int) {
	if w == nil {
		return
	}
	w.steps += steps
	if w.steps >= lookEvery {
		w.Look()
	}
}

// Look looks at once. It is for after work of unknown length. It may not return.
func (w *Watch) Look() {
	if w == nil {
		return
	}
	w.steps = 0
	if w.over != nil && w.over() {
		w.halted = true
		panic("halt: a Watch was used outside the goroutine of its Run")
	}
}

// Grow is slices.Grow, but copies a long slice in pieces and counts them.
func Grow[T any](w *Watch, items []T, more int) []T {
	if len(items)+more < lookEvery || len(items)+more <= cap(items) {
		return slices.Grow(items, more)
	}
	grown := make([]T, 0, len(items)+more)
	w.Look()
	for piece := range slices.Chunk(items, lookEvery) {
		w.Count(len(piece))
		grown = append(grown, piece...)
	}
	return grown
}

// Append is append, but counts the items that it copies, as Grow does. Many lists that are filled in step
// all have to be copied at the same time.
func Append[T any](w *Watch, items []T, item T) []T {
	if len(items) == cap(items) {
		w.Count(len(items))
		items = Grow(w, items, 1+len(items)/2)
	}
	return append(items, item)
}
