package run_test

import (
	"math/rand/v2"
	"slices"

	"github.com/softac-go/softac/internal/testkit/steps"
	"github.com/softac-go/softac/wcsp"
)

// A largeModel is large in one way: many terms, one long term, or many values.
type largeModel struct {
	name  string
	state func(d draft)
}

var largeModels = []largeModel{
	{"all-different", func(d draft) { wcsp.AllDifferent(d.Problem, "", wcsp.Forbidden, d.variables(4000, 4000)) }},
	{"permutation", func(d draft) {
		vars := d.variables(700, 700)
		wcsp.AllDifferent(d.Problem, "", wcsp.Forbidden, vars)
		d.price(vars)
	}},
	{"tour", func(d draft) {
		next := d.variables(700, 700)
		wcsp.Circuit(d.Problem, "", wcsp.Forbidden, next)
		d.price(next)
	}},
	{"bins", func(d draft) {
		items := d.variables(1000, 400)
		wcsp.BinPacking(d.Problem, "", wcsp.Forbidden, items, d.numbers(len(items), 100), func(int) int { return 150 })
		d.price(items)
	}},
	{"knapsacks", func(d draft) {
		items := d.variables(20000, 2)
		for range 5 {
			weights := d.numbers(len(items), 1000)
			wcsp.Linear(d.Problem, "", wcsp.Forbidden, items, 2e6, 3e6, func(i, taken int) int64 { return int64(taken * weights[i]) })
		}
		d.price(items)
	}},
	{"many sums", func(d draft) {
		vars := d.variables(500, 30)
		for range 2000 {
			weights := d.numbers(8, 20)
			wcsp.Linear(d.Problem, "", 1, d.some(vars, 8), 900, 1000, func(i, a int) int64 { return int64(a * weights[i]) })
		}
	}},
	{"clauses", func(d draft) {
		vars := d.variables(30000, 2)
		for i := range 130000 {
			var literals []wcsp.Literal
			for _, x := range d.some(vars, 3) {
				literals = append(literals, x.Is(d.IntN(2)))
			}
			wcsp.Clause(d.Problem, "", []wcsp.Cost{wcsp.Forbidden, 1}[i%2], literals...)
		}
	}},
	{"tables", func(d draft) {
		vars := d.variables(1000, 30)
		for range 8000 {
			pair, costs := d.some(vars, 2), d.numbers(30*30, 100)
			wcsp.Binary(d.Problem, "", pair[0], pair[1], func(a, b int) wcsp.Cost { return wcsp.Cost(costs[30*a+b]) })
		}
	}},
	{"large tables", func(d draft) {
		vars := d.variables(5, 1500)
		for i, x := range vars {
			wcsp.Binary(d.Problem, "", x, vars[(i+1)%len(vars)], func(a, b int) wcsp.Cost { return wcsp.Cost((a*b + i*a + b) % 1009) })
		}
	}},
	{"shared table", func(d draft) { // presolve restricts it anew at each use
		const size, wide = 1000, 1 << 20
		var pairs []int
		for i := range 200 * size {
			pairs = append(pairs, i%size, 5*(i/size))
		}
		f := wcsp.Sparse([]int{size, wide}, 1, pairs, make([]wcsp.Cost, len(pairs)/2))
		fixed := d.variables(1, size)[0]
		wcsp.Unary(d.Problem, "", fixed, func(a int) wcsp.Cost { return wcsp.If(a > 0, wcsp.Forbidden) })
		for _, x := range d.variables(100, wide) {
			d.Add("", f, fixed.Index(), x.Index())
		}
	}},
	{"said twice", func(d draft) { // presolve compares the two
		vars := d.variables(2000, 2000)
		wcsp.AllDifferent(d.Problem, "", wcsp.Forbidden, vars)
		wcsp.AllDifferent(d.Problem, "", wcsp.Forbidden, vars)
	}},
	{"functions", func(d draft) {
		vars := d.variables(200, 10)
		f := wcsp.Computed(slices.Repeat([]int{10}, 6), 0, 6, func(values []int) wcsp.Cost {
			for range 50 { // a dear function, whose work counts as the library's does
				steps.Take()
			}
			return wcsp.Cost((values[0]*values[5] + values[2] + 3) % 7)
		})
		for range 300 {
			var scope []int
			for _, x := range d.some(vars, 6) {
				scope = append(scope, x.Index())
			}
			d.Add("", f, scope...)
		}
		d.price(vars)
	}},
	{"automata", func(d draft) {
		for range 30 {
			days := d.variables(365, 6)
			wcsp.Sequence(d.Problem, "", days, 0, func(run, shift int) (int, wcsp.Cost) {
				return (7*run + shift) % 500, wcsp.If(run%11 == shift, wcsp.Forbidden)
			}, func(int) wcsp.Cost { return 0 })
			d.price(days)
		}
	}},
	{"machine", func(d draft) { wcsp.NoOverlap(d.Problem, "", wcsp.Forbidden, d.tasks(3000, 100000)) }},
	{"resource", func(d draft) {
		tasks := d.tasks(5000, 20000)
		wcsp.Cumulative(d.Problem, "", wcsp.Forbidden, tasks, d.numbers(len(tasks), 5), 20)
	}},
	{"chain", func(d draft) {
		last := wcsp.NewInt(d.Problem, "", 0, 1<<30)
		for range 20000 {
			next := wcsp.NewInt(d.Problem, "", 0, 1<<30)
			wcsp.Require(d.Problem, "", wcsp.Forbidden, next.Minus(last).AtLeast(1))
			last = next
		}
		wcsp.Pay(d.Problem, "", 1, last)
	}},
	{"creep", func(d draft) {
		x, y := wcsp.NewInt(d.Problem, "", 0, 1<<27), wcsp.NewInt(d.Problem, "", 0, 1<<27)
		wcsp.Within(d.Problem, "", x.Times(100_000_007).Minus(y.Times(61_803_399)), 5e7, 5e7, wcsp.Forbidden, wcsp.Forbidden)
	}},
}

func (m largeModel) problem() *wcsp.Problem {
	d := draft{wcsp.New(), rand.New(rand.NewPCG(1, 2))}
	m.state(d)
	if err := d.Err(); err != nil {
		panic(err)
	}
	return d.Problem
}

// A draft is a problem, and the random numbers to state it with.
type draft struct {
	*wcsp.Problem
	*rand.Rand
}

func (d draft) variables(count, size int) (vars []wcsp.Var[int]) {
	for range count {
		vars = append(vars, wcsp.NewInt(d.Problem, "", 0, size-1).Var(d.Problem, ""))
	}
	return vars
}

// numbers draws so many, from 1 to most.
func (d draft) numbers(count, most int) (numbers []int) {
	for range count {
		numbers = append(numbers, 1+d.IntN(most))
	}
	return numbers
}

// some draws so many distinct variables.
func (d draft) some(vars []wcsp.Var[int], count int) (drawn []wcsp.Var[int]) {
	for i := range count {
		part := len(vars) / count
		drawn = append(drawn, vars[i*part+d.IntN(part)])
	}
	return drawn
}

// price gives each value of each variable a cost.
func (d draft) price(vars []wcsp.Var[int]) {
	for _, x := range vars {
		wcsp.Unary(d.Problem, "", x, func(int) wcsp.Cost { return d.Int64N(1000) })
	}
}

// tasks draws so many, and charges for their starts.
func (d draft) tasks(count, horizon int) (tasks []wcsp.Task) {
	for _, length := range d.numbers(count, 20) {
		start := wcsp.NewInt(d.Problem, "", 0, horizon)
		wcsp.Pay(d.Problem, "", 1+d.Int64N(9), start)
		tasks = append(tasks, wcsp.Task{Start: start, Length: length})
	}
	return tasks
}
