package propagate

import (
	"math/bits"

	"github.com/softac-go/softac/wcsp"
)

// NC enforces node consistency, NC* (definition 3.8): each variable has a
// value of unary cost 0, and no value's cost brings the bound to the top. A
// function with one unassigned variable left counts as unary, so this is also
// forward checking.
func NC(s *State) Propagator { return newLocal(s, 0) }

// restore makes x node consistent again after it has lost values (shrunk), or
// values of cost 0 (raised), and queues what else may then be lost.
func (l *local) restore(x int, shrunk, raised bool) bool {
	s := l.s
	v := &s.variables[x]
	if v.size == 0 {
		return false
	}
	if raised && v.zero.First() < 0 {
		if s.projectUnary(v); s.bound >= s.top {
			return false
		}
	}
	l.tell(x)
	s.trail.Tidy()
	switch {
	case v.size == 1 && !shrunk: // assigned before, so it has no tables left
		return true
	case v.size == 1:
		l.fixed.Push(x)
	default:
		if shrunk && l.wanted&arcConsistent != 0 {
			l.shrunk.Push(x)
		}
		if raised && l.wanted&directional != 0 {
			l.raised.Push(x)
		}
		if raised && l.wanted&existential != 0 {
			l.suspects.Push(x)
			if !v.zero.Has(int(l.support[x])) {
				l.doubtful.Push(x)
			}
		}
	}
	if shrunk || raised && l.wanted&directional != 0 {
		l.queueSweeps(x, shrunk)
	}
	return true
}

// tell lets the State's other propagators know that x has changed.
func (l *local) tell(x int) {
	if len(l.s.watchers) > 1 {
		l.tellOthers(x)
	}
}

func (l *local) tellOthers(x int) {
	for _, c := range l.s.watchers {
		if c != l.changes {
			c.queue.Push(x)
		}
	}
}

// pruneAll prunes every variable, as is due when the gap has narrowed.
func (l *local) pruneAll() bool {
	s := l.s
	gap := s.top - s.bound
	s.trail.Set(&l.prunedGap, gap)
	if s.highest < gap {
		return true
	}
	for x, ceiling := range s.ceiling {
		if ceiling >= gap && !l.prune(x) {
			return false
		}
	}
	return true
}

// prune removes the values of x that bring the bound to the top (function 7).
func (l *local) prune(x int) bool {
	s := l.s
	v, gap := &s.variables[x], s.top-s.bound
	before := v.size
	var ceiling wcsp.Cost
	for w, word := range v.live {
		var gone uint64
		for ; word != 0; word &= word - 1 {
			c := v.unary[w<<6+bits.TrailingZeros64(word)]
			over := (gap - 1 - c) >> 63 // all ones if c >= gap
			gone |= word & -word & uint64(over)
			ceiling = max(ceiling, c&^over)
		}
		if gone != 0 {
			s.drop(v, w, gone)
		}
	}
	s.trail.Set(&s.ceiling[x], ceiling)
	s.checks += before
	return v.size == before || l.restore(x, true, v.zero.First() < 0)
}

// projectAssigned projects each table of the assigned variable x onto its
// other variable, which empties the table for good.
func (l *local) projectAssigned(x int) bool {
	for _, arcs := range [2][]int32{l.links.earlier(x), l.links.later(x)} {
		for _, id := range arcs {
			if !l.findSupports(&l.s.arcs[id]) {
				return false
			}
			l.links.unlink(id ^ 1)
		}
	}
	return true
}

// projectUnlinked empties every table of the assigned variable x, whether or
// not it is in use: another propagator may have extended into it.
func (l *local) projectUnlinked(x int) bool {
	for _, arc := range l.s.Arcs(x) {
		if first := l.s.functions[arc.Function].arc; first >= 0 && !l.findSupports(&l.s.arcs[first+1-arc.Position]) {
			return false
		}
	}
	return true
}
