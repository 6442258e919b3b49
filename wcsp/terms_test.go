package wcsp_test

import (
	"runtime"
	"testing"

	"github.com/softac-go/softac/wcsp"
)

// A building states a rule on some variables, each of which has the values. It returns how
// many terms it wrote: one for each value of each variable, or for loads the items plus the bins.
type building func(p *wcsp.Problem, vars []wcsp.Var[int], values []int) (terms int)

// eachValue returns the building that hands the conditions "is this value" to a rule, value by value.
func eachValue(rule func(*wcsp.Problem, []wcsp.Condition)) building {
	return func(p *wcsp.Problem, vars []wcsp.Var[int], values []int) int {
		conditions := make([]wcsp.Condition, len(vars))
		for _, value := range values {
			for i, v := range vars {
				conditions[i] = v.OneOf(value)
			}
			rule(p, conditions)
		}
		return len(vars) * len(values)
	}
}

var buildings = []struct {
	name string
	building
}{
	{"HowMany", eachValue(func(p *wcsp.Problem, c []wcsp.Condition) { wcsp.Within(p, "", wcsp.HowMany(c...), 1, 9, 1, 1) })},
	{"Sum", eachValue(func(p *wcsp.Problem, conditions []wcsp.Condition) {
		sizes := make([]wcsp.Int, len(conditions))
		for i, c := range conditions {
			sizes[i] = wcsp.HowMany(c).Times(2 + i%7)
		}
		wcsp.Require(p, "", wcsp.Forbidden, wcsp.Sum(sizes...).AtMost(50))
	})},
	{"Any", eachValue(func(p *wcsp.Problem, c []wcsp.Condition) {
		for ; len(c) >= 20; c = c[20:] {
			wcsp.Require(p, "", 1, wcsp.All(wcsp.Any(c[:10]...), wcsp.Any(c[10:20]...)).Not())
		}
	})},
	{"Distinct", func(p *wcsp.Problem, vars []wcsp.Var[int], values []int) int {
		wcsp.Require(p, "", wcsp.Forbidden, wcsp.Distinct(vars...).AtMost(9))
		return len(vars) * len(values)
	}},
	{"Where", func(p *wcsp.Problem, vars []wcsp.Var[int], values []int) int {
		var even []wcsp.Condition
		for _, v := range vars {
			even = append(even, v.Where(func(n int) bool { return n%2 == 0 }))
		}
		wcsp.Within(p, "", wcsp.HowMany(even...), 1, 9, 1, 1)
		return len(vars) * len(values)
	}},
	{"Map", func(p *wcsp.Problem, vars []wcsp.Var[int], values []int) int {
		for _, v := range vars {
			wcsp.Map(p, "", v, func(n int) int { return n / 5 })
		}
		return len(vars) * len(values)
	}},
	{"Loads", func(p *wcsp.Problem, vars []wcsp.Var[int], values []int) int {
		sizes := make([]int, len(vars))
		for i := range sizes {
			sizes[i] = 2 + i%7
		}
		wcsp.BinPacking(p, "", wcsp.Forbidden, vars, sizes, func(int) int { return 50 })
		wcsp.Pay(p, "", 1, wcsp.Max(wcsp.Loads(p, "", vars, sizes, values...)...))
		return 2 * (len(vars) + len(values))
	}},
}

// build runs a building on a new problem.
func (b building) build(tb testing.TB, variables, size int) (terms int) {
	p, vars, values := wcsp.New(), make([]wcsp.Var[int], variables), make([]int, size)
	for a := range values {
		values[a] = a
	}
	for i := range vars {
		vars[i] = wcsp.NewVar(p, "", values...)
	}
	terms = b(p, vars, values)
	if err := p.Err(); err != nil {
		tb.Fatal(err)
	}
	return terms
}

func BenchmarkTerms(b *testing.B) {
	for _, c := range buildings {
		b.Run(c.name, func(b *testing.B) {
			terms := 0
			for b.Loop() {
				terms += c.build(b, 10_000, 100)
			}
			b.ReportMetric(float64(terms)/1e6/b.Elapsed().Seconds(), "Mterms/s")
		})
	}
}

func TestBuildingAllocatesInProportionToTheTerms(t *testing.T) {
	const mostBytes = 1000 // for each term
	for _, c := range buildings {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		terms := c.build(t, 200, 500)
		runtime.ReadMemStats(&after)
		if each := (after.TotalAlloc - before.TotalAlloc) / uint64(terms); each > mostBytes {
			t.Errorf("%s allocates %d bytes for each term", c.name, each)
		}
	}
}
