package model

import (
	"slices"

	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/base/tuple"
)

// A Part is a sub-model: what is left of a model when all but some variables are fixed.
// It has only the constraints on those, so each of its assignments costs the same amount
// less than in the whole. It has no Top.
type Part struct {
	*Model
	// Variables has the whole model's variable for each of the part's. After the free
	// ones come any fixed ones that some constraint could not do without, each pinned
	// to its value.
	Variables []int
}

// A Cutter cuts parts out of one model. It serves one goroutine.
type Cutter struct {
	whole  *Model
	uses   *Uses
	places []int // by variable: 1 + its index in the part at hand, or 0
}

// NewCutter returns one for a model.
func NewCutter(m *Model, watch *halt.Watch) *Cutter {
	return &Cutter{m, m.Uses(watch), make([]int, len(m.Sizes))}
}

// Cut returns the part in which some distinct variables are free, and the others have
// their values in an assignment. It takes time in proportion to the constraints on the
// free variables, whatever the size of the whole. It tells spend of its effort, and
// returns nil if that says to stop.
func (c *Cutter) Cut(free, assignment []int, spend func(effort int) bool) *Part {
	const reportEvery = 1 << 16
	part := &Part{Model: &Model{Top: Forbidden}}
	defer func() {
		for _, x := range part.Variables {
			c.places[x] = 0
		}
	}()
	add := func(x int) {
		part.Variables, part.Sizes = append(part.Variables, x), append(part.Sizes, c.whole.Sizes[x])
		c.places[x] = len(part.Variables)
	}
	var touched []int32
	for _, x := range slices.Sorted(slices.Values(free)) {
		add(x)
		touched = append(touched, c.uses.Of(x)...)
	}
	slices.Sort(touched)
	s := Substitution{
		Slot: func(x int) tuple.Slot {
			if place := c.places[x]; 0 < place && place <= len(free) {
				return tuple.Slot{Var: place - 1}
			}
			return tuple.Fix(assignment[x : x+1])
		},
		Hold: func(x int) int {
			if c.places[x] == 0 {
				add(x)
			}
			return c.places[x] - 1
		},
	}
	effort := 30 * len(touched)
	for _, i := range slices.Compact(touched) {
		part.Constraints = s.Append(part.Constraints, c.whole.Constraints[i])
		effort += 400 + 15*c.whole.Constraints[i].Size()
		if effort >= reportEvery {
			if !spend(effort) {
				return nil
			}
			effort = 0
		}
	}
	if !spend(effort) {
		return nil
	}
	for y, x := range part.Variables {
		if y >= len(free) && part.Sizes[y] > 1 {
			part.Constraints = append(part.Constraints, Pin(y, part.Sizes[y], assignment[x]))
		}
	}
	return part
}
