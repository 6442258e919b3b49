package format_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/format"
)

// drawKeywordFunction draws a function of the kind that keywords stand for,
// with parameters that a keyword can hold or not.
func drawKeywordFunction(t *rapid.T, sizes []int, costs *rapid.Generator[wcsp.Cost]) wcsp.Function {
	cost := func() wcsp.Cost { return costs.Draw(t, "cost") }
	small := func() int64 { return rapid.Int64Range(-2, 3).Draw(t, "small") }
	upTo := func(n int) int { return rapid.IntRange(0, n).Draw(t, "count") }
	symbols := constraint.Indexes(sizes)
	if upTo(3) == 3 {
		symbols[0] = []int{2, 0, 1}[:sizes[0]]
	}
	switch upTo(6) {
	case 0:
		return constraint.NewComparison(sizes[0], sizes[1], constraint.Relation(upTo(4)), small(), small(), cost())
	case 1:
		return constraint.NewDisjunction(sizes[0], sizes[1], small(), small(), cost())
	case 2:
		task := func() constraint.Task { return constraint.Task{Length: small(), Never: small(), Cost: cost()} }
		return constraint.NewOptionalDisjunction(sizes[0], sizes[1], task(), task())
	case 3:
		return constraint.NewAllDifferent(symbols, constraint.Measure(upTo(2)), cost())
	case 4:
		var counts []constraint.Count
		for symbol := range upTo(3) {
			lower := upTo(2)
			upper := []int{lower, lower + 1, math.MaxInt}[upTo(2)]
			counts = append(counts, constraint.Count{Symbol: symbol, Lower: lower, Upper: upper, Shortage: cost(), Excess: cost()})
		}
		return must(constraint.NewCardinality(symbols, []constraint.Measure{constraint.Var, constraint.Dec, constraint.WeightedDec}[upTo(2)], cost(), counts))
	case 5:
		var coefficients [][]int64
		for _, size := range sizes {
			coefficients = append(coefficients, []int64{small(), small(), small()}[:size])
		}
		bounds := [][2]int64{{small(), math.MaxInt64}, {math.MinInt64, small()}, {0, 1}, {math.MinInt64, math.MaxInt64}}[upTo(3)]
		return must(constraint.NewLinear(coefficients, bounds[0], bounds[1], cost()))
	}
	stops := func() []constraint.Stop {
		return []constraint.Stop{{State: 0, Cost: cost()}, {State: upTo(1), Cost: cost()}}
	}
	var transitions []constraint.Transition
	for range upTo(10) {
		transitions = append(transitions, constraint.Transition{From: upTo(1), Symbol: upTo(2), To: upTo(1), Cost: cost()})
	}
	return constraint.NewAutomaton(symbols, stops(), stops(), transitions, rapid.Bool().Draw(t, "greatest"))
}

func TestKeywordFunctionsReadBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p, plain := wcsp.New(), rapid.Bool().Draw(t, "plain")
		costs := rapid.OneOf(rapid.Just(wcsp.Forbidden), rapid.Int64Range(0, 10))
		if !plain {
			costs = rapid.OneOf(costs, rapid.Int64Range(-10, 0))
			p.SetMaximize(rapid.Bool().Draw(t, "maximize"))
			p.SetDecimals(rapid.IntRange(0, 1).Draw(t, "decimals"))
		}
		p.SetCutoff(costs.Draw(t, "cutoff"))
		sizes := rapid.SliceOfN(rapid.IntRange(1, 3), 3, 3).Draw(t, "sizes")
		for _, size := range sizes {
			p.AddVariable("", size)
		}
		for range rapid.IntRange(1, 2).Draw(t, "terms") {
			f := drawKeywordFunction(t, sizes, costs)
			p.Add("", f, []int{0, 1, 2}[:len(f.Sizes())]...)
		}
		if roundTrip(t, p, format.CFN) == nil || roundTrip(t, p, format.WCSP) == nil && plain {
			t.Fatal("refused")
		}
	})
}

func TestKeywordsAreNotTabulated(t *testing.T) {
	for _, s := range samples {
		if s.format != format.WCSP && s.format != format.CFN || strings.Contains(s.text, "deltacosts") { // no keyword means just that
			continue
		}
		p := read(t, s.text, &format.Options{Format: s.format})
		for _, f := range []format.Format{format.WCSP, format.CFN} {
			q := roundTrip(t, p, f)
			for i := 0; q != nil && i < len(p.Terms()); i++ {
				if got, want := fmt.Sprintf("%T", q.Terms()[i].Function), fmt.Sprintf("%T", p.Terms()[i].Function); got != want {
					t.Errorf("%s as %s: term %d is a %s, want a %s", s.name, f, i, got, want)
				}
			}
		}
	}
}
