package wcsp_test

import (
	"math"
	"runtime"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

// A constraint adds a random named constraint on the variables, and returns its
// plain definition.
type constraint func(t *rapid.T, p *wcsp.Problem, weight wcsp.Cost, vars []wcsp.Var[int]) func(values []int) wcsp.Cost

var value = rapid.IntRange(-1, 3)

func penalty(weight wcsp.Cost, units int) wcsp.Cost {
	if weight == wcsp.Forbidden {
		units = min(units, 1)
	}
	return weight * wcsp.Cost(units)
}

func outside(n, lower, upper int) int { return max(0, lower-n, n-upper) }

func occurrences(values []int, of ...int) int {
	return len(slices.DeleteFunc(slices.Clone(values), func(v int) bool { return !slices.Contains(of, v) }))
}

func drawBounds(t *rapid.T, least, most int) (lower, upper int) {
	lower = rapid.IntRange(least, most).Draw(t, "lower")
	return lower, rapid.IntRange(lower, most).Draw(t, "upper")
}

var constraints = map[string]constraint{
	"Clause": func(t *rapid.T, p *wcsp.Problem, weight wcsp.Cost, vars []wcsp.Var[int]) func([]int) wcsp.Cost {
		literals, named := make([]wcsp.Literal, len(vars)), make([]int, len(vars))
		for k, v := range vars {
			named[k] = rapid.SampledFrom(v.Values()).Draw(t, "value")
			literals[k] = rapid.SampledFrom([]wcsp.Literal{v.Is(named[k]), v.IsNot(named[k])}).Draw(t, "literal")
		}
		wcsp.Clause(p, "", weight, literals...)
		return func(values []int) wcsp.Cost {
			for k, l := range literals {
				if (values[k] == named[k]) != l.Not {
					return 0
				}
			}
			return weight
		}
	},
	"Linear": func(t *rapid.T, p *wcsp.Problem, weight wcsp.Cost, vars []wcsp.Var[int]) func([]int) wcsp.Cost {
		factors := rapid.SliceOfN(rapid.IntRange(-3, 3), len(vars), len(vars)).Draw(t, "factors")
		lower, upper := drawBounds(t, -9, 9)
		wcsp.Linear(p, "", weight, vars, int64(lower), int64(upper), func(i, v int) int64 { return int64(factors[i] * v) })
		return func(values []int) wcsp.Cost {
			sum := 0
			for k, v := range values {
				sum += factors[k] * v
			}
			return penalty(weight, outside(sum, lower, upper))
		}
	},
	"Among": func(t *rapid.T, p *wcsp.Problem, weight wcsp.Cost, vars []wcsp.Var[int]) func([]int) wcsp.Cost {
		counted := rapid.SliceOfN(value, 0, 4).Draw(t, "counted")
		lower, upper := drawBounds(t, 0, 4)
		wcsp.Among(p, "", weight, vars, lower, upper, counted...)
		return func(values []int) wcsp.Cost {
			return penalty(weight, outside(occurrences(values, counted...), lower, upper))
		}
	},
	"AllDifferent": func(_ *rapid.T, p *wcsp.Problem, weight wcsp.Cost, vars []wcsp.Var[int]) func([]int) wcsp.Cost {
		wcsp.AllDifferent(p, "", weight, vars)
		return func(values []int) wcsp.Cost {
			return penalty(weight, len(values)-len(slices.Compact(slices.Sorted(slices.Values(values)))))
		}
	},
	"Cardinality": func(t *rapid.T, p *wcsp.Problem, weight wcsp.Cost, vars []wcsp.Var[int]) func([]int) wcsp.Cost {
		var counts []wcsp.Count[int]
		for _, v := range rapid.SliceOfNDistinct(value, 0, 3, rapid.ID).Draw(t, "counted") {
			lower, upper := drawBounds(t, 0, 2)
			counts = append(counts, wcsp.Count[int]{Value: v, Lower: lower, Upper: upper})
		}
		wcsp.Cardinality(p, "", weight, vars, counts...)
		return func(values []int) wcsp.Cost {
			units := 0
			for _, c := range counts {
				units += outside(occurrences(values, c.Value), c.Lower, c.Upper)
			}
			return penalty(weight, units)
		}
	},
	"Sequence": func(t *rapid.T, p *wcsp.Problem, weight wcsp.Cost, vars []wcsp.Var[int]) func([]int) wcsp.Cost {
		costly := rapid.IntRange(0, 5).Draw(t, "costly")
		step := func(sum, v int) (int, wcsp.Cost) { return sum + v, wcsp.If(sum+v == costly, weight) }
		wcsp.Sequence(p, "", vars, 1, step, func(sum int) wcsp.Cost { return wcsp.Cost(sum % 3) })
		return func(values []int) wcsp.Cost {
			sum, hits := 1, 0
			for _, v := range values {
				if sum += v; sum == costly {
					hits++
				}
			}
			c := penalty(weight, hits)
			return c + wcsp.If(c != wcsp.Forbidden, wcsp.Cost(sum%3))
		}
	},
	"Disjoint": func(t *rapid.T, p *wcsp.Problem, weight wcsp.Cost, vars []wcsp.Var[int]) func([]int) wcsp.Cost {
		if len(vars) < 2 {
			return func([]int) wcsp.Cost { return 0 }
		}
		length := rapid.OneOf(value, rapid.SampledFrom([]int{math.MinInt, math.MaxInt}))
		a, b := length.Draw(t, "a"), length.Draw(t, "b")
		wcsp.Disjoint(p, "", weight, vars[0], a, vars[1], b)
		return func(v []int) wcsp.Cost { return wcsp.If(v[1]-v[0] < a && v[0]-v[1] < b, weight) }
	},
}

func drawVars(t *rapid.T, p *wcsp.Problem) []wcsp.Var[int] {
	vars := make([]wcsp.Var[int], rapid.IntRange(1, 5).Draw(t, "variables"))
	for i := range vars {
		values := rapid.SliceOfNDistinct(value, 1, 4, rapid.ID).Draw(t, "values")
		if rapid.Bool().Draw(t, "sorted") {
			slices.Sort(values)
		}
		vars[i] = wcsp.NewVar(p, "", values...)
	}
	return vars
}

// constrain adds a constraint on some of the variables, which may repeat.
func constrain(t *rapid.T, p *wcsp.Problem, vars []wcsp.Var[int], add constraint) func(assignment []int) wcsp.Cost {
	scope := rapid.OneOf(rapid.Permutation(vars), rapid.SliceOfN(rapid.SampledFrom(vars), 0, 6)).Draw(t, "scope")
	plain := add(t, p, rapid.SampledFrom([]wcsp.Cost{3, -2, wcsp.Forbidden, 0}).Draw(t, "weight"), scope)
	return func(assignment []int) wcsp.Cost {
		values := make([]int, len(scope))
		for k, v := range scope {
			values[k] = v.In(assignment)
		}
		return plain(values)
	}
}

func TestConstraintsMatchTheirDefinitions(t *testing.T) {
	for name, add := range constraints {
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
			p := wcsp.New()
			plain := constrain(t, p, drawVars(t, p), add)
			for assignment, got := range wcsptest.Assignments(p) {
				if want := plain(assignment); got != want {
					t.Fatalf("%v costs %d, want %d", assignment, got, want)
				}
			}
		}))
	}
}

func TestAClauseTakesNoSpaceForTheValuesThatItDoesNotName(t *testing.T) {
	p := wcsp.New()
	x, y := p.AddVariable("", 1<<24), p.AddVariable("", 1<<24)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	wcsp.Clause(p, "", 4, wcsp.Literal{Var: x, Value: 7}, wcsp.Literal{Var: y, Value: 1, Not: true})
	runtime.ReadMemStats(&after)
	if cost, err := p.Evaluate([]int{6, 1}); cost != 4 || err != nil || after.TotalAlloc-before.TotalAlloc > 1<<20 {
		t.Errorf("got the cost %d, %v, in %d bytes", cost, err, after.TotalAlloc-before.TotalAlloc)
	}
}
