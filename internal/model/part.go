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
	whole *Model
	uses  *Uses

	// Of the part at hand.
	places    []int   // by variable: 1 + its index in the part, or 0
	touched   []int32 // the constraints on its free variables
	isTouched []bool  // by constraint
	effort    int     // not yet reported
}

// NewCutter returns one for a model.
func NewCutter(m *Model, watch *halt.Watch) *Cutter {
	return &Cutter{whole: m, uses: m.Uses(watch), places: make([]int, len(m.Sizes)), isTouched: make([]bool, len(m.Constraints))}
}

// Cut returns the part in which some distinct variables are free, and the others have
// their values in an assignment. It takes time in proportion to the constraints on the
// free variables, whatever the size of the whole. It tells spend of its effort, and
// returns nil if that says to stop.
func (c *Cutter) Cut(free, assignment []int, spend func(effort int) bool) *Part {
	part := &Part{Model: &Model{Top: Forbidden}}
	report := func() bool {
		effort := c.effort
		c.effort = 0
		return spend(effort)
	}
	finished := halt.Run(func() bool { return !report() }, func(watch *halt.Watch) { c.fill(part, free, assignment, watch) })
	for _, x := range part.Variables {
		c.places[x] = 0
	}
	for _, i := range c.touched {
		c.isTouched[i] = false
	}
	c.touched = c.touched[:0]
	if !finished || !report() {
		return nil
	}
	return part
}

// fill gives an empty part its variables and constraints.
func (c *Cutter) fill(part *Part, free, assignment []int, watch *halt.Watch) {
	work := func(effort int) {
		c.effort += effort
		watch.Count(1 + effort/4)
	}
	add := func(x int) {
		part.Variables, part.Sizes = append(part.Variables, x), append(part.Sizes, c.whole.Sizes[x])
		c.places[x] = len(part.Variables)
	}
	for _, x := range slices.Sorted(slices.Values(free)) {
		add(x)
		for _, i := range c.uses.Of(x) {
			if !c.isTouched[i] {
				c.isTouched[i], c.touched = true, append(c.touched, i)
			}
		}
		work(30 * len(c.uses.Of(x)))
	}
	slices.Sort(c.touched)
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
		Watch: watch,
	}
	for _, i := range c.touched {
		part.Constraints = s.Append(part.Constraints, c.whole.Constraints[i])
		work(400 + 15*c.whole.Constraints[i].Size())
	}
	for y, x := range part.Variables {
		if y >= len(free) && part.Sizes[y] > 1 {
			part.Constraints = append(part.Constraints, Pin(y, part.Sizes[y], assignment[x]))
			watch.Count(100)
		}
	}
}
