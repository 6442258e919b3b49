package format

import (
	"cmp"
	"math"
	"slices"

	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/wcsp"
)

// The bounds of a sum that stand for none.
const (
	noLower = math.MinInt64
	noUpper = math.MaxInt64
)

// A multiple is a factor times the index of a variable's value.
type multiple = constraint.Multiple

// A sum adds up multiples. Its magnitude is within maxSum.
type sum []multiple

// maxSum leaves room, within what a constraint.Linear holds, for the multiple that switches a sum off.
const maxSum = 1 << 58

// merged returns the sum with each variable once, and no factor of 0.
func (s sum) merged() sum {
	slices.SortFunc(s, func(a, b multiple) int { return cmp.Compare(a.Var, b.Var) })
	out := s[:0]
	for _, m := range s {
		if last := len(out) - 1; last >= 0 && out[last].Var == m.Var {
			out[last].Factor += m.Factor
		} else {
			out = append(out, m)
		}
	}
	return slices.DeleteFunc(out, func(m multiple) bool { return m.Factor == 0 })
}

func (s sum) with(x int, factor int64) sum {
	return append(slices.Clip(s), multiple{Var: x, Factor: factor})
}

// extremes returns the least and the greatest value of a sum.
func (b *builder) extremes(s sum) (least, most int64) {
	for _, m := range s {
		far := m.Factor * int64(b.problem.Size(m.Var)-1)
		least, most = least+min(far, 0), most+max(far, 0)
	}
	return least, most
}

// addBounds adds a term that costs the weight unless the sum is from lower to upper.
func (b *builder) addBounds(name string, weight wcsp.Cost, s sum, lower, upper int64) {
	least, most := b.extremes(s)
	lower, upper = max(lower, least), min(upper, most)
	switch {
	case lower > upper:
		b.addClause(name, weight)
	case lower == least && upper == most:
	case upper == most && b.anyMoveCovers(s, lower-least):
		b.addClause(name, weight, b.awayFromEnd(s, 1)...)
	case lower == least && b.anyMoveCovers(s, most-upper):
		b.addClause(name, weight, b.awayFromEnd(s, -1)...)
	case weight == wcsp.Forbidden || max(lower-least, most-upper) == 1:
		b.addLinear(name, weight, s, lower, upper)
	default: // a Linear would charge for each unit
		if lower > least {
			b.addClause(name, weight, wcsp.Literal{Var: b.addTest(name+belowMark, s, lower), Value: 0})
		}
		if upper < most {
			b.addClause(name, weight, wcsp.Literal{Var: b.addTest(name+aboveMark, s.negated(), -upper), Value: 0})
		}
	}
}

func (s sum) negated() sum { return edited(s, func(m *multiple) { m.Factor = -m.Factor }) }

// anyMoveCovers reports whether a step of any one variable moves the sum by the distance or more.
func (b *builder) anyMoveCovers(s sum, distance int64) bool {
	return !slices.ContainsFunc(s, func(m multiple) bool { return max(m.Factor, -m.Factor) < distance })
}

// awayFromEnd returns the literals that each raise sign times the sum above its least.
func (b *builder) awayFromEnd(s sum, sign int64) []wcsp.Literal {
	literals := make([]wcsp.Literal, len(s))
	for k, m := range s {
		literals[k] = wcsp.Literal{Var: m.Var, Not: true}
		if size := b.problem.Size(m.Var); size == 2 && sign*m.Factor > 0 {
			literals[k] = wcsp.Literal{Var: m.Var, Value: 1}
		} else if size == 2 {
			literals[k].Not = false
		} else if sign*m.Factor < 0 {
			literals[k].Value = size - 1
		}
	}
	return literals
}

func (b *builder) addClause(name string, weight wcsp.Cost, literals ...wcsp.Literal) {
	if b.OK() {
		wcsp.Clause(b.problem, name, weight, literals...)
		b.Fail(b.problem.Err())
	}
}

func (b *builder) addLinear(name string, weight wcsp.Cost, s sum, lower, upper int64) {
	b.startScope()
	for _, m := range s {
		b.extendScope(m.Var)
	}
	if !b.admitScope() {
		return
	}
	least, most := b.extremes(s)
	if lower <= least {
		lower = noLower
	}
	if upper >= most {
		upper = noUpper
	}
	rows := make([][]int64, len(s))
	for k, m := range s {
		rows[k] = multiples(m.Factor, b.sizes[k])
	}
	f, err := constraint.NewLinear(rows, lower, upper, weight)
	b.Fail(err)
	b.add(name, f, b.scope...)
}

// multiples returns the first n multiples of a factor, from 0.
func multiples(factor int64, n int) []int64 {
	row := make([]int64, n)
	for a := range row {
		row[a] = factor * int64(a)
	}
	return row
}

// A reader makes a variable of its own for a product or a test. Its name holds
// derivedMark, which no name in those formats may, and its value follows from
// the variables before it by hard terms.
const (
	derivedMark = "*"
	belowMark   = derivedMark + "below"
	aboveMark   = derivedMark + "above"
)

// addTest adds a variable that is 1 exactly if the sum is below the bound, and returns it.
func (b *builder) addTest(name string, s sum, bound int64) int {
	x := b.problem.NumVariables()
	if b.addVariable(name, 2); b.OK() {
		least, most := b.extremes(s)
		bound = max(least, min(bound, most+1))
		b.addBounds(name, wcsp.Forbidden, s.with(x, bound-least).merged(), bound, noUpper)
		b.addBounds(name, wcsp.Forbidden, s.with(x, most+1-bound).merged(), noLower, most)
	}
	return x
}
