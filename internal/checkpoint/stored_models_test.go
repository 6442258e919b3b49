package checkpoint_test

import (
	"fmt"

	"github.com/softac-go/softac/wcsp"
)

// storedModels are the programs whose checkpoints and solutions are in testdata. They
// stand for programs that users have written, so never change one: add another.
var storedModels = map[string]func() *wcsp.Problem{
	"indexes":           indexesModel,
	"typed":             typedModel,
	"named":             namedModel,
	"places":            placesModel,
	"expressions":       expressionsModel,
	"conditions":        conditionsModel,
	"elements":          elementsModel,
	"tasks":             tasksModel,
	"revised":           revisedModel,
	"priorities":        prioritiesModel,
	"semiring":          semiringModel,
	"dropped-harmless":  func() *wcsp.Problem { return droppedModel(5, false) },
	"dropped-element":   func() *wcsp.Problem { return droppedModel(3, false) },
	"dropped-and-again": func() *wcsp.Problem { return droppedModel(3, true) },
}

// noise returns a number from 0 to 9 that looks random.
func noise(keys ...int) wcsp.Cost {
	h := uint32(17)
	for _, key := range keys {
		h = (h ^ uint32(key)) * 2654435761
		h ^= h >> 15
	}
	return wcsp.Cost(h % 10)
}

// tangle adds three more variables, and a soft colouring of a dense graph on all of them,
// so that a proof takes some search.
func tangle(p *wcsp.Problem, vars []wcsp.Var[int]) {
	for i := range 3 {
		vars = append(vars, wcsp.NewVar(p, fmt.Sprint("knot", i), 0, 1, 2))
	}
	sign := 1 - wcsp.If(p.Maximizes(), 2)
	for i, a := range vars {
		for j, b := range vars[:i] {
			if noise(i, j) < 8 {
				wcsp.Binary(p, "tangle", a, b, func(x, y int) wcsp.Cost {
					return sign * (wcsp.If((x-y)%3 == 0, 9) + noise(i, j, x, y)/3)
				})
			}
		}
	}
}

// tangledVars adds n variables that list the values 0 to size-1.
func tangledVars(p *wcsp.Problem, n, size int) (vars []wcsp.Var[int]) {
	values := make([]int, size)
	for a := range values {
		values[a] = a
	}
	for i := range n {
		vars = append(vars, wcsp.NewVar(p, fmt.Sprint("v", i), values...))
	}
	tangle(p, vars)
	return vars
}

// tangledInts adds n ranges.
func tangledInts(p *wcsp.Problem, n, low, high int) (ints []wcsp.Int, vars []wcsp.Var[int]) {
	for i := range n {
		ints = append(ints, wcsp.NewInt(p, fmt.Sprint("n", i), low, high))
		vars = append(vars, ints[i].Var(p, ""))
	}
	tangle(p, vars)
	return ints, vars
}

func indexesModel() *wcsp.Problem {
	p := wcsp.New()
	p.SetName("indexes")
	p.SetMaximize(true)
	p.SetDecimals(2)
	p.SetCutoff(100)
	const n = 12
	for x := range n {
		p.AddVariable("", 3)
		for y := range x {
			costs := make([]wcsp.Cost, 9)
			for i := range costs {
				costs[i] = noise(x, y, i) - 2
			}
			p.Add("", wcsp.Dense([]int{3, 3}, costs), x, y)
		}
	}
	leaf, twin := p.AddVariable("leaf", 2), p.AddVariable("twin", 3)
	p.Add("leaf", wcsp.Sparse([]int{2, 3}, 1, []int{0, 0, 1, 2}, []wcsp.Cost{7, wcsp.Forbidden}), leaf, 0)
	p.Add("twin", wcsp.Sparse([]int{3, 3}, wcsp.Forbidden, []int{0, 1, 1, 2, 2, 0}, []wcsp.Cost{0, 0, 0}), twin, 1)
	p.Add("computed", wcsp.Computed([]int{3, 3, 3, 3}, 0, 9, func(t []int) wcsp.Cost { return noise(t...) }), 2, 3, twin, 2)
	p.Add("constant", wcsp.Dense(nil, []wcsp.Cost{-4}))
	wcsp.Clause(p, "clause", -6, wcsp.Literal{Var: 4, Value: 1}, wcsp.Literal{Var: 5, Value: 0, Not: true})
	return p
}

func typedModel() *wcsp.Problem {
	p := wcsp.New()
	v := tangledVars(p, 10, 4)
	shift := wcsp.NewVar(p, "the shift", "early", "late", "night off")
	even := wcsp.Map(p, "even", v[0], func(x int) bool { return x%2 == 0 })
	half := wcsp.Map(p, "", v[1], func(x int) int { return x / 2 })
	wcsp.Unary(p, "length", shift, func(s string) wcsp.Cost { return wcsp.Cost(len(s)) })
	wcsp.Ternary(p, "three", shift, even, half, func(s string, e bool, h int) wcsp.Cost {
		return wcsp.Total(wcsp.If(e && h == 0, wcsp.Forbidden), noise(len(s), h))
	})
	wcsp.Nary(p, "four", v[2:6], func(x []int) wcsp.Cost { return noise(x...) })
	wcsp.Clause(p, "clause", wcsp.Forbidden, shift.IsNot("late"), v[7].Is(2), v[7].Is(3))
	wide := wcsp.NewInt(p, "wide", 0, 299).Var(p, "")
	next := wcsp.Map(p, "next", wide, func(x int) int { return (x + 1) % 300 }) // too large for a table
	wcsp.Binary(p, "far", next, v[8], func(x, y int) wcsp.Cost { return noise(x%7, y) })
	return p
}

func namedModel() *wcsp.Problem {
	p := wcsp.New()
	v := tangledVars(p, 10, 4)
	wcsp.Linear(p, "linear", 2, v[:6], 9, 12, func(i, x int) int64 { return int64(x * (1 + i%2)) })
	wcsp.Among(p, "among", wcsp.Forbidden, v[3:], 2, 4, 0, 3)
	wcsp.AllDifferent(p, "different", 5, v[:4])
	wcsp.Cardinality(p, "counts", 3, v[4:], wcsp.Count[int]{Value: 1, Lower: 2, Upper: 3}, wcsp.Count[int]{Value: 2, Upper: 1})
	wcsp.Disjoint(p, "steps", 4, v[0], 2, v[9], 1)
	wcsp.Disjoint(p, "gaps", 4, v[1], 2, wcsp.NewVar(p, "gaps", 0, 2, 5), 0)
	wcsp.Sequence(p, "runs", v[2:8], 0, func(run, x int) (int, wcsp.Cost) {
		if x == 0 {
			return 0, 0
		}
		return run + 1, wcsp.Total(wcsp.If(run == 2, 3), wcsp.If(run == 4, wcsp.Forbidden))
	}, func(run int) wcsp.Cost { return wcsp.Cost(run) })
	return p
}

func placesModel() *wcsp.Problem {
	p := wcsp.New()
	v := tangledVars(p, 11, 5)
	wcsp.Circuit(p, "tour", wcsp.Forbidden, v[:5])
	var owners []wcsp.Var[int]
	for i := range 5 {
		owners = append(owners, wcsp.NewVar(p, fmt.Sprint("owner", i), 0, 1, 2, 3, 4))
	}
	wcsp.Inverse(p, "desks", wcsp.Forbidden, v[5:10], owners)
	wcsp.BinPacking(p, "bins", 2, v[6:], []int{3, 1, 4, 1, 5}, func(bin int) int { return 2 + bin })
	wcsp.BinPacking(p, "no bins", 2, v[:0], nil, func(int) int { return 0 })
	return p
}

func expressionsModel() *wcsp.Problem {
	p := wcsp.New()
	n, v := tangledInts(p, 9, -1, 2)
	wide := wcsp.NewInt(p, "wide", 10, 90)
	wcsp.Pay(p, "spread", 2, wcsp.Max(n[:3]...).Minus(wcsp.Min(n[:3]...)))
	wcsp.Pay(p, "distance", 1, wcsp.Abs(n[3].Minus(n[4]).Plus(wcsp.Const(1))))
	wcsp.Pay(p, "product", -1, wcsp.Product(n[5], n[6]))
	deviation := wcsp.Sum(n[6:]...).Minus(wcsp.Const(2))
	wcsp.Pay(p, "square", 1, wcsp.Product(deviation, deviation))
	wcsp.Pay(p, "values", 3, wcsp.Distinct(v[2:5]...))
	wcsp.Pay(p, "wide", 1, wide)
	wcsp.Within(p, "window", wide.Plus(n[0].Times(9)), 25, 30, 2, wcsp.Forbidden)
	wcsp.Within(p, "both sides", wcsp.IntOf(v[1], func(x int) int { return x * x }).Plus(n[8]), 1, 2, 3, 3)
	limited := wcsp.Product(n[0], n[7].Plus(n[1])).Limit(p, "limited", -2, 3)
	wcsp.Pay(p, "limited", 1, limited.Plus(wcsp.Sum(n[2], n[3]).Limit(p, "", 0, 9)).Plus(n[4].Limit(p, "", -5, 5)))
	wcsp.Unary(p, "total", n[4].Plus(n[5]).Var(p, "total"), func(x int) wcsp.Cost { return noise(x) })
	return p
}

func conditionsModel() *wcsp.Problem {
	p := wcsp.New()
	n, v := tangledInts(p, 10, 0, 3)
	odd, ahead := v[0].Where(func(x int) bool { return x%2 == 1 }), n[1].Minus(n[2]).AtLeast(1)
	wcsp.Require(p, "any", 7, wcsp.Any(odd, ahead, v[3].OneOf(0, 2, 9)))
	wcsp.Require(p, "all", wcsp.Forbidden, wcsp.All(n[4].AtMost(2), n[4].Plus(n[5]).Is(3).Not(), wcsp.Condition{}))
	wcsp.Require(p, "soft all", 4, wcsp.All(odd.Not(), ahead))
	wcsp.Pay(p, "how many", 2, wcsp.HowMany(odd, ahead, n[6].Is(1)))
	wcsp.Unary(p, "flag", wcsp.Any(n[7].Is(0), n[8].Is(0)).Var(p, "flag"), func(b bool) wcsp.Cost { return wcsp.If(b, 3) })
	wcsp.When(p, ahead, func() {
		wcsp.AllDifferent(p, "different", wcsp.Forbidden, v[5:8])
		wcsp.When(p, odd, func() {
			wcsp.Binary(p, "table", v[8], v[9], func(x, y int) wcsp.Cost { return noise(x, y) - 4 })
			wcsp.Pay(p, "largest", 1, wcsp.Max(n[3], n[9]))
		})
		p.Add("sparse", wcsp.Sparse([]int{4}, 0, []int{2}, []wcsp.Cost{5}), v[6].Index())
	})
	return p
}

// elementsModel has each kind of Element, with indexes that can fall outside their arrays.
func elementsModel() *wcsp.Problem {
	p := wcsp.New()
	p.SetMaximize(true)
	n, _ := tangledInts(p, 10, -1, 2)
	prices := []wcsp.Int{wcsp.Const(4), wcsp.Const(-2), wcsp.Const(7)}
	chosen := wcsp.Element(n[0], n[1], n[2].Plus(n[3]))
	wcsp.Pay(p, "chosen", 2, chosen)
	wcsp.Within(p, "chosen again", chosen, 0, 2, -1, -3)
	wcsp.Pay(p, "price", 1, wcsp.Element(n[4], prices...))
	wcsp.Pay(p, "price again", 1, wcsp.Element(n[4], prices...))
	wcsp.Pay(p, "price of a sum", 1, wcsp.Element(n[5].Plus(n[6]), prices...))
	wcsp.Pay(p, "fixed", 1, wcsp.Element(wcsp.Const(1), n[7], n[8]))
	wcsp.When(p, n[7].AtLeast(1), func() { wcsp.Pay(p, "nested", 1, wcsp.Element(wcsp.Element(n[8], n[9], n[1]), n[2], n[3])) })
	wcsp.Pay(p, "limited", 1, wcsp.Element(n[9], n[5], n[6], n[7]).Limit(p, "limited", 0, 2))
	return p
}

func tasksModel() *wcsp.Problem {
	p := wcsp.New()
	n, _ := tangledInts(p, 7, 0, 7)
	var tasks []wcsp.Task
	var ends []wcsp.Int
	for i, start := range n {
		tasks = append(tasks, wcsp.Task{Start: start, Length: i % 4})
		ends = append(ends, tasks[i].End())
	}
	tasks[2].If = wcsp.NewVar(p, "runs", false, true).OneOf(true)
	tasks[5].Start, tasks[6].If = n[5].Plus(wcsp.Const(1)), n[0].Plus(n[1]).AtMost(6)
	wcsp.Require(p, "wanted", 6, tasks[2].If)
	wcsp.NoOverlap(p, "machine", wcsp.Forbidden, tasks[:4])
	wcsp.Cumulative(p, "crew", 2, tasks[1:], []int{2, 1, 2, 1, 0, 3}, 3)
	wcsp.Require(p, "order", wcsp.Forbidden, tasks[2].Before(tasks[5]))
	wcsp.Pay(p, "makespan", 2, wcsp.Max(ends...))
	return p
}

func revisedModel() *wcsp.Problem {
	p := wcsp.New()
	n, v := tangledInts(p, 10, 0, 3)
	wcsp.Pay(p, "dropped", 5, wcsp.Max(n[0], n[1]).Plus(wcsp.Product(n[2], n[3])))
	wcsp.Require(p, "softened", wcsp.Forbidden, n[4].Plus(n[5]).AtMost(1))
	wcsp.AllDifferent(p, "hardened", 2, v[6:9])
	wcsp.Within(p, "scaled", wcsp.Max(n[0], n[1]).Plus(n[9]), 2, 3, 2, 4)
	wcsp.Require(p, "kept", 3, wcsp.Any(n[2].Minus(n[7]).AtLeast(1), n[3].Is(0)))
	q := p.Clone()
	q.Drop("dropped")
	q.Reweight("softened", wcsp.Forbidden, 3)
	q.Reweight("hardened", 2, wcsp.Forbidden)
	q.Reweight("scaled", 2, 3)
	q.Reweight("tangle", 1, 2)
	wcsp.Stay(q, "stay", 2, q.Complete([]int{0, 1, 2, 3, wcsp.Unassigned, 1, 2, 3, 0, 1}))
	wcsp.Stay(q, "stay nowhere", 2, nil)
	wcsp.Pay(q, "dropped", 1, wcsp.Product(n[2], n[3]))
	return q
}

func prioritiesModel() *wcsp.Problem {
	p := wcsp.New()
	n, v := tangledInts(p, 10, 0, 3)
	wcsp.Within(p, "first", wcsp.Sum(n[:4]...), 5, 6, 1, 2)
	wcsp.AllDifferent(p, "second", 1, v[3:8])
	wcsp.Pay(p, "dropped", 1, wcsp.Abs(n[8].Minus(n[9])))
	p.SetPriority(3, "first", "dropped")
	p.SetPriority(2, "second")
	wcsp.Require(p, "second", 2, wcsp.Max(n[8], n[9]).AtLeast(2))
	p.SetPriority(1, "second")
	p.Drop("dropped")
	p.Reweight("first", 1, 2)
	wcsp.Pay(p, "last", 40, wcsp.Min(n[0], n[9]))
	return p
}

func semiringModel() *wcsp.Problem {
	weighted, _, err := wcsp.ToSemiring(indexesModel())
	if err != nil {
		panic(err)
	}
	p, err := wcsp.FromSemiring(weighted)
	if err != nil {
		panic(err)
	}
	return p
}

// droppedModel drops two rules with an Element each. The indexes run from 0 to 4, and are
// rewarded for being high, so arrays of fewer than 5 entries stand in their way.
func droppedModel(length int, usedAgain bool) *wcsp.Problem {
	p := wcsp.New()
	n, _ := tangledInts(p, 9, 0, 4)
	prices := []wcsp.Int{wcsp.Const(3), wcsp.Const(1), wcsp.Const(4), wcsp.Const(1), wcsp.Const(5)}
	chosen, price := wcsp.Element(n[0], n[2:2+length]...), wcsp.Element(n[1], prices[:length]...)
	wcsp.Pay(p, "chosen", 1, wcsp.Max(chosen, n[8]))
	wcsp.Pay(p, "price", 1, price)
	wcsp.Pay(p, "high", -20, n[0].Plus(n[1]))
	q := p.Clone()
	q.Drop("chosen")
	q.Drop("price")
	if usedAgain {
		wcsp.Pay(q, "again", 2, chosen.Plus(price))
	}
	return q
}
