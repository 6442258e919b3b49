package problems

import (
	"fmt"
	"slices"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/wcsp"
)

// A WideModel has a few ranges and a few small variables, under rules of every kind: hard,
// soft and rewarding. It is free of mistakes, and may have no solution.
type WideModel struct {
	*wcsp.Problem
	// Ranges are the variables that were made by wcsp.NewInt.
	Ranges []wcsp.Var[int]

	seed  uint64
	width int
}

// Wide draws models whose ranges have width values, from 1 to 2^30. Up to a width of about
// 5, brute force can solve them.
func Wide(width int) *rapid.Generator[WideModel] {
	return rapid.Map(Seeds(), func(seed uint64) WideModel { return WideOf(seed, width) })
}

// WideOf returns the model that Wide draws for a seed.
func WideOf(seed uint64, width int) WideModel {
	base, n := newDraft(seed, 4)
	d := &wideDraft{draft: base, width: width}
	d.most = min(d.most, 1000)
	for range n - d.IntN(2) {
		low := []int{0, 0, 1, -width / 2}[d.IntN(4)]
		x := wcsp.NewInt(d.Problem, "", low, low+width-1)
		d.numbers, d.ranges = append(d.numbers, x), append(d.ranges, x.Var(d.Problem, ""))
	}
	d.small = d.variables(2, 2)
	for i := range 1 + d.IntN(7) {
		d.attempt(func() { d.rule(fmt.Sprint("rule ", i)) })
	}
	if d.oneIn(8) {
		d.attempt(func() { d.SetPriority(1, "rule 0") })
	}
	d.SetMaximize(d.oneIn(4))
	return WideModel{d.Problem, d.ranges, seed, width}
}

// GoString returns the call that makes the model again.
func (m WideModel) GoString() string { return fmt.Sprintf("problems.WideOf(%d, %d)", m.seed, m.width) }

// A wideDraft is a WideModel being drawn.
type wideDraft struct {
	*draft
	width   int
	numbers []wcsp.Int      // the ranges
	ranges  []wcsp.Var[int] // the same
	small   []wcsp.Var[int] // with the values 0 and 1
}

// attempt makes a change, unless that would be a mistake, as a product that is too large is.
func (d *wideDraft) attempt(change func()) {
	before := d.Problem
	d.Problem = before.Clone()
	change()
	if d.Err() != nil {
		d.Problem = before
	}
}

func (d *wideDraft) rule(name string) {
	weight := []wcsp.Cost{wcsp.Forbidden, wcsp.Forbidden, wcsp.Forbidden, 1, d.most, -2}[d.IntN(6)]
	finite := []wcsp.Cost{1, 1, d.most, -1}[d.IntN(4)]
	switch d.IntN(16) {
	case 0, 1:
		wcsp.Require(d.Problem, name, weight, d.condition(2))
	case 2:
		wcsp.Require(d.Problem, name, weight, d.leaf().Minus(d.leaf()).AtLeast(d.IntN(2)))
	case 3, 4:
		low := d.amount()
		wcsp.Within(d.Problem, name, d.number(2), low, low+d.amount(), weight, []wcsp.Cost{weight, finite, 0}[d.IntN(3)])
	case 5, 6, 7:
		wcsp.Pay(d.Problem, name, finite, d.number(d.IntN(3)))
	case 8, 9:
		wcsp.When(d.Problem, d.condition(1), func() { d.rule(name) })
	case 10:
		wcsp.Clause(d.Problem, name, weight, []wcsp.Literal{d.literal(), d.literal(), d.small[0].Is(1)}[:1+d.IntN(3)]...)
	case 11, 12:
		d.tasks(name, weight)
	case 13:
		d.function(name, weight)
	case 14:
		wcsp.Stay(d.Problem, name, weight, []int{d.index(), wcsp.Unassigned, d.index()}[:1+d.IntN(min(3, len(d.ranges)))])
	default:
		d.listing(name, weight)
	}
}

// index returns that of a value of a range: near an end, at a round share of the width, or anywhere.
func (d *wideDraft) index() int {
	near := d.IntN(min(4, d.width))
	return []int{near, d.width - 1 - near, d.width / 8 * d.IntN(8), d.IntN(d.width)}[d.IntN(4)]
}

// amount returns a number from 0 to half of the width.
func (d *wideDraft) amount() int { return (d.index() + 1) / 2 }

func (d *wideDraft) leaf() wcsp.Int { return d.numbers[d.IntN(len(d.numbers))] }

func (d *wideDraft) variable() wcsp.Var[int] { return d.ranges[d.IntN(len(d.ranges))] }

func (d *wideDraft) literal() wcsp.Literal {
	return wcsp.Literal{Var: d.variable().Index(), Value: d.index(), Not: d.oneIn(2)}
}

func (d *wideDraft) number(depth int) wcsp.Int {
	if depth == 0 {
		return d.leaf()
	}
	x, y := d.number(d.IntN(depth)), d.number(d.IntN(depth))
	bit := wcsp.IntOf(d.small[d.IntN(2)], func(value int) int { return value })
	switch d.IntN(11) {
	case 0:
		return x.Plus(y)
	case 1:
		return x.Minus(y)
	case 2:
		return wcsp.Sum(x.Times(d.IntN(7)-3), y.Times(1+d.IntN(3)), bit.Times(d.amount()))
	case 3:
		return wcsp.Max(x, y, wcsp.Const(d.amount()))
	case 4:
		return wcsp.Min(x, y)
	case 5:
		return wcsp.Abs(x.Minus(y))
	case 6:
		return wcsp.Product(x, bit)
	case 7:
		factor := y.Limit(d.Problem, "", 0, min(d.width, 1<<20))
		return wcsp.Product(x, factor).Limit(d.Problem, "", 0, d.width)
	case 8:
		return wcsp.Element([]wcsp.Int{bit, bit, d.leaf()}[d.IntN(3)], x, y, wcsp.Const(3))
	case 9:
		return wcsp.Element([]wcsp.Int{bit, x}[d.IntN(2)], wcsp.Const(d.amount()), wcsp.Const(d.amount()), wcsp.Const(3))
	}
	return wcsp.HowMany(d.condition(depth-1), x.AtLeast(d.amount())).Times(1 + d.amount())
}

func (d *wideDraft) condition(depth int) wcsp.Condition {
	if depth == 0 || !d.oneIn(3) {
		x, k := d.number(depth), d.amount()
		return []wcsp.Condition{
			x.Is(k), x.Is(k).Not(), x.AtMost(k), x.AtMost(k), x.AtLeast(k), x.AtLeast(k), d.variable().OneOf(k, d.amount()), d.small[1].OneOf(1),
		}[d.IntN(8)]
	}
	c, e := d.condition(depth-1), d.condition(depth-1)
	return []wcsp.Condition{wcsp.Any(c, e), wcsp.All(c, e), wcsp.Any(c.Not(), e)}[d.IntN(3)]
}

// tasks adds a rule on tasks that start at the ranges.
func (d *wideDraft) tasks(name string, weight wcsp.Cost) {
	var tasks []wcsp.Task
	var demands []int
	for _, start := range d.numbers {
		task := wcsp.Task{Start: start, Length: 1 + d.amount()/2}
		if d.oneIn(4) {
			task.If = d.condition(0)
		}
		tasks, demands = append(tasks, task), append(demands, 1+d.IntN(3))
	}
	switch d.IntN(4) {
	case 0:
		wcsp.Disjoint(d.Problem, name, weight, d.variable(), d.amount(), d.variable(), d.amount())
	case 1:
		wcsp.Require(d.Problem, name, weight, tasks[0].Before(tasks[1]))
	case 2:
		wcsp.NoOverlap(d.Problem, name, weight, tasks)
	default:
		wcsp.Cumulative(d.Problem, name, weight, tasks, demands, 3+d.IntN(2))
	}
}

// function adds a sparse table, or a function of the user's, on one or two ranges.
func (d *wideDraft) function(name string, weight wcsp.Cost) {
	scope := []int{d.variable().Index(), d.variable().Index()}[:1+d.IntN(2)]
	sizes := slices.Repeat([]int{d.width}, len(scope))
	tuples := []int{d.index(), d.index()}[:len(scope)]
	costs := []wcsp.Cost{d.cost(nil)}
	if other := (tuples[0] + 1 + d.index()) % d.width; other != tuples[0] {
		tuples, costs = append(tuples, []int{other, d.index()}[:len(scope)]...), append(costs, weight)
	}
	switch limit := d.index(); d.IntN(6) {
	case 0:
		d.Add(name, ceiling{sizes, limit}, scope...)
	case 1:
		finite := wcsp.If(weight != wcsp.Forbidden, weight)
		cost := func(t []int) wcsp.Cost { return wcsp.If(slices.Max(t) > limit, weight) }
		d.Add(name, wcsp.Computed(sizes, min(finite, 0), max(finite, 0), cost), scope...)
	default:
		d.Add(name, wcsp.Sparse(sizes, wcsp.If(d.oneIn(2), weight), tuples, costs), scope...)
	}
}

// listing adds a rule that looks at each value. Its variables are small, and one follows from the ranges.
func (d *wideDraft) listing(name string, weight wcsp.Cost) {
	vars := append(slices.Clip(d.small), wcsp.HowMany(d.condition(0)).Limit(d.Problem, "", 0, 1).Var(d.Problem, ""))
	if d.Err() != nil {
		return
	}
	switch d.IntN(9) {
	case 0:
		wcsp.AllDifferent(d.Problem, name, weight, vars[1:])
	case 1:
		wcsp.Cardinality(d.Problem, name, weight, vars, wcsp.Count[int]{Value: 1, Lower: 1, Upper: 2})
	case 2:
		wcsp.Among(d.Problem, name, weight, vars, 2, 2, 0)
	case 3:
		wcsp.Sequence(d.Problem, name, vars, 0, func(last, value int) (int, wcsp.Cost) { return value, wcsp.If(last+value == 2, weight) }, nil)
	case 4:
		wcsp.Circuit(d.Problem, name, weight, vars[1:])
	case 5:
		wcsp.Inverse(d.Problem, name, weight, vars[:2], vars[1:])
	case 6:
		wcsp.BinPacking(d.Problem, name, weight, vars, []int{2, 3, 4}, func(int) int { return 5 })
	case 7:
		wcsp.Within(d.Problem, name, wcsp.Distinct(vars...), 2, 2, weight, weight)
	default:
		wcsp.Binary(d.Problem, name, vars[0], vars[2], func(a, b int) wcsp.Cost { return wcsp.If(a != b, weight) })
	}
}
