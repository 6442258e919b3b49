package problems

import (
	"pgregory.net/rapid"

	"github.com/softac-go/softac/wcsp"
)

// Logic draws clauses and sums on up to n Boolean variables.
func Logic(n int) *rapid.Generator[*wcsp.Problem] { return generator(n, (*draft).logic) }

func (d *draft) logic(n int) {
	vars, longest, hardness := d.variables(n, 2), 2+d.IntN(2), d.IntN(3)
	weight := func() wcsp.Cost { return max(1+d.cost(nil), wcsp.If(d.IntN(16) < hardness, wcsp.Forbidden)) }
	for range n + d.IntN(5*n) {
		var literals []wcsp.Literal
		for range 1 + min(d.IntN(2*longest), longest-1) {
			literals = append(literals, vars[d.IntN(n)].Is(d.IntN(2)))
		}
		wcsp.Clause(d.Problem, "", weight(), literals...)
	}
	for range d.IntN(3) * d.IntN(4) {
		wcsp.Linear(d.Problem, "", weight(), d.some(vars, 10), 15, 25, func(_, a int) int64 { return int64(a) * d.Int64N(10) })
	}
}

// tour is a round trip, or two lists that undo each other, with a few rules on the side.
func (d *draft) tour(n int) {
	var next []wcsp.Var[int]
	if d.oneIn(4) {
		next = d.variables(n/2+1, n/2+1)
		wcsp.Inverse(d.Problem, "", d.weight(), next, d.variables(len(next), len(next)))
	} else {
		next = d.variables(n, n)
	}
	wcsp.Circuit(d.Problem, "", max(d.weight(), d.weight()), next)
	for range d.IntN(3) {
		d.add(d.scope(2), d.cost)
	}
	if d.oneIn(3) {
		wcsp.Linear(d.Problem, "", d.weight(), next, 0, int64(3*n), func(int, int) int64 { return d.Int64N(10) })
	}
	d.SetMaximize(d.oneIn(8))
}

// roster has a row of days for each person, on which 0 is rest, and shifts to cover.
func (d *draft) roster(days int) {
	rows, longest := make([][]wcsp.Var[int], 2+d.IntN(1+days/3)), 2+d.IntN(3)
	for i := range rows {
		rows[i] = d.variables(days, 3)
		tired, early := d.weight(), d.weight()
		wcsp.Sequence(d.Problem, "rules", rows[i], [2]int{}, func(was [2]int, shift int) ([2]int, wcsp.Cost) {
			run, last := was[0], was[1]
			return [2]int{min(shift, 1) * min(run+1, longest), shift}, max(wcsp.If(shift > 0 && run == longest, tired), wcsp.If(last == 2 && shift == 1, early))
		}, nil)
		wcsp.Among(d.Problem, "rules", d.weight(), rows[i], days/2, days/2+d.IntN(3), 1, 2)
	}
	for day := range days {
		var column []wcsp.Var[int]
		for _, row := range rows {
			column = append(column, row[day])
		}
		wcsp.Cardinality(d.Problem, "cover", d.weight(), column,
			wcsp.Count[int]{Value: 1, Lower: d.IntN(2), Upper: 2}, wcsp.Count[int]{Value: 2, Lower: d.IntN(2), Upper: 1})
	}
}

// packing puts items into few bins, some apart, and spreads their load.
func (d *draft) packing(n int) {
	bins := 3 + n/8*d.IntN(3)
	items, sizes, total := d.variables(n, bins), make([]int, n), 0
	var load []wcsp.Int
	for i, item := range items {
		sizes[i] = 1 + d.IntN(12)
		total, load = total+sizes[i], append(load, wcsp.HowMany(item.OneOf(0)).Times(sizes[i]))
	}
	wcsp.BinPacking(d.Problem, "room", d.weight(), items, sizes, func(int) int { return total/bins + 1 + d.IntN(8) })
	for range d.IntN(3) {
		wcsp.AllDifferent(d.Problem, "", d.weight(), d.some(items, 2+d.IntN(bins)))
	}
	if d.oneIn(2) {
		wcsp.Pay(d.Problem, "", d.most, wcsp.Distinct(items...))
	}
	if excess := wcsp.Sum(load...).Minus(wcsp.Const(total / bins)); d.oneIn(2) {
		wcsp.Pay(d.Problem, "", 1, wcsp.Product(excess, excess))
	}
}

// schedule has tasks in some order, on machines and resources, of which some are optional.
// All its times and costs are multiples of the unit, and so is its optimum.
func (d *draft) schedule(n int) {
	d.most = min(d.most, 1000)
	horizon, unit := 2*n-d.IntN(3), d.unit
	tasks, ends := make([]wcsp.Task, n), make([]wcsp.Int, n)
	for i := range tasks {
		tasks[i] = wcsp.Task{Start: wcsp.NewInt(d.Problem, "", d.IntN(2)*unit, horizon*unit), Length: (1 + d.IntN(4)) * unit}
		if ends[i] = tasks[i].End(); d.oneIn(5) {
			tasks[i].If = wcsp.NewVar(d.Problem, "", false, true).OneOf(true)
		}
	}
	for i, t := range tasks {
		if t.If != (wcsp.Condition{}) {
			wcsp.Require(d.Problem, "", (1+d.cost(nil))*wcsp.Cost(unit), t.If)
		}
		if i > 0 && d.oneIn(2) {
			wcsp.Require(d.Problem, "", max(d.most*wcsp.Cost(unit), wcsp.If(!d.oneIn(4), wcsp.Forbidden)), tasks[d.IntN(i)].Before(t))
		}
		if due := d.IntN(horizon) * unit; d.oneIn(3) {
			wcsp.Within(d.Problem, "", ends[i], due, due+unit, d.Int64N(2), 1+d.cost(nil))
		}
	}
	for range 1 + d.IntN(3) {
		demands, machine := make([]int, n), d.oneIn(2)
		weight, capacity := max(d.most, wcsp.If(!d.oneIn(4), wcsp.Forbidden)), 3+d.IntN(4)
		for i := range demands {
			if demands[i] = d.IntN(4); machine {
				demands[i] = demands[i] / 2 * capacity
			}
		}
		wcsp.Cumulative(d.Problem, "", weight, tasks, demands, capacity)
	}
	wcsp.Pay(d.Problem, "", 1+d.cost(nil), wcsp.Max(ends...))
}

// expressions has terms of every kind of expression and condition.
func (d *draft) expressions(n int) {
	d.most = min(d.most, 1000)
	leaves := make([]wcsp.Int, n)
	for i := range leaves {
		if low := d.IntN(5) - 3; d.oneIn(3) {
			leaves[i] = wcsp.IntOf(d.variables(1, 1+d.IntN(4))[0], func(int) int { return d.IntN(9) - 4 })
		} else {
			leaves[i] = wcsp.NewInt(d.Problem, "", low, low+d.IntN(6))
		}
	}
	for range n + d.IntN(n) {
		d.term(leaves)
	}
	if x, y := d.number(leaves, 0), d.number(leaves, 0); d.oneIn(5) { // a wide range, which only clause learning takes
		wcsp.Within(d.Problem, "", wcsp.Max(x.Times(1_000_000).Plus(y), y.Times(999_999)), 1, 2_000_000, 1, 1)
	}
	d.SetMaximize(d.oneIn(4))
}

func (d *draft) term(leaves []wcsp.Int) {
	name, weight := []string{"", "first"}[d.IntN(2)], []wcsp.Cost{wcsp.Forbidden, -2, 1, 1, 3, 3, d.most, d.most}[d.IntN(8)]
	switch low := d.IntN(7) - 3; d.IntN(4) {
	case 0:
		wcsp.Require(d.Problem, name, weight, d.condition(leaves, 2))
	case 1:
		wcsp.Within(d.Problem, name, d.number(leaves, 2), low, low+d.IntN(4), weight, d.cost(nil))
	case 2:
		wcsp.Pay(d.Problem, name, wcsp.Cost(low), d.number(leaves, 2))
	default:
		wcsp.When(d.Problem, d.condition(leaves, 1), func() { d.term(leaves) })
	}
}

func (d *draft) number(leaves []wcsp.Int, depth int) wcsp.Int {
	leaf := leaves[d.IntN(len(leaves))]
	if depth == 0 {
		return leaf
	}
	x, y := d.number(leaves, d.IntN(depth)), d.number(leaves, d.IntN(depth))
	return []wcsp.Int{
		wcsp.Sum(x, y, leaf), x.Minus(y.Times(d.IntN(7) - 3)), wcsp.Max(x, y, leaf), wcsp.Min(x, y), wcsp.Abs(x.Minus(y)), wcsp.Product(x, leaf),
		wcsp.Element(wcsp.Min(wcsp.Abs(leaf), wcsp.Const(2)), x, y, wcsp.Const(3)), wcsp.HowMany(d.condition(leaves, depth-1), x.AtLeast(1)),
	}[d.IntN(8)]
}

func (d *draft) condition(leaves []wcsp.Int, depth int) wcsp.Condition {
	if depth == 0 || d.oneIn(2) {
		x, k := d.number(leaves, depth), d.IntN(5)-2
		return []wcsp.Condition{x.Is(k), x.Is(k).Not(), x.AtMost(k), x.AtLeast(k)}[d.IntN(4)]
	}
	c, e := d.condition(leaves, depth-1), d.condition(leaves, depth-1)
	return []wcsp.Condition{wcsp.Any(c, e), wcsp.All(c, e), wcsp.Any(c.Not(), e)}[d.IntN(3)]
}
