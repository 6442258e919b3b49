package constraint

import "github.com/softac-go/softac/internal/base/arith"

// Reweigh returns f with each of its weights changed. A function that has none
// counts as having the weight 1, and Forbidden for what it forbids.
func Reweigh(f Function, change func(weight int64) int64) Function {
	own, ok := f.(interface {
		reweigh(func(int64) int64) Function
	})
	if !ok {
		own = &weighted{inner: f, unit: 1, broken: Forbidden}
	}
	return own.reweigh(func(weight int64) int64 {
		if weight == 0 {
			return 0
		}
		return change(weight)
	})
}

// Negated returns f with the opposite of each finite cost.
func Negated(f Function) Function {
	switch f := f.(type) {
	case *Automaton: // whose best run is now at the other extreme
		g := f.reweigh(Negate).(*Automaton)
		return NewAutomaton(g.Symbols, g.Starts, g.Ends, g.Transitions, !f.Maximize)
	case *Conditional:
		return When(Negated(f.Inner), f.sizes[f.If.Var], f.If)
	case *OptionalDisjunction:
		x, y := f.X, f.Y
		x.Cost, y.Cost = Negate(x.Cost), Negate(y.Cost)
		return NewOptionalDisjunction(f.sizes[0], f.sizes[1], x, y)
	}
	if least, most := f.Range(); least == 0 && most == 0 {
		return f
	}
	return Reweigh(f, Negate)
}

// Negate returns the opposite of a weight that is finite, and leaves Forbidden as it is.
func Negate(weight int64) int64 { return arith.Scale(weight, -1) }

// weighted is a function with other weights.
type weighted struct {
	inner        Function
	unit, broken int64
	shape
}

func (f *weighted) reweigh(change func(int64) int64) Function {
	g := &weighted{inner: f.inner, unit: 1, broken: change(f.broken), shape: shape{sizes: f.inner.Sizes()}}
	least, most := f.inner.Range()
	if least != 0 || most != 0 {
		g.unit = change(f.unit)
	}
	if g.unit == 1 && g.broken == Forbidden {
		return f.inner
	}
	for _, c := range []int64{g.of(least), g.of(most), g.broken} {
		if c != Forbidden {
			g.least, g.most = min(g.least, c), max(g.most, c)
		}
	}
	return g
}

// of returns what becomes of a cost.
func (f *weighted) of(c int64) int64 {
	switch {
	case c == Forbidden:
		return f.broken
	case c < 0 && f.unit != Forbidden:
		return -Penalty(f.unit, -c)
	}
	return Penalty(f.unit, max(c, -c))
}

func (f *weighted) Cost(tuple []int) int64 { return f.of(f.inner.Cost(tuple)) }

// Bound implements Bounder.
func (f *weighted) Bound(values [][]int) (least, most int64) {
	own, ok := f.inner.(Bounder)
	if !ok || f.broken != Forbidden || f.unit == Forbidden {
		return f.Range()
	}
	if least, most = own.Bound(values); least == Forbidden {
		return least, most
	}
	low, high := f.inner.Range()
	least, most = arith.Scale(clamp(least, low, high), f.unit), arith.Scale(clamp(most, low, high), f.unit)
	return min(least, most), max(least, most)
}

// Tracker implements Trackable.
func (f *weighted) Tracker() Tracker { return weightedTracker{Track(f.inner), f} }

type weightedTracker struct {
	Tracker
	f *weighted
}

func (t weightedTracker) Value() (cost, violation int64) {
	switch cost, violation = t.Tracker.Value(); {
	case violation > 0 && t.f.broken != Forbidden:
		return t.f.broken, 0
	case t.f.of(cost) == Forbidden:
		return 0, violation + max(cost, -cost)
	}
	return t.f.of(cost), violation
}
