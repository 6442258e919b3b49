package format

import (
	"math"
	"slices"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/wcsp"
)

// A call is a function as a keyword and its parameters.
type call struct {
	keyword    string
	parameters []parameter
}

// A parameter is a word, a number or a list of parameters.
type parameter struct {
	kind   parameterKind
	tag    string // its name in .cfn, if it has one
	word   string
	number int64
	items  []parameter
}

type parameterKind int

const (
	wordKind parameterKind = iota
	integerKind
	costKind
	listKind // whose length the reader knows
	rowsKind // a list of lists, whose length .wcsp states
)

func integerOf[T int | int64](n T) parameter { return parameter{kind: integerKind, number: int64(n)} }
func costOf(c wcsp.Cost) parameter           { return parameter{kind: costKind, number: c} }
func listOf(items ...parameter) parameter    { return parameter{kind: listKind, items: items} }

func rowsOf[T any](rows []T, row func(T) parameter) parameter {
	p := parameter{kind: rowsKind}
	for _, r := range rows {
		p.items = append(p.items, row(r))
	}
	return p
}

func (p parameter) named(tag string) parameter {
	p.tag = tag
	return p
}

// callOf returns the call that reads back, in problem p, as exactly the term's function.
func callOf(p *wcsp.Problem, term wcsp.Term) (call, bool) {
	switch f := term.Function.(type) {
	case *constraint.Comparison:
		delta := f.Delta
		if f.Weight == wcsp.Forbidden {
			delta = min(delta, 0)
		}
		return call{relations[f.Relation], []parameter{integerOf(f.Constant), integerOf(delta)}},
			!p.Maximizes() && (delta <= 0 || f.Weight == one(p))
	case *constraint.Disjunction:
		return call{"disj", []parameter{integerOf(f.LengthX), integerOf(f.LengthY), costOf(f.Weight)}}, true
	case *constraint.OptionalDisjunction:
		return call{"sdisj", []parameter{
			integerOf(f.X.Length), integerOf(f.Y.Length), integerOf(f.X.Never), integerOf(f.Y.Never), costOf(f.X.Cost), costOf(f.Y.Cost),
		}}, true
	case *constraint.AllDifferent:
		return call{"salldiff", violationOf(f.Measure, f.Weight)}, f.Symbols.AreIndexes()
	case *constraint.Cardinality:
		return cardinalityCall(f)
	case *constraint.Linear:
		return knapsackCall(f, term.Scope)
	case *constraint.Automaton:
		c, ok := automatonCall(f)
		return c, ok && f.Maximize == p.Maximizes()
	}
	return call{}, false
}

func violationOf(measure constraint.Measure, weight wcsp.Cost) []parameter {
	return []parameter{{kind: wordKind, tag: "metric", word: measures[measure]}, costOf(weight).named("cost")}
}

// areCounts reports whether the readers take each number as a count, with room for one more.
func areCounts(numbers ...int) bool {
	return slices.Min(numbers) >= 0 && slices.Max(numbers) < math.MaxInt32-1
}

func cardinalityCall(f *constraint.Cardinality) (call, bool) {
	ok := f.Symbols.AreIndexes()
	bounds := rowsOf(f.Counts, func(c constraint.Count) parameter {
		ok = ok && areCounts(c.Symbol, c.Lower)
		row := listOf(integerOf(c.Symbol), integerOf(c.Lower), integerOf(min(c.Upper, max(c.Lower, len(f.Symbols)))))
		if f.Measure == constraint.WeightedDec {
			row.items = append(row.items, costOf(c.Shortage), costOf(c.Excess))
		}
		return row
	})
	return call{"sgcc", append(violationOf(f.Measure, f.Weight), bounds.named("bounds"))}, ok
}

// knapsackCall takes a hard sum with one bound. Older releases of toulbar2 lack the keyword for
// variables of more than two values, so that is only for a sum too large to list.
func knapsackCall(f *constraint.Linear, scope []int) (call, bool) {
	const largest = 1 << 58 // of a coefficient or a bound, and of their total
	sign, capacity := int64(1), min(max(f.Lower, -4*largest), 4*largest)
	if f.Lower == noLower {
		sign, capacity = -1, -min(max(f.Upper, -4*largest), 4*largest)
	} else if f.Upper != noUpper {
		return call{}, false
	}
	weights, values, total, boolean := listOf(), parameter{kind: rowsKind}, int64(0), true
	for k, row := range f.Coefficients {
		if total += max(-slices.Min(row), slices.Max(row)); total > largest {
			return call{}, false
		}
		capacity, boolean = capacity-sign*row[0], boolean && len(row) <= 2
		weights.items = append(weights.items, integerOf(sign*(row[len(row)-1]-row[0])))
		for a, c := range row {
			if c != row[0] {
				values.items = append(values.items, listOf(integerOf(scope[k]), integerOf(a), integerOf(sign*(c-row[0]))))
			}
		}
	}
	hard, first := f.Weight == wcsp.Forbidden, integerOf(capacity).named("capacity")
	if boolean {
		return call{"knapsack", []parameter{first, weights.named("weights")}}, hard
	}
	_, small := tuple.Count(f.Sizes(), maxTabulated)
	return call{"knapsackv", []parameter{first, values.named("weightedvalues")}}, hard && !small
}

func automatonCall(f *constraint.Automaton) (call, bool) {
	ok, states := f.Symbols.AreIndexes(), 0
	state := func(s int) parameter {
		ok, states = ok && areCounts(s), max(states, s+1)
		return integerOf(s)
	}
	stop := func(s constraint.Stop) parameter { return listOf(state(s.State), costOf(s.Cost)) }
	starts, ends := rowsOf(f.Starts, stop), rowsOf(f.Ends, stop)
	transitions := rowsOf(f.Transitions, func(t constraint.Transition) parameter {
		ok = ok && areCounts(t.Symbol)
		return listOf(state(t.From), integerOf(t.Symbol), state(t.To), costOf(t.Cost))
	})
	return call{"wregular", []parameter{
		integerOf(states).named("nb_states"), starts.named("starts"), ends.named("ends"), transitions.named("transitions"),
	}}, ok
}
