package wcsp_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
)

// A twin is an expression, and the same in plain Go on an assignment.
type twin[E, V any] struct {
	e     E
	plain func(a []int) V
}

type (
	number    = twin[wcsp.Int, int]
	condition = twin[wcsp.Condition, bool]
)

// A model draws terms of every kind of expression, and sums their costs in plain Go.
type model struct {
	*rand.Rand
	p       *wcsp.Problem
	sizes   []int
	ints    []number
	colours []wcsp.Var[string]
	costs   []func(a []int) wcsp.Cost
	guards  []condition
}

func drawModel(t *rapid.T) *model {
	m := &model{Rand: rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0)), p: wcsp.New()}
	for x, size := range []int{[]int{3, 70}[m.IntN(2)], 1 + m.IntN(4), 2} {
		low := m.IntN(5) - 3
		m.ints = append(m.ints, number{wcsp.NewInt(m.p, "", low, low+size-1), func(a []int) int { return low + a[x] }})
	}
	m.colours = []wcsp.Var[string]{wcsp.NewVar(m.p, "", "red", "green", "blue"), wcsp.NewVar(m.p, "", "blue", "red")}
	for x := range m.p.NumVariables() {
		m.sizes = append(m.sizes, m.p.Size(x))
	}
	for range rapid.IntRange(1, 4).Draw(t, "terms") {
		m.term()
	}
	m.p.SetMaximize(m.IntN(4) == 0)
	return m
}

func bit(holds bool) int { return int(wcsp.If(holds, 1)) }

func (m *model) number(depth int) number {
	if depth == 0 {
		v, c, k := m.colours[m.IntN(2)], m.IntN(7)-3, m.IntN(3)
		weigh := func(colour string) int { return k*len(colour) - 4 }
		return append(slices.Clip(m.ints),
			number{wcsp.Const(c), func([]int) int { return c }},
			number{wcsp.IntOf(v, weigh), func(a []int) int { return weigh(v.In(a)) }},
			number{wcsp.Distinct(m.colours...), func(a []int) int { return 2 - bit(m.colours[0].In(a) == m.colours[1].In(a)) }},
		)[m.IntN(len(m.ints)+3)]
	}
	x, y, k := m.number(m.IntN(depth)), m.number(m.IntN(depth)), m.IntN(7)-3
	switch m.IntN(10) {
	case 0:
		return number{x.e.Plus(y.e).Plus(x.e), func(a []int) int { return 2*x.plain(a) + y.plain(a) }}
	case 1:
		return number{x.e.Minus(y.e.Times(k)), func(a []int) int { return x.plain(a) - k*y.plain(a) }}
	case 2:
		return number{wcsp.Max(x.e, y.e, wcsp.Const(k)), func(a []int) int { return max(x.plain(a), y.plain(a), k) }}
	case 3:
		return number{wcsp.Min(x.e, y.e), func(a []int) int { return min(x.plain(a), y.plain(a)) }}
	case 4:
		return number{wcsp.Abs(x.e), func(a []int) int { return max(x.plain(a), -x.plain(a)) }}
	case 5:
		z := m.number(0)
		return number{wcsp.Product(x.e, z.e), func(a []int) int { return x.plain(a) * z.plain(a) }}
	case 6:
		z, w := m.number(0), m.number(0)
		d := z.e.Minus(w.e)
		return number{wcsp.Product(d, d), func(a []int) int { return (z.plain(a) - w.plain(a)) * (z.plain(a) - w.plain(a)) }}
	case 7:
		return m.element(x, y)
	case 8:
		v := m.number(0)
		return number{wcsp.IntOf(v.e.Plus(m.ints[1].e).Var(m.p, ""), func(n int) int { return n * k }), func(a []int) int { return k * (v.plain(a) + m.ints[1].plain(a)) }}
	}
	c, d := m.condition(depth-1), m.condition(depth-1)
	return number{wcsp.HowMany(c.e, d.e), func(a []int) int { return bit(c.plain(a)) + bit(d.plain(a)) }}
}

// element keeps its index in range, as it may be left unused.
func (m *model) element(x, y number) number {
	index, array := wcsp.Min(wcsp.Abs(x.e), wcsp.Const(2)), []number{y, m.number(0), m.number(0)}
	if m.IntN(2) == 0 {
		for i := range array {
			array[i] = number{wcsp.Const(i * i), func([]int) int { return i * i }}
		}
	}
	return number{wcsp.Element(index, array[0].e, array[1].e, array[2].e), func(a []int) int { return array[min(max(x.plain(a), -x.plain(a)), 2)].plain(a) }}
}

func (m *model) condition(depth int) condition {
	v, k := m.colours[m.IntN(2)], m.IntN(7)-2
	switch choice := m.IntN(6 + 4*min(depth, 1)); choice {
	case 0:
		return condition{v.OneOf("red", "green", "red"), func(a []int) bool { return v.In(a) != "blue" }}
	case 1:
		return condition{v.Where(func(c string) bool { return len(c) == 4 }), func(a []int) bool { return v.In(a) == "blue" }}
	case 2:
		return condition{wcsp.Map(m.p, "", v, func(c string) int { return len(c) / 4 }).OneOf(0), func(a []int) bool { return v.In(a) == "red" }}
	case 3, 4, 5:
		x := m.number(depth)
		return []condition{
			{x.e.Is(k), func(a []int) bool { return x.plain(a) == k }},
			{x.e.AtMost(k), func(a []int) bool { return x.plain(a) <= k }},
			{x.e.AtLeast(k), func(a []int) bool { return x.plain(a) >= k }},
		}[choice-3]
	}
	c, d := m.condition(depth-1), m.condition(depth-1)
	return []condition{
		{c.e.Not(), func(a []int) bool { return !c.plain(a) }},
		{wcsp.Any(c.e, d.e.Not(), wcsp.Any()), func(a []int) bool { return c.plain(a) || !d.plain(a) }},
		{wcsp.All(c.e, d.e, wcsp.Condition{}), func(a []int) bool { return c.plain(a) && d.plain(a) }},
		{c.e.Var(m.p, "").OneOf(false), func(a []int) bool { return !c.plain(a) }},
	}[m.IntN(4)]
}

func (m *model) weight() wcsp.Cost { return []wcsp.Cost{wcsp.Forbidden, 0, 1, 5, 5, -2}[m.IntN(6)] }

func scale(weight wcsp.Cost, units int) wcsp.Cost {
	if units > 0 && weight == wcsp.Forbidden {
		return weight
	}
	return weight * wcsp.Cost(max(units, 0))
}

func (m *model) charge(cost func(a []int) wcsp.Cost) {
	guards := slices.Clone(m.guards)
	m.costs = append(m.costs, func(a []int) wcsp.Cost {
		return wcsp.If(!slices.ContainsFunc(guards, func(c condition) bool { return !c.plain(a) }), cost(a))
	})
}

func (m *model) term() {
	weight, other, low := m.weight(), m.weight(), m.IntN(7)-3
	switch m.IntN(8) {
	case 0, 1:
		c := m.condition(m.IntN(4))
		wcsp.Require(m.p, "term", weight, c.e)
		m.charge(func(a []int) wcsp.Cost { return wcsp.If(!c.plain(a), weight) })
	case 2:
		x := m.number(m.IntN(3))
		wcsp.Within(m.p, "term", x.e, low, low+2, weight, other)
		m.charge(func(a []int) wcsp.Cost { return scale(weight, low-x.plain(a)) + scale(other, x.plain(a)-low-2) })
	case 3:
		x := m.number(m.IntN(3))
		wcsp.Pay(m.p, "term", wcsp.Cost(low), x.e)
		m.charge(func(a []int) wcsp.Cost { return wcsp.Cost(low * x.plain(a)) })
	case 4:
		m.tasks(weight)
	case 5:
		wcsp.AllDifferent(m.p, "term", weight, m.colours)
		m.charge(func(a []int) wcsp.Cost { return wcsp.If(m.colours[0].In(a) == m.colours[1].In(a), weight) })
	case 6:
		x := m.number(m.IntN(3))
		wcsp.Pay(m.p, "term", 1, x.e.Limit(m.p, "", low, low+9))
		m.charge(func(a []int) wcsp.Cost { return wcsp.Cost(x.plain(a)) })
		m.costs = append(m.costs, func(a []int) wcsp.Cost { return wcsp.If(x.plain(a) < low || x.plain(a) > low+9, wcsp.Forbidden) })
	default:
		c := m.condition(1)
		m.guards = append(m.guards, c)
		wcsp.When(m.p, c.e, m.term)
		m.guards = m.guards[:len(m.guards)-1]
	}
}

func (m *model) tasks(weight wcsp.Cost) {
	var tasks []wcsp.Task
	var runs []func(a []int, time int) int
	demands, capacity := []int{1, 2, m.IntN(3)}, m.IntN(4)
	for _, demand := range demands {
		start, length, present := m.number(0), m.IntN(4), condition{plain: func([]int) bool { return true }}
		if m.IntN(2) == 0 {
			present = m.condition(0)
		}
		tasks = append(tasks, wcsp.Task{Start: start.e, Length: length, If: present.e})
		runs = append(runs, func(a []int, time int) int {
			return demand * bit(start.plain(a) <= time && time < start.plain(a)+length && present.plain(a))
		})
	}
	wcsp.Cumulative(m.p, "term", weight, tasks, demands, capacity)
	m.charge(func(a []int) wcsp.Cost {
		excess := 0
		for time := -5; time < 76; time++ {
			excess += max(0, runs[0](a, time)+runs[1](a, time)+runs[2](a, time)-capacity)
		}
		return scale(weight, excess)
	})
}

// each yields the assignments of the model's own variables, with their costs.
func (m *model) each(yield func([]int, wcsp.Cost) bool) {
	for a, more := make([]int, len(m.sizes)), true; more; more = tuple.Next(m.sizes, a) {
		var total wcsp.Cost
		for _, cost := range m.costs {
			total = wcsp.Total(total, cost(a))
		}
		if !yield(a, total) {
			return
		}
	}
}

func TestExpressionsMeanWhatTheySay(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m := drawModel(t)
		x, c := m.number(2), m.condition(2)
		for a, want := range m.each {
			full := m.p.Complete(a)
			if got, err := m.p.Evaluate(full); got != want || err != nil || x.e.In(full) != x.plain(a) || c.e.In(full) != c.plain(a) {
				t.Fatalf("%v costs %d (%v), want %d; or %d is not %d, or %v not %v, in\n%#v", full, got, err, want, x.e.In(full), x.plain(a), c.e.In(full), c.plain(a), m.p)
			}
			if added := len(full) - len(a); added > 0 && want != wcsp.Forbidden { // which have no choice
				y := len(a) + m.IntN(added)
				if full[y] = (full[y] + 1) % m.p.Size(y); m.p.Size(y) > 1 && must(m.p.Evaluate(full)) != wcsp.Forbidden {
					t.Fatalf("variable %d may also be as in %v", y, full)
				}
			}
		}
	})
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestEverySolverTakesExpressions(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m, want := drawModel(t), wcsp.Forbidden
		for _, cost := range m.each {
			if m.p.Better(cost, want) {
				want = cost
			}
		}
		opts := &search.Options{Workers: 1, Without: rapid.SampledFrom([]search.Technique{0, search.AllTechniques}).Draw(t, "without")}
		if rapid.Bool().Draw(t, "wide") { // which leaves it to the solvers that keep nothing for each value
			wcsp.NewInt(m.p, "", 0, 1<<30)
			opts.Without = 0
		}
		if res, err := search.Solve(t.Context(), m.p, opts); err != nil || res.Cost != want || res.Bound != want {
			t.Fatalf("got %+v, %v; want %d in\n%#v", res, err, want, m.p)
		}
	})
}
