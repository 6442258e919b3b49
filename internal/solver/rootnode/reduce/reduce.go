// Package reduce makes a network smaller before search, and maps solutions and
// decisions back. Each rule keeps an optimal solution if one is below the top.
package reduce

import (
	"context"
	"slices"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/network"
	"github.com/softac-go/softac/wcsp"
)

// None stands for no variable, or for no value in an assignment.
const None = -1

// A Reduction is a network, with the way back to the one that it came from.
// Once its context ends, or after an error, its rules do nothing.
type Reduction struct {
	Network *network.Network

	ctx      context.Context
	frozen   []bool
	stages   []stage
	followed int // the first so many stages came from a recipe
	err      error
}

// A stage is one rewriting: from old variables to new ones.
type stage struct {
	slots  []tuple.Slot // by old variable
	sizes  []int        // by new variable
	source []int        // by new variable: the old one that it continues, or None
	top    wcsp.Cost    // of the old network

	// If variables were eliminated:
	buckets []eliminated
	old     []int  // by old variable: its size
	gone    []bool // and whether it has a bucket, which has taken its costs
}

// New starts from n. The rules keep an optimum for every assignment of the
// frozen variables, and leave those their identity, so that decisions on them
// carry over. frozen may be nil.
func New(ctx context.Context, n *network.Network, frozen []bool) *Reduction {
	if frozen == nil {
		frozen = make([]bool, len(n.Unary))
	}
	return &Reduction{Network: n, ctx: ctx, frozen: frozen}
}

// Err returns the error that stopped a rule, if any did.
func (r *Reduction) Err() error { return r.err }

func (r *Reduction) stopped() bool {
	if r.err == nil {
		r.err = r.ctx.Err()
	}
	return r.err != nil
}

// Frozen reports whether a variable of the present network is frozen.
func (r *Reduction) Frozen(x int) bool { return r.frozen[x] }

// Tighten lowers the top.
func (r *Reduction) Tighten(top wcsp.Cost) {
	n := *r.Network
	n.Top = max(n.Constant, min(n.Top, top))
	r.Network = &n
}

func newStage(n *network.Network) stage { return stage{slots: make([]tuple.Slot, len(n.Unary))} }

// keep continues the old variable x with the given values, nil for all of them.
// If it has just one, it is fixed instead.
func (s *stage) keep(x, size int, values []int) {
	if values != nil {
		size = len(values)
	}
	if size == 1 {
		s.slots[x] = tuple.Fix(values)
		return
	}
	s.slots[x] = tuple.Slot{Var: len(s.sizes), Map: values}
	s.sizes, s.source = append(s.sizes, size), append(s.source, x)
}

// apply rewrites n, which has the variables of the present network.
func (r *Reduction) apply(n *network.Network, s stage) {
	if r.stopped() {
		return
	}
	b := network.NewBuilder(r.ctx, s.sizes, s.slots, len(n.Factors))
	for x, costs := range n.Unary {
		if s.gone == nil || !s.gone[x] {
			b.AddCosts(x, costs)
		}
	}
	for _, f := range n.Factors {
		if r.stopped() {
			return
		}
		b.Add(f.Function, f.Scope)
	}
	next, err := b.Finish(n.Top - n.Constant)
	if r.err = err; err != nil {
		return
	}
	next.Constant, next.Top = next.Constant+n.Constant, next.Top+n.Constant
	s.top = n.Top
	frozen := make([]bool, len(s.sizes))
	for y, x := range s.source {
		frozen[y] = x != None && r.frozen[x]
	}
	r.Network, r.frozen, r.stages = next, frozen, append(r.stages, s)
}

// Restrict keeps the values for which has returns true, at least one of each
// variable, and drops the variables that are left with one.
func (r *Reduction) Restrict(has func(x, a int) bool) {
	s := newStage(r.Network)
	for x, costs := range r.Network.Unary {
		values := make([]int, 0, len(costs))
		for a := range costs {
			if has(x, a) {
				values = append(values, a)
			}
		}
		if len(values) == len(costs) {
			values = nil
		}
		s.keep(x, len(costs), values)
	}
	r.apply(r.Network, s)
}

// Lift returns the assignment of the first network that one of the present
// network stands for. The two cost the same, if that is below the top.
func (r *Reduction) Lift(assignment []int) []int {
	for _, s := range slices.Backward(r.stages) {
		old := make([]int, len(s.slots))
		for x, slot := range s.slots {
			old[x] = slot.In(assignment)
		}
		for _, e := range slices.Backward(s.buckets) {
			old[e.x] = e.value(s.old, old)
		}
		assignment = old
	}
	return assignment
}

// Lower returns what is left in the present network of an assignment of the
// first. A variable whose value is gone gets None.
func (r *Reduction) Lower(assignment []int) []int {
	for _, s := range r.stages {
		next := slices.Repeat([]int{None}, len(s.sizes))
		for y, x := range s.source {
			if x != None {
				next[y] = s.lowerValue(x, assignment[x])
			}
		}
		s.lowerCliques(assignment, next)
		assignment = next
	}
	return assignment
}

func (s *stage) lowerValue(x, a int) int {
	if values := s.slots[x].Map; values != nil {
		return slices.Index(values, a)
	}
	return a
}
