package problems

import (
	"math"

	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/wcsp"
)

// Released returns, by name, a problem for each kind of function that the first
// release had. That release wrote the test data of these names, so they must
// never change.
func Released() map[string]*wcsp.Problem {
	symbols, numbers := constraint.Symbols{{2, 0, 1}, {1, 3, 0}}, [][]int64{{4, -1, 0}, {0, 2, 7}}
	cardinality, _ := constraint.NewCardinality(symbols, constraint.WeightedDec, 1, []constraint.Count{{Symbol: 1, Lower: 1, Upper: 1, Shortage: 2, Excess: 3}})
	linear, _ := constraint.NewLinear(numbers, math.MinInt64, 5, 3)
	transitions := []constraint.Transition{{Symbol: 1, To: 1, Cost: 3}, {}, {From: 1, Symbol: 3, Cost: -1}}
	problems := map[string]*wcsp.Problem{}
	for name, f := range map[string]wcsp.Function{
		"dense":                wcsp.Dense([]int{3, 3}, []wcsp.Cost{1, 2, 3, 4, wcsp.Forbidden, 6, 7, 8, -9}),
		"sparse":               wcsp.Sparse([]int{3, 3}, 2, []int{0, 1, 2, 2}, []wcsp.Cost{0, wcsp.Forbidden}),
		"computed":             wcsp.Computed([]int{3, 3}, 0, 4, func(t []int) wcsp.Cost { return wcsp.Cost(t[0] * t[1]) }),
		"alldifferent":         constraint.NewAllDifferent(symbols, constraint.Dec, 4),
		"automaton":            constraint.NewAutomaton(symbols, []constraint.Stop{{}}, []constraint.Stop{{Cost: 2}, {State: 1}}, transitions, false),
		"cardinality":          cardinality,
		"comparison":           constraint.NewComparison(3, 3, constraint.Greater, 1, 2, 5),
		"disjunction":          constraint.NewDisjunction(3, 3, 1, 2, 6),
		"distinct":             constraint.NewDistinct(symbols, 1),
		"linear":               linear,
		"maximum":              constraint.NewMaximum(numbers),
		"optional-disjunction": constraint.NewOptionalDisjunction(3, 3, constraint.Task{Length: 1, Never: 2, Cost: 3}, constraint.Task{Length: 2, Never: 2, Cost: 4}),
	} {
		problems[name] = tangle()
		problems[name].Add(name, f, 4, 1)
	}
	for name, literals := range map[string][]wcsp.Literal{
		"clause-empty":         {},
		"clause-one-falsifier": {{Var: 3, Value: 1, Not: true}, {Var: 0, Value: 2}, {Var: 3, Value: 0}, {Var: 0, Value: 0}},
		"clause-general":       {{Var: 3, Value: 1}, {Var: 0, Value: 2, Not: true}, {Var: 3, Value: 1}},
		"clause-always-true":   {{Var: 2, Value: 1, Not: true}, {Var: 2, Value: 0, Not: true}},
	} {
		problems[name] = tangle()
		wcsp.Clause(problems[name], name, 7, literals...)
	}
	return problems
}

// tangle returns a problem that takes a search of some nodes.
func tangle() *wcsp.Problem {
	p := wcsp.New()
	for x := range 6 {
		p.AddVariable("", 3)
		for y := range x {
			costs := make([]wcsp.Cost, 9)
			for i := range costs {
				costs[i] = wcsp.Cost((i*i + 3*x*i + y) % 7)
			}
			p.Add("", wcsp.Dense([]int{3, 3}, costs), y, x)
		}
	}
	return p
}
