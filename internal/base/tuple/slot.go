package tuple

// Fixed is the Var of a Slot that always holds one value.
const Fixed = -1

// A Slot says what fills one position of a function: Map[a] when variable Var
// has value a, or a itself if Map is nil, or Map[0] if Var is Fixed. Slots
// express reordering, dropping values, fixing variables and substituting one
// variable for another.
type Slot struct {
	Var int
	Map []int
}

// Value returns what fills the slot when its variable has value a.
func (s Slot) Value(a int) int {
	if s.Map == nil {
		return a
	}
	return s.Map[a]
}

// In returns what fills the slot under an assignment.
func (s Slot) In(assignment []int) int {
	if s.Var == Fixed {
		return s.Map[0]
	}
	return s.Value(assignment[s.Var])
}

var justZero = []int{0}

// Fix returns the slot that holds the one value of a Map, or 0 if that is nil.
func Fix(values []int) Slot {
	if values == nil {
		values = justZero
	}
	return Slot{Fixed, values}
}
