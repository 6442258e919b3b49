package lookahead

import "github.com/softac-go/softac/wcsp"

// A literal is worth a trial if it shortens so many clauses of two.
const fewestPairs = 2

// raise finds conflicts until the node's bound reaches the top, or there are no more.
func (f *finder) raise(top wcsp.Cost) {
	f.assumeUnits(top)
	for x := 0; x < len(f.reasons) && f.goesOn(top); x++ {
		l := literalOf(x, 0) // the sign that implies more
		if f.pairs[l] > f.pairs[l.not()] {
			l = l.not()
		}
		for f.goesOn(top) && f.try(l) {
			f.assumeUnits(top)
		}
	}
}

// goesOn reports whether the bound is below the top, and the solver need not stop.
func (f *finder) goesOn(top wcsp.Cost) bool { return f.node.bound < top && (f.work < 1<<17 || f.pay()) }

// pay spends the work so far, and reports whether the solver may go on.
func (f *finder) pay() bool {
	const effortPerWork = 2
	goesOn := f.meter.Spend(effortPerWork * f.work)
	if goesOn {
		f.work = 0
	}
	return goesOn
}

// assumeUnits goes on until every unit clause that has weight left is true.
func (f *finder) assumeUnits(top wcsp.Cost) {
	for again := true; again; {
		again = false
		for l := literal(0); int(l) < len(f.node.units) && f.goesOn(top); l++ {
			if f.weights[l] == 0 || f.truths[l] == isTrue {
				continue
			}
			broken := int32(l)
			if f.truths[l] == isFree {
				f.lemmas = append(f.lemmas, int32(l))
				broken = f.assume(l)
			}
			if broken != noConflict {
				f.count(broken)
				again = true
			}
		}
		f.work += len(f.node.units)
	}
}

// try sees whether a free literal leads to a false clause. If so, those clauses are a
// lemma for the opposite literal, which it assumes. It reports whether that gave a conflict.
func (f *finder) try(l literal) bool {
	if f.truths[l] != isFree || f.safe[l] == f.stamp || f.pairs[l.not()] < fewestPairs {
		return false
	}
	levels, start := len(f.levels), len(f.trail)
	broken := f.assume(l)
	if broken == noConflict {
		for _, implied := range f.trail[start:] {
			f.safe[implied] = f.stamp
		}
		f.backtrack(levels)
		return false
	}
	f.analyse(broken)
	f.backtrack(levels)
	f.lemmas = append(f.lemmas, f.conflict...)
	if broken = f.assume(l.not()); broken != noConflict {
		f.count(broken)
	}
	return broken != noConflict
}

// harden sets in the node the assumed literals that no solution below the top can go
// against, since each clause that they rest on is too heavy. It reports whether there were any.
func (f *finder) harden(top wcsp.Cost) (changed bool) {
	n := f.node
	for _, l := range f.trail {
		var forced bool
		if reason := f.reasons[l.variable()]; reason < 0 {
			forced = n.bound+f.least(f.lemma(^reason)) >= top
		} else {
			forced = n.bound+f.weights[reason] >= top
			for _, other := range f.clause(reason).all() {
				forced = forced && (other == l || n.truths[other] == isFalse)
			}
		}
		if forced {
			n.truths.set(l)
			changed = true
		}
	}
	return changed
}
