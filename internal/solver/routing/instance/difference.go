package instance

import (
	"slices"

	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/model"
)

// slope returns what a part adds for each step from one value to the next, if that is always the same.
// It then adds At(0) besides.
func (r *reader) slope(p *constraint.Part) (slope int64, ok bool) {
	if r.sizes[p.Var] == 2 {
		return p.At(1) - p.At(0), true
	}
	return p.Factor, len(p.Entries) == 0
}

// A difference says that one term less another lies within a span, once a part is added to it.
type difference struct {
	span  constraint.Span
	extra constraint.Part
}

// difference returns a constraint as bounds on a - b, if it is hard and has no other variable than theirs and x.
func (r *reader) difference(c *model.Constraint, a, b term, x int) (d difference, ok bool) {
	if c.Kind != model.Sum || len(c.Scope) > 3 || !c.IsHard() {
		return d, false
	}
	r.watch.Count(4 * c.Size())
	f := c.Sum()
	if f == nil {
		return d, false
	}
	allowed, ok := f.Allowed()
	form := c.OnScope(f.Form)
	if !ok || form.Magnitude(func(x int) int { return r.sizes[x] }) > unlimited>>8 {
		return d, false
	}
	slopeA, slopeB := int64(0), int64(0)
	for _, p := range form.Parts {
		slope, isLinear := r.slope(&p)
		switch {
		case p.Var == a.x && isLinear:
			slopeA, form.Constant = slope, form.Constant+p.At(0)
		case p.Var == b.x && isLinear:
			slopeB, form.Constant = slope, form.Constant+p.At(0)
		case p.Var == x:
			d.extra = p
		default:
			return d, false
		}
	}
	if slopeA*slopeA != 1 || b.x != None && slopeB != -slopeA {
		return d, false
	}
	low, high := max(allowed.Low, -4*unlimited)-form.Constant, min(allowed.High, 4*unlimited)-form.Constant
	if slopeA < 0 {
		low, high = -high, -low
		d.extra.Factor, d.extra.Entries = -d.extra.Factor, slices.Clone(d.extra.Entries)
		for i := range d.extra.Entries {
			d.extra.Entries[i].Amount *= -1
		}
	}
	d.span = constraint.Span{Low: max(low+a.offset-b.offset, -unlimited), High: min(high+a.offset-b.offset, unlimited)}
	return d, true
}
