package wcsp_test

import (
	"fmt"
	"maps"
	"runtime"
	"slices"
	"strconv"
	"testing"

	"github.com/softac-go/softac/wcsp"
)

func numbersTo(n int) []int {
	numbers := make([]int, n)
	for i := range numbers {
		numbers[i] = i
	}
	return numbers
}

func newVars(p *wcsp.Problem, n, size int) (vars []wcsp.Var[int]) {
	values := numbersTo(size)
	for range n {
		vars = append(vars, wcsp.NewVar(p, "", values...))
	}
	return vars
}

func newInts(p *wcsp.Problem, n int) (ints []wcsp.Int) {
	for range n {
		ints = append(ints, wcsp.NewInt(p, "", 0, 99))
	}
	return ints
}

func newConditions(p *wcsp.Problem, n int) (conditions []wcsp.Condition) {
	for _, v := range newVars(p, n, 3) {
		conditions = append(conditions, v.OneOf(1))
	}
	return conditions
}

// A build makes a model whose statement has a length in proportion to n.
type build func(p *wcsp.Problem, n int)

// eachRule adds n rules, and calls then after each.
func eachRule(then func(p *wcsp.Problem, name string, i int)) build {
	return func(p *wcsp.Problem, n int) {
		for i := range n {
			x := wcsp.NewInt(p, "", 0, 3)
			wcsp.Pay(p, strconv.Itoa(i), 1, wcsp.Element(x, x, x))
			then(p, strconv.Itoa(i), i)
		}
	}
}

// afterAllRules adds n rules, and then calls then for each.
func afterAllRules(then func(p *wcsp.Problem, name string, i int)) build {
	return func(p *wcsp.Problem, n int) {
		eachRule(func(*wcsp.Problem, string, int) {})(p, n)
		for i := range n {
			then(p, strconv.Itoa(i), i)
		}
	}
}

// chain pays for an expression that takes in n variables, one at a time.
func chain(next func(e, x wcsp.Int) wcsp.Int) build {
	return func(p *wcsp.Problem, n int) {
		var e wcsp.Int
		for _, x := range newInts(p, n) {
			e = next(e, x)
		}
		wcsp.Pay(p, "", 1, e)
		e.In(p.Complete(make([]int, n)))
	}
}

// conditionChain is like chain for conditions.
func conditionChain(next func(...wcsp.Condition) wcsp.Condition) build {
	return func(p *wcsp.Problem, n int) {
		var c wcsp.Condition
		for _, d := range newConditions(p, n) {
			c = next(c, d)
		}
		wcsp.Require(p, "", wcsp.Forbidden, c)
	}
}

// runningTotals returns the n steps of a sum on three variables.
func runningTotals(p *wcsp.Problem, n int) (totals []wcsp.Int) {
	rates, total := newInts(p, 3), wcsp.Int{}
	for i := range n {
		total = total.Plus(rates[i%3].Times(2)).Minus(wcsp.Const(5))
		totals = append(totals, total)
	}
	return totals
}

// onVars calls add with n variables of four values.
func onVars(add func(p *wcsp.Problem, vars []wcsp.Var[int])) build {
	return func(p *wcsp.Problem, n int) { add(p, newVars(p, n, 4)) }
}

// onEachVar calls add for each of n variables, with two of its neighbours.
func onEachVar(add func(p *wcsp.Problem, three []wcsp.Var[int])) build {
	return onVars(func(p *wcsp.Problem, vars []wcsp.Var[int]) {
		for i := range vars[2:] {
			add(p, vars[i:i+3])
		}
	})
}

// onEachValue calls add for each of the n values of one variable.
func onEachValue(add func(p *wcsp.Problem, v wcsp.Var[int], value int)) build {
	return func(p *wcsp.Problem, n int) {
		v := newVars(p, 1, n)[0]
		for value := range n {
			add(p, v, value)
		}
	}
}

// successors returns n variables that each choose between the next two of n places.
func successors(p *wcsp.Problem, n int) (next []wcsp.Var[int]) {
	for i := range n {
		next = append(next, wcsp.NewVar(p, "", (i+1)%n, (i+2)%n))
	}
	return next
}

var builds = map[string]build{
	"SetPriority after each rule": eachRule(func(p *wcsp.Problem, name string, i int) { p.SetPriority(1+i%2, name) }),
	"SetPriority of each rule":    afterAllRules(func(p *wcsp.Problem, name string, i int) { p.SetPriority(1+i%2, name) }),
	"Drop after each rule": eachRule(func(p *wcsp.Problem, name string, i int) {
		if i%2 == 1 {
			p.Drop(name)
		}
	}),
	"Drop of each rule":        afterAllRules(func(p *wcsp.Problem, name string, _ int) { p.Drop(name) }),
	"Reweight after each rule": eachRule(func(p *wcsp.Problem, name string, _ int) { p.Reweight(name, 1, 2) }),
	"Reweight under priorities": afterAllRules(func(p *wcsp.Problem, name string, i int) {
		p.SetPriority(i%2, name)
		p.Reweight(name, 1, 2)
	}),
	"Terms after each rule under priorities": eachRule(func(p *wcsp.Problem, name string, i int) {
		if i == 0 {
			p.SetPriority(1, name)
		}
		p.Terms()
	}),
	"Clone, Breakdown, Levels and GoString": func(p *wcsp.Problem, n int) {
		eachRule(func(*wcsp.Problem, string, int) {})(p, n)
		p.SetPriority(1, "0")
		q := p.Clone()
		assignment := q.Complete(make([]int, q.NumVariables()))
		must(q.Breakdown(assignment))
		must(q.Levels(assignment))
		_ = q.GoString()
	},

	"chain of Plus":    chain(wcsp.Int.Plus),
	"chain of Minus":   chain(func(e, x wcsp.Int) wcsp.Int { return x.Minus(e) }),
	"chain of Max":     chain(func(e, x wcsp.Int) wcsp.Int { return wcsp.Max(e, x) }),
	"chain of Min":     chain(func(e, x wcsp.Int) wcsp.Int { return wcsp.Min(e.Plus(wcsp.Const(1)), x) }),
	"chain of Abs":     chain(func(e, x wcsp.Int) wcsp.Int { return wcsp.Abs(e.Minus(x)) }),
	"chain of Element": chain(func(e, x wcsp.Int) wcsp.Int { return wcsp.Element(e, x, x.Times(2)) }),
	"chain of Product": chain(func(e, x wcsp.Int) wcsp.Int { return wcsp.Product(e.Plus(x), wcsp.HowMany(x.Is(3))) }),
	"chain of Any":     conditionChain(wcsp.Any),
	"chain of All":     conditionChain(wcsp.All),
	"running total, forwards": func(p *wcsp.Problem, n int) {
		for _, total := range runningTotals(p, n) {
			wcsp.Require(p, "", 1, total.AtLeast(0))
		}
	},
	"running total, backwards": func(p *wcsp.Problem, n int) {
		for _, total := range slices.Backward(runningTotals(p, n)) {
			wcsp.Pay(p, "", 1, total)
		}
	},
	"Sum, Max and Element of many": func(p *wcsp.Problem, n int) {
		x := newInts(p, n)
		wcsp.Within(p, "", wcsp.Sum(wcsp.Sum(x...), wcsp.Max(x...), wcsp.Element(wcsp.NewInt(p, "", 0, n), x...)), 0, 9, 1, 2)
	},
	"Not of a long condition": func(p *wcsp.Problem, n int) {
		conditions := newConditions(p, n)
		long := wcsp.Any(conditions...)
		for _, c := range conditions {
			wcsp.Require(p, "", 1, wcsp.Any(long.Not(), c))
		}
	},
	"When within a long condition": func(p *wcsp.Problem, n int) {
		conditions := newConditions(p, n)
		wcsp.When(p, wcsp.Any(conditions...), func() {
			for _, c := range conditions {
				wcsp.When(p, c, func() { wcsp.Pay(p, "", 1, wcsp.Const(1)) })
			}
		})
	},
	"When on a large domain": func(p *wcsp.Problem, n int) {
		wcsp.When(p, newVars(p, 1, n)[0].Where(func(a int) bool { return a%2 == 0 }), func() {
			for _, x := range newInts(p, n) {
				wcsp.Pay(p, "", 1, x)
			}
		})
	},
	"Is of each value": onEachValue(func(p *wcsp.Problem, v wcsp.Var[int], value int) {
		wcsp.Clause(p, "", 1, v.IsNot(value))
	}),
	"OneOf each value": onEachValue(func(p *wcsp.Problem, v wcsp.Var[int], value int) {
		wcsp.Require(p, "", 1, wcsp.Any(v.OneOf(value).Not(), wcsp.NewVar(p, "", false, true).OneOf(true)))
	}),
	"Distinct of large domains": func(p *wcsp.Problem, n int) { wcsp.Pay(p, "", 1, wcsp.Distinct(newVars(p, 3, n)...)) },
	"Distinct of many":          onVars(func(p *wcsp.Problem, v []wcsp.Var[int]) { wcsp.Pay(p, "", 1, wcsp.Distinct(v...)) }),
	"Limit and Var": func(p *wcsp.Problem, n int) {
		var e wcsp.Int
		for _, x := range newInts(p, n) {
			e = e.Plus(x).Limit(p, "", 0, 200)
			e.Plus(x).Var(p, "")
			e.AtMost(7).Var(p, "")
		}
	},

	"tables and Map": onEachVar(func(p *wcsp.Problem, v []wcsp.Var[int]) {
		wcsp.Unary(p, "", wcsp.Map(p, "", v[0], func(a int) bool { return a > 1 }), func(b bool) wcsp.Cost { return wcsp.If(b, 1) })
		wcsp.Binary(p, "", v[0], v[1], func(a, b int) wcsp.Cost { return wcsp.If(a == b, 1) })
		wcsp.Ternary(p, "", v[0], v[1], v[2], func(a, b, c int) wcsp.Cost { return wcsp.If(a+b == c, 1) })
		wcsp.Nary(p, "", v, func(t []int) wcsp.Cost { return wcsp.Cost(t[0] + v[0].Index()) })
	}),
	"Disjoint": onEachVar(func(p *wcsp.Problem, v []wcsp.Var[int]) { wcsp.Disjoint(p, "", 1, v[0], 1, v[1], 2) }),
	"Sparse and Dense": func(p *wcsp.Problem, n int) {
		x := p.AddVariable("", n)
		p.Add("", wcsp.Sparse([]int{n}, 1, numbersTo(n), make([]wcsp.Cost, n)), x)
		p.Add("", wcsp.Dense([]int{n}, make([]wcsp.Cost, n)), x)
	},
	"Clause": onVars(func(p *wcsp.Problem, vars []wcsp.Var[int]) {
		var literals []wcsp.Literal
		for _, v := range vars {
			literals = append(literals, v.Is(0), v.Is(2))
		}
		wcsp.Clause(p, "", 1, literals...)
	}),
	"Linear and Among": onVars(func(p *wcsp.Problem, v []wcsp.Var[int]) {
		wcsp.Linear(p, "", 1, v, 0, 50, func(i, a int) int64 { return int64(i * a) })
		wcsp.Among(p, "", 1, v, 0, 50, numbersTo(len(v))...)
	}),
	"AllDifferent and Cardinality": func(p *wcsp.Problem, n int) {
		next, counts := successors(p, n), make([]wcsp.Count[int], n)
		for i := range counts {
			counts[i] = wcsp.Count[int]{Value: i, Upper: 1}
		}
		wcsp.AllDifferent(p, "", 1, next)
		wcsp.Cardinality(p, "", 1, next, counts...)
	},
	"Sequence": onVars(func(p *wcsp.Problem, v []wcsp.Var[int]) {
		wcsp.Sequence(p, "", v, 0, func(run, a int) (int, wcsp.Cost) { return (run + a) % 5, wcsp.Cost(run) }, nil)
	}),
	"Sequence that counts": onVars(func(p *wcsp.Problem, v []wcsp.Var[int]) {
		wcsp.Sequence(p, "", v, 0, func(count, a int) (int, wcsp.Cost) { return count + a%2, 0 }, func(count int) wcsp.Cost { return wcsp.Cost(count) })
	}),
	"Circuit": func(p *wcsp.Problem, n int) { wcsp.Circuit(p, "", 1, successors(p, n)) },
	"Inverse": func(p *wcsp.Problem, n int) { wcsp.Inverse(p, "", 1, successors(p, n), successors(p, n)) },
	"BinPacking": func(p *wcsp.Problem, n int) {
		wcsp.BinPacking(p, "", 1, successors(p, n), numbersTo(n), func(int) int { return 9 })
	},
	"NoOverlap and Cumulative": func(p *wcsp.Problem, n int) {
		var tasks []wcsp.Task
		for i, start := range newInts(p, n) {
			tasks = append(tasks, wcsp.Task{Start: start, Length: 1 + i%3, If: start.AtMost(50)})
		}
		wcsp.NoOverlap(p, "", 1, tasks)
		wcsp.Cumulative(p, "", 1, tasks, numbersTo(n), n)
	},
	"Stay": onVars(func(p *wcsp.Problem, v []wcsp.Var[int]) { wcsp.Stay(p, "", 1, make([]int, len(v))) }),
	"ToSemiring and FromSemiring": onVars(func(p *wcsp.Problem, v []wcsp.Var[int]) {
		wcsp.Stay(p, "", 1, make([]int, len(v)))
		converted, _, _ := wcsp.ToSemiring(p)
		must(wcsp.FromSemiring(converted))
	}),
}

// run builds a model and reads its terms.
func (b build) run(t testing.TB, n int) {
	p := wcsp.New()
	b(p, n)
	p.Terms()
	if err := p.Err(); err != nil {
		t.Fatal(err)
	}
}

func (b build) allocated(t testing.TB, n int) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	b.run(t, n)
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

// Slices and maps grow in steps, so ten times the model may take up to about twenty times the
// bytes. What is quadratic takes about a hundred times.
func TestBuildingAllocatesInProportionToTheModel(t *testing.T) {
	const n, mostGrowth = 300, 25
	for name, b := range builds {
		if small, large := b.allocated(t, n), b.allocated(t, 10*n); large > mostGrowth*small {
			t.Errorf("%s: %d bytes at %d, and %d at %d", name, small, n, large, 10*n)
		}
	}
}

// BenchmarkBuilding also shows work that allocates nothing. The time for an item should be
// about the same at both sizes.
func BenchmarkBuilding(b *testing.B) {
	for _, name := range slices.Sorted(maps.Keys(builds)) {
		for _, n := range []int{2_000, 20_000} {
			b.Run(fmt.Sprint(name, "/", n), func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					builds[name].run(b, n)
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*n), "ns/item")
			})
		}
	}
}
