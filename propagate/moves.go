package propagate

import (
	"fmt"
	"math/bits"

	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/wcsp"
)

// maxDelta limits the cost moved between one function and one value, which
// keeps the kernels' sums in range.
const maxDelta = 1 << 59

var errDrift = fmt.Errorf("propagate: %w: moves have piled up too much in one function", wcsp.ErrOverflow)

// Project moves an amount of cost from a function onto value a of the arc's
// variable (procedure 3). Every tuple of remaining values that holds a must
// cost at least that much. If the value then reaches the top, as it does when
// the amount is Forbidden, it is removed. Project returns false if that leaves
// the variable no value.
func (s *State) Project(arc Arc, a int, amount wcsp.Cost) bool {
	x := s.Scope(arc.Function)[arc.Position]
	v := &s.variables[x]
	if amount < 0 {
		panic(fmt.Sprintf("propagate: Project of the negative amount %d", amount))
	}
	if amount == 0 || !v.live.Has(a) {
		return true
	}
	s.culprit = arc.Function
	if amount >= s.top-s.bound-v.unary[a] {
		return s.Remove(x, a)
	}
	s.shift(arc, a, amount)
	s.touch(x)
	return true
}

// Extend moves an amount of cost from value a of the arc's variable into the
// function (procedure 4). It panics if the value's unary cost is less than that.
func (s *State) Extend(arc Arc, a int, amount wcsp.Cost) {
	scope := s.Scope(arc.Function)
	v := &s.variables[scope[arc.Position]]
	if amount == 0 || !v.live.Has(a) {
		return
	}
	if amount < 0 || amount > v.unary[a] {
		panic(fmt.Sprintf("propagate: Extend of %d from a unary cost of %d", amount, v.unary[a]))
	}
	s.shift(arc, a, -amount)
	if s.extended == 0 {
		s.trail.Set(&s.extended, 1)
	}
	for _, y := range scope {
		s.touch(y)
	}
}

// shift projects a positive amount, or extends a negative one.
func (s *State) shift(arc Arc, a int, amount wcsp.Cost) {
	x, delta := s.Scope(arc.Function)[arc.Position], s.ownDeltas(arc)
	s.setDelta(&delta[a], delta[a]+amount)
	s.setUnary(x, a, s.variables[x].unary[a]+amount)
	s.checks += 2
}

// ownDeltas returns the deltas of an arc, to be changed. Those of a function with
// an outline seldom are, and until then take no space.
func (s *State) ownDeltas(arc Arc) []wcsp.Cost {
	delta := &s.functions[arc.Function].delta[arc.Position]
	if s.isZeros(*delta) {
		*delta = make([]wcsp.Cost, len(*delta))
	}
	return *delta
}

func (s *State) isZeros(delta []wcsp.Cost) bool { return &delta[0] == &s.zeros[0] }

func (s *State) setDelta(at *wcsp.Cost, delta wcsp.Cost) {
	if uint64(delta+maxDelta) > 2*maxDelta {
		s.err, s.nextPoll = errDrift, 0
	}
	s.trail.Set(at, delta)
}

func (s *State) setUnary(x, a int, c wcsp.Cost) {
	v := &s.variables[x]
	if (c == 0) != (v.unary[a] == 0) {
		s.trail.SetBits(&v.zero[a>>6], v.zero[a>>6]^1<<(a&63))
	}
	s.trail.Set(&v.unary[a], c)
	s.liftCeiling(x, c)
}

// liftCeiling is not undone by a backjump: a ceiling that is too high is harmless.
func (s *State) liftCeiling(x int, c wcsp.Cost) {
	s.ceiling[x], s.highest = max(s.ceiling[x], c), max(s.highest, c)
}

// ProjectUnary moves the least unary cost of x into the bound (procedure 5).
// It returns false if the bound has reached the top.
func (s *State) ProjectUnary(x int) bool {
	if v := &s.variables[x]; v.zero.First() < 0 {
		if v.size == 0 {
			return false
		}
		s.projectUnary(v)
		s.touch(x)
	}
	return s.bound < s.top
}

// projectUnary needs v to have values, and none of cost 0.
func (s *State) projectUnary(v *variable) {
	least := wcsp.Forbidden
	for w, word := range v.live {
		for ; word != 0; word &= word - 1 {
			least = min(least, v.unary[w<<6+bits.TrailingZeros64(word)])
		}
	}
	for w, word := range v.live {
		var zero uint64
		for ; word != 0; word &= word - 1 {
			c := &v.unary[w<<6+bits.TrailingZeros64(word)]
			if s.trail.Set(c, *c-least); *c == 0 {
				zero |= word & -word
			}
		}
		s.trail.SetBits(&v.zero[w], zero)
	}
	s.trail.Set(&s.bound, s.bound+least)
	s.checks += 2 * v.size
}

// Remove takes value a from x, if x has it, and returns false if x has no
// value left. A sound propagator removes a value only if every assignment with
// it reaches the top, or some other remaining assignment is as cheap.
func (s *State) Remove(x, a int) bool {
	v := &s.variables[x]
	if v.live.Has(a) {
		s.drop(v, a>>6, 1<<(a&63))
		s.touch(x)
	}
	return v.size > 0
}

// Keep removes the values of x outside the range from lo to hi, both included,
// and returns false if none is left. With lo equal to hi, it assigns x.
func (s *State) Keep(x, lo, hi int) bool {
	v := &s.variables[x]
	for w, word := range v.live {
		if gone := word &^ (below(hi+1-w<<6) &^ below(lo-w<<6)); gone != 0 {
			s.drop(v, w, gone)
			s.touch(x)
		}
	}
	return v.size > 0
}

// below returns a word with the bits under n set.
func below(n int) uint64 { return 1<<uint(max(n, 0)) - 1 }

// drop removes live values, given as bits of word w.
func (s *State) drop(v *variable, w int, gone uint64) {
	s.trail.SetBits(&v.live[w], v.live[w]&^gone)
	s.trail.Set(&v.size, v.size-int64(bits.OnesCount64(gone)))
	if v.zero[w]&gone != 0 {
		s.trail.SetBits(&v.zero[w], v.zero[w]&^gone)
	}
}

// SetCutoff sets the top so that only assignments strictly better than c, a
// cost in the problem's own units and direction, lie below it. The top never
// rises above where it started, and Backjump leaves it alone. Raising it does
// not bring back values that were removed.
func (s *State) SetCutoff(c wcsp.Cost) {
	s.top = s.maxTop
	if c == wcsp.Forbidden {
		return
	}
	if top := max(0, s.sign*model.Clamp(c)-s.constant); top <= s.maxTop/s.unit+1 {
		s.top = min(s.top, s.scaleTop(top))
	}
}
