package format

import (
	"math"
	"slices"
	"strings"

	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/format/internal/scan"
)

// The .wcsp and .cfn formats give the same parameters to a keyword, in the
// same order, and differ only in the punctuation. A parameterReader hides that.
type parameterReader interface {
	// tag passes the name that the next parameter may have.
	tag(name string) bool
	word(what string) []byte
	integer(what string) int64
	cost(what string) wcsp.Cost
	// rows calls row for each row of a named list.
	rows(name string, row func())
	// items calls item for each item of a named list that should have n.
	items(name string, n int, item func())
}

// The spellings of each constraint.Relation and constraint.Measure, in their order.
var (
	relations = []string{">=", ">", "<=", "<", "="}
	measures  = []string{"var", "dec", "decbi", "wdec"}
)

// A keywordReader reads the parameters of a function on the builder's scope.
type keywordReader struct {
	*builder
	in      parameterReader
	keyword string
}

// keywordParser returns the function that reads a keyword's parameters, or
// fails and returns nil.
func (b *builder) keywordParser(keyword string, in parameterReader) func() wcsp.Function {
	r := keywordReader{b, in, keyword}
	parse, onPair := r.lookUp()
	switch {
	case parse == nil:
		r.Failf("unsupported keyword %.40q: the supported ones are >= > <= < = disj sdisj salldiff sgcc knapsack wregular", keyword)
	case !onPair:
		r.admitScope()
	case len(r.scope) != 2:
		r.Failf("%s takes 2 variables, not %d", keyword, len(r.scope))
	}
	if !r.OK() {
		return nil
	}
	return parse
}

func (r keywordReader) lookUp() (parse func() wcsp.Function, onPair bool) {
	switch r.keyword {
	case "disj":
		return r.disjunction, true
	case "sdisj":
		return r.optionalDisjunction, true
	case "salldiff":
		return r.allDifferent, false
	case "sgcc":
		return r.cardinality, false
	case "knapsack":
		return r.knapsack, false
	case "wregular":
		return r.automaton, false
	}
	if slices.Contains(relations, r.keyword) {
		return r.comparison, true
	}
	return nil, false
}

// describe names a parameter for an error message.
func (r keywordReader) describe(parameter string) string { return parameter + " of " + r.keyword }

func (r keywordReader) integer(parameter string) int64  { return r.in.integer(r.describe(parameter)) }
func (r keywordReader) cost(parameter string) wcsp.Cost { return r.in.cost(r.describe(parameter)) }

func (r keywordReader) index(parameter string, size int) int {
	return r.Within(r.integer(parameter), r.describe(parameter), size)
}

func (r keywordReader) count(parameter string) int { return r.index(parameter, math.MaxInt32) }

func (r keywordReader) comparison() wcsp.Function {
	if r.problem.Maximizes() {
		r.Failf("%s has no meaning in a problem that maximises", r.keyword)
	}
	relation := constraint.Relation(slices.Index(relations, r.keyword))
	constant, delta := r.integer("the constant"), r.integer("the tolerance")
	return constraint.NewComparison(r.sizes[0], r.sizes[1], relation, constant, delta, one(r.problem))
}

// one returns the cost that is written as 1.
func one(p *wcsp.Problem) wcsp.Cost {
	c, _ := scan.Decimal{Digits: 1}.Fixed(p.Decimals())
	return c
}

func (r keywordReader) disjunction() wcsp.Function {
	return constraint.NewDisjunction(r.sizes[0], r.sizes[1], r.integer("a length"), r.integer("a length"), r.cost("the penalty"))
}

func (r keywordReader) optionalDisjunction() wcsp.Function {
	var x, y constraint.Task
	x.Length, y.Length = r.integer("a length"), r.integer("a length")
	x.Never, y.Never = r.integer("a last value"), r.integer("a last value")
	x.Cost, y.Cost = r.cost("a cost"), r.cost("a cost")
	return constraint.NewOptionalDisjunction(r.sizes[0], r.sizes[1], x, y)
}

// violation reads how violations are counted, and what each costs.
func (r keywordReader) violation(allowed ...string) (constraint.Measure, wcsp.Cost) {
	r.in.tag("metric")
	metric := string(r.in.word(r.describe("the metric")))
	if !slices.Contains(allowed, metric) {
		r.Failf("%s should be one of %s, not %.40q", r.describe("the metric"), strings.Join(allowed, ", "), metric)
	}
	r.in.tag("cost")
	return constraint.Measure(max(0, slices.Index(measures, metric))), r.cost("the cost")
}

func (r keywordReader) symbols() constraint.Symbols { return constraint.Indexes(r.sizes) }

func (r keywordReader) allDifferent() wcsp.Function {
	measure, weight := r.violation("var", "dec", "decbi")
	return constraint.NewAllDifferent(r.symbols(), measure, weight)
}

func (r keywordReader) cardinality() wcsp.Function {
	measure, weight := r.violation("var", "dec", "wdec")
	var counts []constraint.Count
	r.in.rows("bounds", func() {
		c := constraint.Count{Symbol: r.count("a value"), Lower: r.count("a lower bound"), Upper: r.count("an upper bound")}
		if measure == constraint.WeightedDec {
			c.Shortage, c.Excess = r.cost("a shortage weight"), r.cost("an excess weight")
		}
		counts = append(counts, c)
	})
	return r.checked(constraint.NewCardinality(r.symbols(), measure, weight, counts))
}

// knapsack reads the hard constraint that the weights of the true variables
// sum to at least the capacity.
func (r keywordReader) knapsack() wcsp.Function {
	if slices.ContainsFunc(r.sizes, func(size int) bool { return size > 2 }) {
		r.Failf("knapsack takes variables of at most two values")
	}
	r.in.tag("capacity")
	capacity := r.integer("the capacity")
	var coefficients [][]int64
	r.in.items("weights", len(r.sizes), func() { coefficients = append(coefficients, []int64{0, r.integer("a weight")}) })
	if len(coefficients) != len(r.sizes) {
		r.Failf("knapsack has %d weights for %d variables", len(coefficients), len(r.sizes))
	}
	if !r.OK() {
		return nil
	}
	for k, size := range r.sizes {
		coefficients[k] = coefficients[k][:size]
	}
	return r.checked(constraint.NewLinear(coefficients, capacity, math.MaxInt64, wcsp.Forbidden))
}

func (r keywordReader) automaton() wcsp.Function {
	r.in.tag("nb_states")
	states := r.count("the number of states")
	stops := func(name string) (stops []constraint.Stop) {
		r.in.rows(name, func() {
			stops = append(stops, constraint.Stop{State: r.index("a state", states), Cost: r.cost("a cost")})
		})
		return stops
	}
	starts, ends := stops("starts"), stops("ends")
	var transitions []constraint.Transition
	r.in.rows("transitions", func() {
		transitions = append(transitions, constraint.Transition{
			From: r.index("a state", states), Symbol: r.count("a value"), To: r.index("a state", states), Cost: r.cost("a cost"),
		})
	})
	return constraint.NewAutomaton(r.symbols(), starts, ends, transitions, r.problem.Maximizes())
}

func (r keywordReader) checked(f wcsp.Function, err error) wcsp.Function {
	if err != nil {
		r.Failf("%s: %w", r.keyword, err)
		return nil
	}
	return f
}
