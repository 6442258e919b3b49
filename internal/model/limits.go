package model

import (
	"cmp"
	"math"
	"slices"

	"github.com/softac-go/softac/internal/constraint"
)

// pushes say which constraints might gain from a step of a variable. In linear
// programming they are called locks.
type pushes struct {
	up, down []int32 // by variable: how many push it that way
	hasCosts []bool  // by variable: whether it has a constraint to itself
	// sums has the hard sums that push each variable of more than two values, with their directions.
	sums map[int][]push
}

type push struct {
	constraint int32
	direction  int64
}

func (d *definer) countPushes() {
	n := len(d.Sizes)
	d.pushes = pushes{up: make([]int32, n), down: make([]int32, n), hasCosts: make([]bool, n), sums: map[int][]push{}}
	for i := range d.Constraints {
		c := &d.Constraints[i]
		d.watch.Count(4 * c.Size())
		if len(c.Scope) == 1 {
			d.hasCosts[c.Scope[0]] = true
		}
		switch {
		case c.Kind == Clause && c.clause.Weight > 0:
			d.pushByClause(c)
		case c.Kind == Sum && d.pushBySum(int32(i), c):
		case len(c.Scope) == 1 && c.spelt() != nil:
			d.pushByCosts(c.Scope[0], c.spelt())
		default:
			for _, x := range c.Scope {
				d.push(x, true, true)
			}
		}
	}
}

func (d *definer) push(x int, up, down bool) {
	if up {
		d.up[x]++
	}
	if down {
		d.down[x]++
	}
}

func (d *definer) pushByClause(c *Constraint) {
	for _, l := range c.clause.Literals {
		x, a := c.Scope[l.Position], d.trueValue(c, l)
		d.push(x, a != 0, a != d.Sizes[x]-1)
	}
}

func (d *definer) pushByCosts(x int, costs []Cost) {
	d.watch.Count(len(costs))
	descending := slices.IsSortedFunc(costs, func(a, b Cost) int { return cmp.Compare(b, a) })
	d.push(x, !slices.IsSorted(costs), !descending)
}

// pushBySum reports false if it cannot tell which way the sum pushes.
func (d *definer) pushBySum(i int32, c *Constraint) bool {
	f := c.Sum()
	if f == nil {
		return false
	}
	span, hard := f.Allowed()
	if !hard && f.Demand == constraint.Outside {
		return false
	}
	if !hard {
		span = f.Span
	}
	all := f.Form.Span(func(k int) int { return f.Sizes()[k] })
	raises, lowers := span.Low > all.Low, span.High < all.High
	if f.Weight < 0 {
		raises, lowers = lowers, raises
	}
	for _, part := range f.Form.Parts {
		x, slope := c.Scope[part.Var], part.Factor
		if d.Sizes[x] == 2 {
			slope = part.At(1) - part.At(0)
		} else if len(part.Entries) > 0 {
			d.push(x, true, true)
			continue
		}
		up, down := raises && slope > 0 || lowers && slope < 0, raises && slope < 0 || lowers && slope > 0
		d.push(x, up, down)
		if hard && up && d.Sizes[x] > 2 {
			d.sums[x] = append(d.sums[x], push{i, 1})
		}
		if hard && down && d.Sizes[x] > 2 {
			d.sums[x] = append(d.sums[x], push{i, -1})
		}
	}
	return true
}

// onlyPushedBy reports whether some constraints, each of which pushes y once in a direction, are all that do.
func (d *definer) onlyPushedBy(y int, direction int64, constraints []int32) bool {
	count := d.up[y]
	if direction < 0 {
		count = d.down[y]
	}
	return len(constraints) > 0 && int(count) == len(constraints)
}

// asLimit derives a variable that hard sums and tables push in a direction, and that all
// else would hold back: a maximum, or with -1 a minimum.
func (d *definer) asLimit(y int, direction int64) bool {
	// A sum longer than this is tried for one variable only, or each would read all of it.
	const short = 16
	if d.Of(y) != nil || d.isInput[y] {
		return false
	}
	derivation := Derivation{Var: y, Direction: direction}
	for _, p := range d.sums[y] {
		if p.direction == direction && !d.claimed[p.constraint] {
			derivation.Covered = append(derivation.Covered, p.constraint)
		}
	}
	for _, i := range d.uses.Of(y) {
		if c := &d.Constraints[i]; c.Kind == Table && c.IsPair() && c.IsHard() && !d.claimed[i] {
			derivation.Covered = append(derivation.Covered, i)
		}
	}
	d.watch.Count(1 + len(d.uses.Of(y)))
	if !d.onlyPushedBy(y, direction, derivation.Covered) {
		return false
	}
	for _, i := range derivation.Covered {
		c := &d.Constraints[i]
		d.claimed[i] = len(c.Scope) > short
		limit, ok := d.limitOf(c, y, direction)
		inputs, once := inputsOf(limit, y)
		if !ok || !once {
			return false
		}
		derivation.Limits, derivation.Inputs = append(derivation.Limits, limit), append(derivation.Inputs, inputs...)
	}
	d.oneSided[y] = d.admit(derivation)
	return d.oneSided[y]
}

// limitOf returns a hard sum as it is. It restates a binary table as a sum, if that allows y
// just the values from some threshold on in the direction, at no cost.
func (d *definer) limitOf(c *Constraint, y int, direction int64) (sum constraint.Sum, ok bool) {
	if c.Kind == Sum {
		return d.hardSum(c)
	}
	k, size := slices.Index(c.Scope, y), d.Sizes[y]
	x := c.Scope[1-k]
	if !IsFull(c.Table()) && size > mostSpelt/d.Sizes[x] {
		return sum, false
	}
	sum = constraint.Sum{Multiples: []constraint.Multiple{{Var: y, Factor: direction}}, Lower: min(0, direction*int64(size-1)), Upper: math.MaxInt64}
	for b := range d.Sizes[x] {
		d.watch.Count(size)
		forbidden := 0
		for steps := range size {
			switch cost := c.pairCost(k, int(direction*(int64(steps)+sum.Lower)), b); {
			case cost == Forbidden && forbidden == steps:
				forbidden++
			case cost != 0:
				return sum, false
			}
		}
		sum.Amounts = append(sum.Amounts, constraint.Amount{Var: x, Value: b, Amount: -int64(forbidden)})
	}
	return sum, true
}
