package format

import (
	"slices"

	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/wcsp"
)

// These are the keywords that bound a sum.

// knapsack reads the hard constraint that the weights of the true variables
// sum to at least the capacity.
func (r keywordReader) knapsack() wcsp.Function {
	if slices.ContainsFunc(r.sizes, func(size int) bool { return size > 2 }) {
		r.Failf("knapsack takes variables of at most two values")
	}
	return r.hardSum(func(rows [][]int64) {
		r.each("weights", func(k int) { r.weigh(rows[k], 1) })
	})
}

// knapsackByPosition reads weighted values for each variable in turn.
func (r keywordReader) knapsackByPosition() wcsp.Function {
	return r.hardSum(func(rows [][]int64) {
		r.each("weightedvalues", func(k int) {
			r.rows("values", func() { r.weigh(rows[k], r.integer("a value")) })
		})
	})
}

// knapsackByVariable reads weighted values that each name their variable.
func (r keywordReader) knapsackByVariable() wcsp.Function {
	position := r.positions()
	return r.hardSum(func(rows [][]int64) {
		r.rows("weightedvalues", func() {
			if k := position(); r.OK() {
				r.weigh(rows[k], r.integer("a value"))
			}
		})
	})
}

func (r keywordReader) hardSum(weights func(rows [][]int64)) wcsp.Function {
	r.in.tag("capacity")
	capacity, rows := r.integer("the capacity"), amounts(r.sizes, func(int, int) int64 { return 0 })
	weights(rows)
	return r.checked(constraint.NewLinear(rows, capacity, noUpper, wcsp.Forbidden))
}

// weigh reads a weight and adds it to that of a value, if the variable has the value.
func (r keywordReader) weigh(row []int64, a int64) {
	const largest = 1 << 61
	if weight := r.integer("a weight"); 0 <= a && a < int64(len(row)) {
		if row[a] += max(-largest, min(weight, largest)); max(row[a], -row[a]) >= largest {
			r.Failf("%s is too large", r.describe("a weight"))
		}
	}
}

// clique reads a limit on how many variables take one of their listed values.
func (r keywordReader) clique() wcsp.Function {
	r.in.tag("rhs")
	limit, rows := r.integer("the limit"), amounts(r.sizes, func(int, int) int64 { return 0 })
	r.each("values", func(k int) {
		for a := range r.values("values") {
			if a < len(rows[k]) {
				rows[k][a] = 1
			}
		}
	})
	return r.checked(constraint.NewLinear(rows, noLower, limit, wcsp.Forbidden))
}

// diverse reads the least number of variables that must differ from an assignment.
func (r keywordReader) diverse() wcsp.Function {
	r.in.tag("distance")
	distance, values := r.integer("the distance"), make([]int, len(r.sizes))
	r.each("values", func(k int) { values[k] = r.count("a value") })
	rows := amounts(r.sizes, func(k, a int) int64 { return int64(bit(a != values[k])) })
	return r.checked(constraint.NewLinear(rows, distance, noUpper, wcsp.Forbidden))
}

// bounds reads the least and the most of a count.
func (r keywordReader) bounds() (t target) {
	r.in.tag("min")
	t.lower = int64(r.count("the lower bound"))
	r.in.tag("max")
	if t.upper = int64(r.count("the upper bound")); t.lower > t.upper {
		r.Failf("%s is above the upper bound", r.describe("the lower bound"))
	}
	return t
}

// comparator reads a relation, and returns the target that it makes of a right side.
func (r keywordReader) comparator() func(side int64) target {
	r.in.tag("comparator")
	relation := r.choice("the comparator", "==", "!=", "<", "<=", ">", ">=")
	return func(side int64) target {
		side = max(-maxSum, min(side, maxSum))
		switch strict := int64(bit(len(relation) == 1)); relation {
		case "<", "<=":
			return target{lower: noLower, upper: side - strict}
		case ">", ">=":
			return target{lower: side + strict, upper: noUpper}
		}
		return target{side, side, relation == "!="}
	}
}

// target reads a relation and its right side.
func (r keywordReader) target() target {
	against := r.comparator()
	r.in.tag("to")
	return against(r.integer("the right side"))
}

func (r keywordReader) sumOf(metric string, weight wcsp.Cost, t target, amount func(k, a int) int64) wcsp.Function {
	return r.compound(metric, weight, func(g group) { g.addSum(t, amount) })
}

// lessLast returns the amounts, changed so that the last variable's value is subtracted.
func (r keywordReader) lessLast(amount func(k, a int) int64) func(k, a int) int64 {
	last := len(r.scope) - 1
	if last < 0 {
		r.Failf("%s takes at least one variable", r.keyword)
	}
	return func(k, a int) int64 {
		if k == last {
			return -int64(a)
		}
		return amount(k, a)
	}
}

func ownIndex(_, a int) int64 { return int64(a) }

func oneIfAmong(values map[int]bool) func(k, a int) int64 {
	return func(_, a int) int64 { return int64(bit(values[a])) }
}

func (r keywordReader) softAmong() wcsp.Function {
	metric, weight := r.penalty("var")
	return r.sumOf(metric, weight, r.bounds(), oneIfAmong(r.values("values")))
}

func (r keywordReader) among() wcsp.Function {
	metric, weight := r.penalty(gapMetrics...)
	amount := oneIfAmong(r.values("values"))
	return r.sumOf(metric, weight, r.bounds(), amount)
}

func (r keywordReader) variableAmong() wcsp.Function {
	metric, weight := r.penalty("hard")
	return r.sumOf(metric, weight, target{}, r.lessLast(oneIfAmong(r.values("values"))))
}

func (r keywordReader) sum() wcsp.Function {
	metric, weight := r.penalty(gapMetrics...)
	return r.sumOf(metric, weight, r.target(), ownIndex)
}

func (r keywordReader) variableSum() wcsp.Function {
	metric, weight := r.penalty(gapMetrics...)
	return r.sumOf(metric, weight, r.comparator()(0), r.lessLast(ownIndex))
}

// maximum reads a cost for each value, of which the largest that is taken counts.
func (r keywordReader) maximum() wcsp.Function {
	if r.problem.Maximizes() {
		r.Failf("%s has no meaning in a problem that maximises", r.keyword)
	}
	r.in.tag("defaultcost")
	fallback, position := r.loss("the default cost"), r.positions()
	costs := amounts(r.sizes, func(int, int) int64 { return fallback })
	r.rows("tuples", func() {
		if k, a, cost := position(), r.count("a value"), r.loss("a cost"); r.OK() && a < len(costs[k]) {
			costs[k][a] = cost
		}
	})
	return r.compound("", 0, func(g group) {
		for k, row := range costs {
			if slices.Contains(row, wcsp.Forbidden) { // which a Maximum cannot hold
				hard := edited(row, func(c *wcsp.Cost) { *c = wcsp.If(*c == wcsp.Forbidden, *c) })
				g.add(g.name, g.dense(g.sizes[k:k+1], hard), g.scope[k])
				costs[k] = edited(row, func(c *wcsp.Cost) { *c = wcsp.If(*c != wcsp.Forbidden, *c) })
			}
		}
		g.addFunction(constraint.NewMaximum(costs), nil)
	})
}
