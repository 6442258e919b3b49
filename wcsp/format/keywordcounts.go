package format

import (
	"slices"
	"strconv"

	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/wcsp"
)

// These are the keywords that count how often each value occurs.

func (r keywordReader) allDifferent() wcsp.Function {
	measure, weight := r.violation("var", "dec", "decbi")
	return constraint.NewAllDifferent(constraint.Indexes(r.sizes), measure, weight)
}

func (r keywordReader) cardinality() wcsp.Function {
	measure, weight := r.violation("var", "dec", "wdec")
	counts := r.counts(measure == constraint.WeightedDec)
	return r.checked(constraint.NewCardinality(constraint.Indexes(r.sizes), measure, weight, counts))
}

func (r keywordReader) counts(weighted bool) (counts []constraint.Count) {
	r.rows("bounds", func() {
		c := constraint.Count{Symbol: r.count("a value"), Lower: r.count("a lower bound"), Upper: r.count("an upper bound")}
		if weighted {
			c.Shortage, c.Excess = r.cost("a shortage weight"), r.cost("an excess weight")
		}
		counts = append(counts, c)
	})
	r.checked(constraint.NewCardinality(nil, constraint.Dec, 0, counts))
	return counts
}

// atMostOnce reads an all-different that prices each value by itself.
func (r keywordReader) atMostOnce(metrics ...string) wcsp.Function {
	metric, weight := r.penalty(metrics...)
	return r.compound(metric, weight, func(g group) {
		if g.isLinear() {
			g.addFunction(constraint.NewAllDifferent(constraint.Indexes(g.sizes), constraint.Var, g.weight), nil)
			return
		}
		for value, n := 0, g.widest(); value < n && g.running(value); value++ {
			g.addCount(value, target{upper: 1})
		}
	})
}

// countsApart reads a cardinality that prices each value by itself.
func (r keywordReader) countsApart(metrics ...string) wcsp.Function {
	metric, weight := r.penalty(metrics...)
	counts := r.counts(false)
	return r.compound(metric, weight, func(g group) { g.addCounts(counts) })
}

// half returns the length of each of the two lists that make up the scope.
func (r keywordReader) half() int {
	if len(r.scope)%2 != 0 {
		r.Failf("%s takes two lists of equal length, not %d variables", r.keyword, len(r.scope))
	}
	return len(r.scope) / 2
}

// same reads that one half of the scope is a permutation of the other, and perhaps counts for both.
func (r keywordReader) same(counted bool) wcsp.Function {
	half := r.half()
	metric, weight := r.penalty(gapMetrics...)
	var counts []constraint.Count
	if counted {
		counts = r.counts(false)
	}
	return r.compound(metric, weight, func(g group) {
		widest := g.widest()
		if g.addBalances(target{}); counted {
			counts = slices.DeleteFunc(counts, func(c constraint.Count) bool { return c.Symbol >= widest })
			g.part(0, half).addCounts(counts)
			g.part(half, 2*half).addCounts(counts)
		}
	})
}

// softSame reads two lists, and the cost of each variable that must change to make
// one a permutation of the other.
func (r keywordReader) softSame() wcsp.Function {
	r.in.tag("cost")
	weight, position := r.loss("the cost"), r.positions()
	lengths := [2]int{r.in.length("vars1"), r.in.length("vars2")}
	var lists [2][]int
	for i, name := range []string{"vars1", "vars2"} {
		r.in.items(name, lengths[i], func() {
			if k := position(); r.OK() {
				lists[i] = append(lists[i], r.scope[k])
			}
		})
	}
	if len(lists[0]) != len(lists[1]) {
		r.Failf("%s takes two lists of equal length, not of %d and %d", r.keyword, len(lists[0]), len(lists[1]))
	}
	r.startScope()
	for _, x := range slices.Concat(lists[:]...) {
		r.extendScope(x)
	}
	return r.compound("var", weight, func(g group) { g.addBalances(target{lower: noLower}) })
}

// namedValues numbers the values of the scope by their names, as alldiff and gcc compare
// them. In a parameter, an index stands for that value of the first variable to have it.
type namedValues struct {
	symbols constraint.Symbols
	byIndex []int
	count   int
}

func (r keywordReader) namedValues() namedValues {
	var names constraint.Numbering[string]
	v := namedValues{symbols: make(constraint.Symbols, len(r.scope))}
	for k, x := range r.scope {
		for a := range r.sizes[k] {
			name := r.problem.ValueName(x, a)
			if name == strconv.Itoa(a) {
				name = defaultValueName + name
			}
			v.symbols[k] = append(v.symbols[k], names.Of(name))
		}
		v.byIndex = append(v.byIndex, v.symbols[k][min(len(v.byIndex), r.sizes[k]):]...)
	}
	v.count = len(names.Values)
	return v
}

// symbol returns the symbol for an index, which is one of its own if no variable has the index.
func (v namedValues) symbol(a int) int {
	if a < len(v.byIndex) {
		return v.byIndex[a]
	}
	return -1 - a
}

// withDeltas reads what toulbar2 has left on the values of a hard constraint: each costs so much
// for every time that it could still occur.
func (r keywordReader) withDeltas(f wcsp.Function, v namedValues, capacity func(symbol int) int) wcsp.Function {
	type delta struct {
		symbol int
		cost   wcsp.Cost
	}
	var deltas []delta
	if r.in.more() {
		r.rows("deltacosts", func() { deltas = append(deltas, delta{v.symbol(r.count("a value")), r.loss("a delta cost")}) })
	}
	return r.compound("", 0, func(g group) {
		g.addFunction(f, nil)
		for _, d := range deltas {
			if g.weight = d.cost; d.symbol >= 0 {
				g.addSum(target{lower: int64(capacity(d.symbol)), upper: noUpper}, func(k, a int) int64 { return int64(bit(v.symbols[k][a] == d.symbol)) })
			}
		}
	})
}

// hardAllDifferent reads the values that may repeat.
func (r keywordReader) hardAllDifferent() wcsp.Function {
	v, excepted, arity := r.namedValues(), map[int]bool{}, len(r.scope)
	for a := range r.values("exceptedvalues") {
		excepted[v.symbol(a)] = true
	}
	apart := make(constraint.Symbols, arity) // where such a value is another symbol at each position
	for k, row := range v.symbols {
		apart[k] = edited(row, func(symbol *int) {
			if excepted[*symbol] {
				*symbol = v.count + k
			}
		})
	}
	return r.withDeltas(constraint.NewAllDifferent(apart, constraint.Var, wcsp.Forbidden), v, func(symbol int) int {
		return max(1, arity*bit(excepted[symbol]))
	})
}

func (r keywordReader) hardCardinality() wcsp.Function {
	v, spare, bySymbol := r.namedValues(), len(r.scope), map[int]constraint.Count{}
	counts := r.counts(false)
	for i := range counts {
		c := &counts[i]
		c.Symbol, spare = v.symbol(c.Symbol), max(0, spare-c.Lower)
		bySymbol[c.Symbol] = *c
	}
	return r.withDeltas(r.checked(constraint.NewCardinality(v.symbols, constraint.Dec, wcsp.Forbidden, counts)), v, func(symbol int) int {
		if c, counted := bySymbol[symbol]; counted {
			return c.Lower + min(c.Upper-c.Lower, spare)
		}
		return spare
	})
}
