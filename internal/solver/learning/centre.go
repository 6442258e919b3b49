package learning

import (
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/learning/cdcl"
)

// A centre is the assignment that guided searches stay near: the best, or one that trades led to from there.
type centre struct {
	values []int   // nil until there is one; a negative one is unknown
	costs  []int64 // the value of each of the model's
	astray bool    // whether it may be worse than the best
	best   []int   // the host's, when it was last looked at
}

// adopt makes an assignment the centre, with the solver's present values as the targets.
func (o *optimiser) adopt(assignment []int) {
	c := &o.centre
	c.values, c.costs = append(c.values[:0], assignment...), c.costs[:0]
	for _, t := range o.model.Costs {
		c.costs = append(c.costs, o.Lower(t.Var))
	}
	c.astray = o.cost() > o.cutoff()
	o.Remember()
	o.OrderLast()
}

// cost returns the model's at the solver's lower bounds.
func (o *optimiser) cost() int64 {
	cost := o.model.Offset
	for _, t := range o.model.Costs {
		cost += t.Factor * o.Lower(t.Var)
	}
	o.Effort += 5 * int64(len(o.model.Costs))
	return cost
}

// follow makes the host's best assignment the centre if it is new, or if told to come back from a worse one.
func (o *optimiser) follow(back bool) {
	best := o.host.Best()
	if solver.Same(best, o.centre.best) && (!back || !o.centre.astray) {
		return
	}
	o.descent.relax()
	for x, a := range best {
		if a >= 0 {
			o.Prefer(o.model.Integer(x), int64(a))
		}
	}
	o.hope()
	// What the solver has learnt may rule the assignment out, so it is followed as far as it can be.
	literals := o.fixing(best)
	o.tryAll(literals, o.Effort+8*int64(o.evaluation+100*o.Variables()))
	o.adopt(best)
	o.centre.best, o.centre.astray = best, false
	o.Backtrack(0)
	for _, l := range literals {
		if lower, upper := o.Range(l.Var); upper == lower+1 {
			o.Prefer(l.Var, upper)
		}
	}
}

// tryAll makes true as many of the literals as it can, until the effort reaches a figure.
func (o *optimiser) tryAll(literals []cdcl.Lit, until int64) {
	if o.alive() && o.Effort < until && !o.Try(literals...) && len(literals) > 1 {
		o.tryAll(literals[:len(literals)/2], until)
		o.tryAll(literals[len(literals)/2:], until)
	}
}

// hope makes it the target of each Boolean cost not to be paid.
func (o *optimiser) hope() {
	for _, t := range o.model.Costs {
		if lower, upper := o.Range(t.Var); upper == lower+1 {
			o.Prefer(t.Var, lower)
		}
	}
	o.Effort += 8 * int64(len(o.model.Costs))
}

// fixing returns the literals that make up an assignment.
func (o *optimiser) fixing(assignment []int) (literals []cdcl.Lit) {
	for x, a := range assignment {
		literals = o.appendValue(literals, x, a)
	}
	return literals
}

// appendValue appends the literals that give a variable a value, unless that is negative.
func (o *optimiser) appendValue(literals []cdcl.Lit, x, a int) []cdcl.Lit {
	if o.Effort += 20; a < 0 {
		return literals
	}
	for _, l := range o.model.Is(x, a) {
		if l != cdcl.True() {
			literals = append(literals, l)
		}
	}
	return literals
}
