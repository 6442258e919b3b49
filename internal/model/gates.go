package model

import (
	"cmp"
	"slices"

	"github.com/softac-go/softac/internal/constraint"
)

// triggers are the values of other variables that force a Boolean on.
type triggers struct {
	values  []constraint.Condition // sorted, and each once
	covered []int32                // the constraints that say nothing else
}

// triggersOf finds the hard binary tables and clauses that force y to the value on.
func (d *definer) triggersOf(y, on int) (found triggers) {
	for _, i := range d.uses.Of(y) {
		c := &d.Constraints[i]
		d.watch.Count(1)
		if !c.IsPair() || d.claimed[i] {
			continue
		}
		k := slices.Index(c.Scope, y)
		var values []int
		var pure bool
		switch c.Kind {
		case Clause:
			values, pure = d.clauseTriggers(c, k, on)
		case Table:
			values, pure = d.tableTriggers(c, k, on)
		}
		for _, a := range values {
			found.values = append(found.values, constraint.Is(c.Scope[1-k], a))
		}
		if pure {
			found.covered = append(found.covered, i)
		}
	}
	found.values = sortedConditions(found.values)
	return found
}

func sortedConditions(conditions []constraint.Condition) []constraint.Condition {
	slices.SortFunc(conditions, func(a, b constraint.Condition) int { return cmp.Or(a.Var-b.Var, a.Value-b.Value) })
	return slices.Compact(conditions)
}

// clauseTriggers returns the one value that a hard clause of two literals forbids the other
// position unless position k is on.
func (d *definer) clauseTriggers(c *Constraint, k, on int) (values []int, pure bool) {
	f := c.clause
	if f.Weight != Forbidden || len(f.Literals) != 2 || f.Literals[k].Position != k || f.Literals[1-k].Position != 1-k {
		return nil, false
	}
	other := f.Literals[1-k]
	other.Not = !other.Not
	if a := d.trueValue(c, other); a >= 0 && d.trueValue(c, f.Literals[k]) == on {
		return []int{a}, true
	}
	return nil, false
}

// tableTriggers returns the values that a binary table forbids the other position unless
// position k is on, and whether it says nothing else.
func (d *definer) tableTriggers(c *Constraint, k, on int) (values []int, pure bool) {
	size := c.Function.Sizes()[1-k]
	if size > mostSpelt && !IsFull(c.Table()) {
		return nil, false
	}
	d.watch.Count(4 * size)
	pure = true
	for a := range size {
		off := c.pairCost(k, 1-on, a)
		if off == Forbidden {
			values = append(values, a)
		}
		pure = pure && c.pairCost(k, on, a) == 0 && (off == 0 || off == Forbidden)
	}
	return values, pure
}

// pairCost returns the cost of a binary table when position k has the value a, and the other b.
func (c *Constraint) pairCost(k, a, b int) Cost {
	pair := [2]int{b, b}
	pair[k] = a
	return c.Table().Cost(pair[:])
}

// trueValue returns the one value that makes a literal true, or -1 if there are several or none.
func (d *definer) trueValue(c *Constraint, l constraint.Literal) int {
	switch {
	case !l.Not:
		return l.Value
	case d.Sizes[c.Scope[l.Position]] == 2:
		return 1 - l.Value
	}
	return -1
}

// byGate looks for a clause that has y off unless one of its triggers holds.
func (d *definer) byGate(y int) {
	for on := 0; on < 2 && d.Of(y) == nil; on++ {
		found := d.triggersOf(y, on)
		if len(found.values) == 0 {
			continue
		}
		literals := sortedConditions(append(slices.Clone(found.values), constraint.Is(y, 1-on)))
		for _, i := range d.uses.Of(y) {
			if !d.claimed[i] && d.saysJust(&d.Constraints[i], literals) {
				found.covered = append(found.covered, i)
				d.admitGate(y, on, found)
				break
			}
		}
	}
}

// saysJust reports whether a constraint is the hard clause of some sorted literals.
func (d *definer) saysJust(c *Constraint, literals []constraint.Condition) bool {
	if c.Kind != Clause || c.clause.Weight != Forbidden || len(c.clause.Literals) != len(literals) {
		return false
	}
	d.watch.Count(4 * len(literals))
	var own []constraint.Condition
	for _, l := range c.clause.Literals {
		own = append(own, constraint.Is(c.Scope[l.Position], d.trueValue(c, l)))
	}
	return slices.Equal(sortedConditions(own), literals)
}

// asFlag derives a Boolean that only its triggers want on. It leaves alone one with a
// Boolean trigger that has a cost of its own, as in an independent set, where it would be
// as right to derive the other.
func (d *definer) asFlag(y int) {
	for on := 0; on < 2 && d.Of(y) == nil && !d.isInput[y]; on++ {
		found := d.triggersOf(y, on)
		hasRival := slices.ContainsFunc(found.values, func(t constraint.Condition) bool { return d.Sizes[t.Var] == 2 && d.hasCosts[t.Var] })
		if !hasRival && d.onlyPushedBy(y, int64(2*on-1), found.covered) && d.admitGate(y, on, found) {
			d.oneSided[y] = true
		}
	}
}

func (d *definer) admitGate(y, on int, found triggers) bool {
	var inputs []int
	for _, trigger := range found.values {
		inputs = append(inputs, trigger.Var)
	}
	return d.admit(Derivation{Var: y, Inputs: slices.Compact(inputs), Triggers: found.values, On: on, Covered: found.covered})
}
