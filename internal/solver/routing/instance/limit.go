package instance

import (
	"slices"

	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/model"
)

// A Limit is what the rules want of a total at one node. The total must be from Low to High.
// Its cost there is piecewise linear, and is 0 at its least.
type Limit struct {
	Low, High int64
	Base      Cost
	Hinges    []Hinge
}

// A Hinge costs Rate for each unit by which a total is above At.
type Hinge struct {
	At   int64
	Rate Cost
}

// unlimited is far beyond any total. Several of it can be added up.
const unlimited = 1 << 50

// Allows reports whether a total is within the limit.
func (l *Limit) Allows(total int64) bool { return l.Low <= total && total <= l.High }

// Cost returns that of a total which the limit allows.
func (l *Limit) Cost(total int64) Cost {
	cost := l.Base
	for _, h := range l.Hinges {
		cost += h.Rate * max(0, total-h.At)
	}
	return cost
}

// extremes returns the totals at which the cost may be least or greatest, in order.
func (l *Limit) extremes() []int64 {
	totals := []int64{l.Low, max(l.Low, l.High)}
	for _, h := range l.Hinges {
		totals = append(totals, max(l.Low, min(h.At, l.High)))
	}
	slices.Sort(totals)
	return totals
}

// rises reports whether a greater total never costs less.
func (l *Limit) rises() bool {
	totals := l.extremes()
	for i := 1; i < len(totals); i++ {
		if l.Cost(totals[i]) < l.Cost(totals[i-1]) {
			return false
		}
	}
	return true
}

// limit takes the constraints on the variable of a term alone, unless their costs have many bends.
func (r *reader) limit(t term) Limit {
	if t.x == None {
		return Limit{Low: t.offset, High: t.offset}
	}
	l := Limit{Low: t.offset, High: t.offset + int64(r.sizes[t.x]-1)}
	for i, c := range r.unary(t.x) {
		if own, ok := limitOf(c, t.offset); ok {
			r.covered[i] = true
			l = Limit{max(l.Low, own.Low), min(l.High, own.High), l.Base + own.Base, append(l.Hinges, own.Hinges...)}
		}
	}
	least := l.Cost(l.Low)
	for _, total := range l.extremes() {
		least = min(least, l.Cost(total))
	}
	l.Base -= least
	r.Constant += least
	return l
}

// limitOf returns a constraint on one variable as a limit on its index plus an offset, if it is one.
func limitOf(c *model.Constraint, offset int64) (l Limit, ok bool) {
	const mostHinges = 8
	var allowed []int
	var costs []Cost
	ended := false
	for _, a := range bends(c) {
		switch cost := c.Function.Cost([]int{a}); {
		case cost == model.Forbidden:
			ended = allowed != nil
		case ended:
			return l, false
		default:
			allowed, costs = append(allowed, a), append(costs, cost)
		}
	}
	if allowed == nil {
		return l, false
	}
	l = Limit{Low: offset + int64(allowed[0]), High: offset + int64(allowed[len(allowed)-1]), Base: costs[0]}
	rate := Cost(0)
	for i := 1; i < len(allowed); i++ {
		if next := (costs[i] - costs[i-1]) / Cost(allowed[i]-allowed[i-1]); next != rate {
			l.Hinges, rate = append(l.Hinges, Hinge{offset + int64(allowed[i-1]), next - rate}), next
		}
	}
	return l, len(l.Hinges) <= mostHinges
}

// bends returns values in order, between each two of which a constraint on one variable is
// linear or else forbidden. It returns nil if it knows of none.
func bends(c *model.Constraint) (values []int) {
	const mostListed = 1 << 12
	size := c.Function.Sizes()[0]
	if f := c.Sum(); f != nil && len(f.Form.Parts) == 1 && len(f.Form.Parts[0].Entries) == 0 && f.Form.Parts[0].Factor != 0 {
		values = []int{0, size - 1}
		for _, end := range []int64{f.Span.Low, f.Span.High} {
			at := (max(-2*constraint.MaxMagnitude, min(end, 2*constraint.MaxMagnitude)) - f.Form.Constant) / f.Form.Parts[0].Factor
			for a := at - 1; a <= at+1; a++ {
				values = append(values, int(max(0, min(a, int64(size-1)))))
			}
		}
		slices.Sort(values)
		return slices.Compact(values)
	}
	if t := c.Table(); size <= mostListed || t != nil && model.IsFull(t) {
		for a := range size {
			values = append(values, a)
		}
	}
	return values
}
