package propagate

import "slices"

// A Propagator strengthens the bound of one State, and removes values from it.
//
// It may also be a [ValueOrderer], a [Finisher], a [LeafWatcher] or [Unsound].
// The search finds those with [As].
type Propagator interface {
	// Propagate is called at the root and after each decision. It makes moves
	// until it has none left to make, and returns false if it has proved that
	// no remaining assignment is below the top. If [State.Err] tells it to stop
	// early, it returns true.
	Propagate() bool
}

// A Plugin makes the Propagator for a State. The search calls it once for each
// State that it uses, possibly from several goroutines.
//
// A plug-in of your own gets States of the problem itself, so it switches off
// the techniques that renumber variables. Those of this package, and a [Chain]
// of them alone, keep every technique.
type Plugin func(*State) Propagator

// Func is a function that serves as a Propagator.
type Func func() bool

// Propagate calls f.
func (f Func) Propagate() bool { return f() }

// A ValueOrderer is a Propagator that knows which value to try first.
type ValueOrderer interface {
	// BestValue returns a remaining value of x, or -1 if it has no opinion.
	BestValue(x int) int
}

// A Finisher is a Propagator that can solve some subproblems outright.
type Finisher interface {
	// Finish is called after Propagate has returned true. If it can, it fills
	// in the cheapest assignment of the remaining values and returns true; the
	// search then goes no deeper. If none is below the top, any of them will do.
	Finish(assignment []int) bool
}

// A LeafWatcher is a Propagator that is told of each full assignment reached.
type LeafWatcher interface {
	// Leaf says whether the assignment was better than the best so far.
	Leaf(improved bool)
}

// Unsound marks a Propagator that may cut off the optimum. With one, the search
// reports no proof, unless the problem's own bound gives it.
type Unsound interface {
	// Unsound reports whether the propagator, as it is set up, may do so.
	Unsound() bool
}

// Chain returns a plug-in that runs the given ones in order, and again until
// none has anything more to do or a round no longer raises the bound.
func Chain(plugins ...Plugin) Plugin {
	plugins = slices.Clone(plugins)
	chained := func(s *State) Propagator {
		c := &chain{s: s}
		for _, plugin := range plugins {
			c.links = append(c.links, plugin(s))
		}
		return c
	}
	if slices.ContainsFunc(plugins, func(p Plugin) bool { return !isBuiltin(p) }) {
		return chained
	}
	return builtin(chained).plugin
}

type chain struct {
	s     *State
	links []Propagator
}

func (c *chain) Propagate() bool {
	for {
		var afterFirst, trailed int64
		for i, link := range c.links {
			if !link.Propagate() {
				return false
			}
			if i == 0 {
				afterFirst, trailed = c.s.bound, c.s.trail.Len()
			}
		}
		if len(c.links) == 0 || c.s.trail.Len() == trailed || c.s.Err() != nil {
			return true
		}
		if c.s.bound == afterFirst { // links that undo each other's moves must not loop
			return c.links[0].Propagate()
		}
	}
}

// As returns the propagators that implement the interface T, among p and, if p
// came from [Chain], its links in order.
func As[T any](p Propagator) []T {
	var found []T
	if c, ok := p.(*chain); ok {
		for _, link := range c.links {
			found = append(found, As[T](link)...)
		}
	} else if t, ok := p.(T); ok {
		found = append(found, t)
	}
	return found
}
