package propagate

import (
	"iter"

	"github.com/softac-go/softac/internal/base/queue"
)

// NCOf enforces node consistency, NC* (definition 3.8), over any fair structure: each variable
// has a value of the best unary valuation, and each value is admitted beside the bound. A function
// with one unassigned variable left counts as unary.
func NCOf[V any](s *StateOf[V]) Propagator { return newLocalOf(s, 0) }

// ACOf enforces soft arc consistency, AC*: beyond [NCOf], each value has a support in each of its functions.
func ACOf[V any](s *StateOf[V]) Propagator { return newLocalOf(s, arcConsistent) }

// DACOf enforces directional arc consistency, DAC*: beyond [NCOf], each value of a function's
// first unassigned variable has a full support in it.
func DACOf[V any](s *StateOf[V]) Propagator { return newLocalOf(s, directional) }

// FDACOf enforces full directional arc consistency, FDAC*: both [ACOf] and [DACOf].
func FDACOf[V any](s *StateOf[V]) Propagator { return newLocalOf(s, arcConsistent|directional) }

// In some structures, valuations can flow for ever in ever smaller amounts. So one call of
// Propagate extends into functions at most so many times for each of them.
const extensionsPerFunction = 32

// localOf is procedure 11. For its queues Q and R of variables, it has one of functions.
type localOf[V any] struct {
	*StateOf[V]
	wanted  property
	changes *Changes

	stale      queue.Max  // the last function first, which is the way that valuations flow
	lost       []property // by stale function: what it may no longer have
	sizes      Cells      // by variable: how many values it had when it was last looked at
	raised     []bool     // by variable: whether a unary valuation has risen since
	extensions int        // left in this call
	lent       []V        // scratch: unary valuations before their extension
}

func newLocalOf[V any](s *StateOf[V], wanted property) *localOf[V] {
	return &localOf[V]{
		StateOf: s, wanted: wanted, changes: s.Watch(), stale: queue.NewMax(s.NumFunctions()), lost: make([]property, s.NumFunctions()),
		sizes: s.NewCells(s.NumVariables()), raised: make([]bool, s.NumVariables()),
	}
}

func (l *localOf[V]) Propagate() bool {
	defer l.stale.Clear()
	l.extensions = extensionsPerFunction * l.NumFunctions()
	for alive := l.noteChanges(false); alive; alive = l.noteChanges(true) {
		switch {
		case l.inner().Interrupted():
			return true
		case !l.stale.Empty():
			if !l.revise(l.stale.Pop()) {
				return false
			}
		case !l.Prune():
			return false
		case l.changes.queue.Empty():
			return true
		}
	}
	return false
}

// noteChanges projects the unary valuations of the variables that have changed, and queues the functions
// that may have lost something by that. A change that is not its own may be of any kind.
func (l *localOf[V]) noteChanges(own bool) bool {
	for x := range l.changes.Drain {
		shrunk, raised := !own || l.sizes.Get(x) != int64(l.Remaining(x)), l.raised[x]
		if !shrunk && !raised {
			continue
		}
		l.sizes.Set(x, int64(l.Remaining(x)))
		l.raised[x] = false
		if !l.ProjectUnary(x) {
			return false
		}
		for arc := range l.Arcs(x) {
			switch {
			case shrunk:
				l.queue(arc.Function, arcConsistent|directional)
			case l.wanted&directional != 0 && (arc.Position > 0 || l.Remaining(x) == 1): // or else x is the first unassigned
				l.queue(arc.Function, directional)
			}
		}
		if l.inner().Interrupted() {
			break
		}
	}
	return true
}

func (l *localOf[V]) queue(f int, lost property) {
	l.lost[f] |= lost
	l.stale.Push(f)
}

// revise restores what one function has lost.
func (l *localOf[V]) revise(f int) bool {
	first, open := l.inner().FirstOpen(f)
	lost := l.lost[f]
	l.lost[f] = 0
	if open <= 1 {
		return lost&arcConsistent == 0 || l.findSupports(Arc(first))
	}
	for k, x := range l.Scope(f) {
		if lost&l.wanted&arcConsistent != 0 && l.Remaining(x) > 1 && !l.findSupports(Arc{f, k}) {
			return false
		}
	}
	return l.wanted&directional == 0 || l.findFullSupports(Arc(first))
}

// findSupports gives each value of the arc's variable a support (function 6).
func (l *localOf[V]) findSupports(arc Arc) bool {
	x := l.Scope(arc.Function)[arc.Position]
	for a := range l.Values(x) {
		if least := l.Least(arc, a); l.inner().Raises(x, a, least) {
			l.raised[x] = true
			if !l.Project(arc, a, least) {
				return false
			}
		}
		if l.inner().Interrupted() {
			break
		}
	}
	return true
}

// findFullSupports gives each value of the arc's variable a full support (function 9). It extends
// the other variables' unary valuations whole, and projects back what was not needed.
func (l *localOf[V]) findFullSupports(arc Arc) bool {
	if l.extensions == 0 || l.hasFullSupports(arc) {
		return true
	}
	l.extensions--
	l.lent = l.lent[:0]
	for other, b := range l.others(arc) {
		unary := l.Unary(l.Scope(arc.Function)[other.Position], b)
		l.lent = append(l.lent, unary)
		l.Extend(other, b, unary)
	}
	if !l.findSupports(arc) {
		return false
	}
	lent := l.lent
	for other, b := range l.others(arc) {
		y := l.Scope(arc.Function)[other.Position]
		if !l.Project(other, b, l.Least(other, b)) {
			return false
		}
		l.raised[y] = l.raised[y] || !l.inner().AsGood(l.Unary(y, b), lent[0])
		lent = lent[1:]
	}
	return true
}

// others yields each other arc of a function, with each value of its variable.
func (l *localOf[V]) others(arc Arc) iter.Seq2[Arc, int] {
	return func(yield func(Arc, int) bool) {
		for k, y := range l.Scope(arc.Function) {
			for b := range l.Values(y) {
				if k != arc.Position && (l.inner().Interrupted() || !yield(Arc{arc.Function, k}, b)) {
					return
				}
			}
		}
	}
}

func (l *localOf[V]) hasFullSupports(arc Arc) bool {
	x := l.Scope(arc.Function)[arc.Position]
	for a := range l.Values(x) {
		if !l.inner().Interrupted() && l.inner().Raises(x, a, l.LeastFull(arc, a)) {
			return false
		}
	}
	return true
}
