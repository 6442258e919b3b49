package model

import "github.com/softac-go/softac/internal/base/halt"

// Uses says which constraints each variable is in.
type Uses struct {
	starts      []int32 // by variable, and one more
	constraints []int32
}

// NewUses indexes some constraints on so many variables.
func NewUses(variables int, constraints []Constraint, watch *halt.Watch) *Uses {
	u := &Uses{starts: make([]int32, variables+1)}
	latest := make([]int32, variables) // by variable: 1 + the last constraint that counted it
	for i := range constraints {
		watch.Count(1 + len(constraints[i].Scope))
		for _, x := range constraints[i].Scope {
			if latest[x] != int32(i+1) {
				latest[x] = int32(i + 1)
				u.starts[x+1]++
			}
		}
	}
	next := latest // by variable: where its next constraint goes
	for x := range variables {
		next[x] = u.starts[x]
		u.starts[x+1] += u.starts[x]
	}
	u.constraints = make([]int32, u.starts[variables])
	for i := range constraints {
		watch.Count(1 + len(constraints[i].Scope))
		for _, x := range constraints[i].Scope {
			if next[x] == u.starts[x] || u.constraints[next[x]-1] != int32(i) {
				u.constraints[next[x]] = int32(i)
				next[x]++
			}
		}
	}
	return u
}

// Of returns the indexes of the constraints on x, ascending and each once. The caller
// must not modify the slice.
func (u *Uses) Of(x int) []int32 { return u.constraints[u.starts[x]:u.starts[x+1]] }
