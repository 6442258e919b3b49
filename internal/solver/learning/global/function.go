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

// A function knows nothing of its costs until at most one operand is open.
type function struct {
	s        *cdcl.Solver
	operands []Operand
	cost     func(values []int) int64
	meter    Meter
	guard    cdcl.Lit

	values []int
	reason []cdcl.Lit
}

// Function requires, under a guard, that the cost of the operands' values is not Forbidden,
// and that the meter is at least that. The operands are distinct, and no cost is negative.
func Function(s *cdcl.Solver, operands []Operand, cost func(values []int) int64, meter Meter, guard cdcl.Lit) {
	watched := []cdcl.Var{guard.Var}
	for _, o := range operands {
		if o.Values == nil {
			watched = append(watched, o.Var, o.Var.Neg())
		}
		for _, l := range o.Values {
			watched = append(watched, l.Var)
		}
	}
	s.Add(&function{s: s, operands: operands, cost: cost, meter: meter, guard: guard, values: make([]int, len(operands))}, cdcl.Slow, watched)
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
			return true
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

func (p *function) evaluate() int64 {
	p.s.Spend(50 + 10*len(p.values))
	return p.cost(p.values)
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
