package propagate

import (
	"math/bits"

	"github.com/softac-go/softac/internal/base/bitset"
)

// DAC enforces directional arc consistency, DAC* (definition 3.8): beyond
// [NC], each value has a full support in each function that joins it to a
// later variable, that is, a tuple of cost 0 whose other value costs 0 too.
// Cost so flows towards the first variables.
func DAC(s *State) Propagator { return newLocal(s, directional) }

// FDAC enforces full directional arc consistency, FDAC*: both [AC] and [DAC].
func FDAC(s *State) Propagator { return newLocal(s, arcConsistent|directional) }

// enforceDAC finds new full supports in y, which has lost values of cost 0
// (procedure 10).
func (l *local) enforceDAC(y int) bool {
	if l.s.variables[y].size == 1 {
		return true
	}
	for _, id := range l.links.earlier(y) {
		if !l.findFullSupports(&l.s.arcs[id]) {
			return false
		}
	}
	return true
}

// findFullSupports gives each value of the arc's variable a full support
// (function 9). It projects first, which leaves some tuples negative, and then
// extends from the other variable just enough to mend those. The other's values
// so keep their supports.
func (l *local) findFullSupports(arc *binaryArc) bool {
	s := l.s
	lacking, found := s.shortfall(arc, arc.mate.v.unary)
	if !found {
		return true
	}
	shrunk, raised := s.projectAll(arc, lacking)
	if s.extendToMend(arc.mate, lacking) {
		l.tell(arc.mate.x)
	}
	return l.restore(arc.x, shrunk, raised)
}

// extendToMend extends from each value of the arc's variable as much as its
// most negative tuple lacks, and reports whether any did. Only tuples with one
// of the given values of the other variable can be negative.
func (s *State) extendToMend(arc *binaryArc, rows bitset.Set) bool {
	v, amounts := arc.v, s.scratch.amounts
	negative := s.scratch.rows[:len(v.live)]
	s.checks += v.size * int64(rows.Count())
	if !arc.table.MinPlusBelow(rows, s.zeros, arc.mate.delta, arc.delta, amounts, v.live, negative) {
		return false
	}
	for w, word := range negative {
		var zero uint64
		s.checks += 2 * int64(bits.OnesCount64(word))
		for ; word != 0; word &= word - 1 {
			b := w<<6 + bits.TrailingZeros64(word)
			c := v.unary[b] + amounts[b]
			s.setDelta(&arc.delta[b], arc.delta[b]+amounts[b])
			s.trail.Set(&v.unary[b], c)
			zero |= word & -word & uint64((c-1)>>63)
		}
		if zero != 0 {
			s.trail.SetBits(&v.zero[w], v.zero[w]|zero)
		}
	}
	return true
}
