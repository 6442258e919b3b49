package msac

import (
	"slices"

	"github.com/softac-go/softac/internal/run"
)

// A Walker searches below a node, depth first. It keeps its buffers from one
// walk to the next.
type Walker[V any] struct {
	space   Space[V]
	asGood  func(a, b V) bool
	path    []run.Decision
	choices []choice[V] // one for each mark after the first
	ceded   int         // the first so many choices have been given away
	bound   V           // of the current node
	alive   bool        // whether that is still to be searched
	held    bool
}

// A choice is a decision whose negation is still to be searched.
type choice[V any] struct {
	at    int // in the path
	bound V
}

// NewWalker returns a walker over a space. asGood reports whether a is at
// least as good as b.
func NewWalker[V any](space Space[V], asGood func(a, b V) bool) *Walker[V] {
	return &Walker[V]{space: space, asGood: asGood}
}

// Walk searches below a node. It returns what is left if the monitor stops it,
// and leaves the space as it found it, unless the monitor says Hold.
func (w *Walker[V]) Walk(start run.Node[V], monitor Monitor) (left []Part[V]) {
	w.path, w.bound, w.ceded = append(w.path[:0], start.Decisions...), start.Bound, 0
	w.alive = w.space.Try(w.path)
	return w.loop(w.look(Entered, monitor), monitor)
}

// loop is MSAC: procedure 14, as binary branch and bound.
func (w *Walker[V]) loop(verdict Verdict, monitor Monitor) (left []Part[V]) {
	for verdict == Proceed && (w.alive || len(w.choices) > w.ceded) {
		if w.alive {
			verdict = w.look(w.descend(), monitor)
		} else {
			verdict = w.look(w.refute(), monitor)
		}
	}
	if w.held = verdict == Hold; w.held {
		return nil
	}
	if verdict != Proceed {
		left = w.remainder(w.alive || verdict == Abort)
	}
	for range len(w.choices) + 1 {
		w.space.Backjump()
	}
	w.choices = w.choices[:0]
	return left
}

// look takes in the bound after a step, and asks the monitor how to go on.
func (w *Walker[V]) look(step Step, monitor Monitor) Verdict {
	if w.alive {
		if bound := w.space.Bound(); w.asGood(w.bound, bound) {
			w.bound = bound
		}
	}
	return monitor.After(step, w.alive)
}

func (w *Walker[V]) descend() Step {
	d, needed := w.space.Branch()
	if w.alive = needed; !needed {
		return Finished
	}
	w.choices = append(w.choices, choice[V]{len(w.path), w.bound})
	w.path = append(w.path, d)
	w.alive = w.space.Try(w.path[len(w.path)-1:])
	return Tried
}

func (w *Walker[V]) refute() Step {
	c := w.choices[len(w.choices)-1]
	w.choices = w.choices[:len(w.choices)-1]
	w.space.Backjump()
	d := w.path[c.at].Negated()
	w.path, w.bound = append(w.path[:c.at], d), c.bound
	w.alive = w.space.AddInfer(d)
	return Refuted
}

// Last returns the latest decision. There must be one.
func (w *Walker[V]) Last() run.Decision { return w.path[len(w.path)-1] }

// Depth returns the number of decisions in force.
func (w *Walker[V]) Depth() int { return len(w.path) }

// Floor returns a bound on everything that the walk has yet to search.
func (w *Walker[V]) Floor() V {
	if len(w.choices) > w.ceded {
		return w.choices[w.ceded].bound
	}
	return w.bound
}

// Pending returns the number of branches that the walk has yet to come back to.
func (w *Walker[V]) Pending() int { return len(w.choices) - w.ceded }

// Left returns what a walk has yet to search, the present node included. It may be
// called from inside a step.
func (w *Walker[V]) Left() []Part[V] { return w.remainder(true) }

// A Part is a Node in the compact form in which walks hand over work: parts
// from one walk share their path.
type Part[V any] struct {
	path   []run.Decision
	negate bool // whether the last decision stands for its negation
	Bound  V
}

// Node spells the part out, reusing the buffer for its decisions.
func (p Part[V]) Node(buffer []run.Decision) run.Node[V] {
	buffer = append(buffer[:0], p.path...)
	if last := len(buffer) - 1; p.negate {
		buffer[last] = buffer[last].Negated()
	}
	return run.Node[V]{Decisions: buffer, Bound: p.Bound}
}

// cede gives away the pending branch that is nearest the root.
func (w *Walker[V]) cede() (Part[V], bool) {
	if len(w.choices) == w.ceded {
		return Part[V]{}, false
	}
	c := w.choices[w.ceded]
	w.ceded++
	return Part[V]{slices.Clone(w.path[:c.at+1]), true, c.bound}, true
}

// remainder returns the pending branches, shallowest first, and then the
// current node if it is open.
func (w *Walker[V]) remainder(current bool) []Part[V] {
	path := slices.Clone(w.path)
	parts := make([]Part[V], 0, len(w.choices)-w.ceded+1)
	for _, c := range w.choices[w.ceded:] {
		parts = append(parts, Part[V]{path[:c.at+1], true, c.bound})
	}
	if current {
		parts = append(parts, Part[V]{path, false, w.bound})
	}
	return parts
}
