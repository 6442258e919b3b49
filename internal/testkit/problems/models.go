package problems

import (
	"math"
	"slices"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/wcsp"
)

// Models draws problems as people write them by hand: a row of choices under named
// constraints, and variables that hard constraints tie to those, such as flags,
// copies and a maximum. Each has at most some tens of thousands of assignments.
func Models() *rapid.Generator[*wcsp.Problem] { return generator(5, (*draft).model) }

func (d *draft) model(n int) {
	values := []int{0, 1, 2}[:2+d.IntN(2)]
	row := make([]wcsp.Var[int], n)
	for i := range row {
		row[i] = wcsp.NewVar(d.Problem, "", values...)
		d.add([]int{i}, func([]int) wcsp.Cost { return d.Int64N(d.most + 1) })
	}
	d.constrain(row)
	for range 1 + d.IntN(3) {
		pair := []wcsp.Var[int]{row[d.IntN(n)], row[d.IntN(n)]}
		y := []func([]wcsp.Var[int]) wcsp.Var[int]{d.flag, d.copy, d.total, d.maximum}[d.IntN(4)](pair)
		slope := d.Int64N(5) - 1
		wcsp.Unary(d.Problem, "", y, func(a int) wcsp.Cost { return slope * int64(a) })
		if d.IntN(2) == 0 {
			wcsp.Among(d.Problem, "", d.weight(), []wcsp.Var[int]{y, row[0], row[1]}, d.IntN(2), 1+d.IntN(2), 1)
		}
	}
	d.SetMaximize(d.IntN(8) == 0)
}

func (d *draft) weight() wcsp.Cost { return []wcsp.Cost{wcsp.Forbidden, 1, d.most}[d.IntN(3)] }

func (d *draft) constrain(row []wcsp.Var[int]) {
	if longest := 1 + d.IntN(3); d.IntN(2) == 0 {
		weight := d.weight()
		wcsp.Sequence(d.Problem, "", row, 0, func(run, a int) (int, wcsp.Cost) {
			return min(a, 1) * min(run+1, longest), wcsp.If(a > 0 && run == longest, weight)
		}, nil)
	}
	if d.IntN(2) == 0 {
		wcsp.Among(d.Problem, "", d.weight(), row, d.IntN(3), 2+d.IntN(2), 1)
	}
	if d.IntN(3) == 0 {
		wcsp.AllDifferent(d.Problem, "", d.weight(), row[:2])
	}
	if d.IntN(3) == 0 {
		wcsp.Binary(d.Problem, "", row[1], row[2], func(a, b int) wcsp.Cost { return wcsp.If(a > b, wcsp.Forbidden) })
	}
}

// flag returns a variable that is 1 if one of the inputs is, and perhaps only then.
func (d *draft) flag(inputs []wcsp.Var[int]) wcsp.Var[int] {
	y, reasons := wcsp.NewVar(d.Problem, "", 0, 1), []wcsp.Literal{}
	for _, x := range inputs {
		if reasons = append(reasons, x.Is(1)); d.IntN(2) == 0 {
			wcsp.Clause(d.Problem, "", wcsp.Forbidden, x.IsNot(1), y.Is(1))
		} else {
			wcsp.Binary(d.Problem, "", x, y, func(a, on int) wcsp.Cost { return wcsp.If(a == 1 && on == 0, wcsp.Forbidden) })
		}
	}
	if d.IntN(2) == 0 {
		wcsp.Clause(d.Problem, "", wcsp.Forbidden, append(reasons, y.Is(0))...)
	}
	return y
}

func (d *draft) copy(inputs []wcsp.Var[int]) wcsp.Var[int] {
	y, other := wcsp.NewVar(d.Problem, "", 0, 1, 2), d.IntN(2)
	wcsp.Ternary(d.Problem, "", inputs[0], inputs[1], y, func(a, b, c int) wcsp.Cost { return wcsp.If(c != a+other*b, wcsp.Forbidden) })
	return y
}

func (d *draft) total(inputs []wcsp.Var[int]) wcsp.Var[int] {
	y := wcsp.NewVar(d.Problem, "", 0, 1, 2, 3)
	wcsp.Linear(d.Problem, "", wcsp.Forbidden, append(slices.Clip(inputs), y), 0, 0, func(i, a int) int64 { return int64(a * (1 - i/2*2)) })
	return y
}

func (d *draft) maximum(inputs []wcsp.Var[int]) wcsp.Var[int] {
	y := wcsp.NewVar(d.Problem, "", 0, 1, 2, 3)
	for _, x := range inputs {
		if more := d.IntN(2); d.IntN(2) == 0 {
			wcsp.Binary(d.Problem, "", x, y, func(a, most int) wcsp.Cost { return wcsp.If(a+more > most, wcsp.Forbidden) })
		} else {
			wcsp.Linear(d.Problem, "", wcsp.Forbidden, []wcsp.Var[int]{x, y}, int64(more), math.MaxInt64, func(i, a int) int64 { return int64(a * (2*i - 1)) })
		}
	}
	return y
}
