package propagate

// EDAC enforces existential directional arc consistency, EDAC* (definitions
// 3.9 and 3.10): beyond [FDAC], each variable has a value of cost 0 with a full
// support in every one of its binary functions. It is what the search uses
// unless told otherwise.
//
// Reaching full supports can take as many steps as the costs are large. Rather
// than creep so, EDAC, FDAC and DAC settle for a weaker bound after some
// hundred steps for each variable at one node.
func EDAC(s *State) Propagator { return newLocal(s, arcConsistent|directional|existential) }

// recheckEAC looks at the existential supports that rested on the values of
// cost 0 which y has lost: those of its later neighbours. DAC takes care of the
// earlier ones.
func (l *local) recheckEAC(y int) {
	s := l.s
	if s.variables[y].size == 1 {
		return
	}
	for _, id := range l.links.later(y) {
		arc := &s.arcs[id]
		if !l.doubtful.Has(arc.x) && !s.fullySupported(arc, int(l.support[arc.x])) {
			l.doubtful.Push(arc.x)
			l.refuser[arc.x] = l.links.place[id^1]
		}
	}
}

// fullySupported reports whether value a of the arc's variable has a full support.
func (s *State) fullySupported(arc *binaryArc, a int) bool {
	s.checks++
	return arc.mate.table.RowReaches(a, arc.mate.v.zero, arc.mate.delta, arc.delta[a])
}

// enforceEAC finds x an existential support (function 12). If there is none,
// gathering the costs around x raises every value, and so the bound.
func (l *local) enforceEAC(x int) bool {
	s := l.s
	v := &s.variables[x]
	if v.size == 1 {
		return true
	}
	for a := range v.zero.All {
		if l.supportedByEarlier(x, a) {
			s.trail.Set(&l.support[x], int64(a))
			return true
		}
	}
	for _, id := range l.links.earlier(x) {
		if !l.findFullSupports(&s.arcs[id^1]) {
			return false
		}
	}
	l.raised.Push(x) // the extensions may have cost the earlier neighbours their full supports
	l.doubtful.Push(x)
	return true
}

// supportedByEarlier starts from the table that last refused a support.
func (l *local) supportedByEarlier(x, a int) bool {
	arcs := l.links.earlier(x)
	at := int(l.refuser[x])
	for range arcs {
		if at >= len(arcs) {
			at = 0
		}
		if !l.s.fullySupported(&l.s.arcs[arcs[at]^1], a) {
			l.refuser[x] = int32(at)
			return false
		}
		at++
	}
	return true
}
