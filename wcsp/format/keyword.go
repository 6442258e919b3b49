package format

import (
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/text/scan"
	"github.com/softac-go/softac/wcsp"
)

// The .wcsp and .cfn formats give the same parameters to a keyword, in the
// same order, and differ only in the punctuation. A parameterReader hides that.
type parameterReader interface {
	// tag passes the name that the next parameter may have.
	tag(name string) bool
	word(what string) []byte
	integer(what string) int64
	cost(what string) wcsp.Cost
	// variable reads a variable of the problem.
	variable(what string) int
	// length reads the length of a list, if the format states it.
	length(name string) int
	// items calls item for each item of a named list that should have n.
	items(name string, n int, item func())
	// row calls row within the brackets that the format may put around one.
	row(row func())
	// more reports whether a last parameter that may be left out is there.
	more() bool
}

// The spellings of each constraint.Relation and constraint.Measure, in their order.
var (
	relations = []string{">=", ">", "<=", "<", "="}
	measures  = []string{"var", "dec", "decbi", "wdec"}
)

// gapMetrics price the gap between a sum and its target. The last two are the same.
var gapMetrics = []string{"hard", "quad", "lin", "var"}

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
	parse, known := keywords[keyword]
	switch {
	case keyword == "wcsp" || keyword == "cfnconstraint":
		r.Failf("the keyword %q nests one problem in another, which is not supported", keyword)
	case !known:
		r.Failf("unsupported keyword %.40q: the supported ones are %s", keyword, strings.Join(slices.Sorted(maps.Keys(keywords)), " "))
	case !slices.Contains(relations, keyword) && keyword != "disj" && keyword != "sdisj":
		r.admitScope(r.sizes)
	case len(r.scope) != 2:
		r.Failf("%s takes 2 variables, not %d", keyword, len(r.scope))
	}
	if !r.OK() {
		return nil
	}
	return func() wcsp.Function { return parse(r) }
}

// keywords has the reader of each keyword's parameters. Keywords that toulbar2 only
// propagates in different ways share one.
var keywords = map[string]func(keywordReader) wcsp.Function{
	">=":    keywordReader.comparison,
	">":     keywordReader.comparison,
	"<=":    keywordReader.comparison,
	"<":     keywordReader.comparison,
	"=":     keywordReader.comparison,
	"disj":  keywordReader.disjunction,
	"sdisj": keywordReader.optionalDisjunction,

	"knapsack":  keywordReader.knapsack,
	"knapsackp": keywordReader.knapsackByPosition,
	"knapsackv": keywordReader.knapsackByVariable,
	"clique":    keywordReader.clique,
	"wdiverse":  keywordReader.diverse,
	"whdiverse": keywordReader.diverse,
	"wtdiverse": keywordReader.diverse,
	"samong":    keywordReader.softAmong,
	"samongdp":  keywordReader.softAmong,
	"wamong":    keywordReader.among,
	"wvaramong": keywordReader.variableAmong,
	"wsum":      keywordReader.sum,
	"wvarsum":   keywordReader.variableSum,
	"max":       keywordReader.maximum,
	"smaxdp":    keywordReader.maximum,

	"alldiff":       keywordReader.hardAllDifferent,
	"salldiff":      keywordReader.allDifferent,
	"salldiffdp":    func(r keywordReader) wcsp.Function { return r.atMostOnce("var") },
	"salldiffkp":    func(r keywordReader) wcsp.Function { return r.atMostOnce("hard", "hardeq", "hardge") },
	"walldiff":      func(r keywordReader) wcsp.Function { return r.atMostOnce(gapMetrics...) },
	"walldifferent": func(r keywordReader) wcsp.Function { return r.atMostOnce(gapMetrics...) },
	"gcc":           keywordReader.hardCardinality,
	"sgcc":          keywordReader.cardinality,
	"sgccdp":        func(r keywordReader) wcsp.Function { return r.countsApart("var") },
	"sgcckp":        func(r keywordReader) wcsp.Function { return r.countsApart("hard", "var") },
	"wgcc":          func(r keywordReader) wcsp.Function { return r.countsApart(gapMetrics...) },
	"ssame":         keywordReader.softSame,
	"wsame":         func(r keywordReader) wcsp.Function { return r.same(false) },
	"wsamegcc":      func(r keywordReader) wcsp.Function { return r.same(true) },

	"wregular":   keywordReader.automaton,
	"sregular":   func(r keywordReader) wcsp.Function { return r.regular("var", "edit") },
	"sregulardp": func(r keywordReader) wcsp.Function { return r.regular("var") },
	"woverlap":   keywordReader.overlap,
	"sgrammar":   keywordReader.grammar,
	"sgrammardp": keywordReader.grammar,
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

// choice reads one of the allowed words.
func (r keywordReader) choice(parameter string, allowed ...string) string {
	word := string(r.in.word(r.describe(parameter)))
	if !slices.Contains(allowed, word) {
		r.Failf("%s should be one of %s, not %.40q", r.describe(parameter), strings.Join(allowed, ", "), word)
	}
	return word
}

// metric reads how violations are counted, and passes the name of their cost.
func (r keywordReader) metric(allowed []string) string {
	r.in.tag("metric")
	metric := r.choice("the metric", allowed...)
	r.in.tag("cost")
	return metric
}

// violation reads how violations are counted, and what each costs.
func (r keywordReader) violation(allowed ...string) (constraint.Measure, wcsp.Cost) {
	return constraint.Measure(max(0, slices.Index(measures, r.metric(allowed)))), r.cost("the cost")
}

// penalty is like violation, but refuses a cost that is a gain.
func (r keywordReader) penalty(allowed ...string) (metric string, weight wcsp.Cost) {
	return r.metric(allowed), r.loss("the cost")
}

// loss reads a cost that is no gain.
func (r keywordReader) loss(parameter string) wcsp.Cost {
	c := r.cost(parameter)
	if r.problem.Better(c, 0) {
		r.Failf("%s is %s, and must not improve the objective", r.describe(parameter), r.problem.FormatCost(c))
	}
	return c
}

// list calls item for each item of a named list.
func (r keywordReader) list(name string, item func()) { r.in.items(name, r.in.length(name), item) }

// rows is like list, for items that have several parameters.
func (r keywordReader) rows(name string, row func()) { r.list(name, func() { r.in.row(row) }) }

// each calls item for each position of the scope, which a named list has an item for.
func (r keywordReader) each(name string, item func(k int)) {
	k, n := 0, len(r.scope)
	r.in.items(name, n, func() {
		if k++; k > n {
			r.Failf("%s has %d %s for %d variables", r.keyword, k, name, n)
		} else {
			item(k - 1)
		}
	})
	if k < n {
		r.Failf("%s has %d %s for %d variables", r.keyword, k, name, n)
	}
}

// values reads a set of value indexes.
func (r keywordReader) values(name string) map[int]bool {
	values := map[int]bool{}
	r.list(name, func() { values[r.count("a value")] = true })
	return values
}

// positions returns the function that reads a variable of the scope, and returns its position.
func (r keywordReader) positions() func() int {
	positions := make(map[int]int, len(r.scope))
	for k, x := range r.scope {
		positions[x] = k
	}
	return func() int {
		x := r.in.variable(r.describe("a variable"))
		k, found := positions[x]
		if !found {
			r.Failf("variable %d is not in the scope of %s", x, r.keyword)
		}
		return k
	}
}

func (r keywordReader) checked(f wcsp.Function, err error) wcsp.Function {
	if err != nil {
		r.Failf("%s: %w", r.keyword, err)
		return nil
	}
	return f
}
