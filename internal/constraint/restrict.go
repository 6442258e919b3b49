package constraint

import (
	"slices"

	"github.com/softac-go/softac/internal/base/tuple"
)

// A Restricter is a function that stays of a simple kind when some of its positions are
// fixed, merged or filled through maps.
type Restricter interface {
	// Restrict is given a slot for each position, whose Var is an index into sizes.
	// It returns pieces on those indexes that sum to the function, and whose ranges sum
	// to no more than its own. It reports false if it has no such pieces.
	Restrict(slots []tuple.Slot, sizes []int) ([]Piece, bool)
}

// AlwaysHolds reports whether f is known to cost 0 for every tuple. It takes time in
// proportion to the function's parameters.
func AlwaysHolds(f Function) bool {
	own, ok := f.(interface{ alwaysHolds() bool })
	return ok && own.alwaysHolds()
}

// Whole returns f as the one piece of a restriction.
func Whole(f Function) []Piece { return []Piece{{upTo(len(f.Sizes())), f}} }

// restrictedRow returns what a row, which has an entry for each value of a position,
// has for each value of its slot's variable.
func restrictedRow[T any](row []T, slot tuple.Slot) []T {
	if slot.Map == nil {
		return row
	}
	mapped := make([]T, len(slot.Map))
	for a, b := range slot.Map {
		mapped[a] = row[b]
	}
	return mapped
}

// restricted returns the form on the variables of the slots.
func (f Form) restricted(slots []tuple.Slot) Form {
	kept := Form{Constant: f.Constant}
	for _, part := range f.Parts {
		switch slot := slots[part.Var]; {
		case slot.Var == tuple.Fixed:
			kept.Constant += part.At(slot.Map[0])
		case slot.Map == nil:
			part.Var = slot.Var
			kept.Parts = append(kept.Parts, part)
		default:
			numbers := make([]int64, len(slot.Map))
			for a, b := range slot.Map {
				numbers[a] = part.At(b)
			}
			listing := Listing(slot.Var, numbers)
			kept.Constant += listing.Constant
			kept.Parts = append(kept.Parts, listing.Parts...)
		}
	}
	return kept.Renamed(func(x int) int { return x })
}

// Place extends a scope by the variables of some forms. It returns that scope, and the
// forms with positions in it for variables.
func Place(scope []int, forms ...Form) (extended []int, placed []Form) {
	if len(forms) == 1 && len(scope) <= 1 && !slices.ContainsFunc(forms[0].Parts, func(p Part) bool { return slices.Contains(scope, p.Var) }) {
		extended, form := placeApart(scope, forms[0])
		return extended, []Form{form}
	}
	var positions Numbering[int]
	for _, x := range scope {
		positions.Of(x)
	}
	for _, f := range forms {
		placed = append(placed, f.Renamed(positions.Of))
	}
	return positions.Values, placed
}

// placeApart is Place for one form that has no variable of the scope.
func placeApart(scope []int, form Form) (extended []int, placed Form) {
	extended = append(make([]int, 0, len(scope)+len(form.Parts)), scope...)
	placed = Form{Constant: form.Constant, Parts: make([]Part, 0, len(form.Parts))}
	for _, part := range form.Parts {
		if part.Factor != 0 || len(part.Entries) > 0 {
			placed.Parts = append(placed.Parts, Part{len(extended), part.Factor, part.Entries})
		}
		extended = append(extended, part.Var)
	}
	return extended, placed.combined()
}

// BoundedPiece returns a Bounded on just those variables that its form has.
func BoundedPiece(sizes []int, form Form, span Span, demand Demand, weight int64) ([]Piece, bool) {
	positions, placed := placeApart(nil, form)
	f, err := NewBounded(tuple.Gather(nil, sizes, positions), placed, span, demand, weight)
	if err != nil {
		return nil, false
	}
	return []Piece{{positions, f}}, true
}
