package network

import (
	"slices"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint"
)

// asClause returns a view of a large clause as a clause of its own, or nil. Unlike the
// view, that needs no number for each value in every State.
func (v *view) asClause() *constraint.Clause {
	f, ok := v.f.(*constraint.Clause)
	if !ok || v.shift != 0 || arith.Scale(f.Weight, v.sign) <= 0 || !isLarge(v.sizes, largeClause) {
		return nil
	}
	var literals []constraint.Literal
	for _, l := range f.Literals {
		slot := v.slots[l.Position]
		switch {
		case slot.Var == tuple.Fixed && (slot.Map[0] == l.Value) != l.Not:
			return constraint.NewClause(v.sizes, nil, 0)
		case slot.Var == tuple.Fixed:
		case slot.Map == nil:
			literals = append(literals, constraint.Literal{Position: slot.Var, Value: l.Value, Not: l.Not})
		default:
			for a, inner := range slot.Map {
				if (inner == l.Value) != l.Not {
					literals = append(literals, constraint.Literal{Position: slot.Var, Value: a})
				}
			}
		}
	}
	return constraint.NewClause(v.sizes, slices.Clone(literals), arith.Scale(f.Weight, v.sign))
}
