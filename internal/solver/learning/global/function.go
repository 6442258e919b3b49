package global

import (
	"slices"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/solver/learning/cdcl"
)

// An Operand is a variable of a function: a literal for each value, or else an integer.
type Operand struct {
	Values []cdcl.Lit
	Var    cdcl.Var
}

// A Meter is a number too large for one variable: Unit times High, plus Low.
type Meter struct {
	High, Low cdcl.Var
	Unit      int64
}

// Costs are those of a function. None is negative.
type Costs struct {
	Of func(values []int) int64
	// Least, if not nil, bounds them from below while each operand has one of some values.
	Least func(values [][]int) int64
}

// A function knows its costs once at most one operand is open, and until then at best a bound.
type function struct {
	s        *cdcl.Solver
	operands []Operand
	costs    Costs
	meter    Meter
	guard    cdcl.Lit

	values []int
	left   [][]int
	reason []cdcl.Lit
	throttle
}

// Function requires, under a guard, that the cost of the operands' values is not Forbidden,
// and that the meter is at least that. The operands are distinct.
func Function(s *cdcl.Solver, operands []Operand, costs Costs, meter Meter, guard cdcl.Lit) {
	watched := []cdcl.Var{guard.Var}
	for _, o := range operands {
		if o.Values == nil {
			watched, costs.Least = append(watched, o.Var, o.Var.Neg()), nil
		}
		for _, l := range o.Values {
			watched = append(watched, l.Var, l.Var.Neg())
		}
	}
	s.Add(&function{s: s, operands: operands, costs: costs, left: make([][]int, len(operands)), meter: meter, guard: guard, values: make([]int, len(operands))}, cdcl.Slow, watched)
}

func (p *function) Propagate() bool {
	s := p.s
	if !s.IsTrue(p.guard) {
		return true
	}
	open := none
	p.reason = append(p.reason[:0], p.guard)
	for k, o := range p.operands {
		s.Effort += int64(8 + len(o.Values))
		if a := slices.IndexFunc(o.Values, s.IsTrue); a != none {
			p.values[k], p.reason = a, append(p.reason, o.Values[a])
		} else if a := s.Lower(o.Var); o.Values == nil && s.Fixed(o.Var) {
			p.values[k], p.reason = int(a), append(p.reason, s.AtLeast(o.Var, a), s.AtMost(o.Var, a))
		} else if open != none {
			return p.bound()
		} else {
			open = k
		}
	}
	if open != none {
		return p.filter(open)
	}
	cost := p.evaluate()
	if cost == arith.Forbidden {
		return s.Fail(p.reason...)
	}
	return s.Imply(s.AtLeast(p.meter.High, cost/p.meter.Unit), p.reason...) && s.Imply(s.AtLeast(p.meter.Low, cost%p.meter.Unit), p.reason...)
}

// bound holds the meter to the least cost of the values that are left.
func (p *function) bound() bool {
	s := p.s
	if p.costs.Least == nil || p.resting(s) {
		return true
	}
	p.reason = append(p.reason[:0], p.guard)
	for k, o := range p.operands {
		if a := slices.IndexFunc(o.Values, s.IsTrue); a != none {
			p.left[k], p.reason = append(p.left[k][:0], a), append(p.reason, o.Values[a])
			continue
		}
		p.left[k] = p.left[k][:0]
		for a, l := range o.Values {
			if s.IsFalse(l) {
				p.reason = append(p.reason, l.Not())
			} else {
				p.left[k] = append(p.left[k], a)
			}
		}
		s.Spend(20 * len(o.Values))
	}
	reached := cdcl.False()
	if least := p.costs.Least(p.left); least != arith.Forbidden {
		reached = s.AtLeast(p.meter.High, least/p.meter.Unit)
	}
	p.record(!s.IsTrue(reached))
	return s.Imply(reached, p.reason...)
}

func (p *function) evaluate() int64 {
	p.s.Spend(50 + 10*len(p.values))
	return p.costs.Of(p.values)
}

// filter removes the values of the last open operand that are forbidden, or too dear for the meter.
func (p *function) filter(open int) bool {
	s, high := p.s, p.meter.High
	for a, l := range p.operands[open].Values {
		if s.IsFalse(l) || s.Stopped() {
			continue
		}
		p.values[open] = a
		if cost := p.evaluate(); cost == arith.Forbidden {
			s.Imply(l.Not(), p.reason...)
		} else if units := cost / p.meter.Unit; units > s.Upper(high) {
			p.reason = append(p.reason, s.AtMost(high, units-1))
			s.Imply(l.Not(), p.reason...)
			p.reason = p.reason[:len(p.reason)-1]
		}
	}
	return true
}
