package model

import (
	"slices"

	"github.com/softac-go/softac/internal/constraint"
)

// Machine reports whether the constraint is a hard one on the tasks of a resource. If no two of them can
// run at once it returns them, on positions, with their set-up times or nil.
func (c *Constraint) Machine() (jobs []constraint.Job, setups [][]int64, isResource bool) {
	switch f := c.Function.(type) {
	case *constraint.Setups:
		if f.Weight == Forbidden {
			return f.Jobs, f.Times, true
		}
	case *constraint.Cumulative:
		if f.Weight != Forbidden {
			break
		}
		if slices.ContainsFunc(f.Jobs, func(j constraint.Job) bool { return j.Demand <= f.Capacity/2 }) {
			return nil, nil, true
		}
		return f.Jobs, nil, true
	}
	return nil, nil, false
}
