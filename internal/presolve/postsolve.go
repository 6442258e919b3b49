package presolve

import (
	"slices"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/model"
)

// A Fate is what became of a variable.
type Fate uint8

// The fates.
const (
	Kept    Fate = iota
	Fixed        // at one value
	Derived      // from the variables that are kept
)

// A Result is a presolved model, with the way back to the one that it came from.
// It is safe for concurrent use.
type Result struct {
	Model *model.Model
	// Notes say what the passes did.
	Notes []string
	postsolve
	sources []int // by variable of Model: the one that it was
}

// postsolve says how the removed variables get their values.
type postsolve struct {
	fates  []Fate // by variable of the first model; nil if all are kept
	values []int  // likewise, of the fixed ones
	stack  []derivation
}

// A derivation gives a variable its value, from those that were there when it was removed.
type derivation struct {
	variable int
	value    func(assignment []int) int
}

// None returns the result of no presolve.
func None(m *model.Model) *Result { return &Result{Model: m} }

// Renumbers reports whether any variable was removed.
func (r *Result) Renumbers() bool { return r.fates != nil }

// Fate returns what became of a variable of the first model, and its value if it is Fixed.
func (r *Result) Fate(x int) (fate Fate, value int) {
	if !r.Renumbers() {
		return Kept, 0
	}
	return r.fates[x], r.values[x]
}

// Source returns the variable of the first model that x was.
func (r *Result) Source(x int) int {
	if !r.Renumbers() {
		return x
	}
	return r.sources[x]
}

// Lift returns the assignment of the first model that one of the presolved model stands
// for. The two cost the same. It may return the slice that it is given.
func (r *Result) Lift(assignment []int) []int {
	if !r.Renumbers() {
		return assignment
	}
	whole := slices.Clone(r.values)
	for x, a := range assignment {
		whole[r.sources[x]] = a
	}
	for _, d := range slices.Backward(r.stack) {
		whole[d.variable] = d.value(whole)
	}
	return whole
}

// Lower returns what is left of an assignment of the first model, which may be nil or partial.
// What is left of a solution costs no more. It may return the slice that it is given.
func (r *Result) Lower(assignment []int) []int {
	if !r.Renumbers() || assignment == nil {
		return assignment
	}
	return tuple.Gather(make([]int, 0, len(r.sources)), assignment, r.sources)
}
