package propagate

import (
	"math/bits"

	"github.com/softac-go/softac/internal/base/bitset"
	"github.com/softac-go/softac/wcsp"
)

// AC enforces soft arc consistency, AC* (definition 3.8, also known as
// W-AC*2001): beyond [NC], each value has a support in each of its functions,
// that is, a tuple of cost 0.
func AC(s *State) Propagator { return newLocal(s, arcConsistent) }

// enforceAC finds new supports around y, which has lost values (procedure 8).
// Under DAC the earlier neighbours have full supports, which serve.
func (l *local) enforceAC(y int) bool {
	s := l.s
	if s.variables[y].size == 1 {
		return true
	}
	for _, id := range l.links.later(y) {
		if !l.findSupports(&s.arcs[id]) {
			return false
		}
	}
	if l.wanted&directional == 0 {
		for _, id := range l.links.earlier(y) {
			if !l.findSupports(&s.arcs[id]) {
				return false
			}
		}
	}
	return true
}

// findSupports gives each value of the arc's variable a support (function 6).
func (l *local) findSupports(arc *binaryArc) bool {
	lacking, found := l.s.shortfall(arc, l.s.zeros)
	if !found {
		return true
	}
	shrunk, raised := l.s.projectAll(arc, lacking)
	return l.restore(arc.x, shrunk, raised)
}

// Below these sizes a scan that stops at the first support beats a vector pass.
const (
	scanValues = 2
	scanTuples = 12
)

// shortfall finds, for each value of the arc's variable, the least cost of a
// tuple plus the weight of the other value in it. It returns the values where
// that is positive, and leaves the costs in scratch.amounts.
func (s *State) shortfall(arc *binaryArc, weights []wcsp.Cost) (lacking bitset.Set, found bool) {
	v, other := arc.v, arc.mate
	lacking, amounts := s.scratch.cols[:len(v.live)], s.scratch.amounts
	if v.size > scanValues && v.size*other.v.size > scanTuples {
		s.checks += v.size * other.v.size
		return lacking, arc.table.MinPlus(other.v.live, weights, other.delta, arc.delta, amounts, v.live, lacking)
	}
	s.checks += v.size
	for w, word := range v.live {
		var short uint64
		for ; word != 0; word &= word - 1 {
			a := w<<6 + bits.TrailingZeros64(word)
			support := &arc.supports[a&1]
			if b := int(*support); other.v.live.Has(b) && other.table.At(a, b)+weights[b]-other.delta[b] == arc.delta[a] {
				continue
			}
			least, b := other.table.RowMin(a, other.v.live, weights, other.delta, arc.delta[a])
			s.checks += other.v.size
			amounts[a], *support = least-arc.delta[a], int32(b)
			short |= word & -word & uint64(-amounts[a]>>63)
		}
		lacking[w], found = short, found || short != 0
	}
	return lacking, found
}

// projectAll projects scratch.amounts onto the given values. Those that would
// reach the top are removed instead, from the variable and from values.
func (s *State) projectAll(arc *binaryArc, values bitset.Set) (shrunk, raised bool) {
	v, amounts, gap := arc.v, s.scratch.amounts, s.top-s.bound
	s.culprit = arc.function
	var ceiling wcsp.Cost
	for w, all := range values {
		var gone uint64
		for word := all; word != 0; word &= word - 1 {
			a := w<<6 + bits.TrailingZeros64(word)
			c := v.unary[a] + amounts[a]
			if c >= gap {
				gone |= word & -word
				continue
			}
			s.setDelta(&arc.delta[a], arc.delta[a]+amounts[a])
			s.trail.Set(&v.unary[a], c)
			ceiling = max(ceiling, c)
		}
		s.checks += 2 * int64(bits.OnesCount64(all))
		if v.zero[w]&all != 0 {
			s.trail.SetBits(&v.zero[w], v.zero[w]&^all)
			raised = true
		}
		if gone != 0 {
			s.drop(v, w, gone)
			values[w], shrunk = all&^gone, true
		}
	}
	s.liftCeiling(arc.x, ceiling)
	return shrunk, raised
}
