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
	case slices.ContainsFunc(s, func(m multiple) bool { return b.isRange[m.Var] }):
		span := constraint.Span{Low: lower, High: upper}
		if lower == least {
			span.Low = noLower
		} else if upper == most {
			span.High = noUpper
		}
		b.addBounded(name, weight, s.form(), span, constraint.Inside)
	case upper == most && s.anyStepCovers(lower-least):
		b.addClause(name, weight, b.awayFromEnd(s, 1)...)
	case lower == least && s.anyStepCovers(most-upper):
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

// anyStepCovers reports whether a step of any one variable moves the sum by the distance or more.
func (s sum) anyStepCovers(distance int64) bool {
	return !slices.ContainsFunc(s, func(m multiple) bool { return max(m.Factor, -m.Factor) < distance })
}

// awayFromEnd returns the literals that each raise sign times the sum above its least.
func (b *builder) awayFromEnd(s sum, sign int64) []wcsp.Literal {
	literals := make([]wcsp.Literal, len(s))
	for k, m := range s {
		last := b.problem.Size(m.Var) - 1
		if literals[k] = (wcsp.Literal{Var: m.Var, Value: last * bit(sign*m.Factor < 0), Not: true}); last == 1 {
			literals[k] = wcsp.Literal{Var: m.Var, Value: 1 - literals[k].Value}
		}
	}
	return literals
}

func (b *builder) addClause(name string, weight wcsp.Cost, literals ...wcsp.Literal) {
	b.startScope()
	placed := make([]constraint.Literal, len(literals))
	for k, l := range literals {
		b.extendScope(l.Var)
		placed[k] = constraint.Literal{Position: k, Value: l.Value, Not: l.Not}
	}
	if b.OK() && b.admitScope(b.sizes) {
		b.add(name, constraint.NewClause(slices.Clone(b.sizes), placed, weight), b.scope...)
	}
}

func (b *builder) addLinear(name string, weight wcsp.Cost, s sum, lower, upper int64) {
	b.startScope()
	for _, m := range s {
		b.extendScope(m.Var)
	}
	if !b.admitScope(b.sizes) {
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

func (s sum) form() (f constraint.Form) {
	for _, m := range s {
		f.Parts = append(f.Parts, constraint.Part{Var: m.Var, Factor: m.Factor})
	}
	return f
}

// addBounded adds a demand on a form, which keeps no number for each value.
func (b *builder) addBounded(name string, weight wcsp.Cost, form constraint.Form, span constraint.Span, demand constraint.Demand) {
	scope, placed := constraint.Place(nil, form)
	b.startScope()
	for _, x := range scope {
		b.extendScope(x)
	}
	if b.OK() {
		f, err := constraint.NewBounded(slices.Clone(b.sizes), placed[0], span, demand, weight)
		b.Fail(err)
		b.add(name, f, b.scope...)
	}
}

// multiples returns the first n multiples of a factor, from 0.
func multiples(factor int64, n int) []int64 {
	row := make([]int64, n)
	for a := range row {
		row[a] = factor * int64(a)
	}
	return row
}

// addImplied adds that the sum reaches a bound wherever a literal on a variable of two values holds.
func (b *builder) addImplied(name string, when wcsp.Literal, s sum, bound int64) {
	if !b.OK() {
		return
	}
	least, most := b.extremes(s)
	bound = max(least, min(bound, most+1))
	factor := bound - least // lifts every sum to the bound
	if when.Value == 1 {
		factor, bound = -factor, least
	}
	b.addBounds(name, wcsp.Forbidden, s.with(when.Var, factor).merged(), bound, noUpper)
}

// A reader makes a variable of its own for a product or a test. Its name starts
// with derivedMark, and the hard terms of that name give it its value from the
// variables before it.
const (
	derivedMark = "*"
	belowMark   = " is below"
	aboveMark   = " is above"
)

// addTest adds a variable that is 1 exactly if the sum is below the bound, and returns it.
func (b *builder) addTest(name string, s sum, bound int64) int {
	x, name := b.problem.NumVariables(), derivedMark+name
	b.addVariable(name, 2)
	b.addImplied(name, wcsp.Literal{Var: x, Value: 0}, s, bound)
	b.addImplied(name, wcsp.Literal{Var: x, Value: 1}, s.negated(), 1-bound)
	return x
}
