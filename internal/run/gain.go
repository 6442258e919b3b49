package run

import (
	"cmp"
	"time"
)

// A Gain is a better solution or a tighter bound, and the solver that found it.
type Gain[V any] struct {
	Solver  string
	IsBound bool
	Value   V
	Elapsed time.Duration
}

// Credit names the solver of what is offered and proved under no other name. Until
// then, those are not recorded.
func (r *Run[V]) Credit(solver string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.lead = solver
}

// gain records one. Bounds may come by the million, so one replaces the last if that
// is of the same solver, and the one before it came in the last eighth of the time.
func (r *Run[V]) gain(solver string, isBound bool, value V) {
	if solver = cmp.Or(solver, r.lead); solver == "" {
		return
	}
	g, n := Gain[V]{solver, isBound, value, time.Since(r.start)}, len(r.gains)
	if n > 1 && isBound && r.gains[n-1].IsBound && r.gains[n-1].Solver == solver && r.gains[n-2].Elapsed > g.Elapsed-g.Elapsed/8 {
		r.gains = r.gains[:n-1]
	}
	r.gains = append(r.gains, g)
}
