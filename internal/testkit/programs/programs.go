// Package programs draws sequences of building calls, of every kind, for property tests.
package programs

import (
	"math/rand/v2"
	"slices"

	"github.com/softac-go/softac/wcsp"
)

// A Program draws calls on the clones of one problem. Its expressions are often used again,
// and the indexes of its Elements can fall outside their arrays.
type Program struct {
	*rand.Rand
	Base    *wcsp.Problem
	vars    []wcsp.Var[int]
	leaves  []wcsp.Int
	numbers []wcsp.Int
	tests   []wcsp.Condition
}

// A Call adds terms under a name. If the name is nil, it adds only what belongs to no rule.
type Call func(p *wcsp.Problem, name *string)

// New returns a program whose Base has four variables and no terms.
func New(seed uint64) *Program {
	g := &Program{Rand: rand.New(rand.NewPCG(seed, 0)), Base: wcsp.New()}
	g.Base.SetMaximize(g.IntN(4) == 0)
	for range 3 {
		g.vars = append(g.vars, wcsp.NewVar(g.Base, "", 0, 1, 2))
		g.leaves = append(g.leaves, wcsp.IntOf(g.vars[len(g.vars)-1], func(n int) int { return n }))
	}
	g.leaves = append(g.leaves, wcsp.NewInt(g.Base, "", -1, []int{2, 2, 2, 65}[g.IntN(4)]))
	return g
}

// Pick draws one of some things.
func Pick[T any](g *Program, from ...T) T { return from[g.IntN(len(from))] }

func (g *Program) number(depth int) wcsp.Int {
	if len(g.numbers) > 0 && g.IntN(4) == 0 {
		return Pick(g, g.numbers...)
	}
	if depth == 0 {
		return Pick(g, append(slices.Clip(g.leaves), wcsp.Const(g.IntN(3)), wcsp.Distinct(g.vars...))...)
	}
	x, y := g.number(g.IntN(depth)), g.number(g.IntN(depth))
	long := x
	for i := range 40 {
		long = long.Plus(wcsp.Const(1 - i%2*2))
	}
	e := Pick(g, x.Plus(y), x.Minus(y), x.Times(g.IntN(3)-1), long, wcsp.Max(x, y), wcsp.Max(x, wcsp.Const(1000)), wcsp.Min(x, y),
		wcsp.Abs(x), wcsp.Product(x, Pick(g, g.leaves[:3]...)), wcsp.HowMany(g.condition(depth-1), g.condition(0)),
		wcsp.Element(x, y, g.number(0)), wcsp.Element(x, y, y, x), wcsp.Element(Pick(g, g.leaves...), g.leaves[0], g.leaves[1]),
		wcsp.Element(x, wcsp.Const(2), wcsp.Const(0)), wcsp.Element(Pick(g, g.leaves...), wcsp.Const(1), wcsp.Const(3)), wcsp.Element(x, y))
	g.numbers = append(g.numbers, e)
	return e
}

func (g *Program) condition(depth int) wcsp.Condition {
	if len(g.tests) > 0 && g.IntN(4) == 0 {
		c := Pick(g, g.tests...)
		return Pick(g, c, c.Not())
	}
	x, k, v := g.number(depth), g.IntN(3), Pick(g, g.vars...)
	c := Pick(g, x.Is(k), x.AtMost(k), x.AtLeast(k), v.OneOf(k), v.Where(func(n int) bool { return n != k }))
	if depth > 0 {
		d := g.condition(depth - 1)
		c = Pick(g, c, c.Not(), wcsp.Any(c, d), wcsp.All(c, d))
	}
	g.tests = append(g.tests, c)
	return c
}

// Call draws a call.
func (g *Program) Call() Call {
	w := Pick[wcsp.Cost](g, wcsp.Forbidden, 1, 3, 3, -2)
	x, c := g.number(g.IntN(4)), g.condition(g.IntN(3))
	unary := func(p *wcsp.Problem, name *string, v wcsp.Var[int]) {
		if name != nil {
			wcsp.Unary(p, *name, v, func(n int) wcsp.Cost { return wcsp.If(n == 1, w) })
		}
	}
	switch g.IntN(16) {
	case 0:
		return func(p *wcsp.Problem, name *string) { unary(p, name, x.Var(p, "a")) }
	case 1:
		return func(p *wcsp.Problem, name *string) { unary(p, name, x.Limit(p, "b", -3, 50).Var(p, "")) }
	case 2:
		return func(p *wcsp.Problem, name *string) {
			unary(p, name, wcsp.Map(p, "a", c.Var(p, "c"), func(holds bool) int { return int(wcsp.If(holds, 1)) }))
		}
	case 6:
		return func(p *wcsp.Problem, name *string) {
			if loads := wcsp.Loads(p, "", g.vars, []int{2, 4, -2}, 2, 0); name != nil {
				wcsp.Within(p, *name, wcsp.WeightedSum(loads, []int{1, -1}), 0, 2, w, 1)
			}
		}
	case 3, 4, 5:
		inner := g.Call()
		return func(p *wcsp.Problem, name *string) { wcsp.When(p, c, func() { inner(p, name) }) }
	}
	add := g.constraint(w, x, c)
	return func(p *wcsp.Problem, name *string) {
		if name != nil {
			add(p, *name)
		}
	}
}

func (g *Program) constraint(w wcsp.Cost, x wcsp.Int, c wcsp.Condition) func(*wcsp.Problem, string) {
	type adder = func(p *wcsp.Problem, name string)
	v, tasks := g.vars, []wcsp.Task{{Start: x, Length: 2}, {Start: g.number(1), Length: 1, If: c}}
	if g.IntN(3) > 0 {
		return Pick(g, []adder{
			func(p *wcsp.Problem, name string) { wcsp.Require(p, name, w, c) },
			func(p *wcsp.Problem, name string) { wcsp.Require(p, name, w, tasks[0].Before(tasks[1])) },
			func(p *wcsp.Problem, name string) { wcsp.Within(p, name, x, 0, 1, w, 2) },
			func(p *wcsp.Problem, name string) { wcsp.Pay(p, name, min(w, 2), x) },
			func(p *wcsp.Problem, name string) { wcsp.NoOverlap(p, name, w, tasks) },
			func(p *wcsp.Problem, name string) { wcsp.Cumulative(p, name, w, tasks, []int{2, 1}, 2) },
		}...)
	}
	return Pick(g, []adder{
		func(p *wcsp.Problem, name string) {
			wcsp.Binary(p, name, v[0], v[1], func(a, b int) wcsp.Cost { return wcsp.If(a < b, w) })
		},
		func(p *wcsp.Problem, name string) {
			wcsp.Ternary(p, name, v[0], v[1], v[2], func(a, b, c int) wcsp.Cost { return wcsp.If(a+b == c, w) })
		},
		func(p *wcsp.Problem, name string) {
			wcsp.Nary(p, name, v, func(t []int) wcsp.Cost { return wcsp.If(slices.IsSorted(t), w) })
		},
		func(p *wcsp.Problem, name string) {
			p.Add(name, wcsp.Computed([]int{3}, 0, 2, func(t []int) wcsp.Cost { return wcsp.Cost(t[0]) }), 2)
		},
		func(p *wcsp.Problem, name string) { wcsp.Clause(p, name, w, v[0].Is(1), v[2].IsNot(0)) },
		func(p *wcsp.Problem, name string) {
			wcsp.Linear(p, name, w, v, 2, 6, func(i, n int) int64 { return int64(i * n) })
		},
		func(p *wcsp.Problem, name string) { wcsp.Among(p, name, w, v, 1, 2, 0) },
		func(p *wcsp.Problem, name string) { wcsp.AllDifferent(p, name, w, v) },
		func(p *wcsp.Problem, name string) {
			wcsp.Cardinality(p, name, w, v, wcsp.Count[int]{Value: 2, Upper: 1})
		},
		func(p *wcsp.Problem, name string) { wcsp.Disjoint(p, name, w, v[0], 1, v[1], 2) },
		func(p *wcsp.Problem, name string) { wcsp.Circuit(p, name, w, v) },
		func(p *wcsp.Problem, name string) { wcsp.Inverse(p, name, w, v, v) },
		func(p *wcsp.Problem, name string) {
			wcsp.BinPacking(p, name, w, v, []int{1, 2, 2}, func(int) int { return 3 })
		},
		func(p *wcsp.Problem, name string) {
			wcsp.Sequence(p, name, v, 0, func(last, n int) (int, wcsp.Cost) { return n, wcsp.If(n < last, w) }, nil)
		},
		func(p *wcsp.Problem, name string) { wcsp.Stay(p, name, w, []int{1, wcsp.Unassigned, 0}) },
	}...)
}
