package learning

import (
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/learning/cdcl"
	"github.com/softac-go/softac/internal/solver/learning/encode"
	"github.com/softac-go/softac/wcsp"
)

// Enumerate offers the host each solution that beats its cutoff, once, and then proves that
// there is no other. It may also offer assignments that are no such solutions.
//
// It searches a box for any solution, and splits the rest of that box into smaller ones. No
// clause blocks a solution, so its memory does not grow with their number.
func Enumerate(task solver.Task, host solver.Host) {
	e := &enumerator{host: host, cutoff: wcsp.Forbidden, values: make([]int, len(task.Model.Sizes)), sizes: task.Model.Sizes}
	e.start(task.Memory, func(nodes, failures, effort int) bool {
		host.Count(nodes, failures, 0)
		return host.Spend(effort)
	})
	options := encode.Options{Room: Room(task.Memory), HardOnly: host.Cutoff() == wcsp.Forbidden, Integers: true}
	e.model = encode.Encode(e.Solver, task.Model, options)
	if e.Stopped() {
		return
	}
	if !options.HardOnly {
		e.objective = new(e.AddBound(e.model.Costs))
	}
	e.orderTasks()
	if e.find() {
		e.splitFrom(0)
	}
	for len(e.boxes) > 0 && !e.Stopped() {
		next := e.boxes[len(e.boxes)-1]
		e.boxes = e.boxes[:len(e.boxes)-1]
		e.search(next)
	}
	if !e.Stopped() && !host.Over() {
		host.Prove(wcsp.Forbidden)
	}
}

// A box is the assignments that agree with the latest solution before variable x, and give
// x a value from low to high.
type box struct{ x, low, high int }

type enumerator struct {
	engine
	sizes []int
	host  solver.Host

	objective *cdcl.Bound // nil if the model has no costs
	cutoff    wcsp.Cost   // that the objective is held to

	values      []int      // the latest solution
	boxes       []box      // that are left to search, in the order of their variables
	assumptions []cdcl.Lit // a lower and an upper bound for each of the first variables
	held        int        // the solver's levels up to this one decide nothing but the latest solution's values
}

// search looks for a solution in a box, and leaves the rest of it for later.
func (e *enumerator) search(b box) {
	// Most boxes are on a variable that those before it decide, and take no search.
	v := e.model.Integer(b.x)
	e.held = min(e.held, 2*b.x)
	e.Backtrack(e.held)
	if !e.Spend(20) || int64(b.high) < e.Lower(v) || int64(b.low) > e.Upper(v) {
		return
	}
	e.assume(b)
	e.held = 2 * b.x
	if e.find() {
		e.split(b)
		e.splitFrom(b.x + 1)
	}
}

func (e *enumerator) assume(b box) {
	v := e.model.Integer(b.x)
	e.assumptions = append(e.assumptions[:2*b.x], e.AtLeast(v, int64(b.low)), e.AtMost(v, int64(b.high)))
}

// find offers a solution under the assumptions, and reports whether there is one.
func (e *enumerator) find() bool {
	if cutoff := e.host.Cutoff(); e.objective != nil && cutoff < e.cutoff {
		e.cutoff = cutoff
		e.Tighten(*e.objective, cutoff-1-e.model.Offset)
	}
	outcome := e.solve(e.assumptions, 1<<62)
	e.Report()
	if outcome != cdcl.Solved {
		return false
	}
	e.model.Assignment(e.values)
	e.host.Offer(e.values)
	return true
}

// splitFrom splits the whole domains of a variable and of those after it.
func (e *enumerator) splitFrom(first int) {
	for x := first; x < len(e.values); x++ {
		e.split(box{x, 0, e.sizes[x] - 1})
	}
}

// split keeps the parts of a box on either side of the latest solution, and assumes that
// solution's value. The smaller part is searched first, so that at most 32 wait for each variable.
func (e *enumerator) split(b box) {
	a := e.values[b.x]
	larger, smaller := box{b.x, b.low, a - 1}, box{b.x, a + 1, b.high}
	if a-b.low < b.high-a {
		larger, smaller = smaller, larger
	}
	for _, part := range [2]box{larger, smaller} {
		if part.low <= part.high {
			e.boxes = append(e.boxes, part)
		}
	}
	e.assume(box{b.x, a, a})
}
