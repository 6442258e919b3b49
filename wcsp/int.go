package wcsp

import (
	"fmt"
	"math"

	"github.com/softac-go/softac/internal/constraint"
)

// An Int is a whole number that an assignment decides: an integer variable, or an
// expression. It is a small immutable value, and the zero Int is the constant 0.
//
// Making an expression changes no problem. Using it in one, as [Require], [Within] and
// [Pay] do, may add derived variables, which always equal parts of it. That is also
// when a mistake in it is reported, such as a variable of another problem, or a sum
// that could pass 2^58. A Min, Max, Abs, Product or Element may range over at most 2^31
// - 1 numbers; [Int.Limit] narrows one.
type Int struct {
	node *node
	// factor, unless it is 0, makes the Int a sum of one addend: the node, which is no sum, so
	// many times. That needs no allocation.
	factor int64
}

// NewInt adds a variable with the values from low to high, both included. There may be
// up to 2^31 - 1 of them, and they take no memory. In an assignment, the value low has
// index 0.
func NewInt(p *Problem, name string, low, high int) Int {
	v := p.newRange(name, constraint.Span{Low: int64(low), High: int64(high)})
	return leaf(v.handle(), constraint.Index(v.index, int64(low)))
}

// IntOf returns the number that v's value stands for, such as the hours of a shift. It
// calls number once for each value, and does not keep it.
func IntOf[T comparable](v Var[T], number func(value T) int) Int {
	if number == nil {
		return mistake(errNilFunction)
	}
	if err := unlisted(maxDomain, v); err != nil {
		return mistake(err)
	}
	numbers := make([]int64, len(v.Values()))
	for a, value := range v.Values() {
		numbers[a] = int64(number(value))
	}
	return leaf(v.handle(), constraint.Listing(v.index, numbers))
}

// Const returns the Int that is always n.
func Const(n int) Int {
	if n == 0 {
		return Int{}
	}
	return Int{one, int64(n)}
}

// Sum returns the sum of the numbers.
func Sum(numbers ...Int) Int {
	addends := make([]addend, len(numbers))
	for i, e := range numbers {
		addends[i] = e.addend(1)
	}
	return sumOf(addends)
}

// WeightedSum returns the sum of each number times its weight. There must be as many
// weights as numbers.
func WeightedSum(numbers []Int, weights []int) Int {
	if len(weights) != len(numbers) {
		return mistake(fmt.Errorf("a WeightedSum has %d weights for %d numbers", len(weights), len(numbers)))
	}
	addends := make([]addend, len(numbers))
	for i, e := range numbers {
		addends[i] = e.addend(int64(weights[i]))
	}
	return sumOf(addends)
}

// Plus returns e + f.
func (e Int) Plus(f Int) Int { return Sum(e, f) }

// Minus returns e - f.
func (e Int) Minus(f Int) Int { return sumOf([]addend{e.addend(1), f.addend(-1)}) }

// Times returns e times a constant. [Product] multiplies two Ints.
func (e Int) Times(n int) Int {
	a := e.addend(int64(n))
	if a.times == 0 || a.node.addends != nil {
		return sumOf([]addend{a})
	}
	return Int{a.node, a.times}
}

// HowMany returns the number of the conditions that hold. Of one condition, that is 1
// or 0.
func HowMany(conditions ...Condition) Int {
	if len(conditions) == 1 {
		return Int{conditions[0].tree(), 1}
	}
	addends := make([]addend, len(conditions))
	for i, c := range conditions {
		addends[i] = addend{c.tree(), 1}
	}
	return sumOf(addends)
}

// Distinct returns the number of different values that the variables take.
func Distinct[T comparable](vars ...Var[T]) Int {
	const mostDistinct = 1 << 20
	if err := unlisted(mostDistinct, vars...); err != nil {
		return mistake(err)
	}
	var values constraint.Numbering[T]
	symbols := symbolsOf(vars, values.Of)
	takers := make([][]Condition, len(values.Values))
	for i, v := range vars {
		for a, value := range symbols[i] {
			takers[value] = append(takers[value], indicator(v.handle(), a))
		}
	}
	taken := make([]Condition, len(takers))
	for i := range takers {
		taken[i] = Any(takers[i]...)
	}
	return HowMany(taken...)
}

// Max returns the largest of the numbers. It needs at least one.
func Max(numbers ...Int) Int {
	if len(numbers) == 0 {
		return mistake(errNoNumbers)
	}
	return operate(constraint.Largest, numbers...)
}

// Min returns the least of the numbers. It needs at least one.
func Min(numbers ...Int) Int {
	negated := make([]Int, len(numbers))
	for i, e := range numbers {
		negated[i] = e.Times(-1)
	}
	return Max(negated...).Times(-1)
}

// Abs returns the absolute value of e.
func Abs(e Int) Int { return Max(e, e.Times(-1)) }

// Product returns e times f. The square of a deviation, Product(d, d), is a common
// measure of fairness.
func Product(e, f Int) Int { return operate(constraint.Product, e, f) }

// Element returns array[index]. Using it in a problem forbids every index outside 0 to
// len(array)-1, even where it is used under a [When] whose condition fails. That lasts
// until [Problem.Drop] has removed all the terms that use it.
func Element(index Int, array ...Int) Int {
	return operate(constraint.Element, append([]Int{index}, array...)...)
}

// Is returns the condition e == n.
func (e Int) Is(n int) Condition { return e.within(int64(n), int64(n)) }

// AtMost returns the condition e <= n.
func (e Int) AtMost(n int) Condition { return e.within(math.MinInt64, int64(n)) }

// AtLeast returns the condition e >= n. So x + d <= y is y.Minus(x).AtLeast(d).
func (e Int) AtLeast(n int) Condition { return e.within(int64(n), math.MaxInt64) }

func (e Int) within(low, high int64) Condition {
	n := operate(constraint.Within, e).node
	n.operation.Bounds = constraint.Span{Low: low, High: high}
	return Condition{n}
}

// In returns the value of e in an assignment, or 0 if that is nil.
func (e Int) In(assignment []int) int {
	if assignment == nil {
		return 0
	}
	return int(e.tree().value(assignment, map[*node]int64{}))
}

// Var returns a variable of p that equals e, for the calls that take a [Var]. If e is a
// variable from [NewInt], Var returns that one under its own name, and otherwise it
// adds one. Most such calls look at each value, so they suit a narrow range.
func (e Int) Var(p *Problem, name string) Var[int] {
	l := p.forVariable(name)
	form := l.form(e.tree())
	if x, plain := e.tree().form.Plain(); plain && p.err == nil {
		if d, ok := p.variables[x].domain.(*domain[int]); ok && d.isRange() && int64(d.low) == e.node.form.Constant {
			return Var[int]{x, d}
		}
	}
	return l.derived(name, constraint.Operation{}, form)
}

// Limit returns an Int that equals e, and adds the hard constraint that e lies from low
// to high. That constraint has no name, and [When] does not affect it.
//
// Use Limit where you know that e stays within a far smaller range than its variables
// allow. Expressions on the result then stay small too. If e is a Max, an Abs, a
// Product or an Element, its own range may be of any width.
func (e Int) Limit(p *Problem, name string, low, high int) Int {
	l, n := p.forVariable(name), e.tree()
	o, args := n.operation, n.args
	if args == nil || o.Op == constraint.Within {
		o, args = constraint.Operation{}, []*node{n}
	}
	forms := l.forms(args)
	all, err := o.Span(forms, l.Size)
	if low > high {
		err = checkRange(constraint.Span{Low: int64(low), High: int64(high)})
	}
	if !l.ok(err) {
		return Int{}
	}
	limited := constraint.Span{Low: max(all.Low, int64(low)), High: min(all.High, int64(high))}
	if _, plain := forms[0].Plain(); plain && o.Op == constraint.Copy && limited == all {
		return e
	}
	if limited.Low > limited.High { // so the problem is infeasible, whichever value it has
		limited = constraint.Span{Low: all.High + 1, High: all.High + 1}
	}
	v := p.newRange(name, limited)
	l.define(v.index, limited.Low, o, forms...)
	return leaf(v.handle(), constraint.Index(v.index, limited.Low))
}

func (e Int) tree() *node {
	switch {
	case e.node == nil:
		return zero
	case e.factor != 0:
		return sumOf([]addend{{e.node, e.factor}}).node
	}
	return e.node
}

// addend returns e so many times. It multiplies no numbers that could overflow.
func (e Int) addend(times int64) addend {
	const small = 1 << 31
	if e.factor != 0 && -small < min(e.factor, times) && max(e.factor, times) < small {
		return addend{e.node, e.factor * times}
	}
	return addend{e.tree(), times}
}
