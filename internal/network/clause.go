package network

import (
	"github.com/softac-go/softac/internal/constraint"
)

// asClause returns a view of a large clause as a clause of its own, or nil. Unlike the
// view, that needs no number for each value in every State.
func (v *view) asClause() *constraint.Clause {
	f, ok := v.f.(*constraint.Clause)
	if !ok || v.shift != 0 || f.Weight <= 0 || !isLarge(v.sizes, largeClause) {
		return nil
	}
	pieces, _ := f.Restrict(v.slots, v.sizes) // a clause always can
	if len(pieces) == 0 {
		return constraint.NewClause(v.sizes, nil, 0)
	}
	return constraint.NewClause(v.sizes, pieces[0].Function.(*constraint.Clause).Literals, f.Weight)
}
