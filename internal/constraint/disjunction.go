package constraint

import (
	"math/rand/v2"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint/sweep"
)

var _ = register("disjunction", decodeDisjunction, drawDisjunction)

// A Disjunction keeps apart two tasks that start at x and y. It costs Weight
// unless x >= y + LengthY or y >= x + LengthX.
type Disjunction struct {
	LengthX, LengthY int64
	Weight           int64
	banded
}

// NewDisjunction returns the function with these fields, for domains of the
// given sizes.
func NewDisjunction(sizeX, sizeY int, lengthX, lengthY, weight int64) *Disjunction {
	x, y := clamp(lengthX, -far, far), clamp(lengthY, -far, far)
	return &Disjunction{lengthX, lengthY, weight, newBanded(sizeX, sizeY, func(difference int64) int64 {
		if difference >= y || -difference >= x {
			return 0
		}
		return weight
	}, 1-x, y)}
}

// Tracker grades a pair by how far one task would have to move.
func (f *Disjunction) Tracker() Tracker { return newRecomputer(f, f.distance) }

// Post implements Poster.
func (f *Disjunction) Post(m Model, scope []int) bool {
	switch {
	case f.Weight == Forbidden:
		f.postApart(m, scope)
	case f.least == f.most:
	case f.Weight > 0:
		enforced := Is(m.NewVar(2), 0)
		m.Clause(f.Weight, enforced)
		f.postApart(m, scope, enforced)
	default: // a reward, less a penalty on being apart
		w, overlap := newWriter(m, scope, f.sizes), Span{1 - clamp(f.LengthX, -far, far), clamp(f.LengthY, -far, far) - 1}
		w.Constant(f.Weight)
		w.inside(Index(scope[0], 0).Minus(Index(scope[1], 0)), overlap, w.unless(-f.Weight)...)
	}
	return true
}

func (f *Disjunction) postApart(m Model, scope []int, conditions ...Condition) {
	reach := int64(sweep.Widest(f.sizes))
	m.Disjoint(scope[0], clamp(f.LengthX, -reach, reach), scope[1], clamp(f.LengthY, -reach, reach), conditions...)
}

// Restrict implements Restricter, where one of the two starts is fixed.
func (f *Disjunction) Restrict(slots []tuple.Slot, sizes []int) ([]Piece, bool) {
	overlap := Span{1 - clamp(f.LengthX, -far, far), clamp(f.LengthY, -far, far) - 1} // of x - y
	if len(sizes) != 1 || overlap.Low > overlap.High {
		return nil, false
	}
	difference := Form{Parts: []Part{{Var: 0, Factor: 1}, {Var: 1, Factor: -1}}}
	return BoundedPiece(sizes, difference.restricted(slots), overlap, Outside, f.Weight)
}

func (f *Disjunction) alwaysHolds() bool {
	return f.Weight == 0 || f.LengthX <= int64(1-f.sizes[0]) || f.LengthY <= int64(1-f.sizes[1])
}

func (f *Disjunction) reweigh(change func(int64) int64) Function {
	return NewDisjunction(f.sizes[0], f.sizes[1], f.LengthX, f.LengthY, change(f.Weight))
}

func (f *Disjunction) encode(r Record) Record {
	return r.Numbers(f.LengthX, f.LengthY, f.Weight)
}

func decodeDisjunction(r *reader) (*Disjunction, error) {
	x, y := r.pair()
	p := r.numbers(3)
	return NewDisjunction(x, y, p[0], p[1], p[2]), nil
}

func drawDisjunction(random *rand.Rand, sizes []int, weight int64) Constraint {
	if len(sizes) != 2 {
		return nil
	}
	return NewDisjunction(sizes[0], sizes[1], random.Int64N(5)-1, random.Int64N(4), weight)
}
