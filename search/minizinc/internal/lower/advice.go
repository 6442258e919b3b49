package lower

import (
	"slices"

	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/search/minizinc/internal/flat"
	"github.com/softac-go/softac/wcsp"
)

// standing returns the variable of the problem that has the values of v in their order, or nil.
func (b *builder) standing(v flat.Var) *wcsp.Var[int] {
	if b.isView(v) || b.Domain(v).Fixed() {
		return nil
	}
	return b.numbers[v].variable
}

// addHint restates the search annotations. It adds nothing to the problem, so it leaves out the
// variables that have become expressions.
func (b *builder) addHint() {
	for _, f := range b.Phases {
		phase := search.Phase{Pick: f.Pick, Try: f.Try}
		for _, v := range f.Vars {
			if x := b.standing(v); x != nil {
				phase.Vars, phase.Offsets = append(phase.Vars, x.Index()), append(phase.Offsets, int(b.Domain(v)[0].Lo))
			}
		}
		if phase.Vars != nil {
			b.result.Hint = append(b.result.Hint, phase)
		}
	}
}

// addStart restates the warm starts, of which the first for a variable counts. It leaves out impossible values.
func (b *builder) addStart() {
	for _, g := range slices.Backward(b.Guesses) {
		x := b.standing(g.Var)
		if x == nil || !b.Domain(g.Var).Has(g.Value) {
			continue
		}
		if b.result.Start == nil {
			b.result.Start = slices.Repeat([]int{wcsp.Unassigned}, b.problem.NumVariables())
		}
		if a := x.Is(int(g.Value)).Value; a >= 0 {
			b.result.Start[x.Index()] = a
		}
	}
}
