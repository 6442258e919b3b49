package constraint

import (
	"math"
	"math/big"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint/sweep"
	"github.com/softac-go/softac/internal/constraint/sweep/sweeptest"
)

type source interface {
	Function
	sweep.Source
}

var (
	scales  = rapid.SampledFrom([]int64{1, -1, 4, -3})
	weights = rapid.SampledFrom([]int64{Forbidden, 1, -1, 7, -7, 0, Forbidden})
)

// check compares f's costs with their plain definition and with its range.
func check(t *rapid.T, f Function, plain func([]int) int64) {
	least, most := f.Range()
	values := make([]int, len(f.Sizes()))
	for more := true; more; more = tuple.Next(f.Sizes(), values) {
		got, want := f.Cost(values), plain(values)
		if got != want || got != Forbidden && (got < least || got > most) {
			t.Fatalf("%v costs %d, want %d, in the range %d to %d", values, got, want, least, most)
		}
	}
}

func scaled(f Function, scale int64) func([]int) int64 {
	return func(t []int) int64 { return arith.Scale(f.Cost(t), scale) }
}

// checkSweeper checks f's sweeper, which may be missing only if optional is set.
func checkSweeper(t *rapid.T, f source, scale int64, optional, exact bool) {
	if s := f.Sweeper(scale); s != nil {
		sweeptest.Check(t, s, f.Sizes(), scaled(f, scale), exact)
	} else if !optional {
		t.Fatalf("no sweeper for the scale %d", scale)
	}
}

func anyRows[T any](t *rapid.T, element *rapid.Generator[T]) [][]T {
	var rows [][]T
	for _, size := range sweeptest.Sizes(t) {
		rows = append(rows, rapid.SliceOfN(element, size, size).Draw(t, "row"))
	}
	return rows
}

func anySymbols(t *rapid.T) Symbols {
	if rapid.Bool().Draw(t, "indexes") {
		return Indexes(sweeptest.Sizes(t))
	}
	return anyRows(t, rapid.IntRange(0, 5))
}

func pick[T any](rows [][]T, values []int) []T {
	picked := make([]T, len(values))
	for k, a := range values {
		picked[k] = rows[k][a]
	}
	return picked
}

func different(symbols []int) int { return len(slices.Compact(slices.Sorted(slices.Values(symbols)))) }

func times(weight int64, units int) int64 {
	if units <= 0 {
		return 0
	}
	return arith.Scale(weight, int64(units))
}

func rewards(weight, scale int64) bool { return weight != Forbidden && weight*scale < 0 }

func TestAllDifferent(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		measure := rapid.SampledFrom([]Measure{Var, Dec, DecBinary}).Draw(t, "measure")
		f, scale := NewAllDifferent(anySymbols(t), measure, weights.Draw(t, "weight")), scales.Draw(t, "scale")
		check(t, f, func(values []int) int64 {
			symbols, pairs := pick(f.Symbols, values), 0
			if measure == Var {
				return times(f.Weight, len(symbols)-different(symbols))
			}
			for i, a := range symbols {
				for _, b := range symbols[:i] {
					if a == b {
						pairs++
					}
				}
			}
			return times(f.Weight, pairs)
		})
		checkSweeper(t, f, scale, rewards(f.Weight, scale), true)
	})
}

func anyCardinality(t *rapid.T) (f *Cardinality, scale int64) {
	var counts []Count
	scale = scales.Draw(t, "scale")
	penalties := weights.Filter(func(w int64) bool { return !rewards(w, scale) })
	for _, symbol := range rapid.SliceOfNDistinct(rapid.IntRange(0, 4), 0, 4, rapid.ID).Draw(t, "counted") {
		lower := rapid.IntRange(0, 2).Draw(t, "lower")
		upper := lower + rapid.IntRange(0, 2).Draw(t, "room")
		counts = append(counts, Count{symbol, lower, upper, penalties.Draw(t, "shortage"), penalties.Draw(t, "excess")})
	}
	measure := rapid.SampledFrom([]Measure{Var, Dec, WeightedDec}).Draw(t, "measure")
	f, err := NewCardinality(anySymbols(t), measure, weights.Draw(t, "weight"), counts)
	if err != nil {
		t.Fatal(err)
	}
	return f, scale
}

func TestCardinality(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		f, scale := anyCardinality(t)
		check(t, f, func(values []int) int64 {
			few, many, weighted := 0, 0, int64(0)
			for _, c := range f.Counts {
				n := len(slices.DeleteFunc(pick(f.Symbols, values), func(s int) bool { return s != c.Symbol }))
				few, many = few+max(0, c.Lower-n), many+max(0, n-c.Upper)
				weighted = arith.Add(weighted, arith.Add(times(c.Shortage, c.Lower-n), times(c.Excess, n-c.Upper)))
			}
			return map[Measure]int64{Var: times(f.Weight, max(few, many)), Dec: times(f.Weight, few+many), WeightedDec: weighted}[f.Measure]
		})
		checkSweeper(t, f, scale, f.Measure != WeightedDec && rewards(f.Weight, scale), true)
	})
}

// The bounds from prices, which large functions use, are sound, and their least
// at the first position is the true minimum.
func TestFlowPrices(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		f, scale := anyCardinality(t)
		net, ok := f.network(scale)
		if !ok {
			return
		}
		s := newFlow(net)
		s.maxWork = 0
		sweeptest.Check(t, complete(f, scale, s), f.sizes, scaled(f, scale), false)
		w := make([][]int64, len(f.sizes))
		for k, size := range f.sizes {
			w[k] = rapid.SliceOfN(sweeptest.Costs(), size, size).Draw(t, "weights")
		}
		s.Sweep(w, func(k int, least []int64) {
			if want := sweeptest.Least(f.sizes, scaled(f, scale), w, k); slices.Min(least) != slices.Min(want) {
				t.Fatalf("position %d has the bounds %v, and the minima %v", k, least, want)
			}
		})
	})
}

// A hard constraint under equal weights is exact at any size.
func TestLargeAllDifferentSeesHallSets(t *testing.T) {
	const n = 400
	w := make([][]int64, n)
	for k := range w {
		if w[k] = make([]int64, n); k%2 == 0 {
			sweep.Fill(w[k][n/2:], Forbidden)
		}
	}
	NewAllDifferent(Indexes(sizesOf(w)), Var, Forbidden).Sweeper(1).Sweep(w, func(k int, least []int64) {
		for a, c := range least {
			if (c == 0) != (k%2 == a/(n/2)) {
				t.Fatalf("value %d of position %d has the bound %d", a, k, c)
			}
		}
	})
}

func TestFlowNearOverflow(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		f, scale := anyCardinality(t)
		checkSweeper(t, f, scale<<rapid.IntRange(48, 51).Draw(t, "shift"), true, false)
	})
}

func TestLinear(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		unit := rapid.SampledFrom([]int64{1, 1<<48 + 1}).Draw(t, "unit")
		numbers := rapid.Map(rapid.Int64Range(-9, 9), func(c int64) int64 { return c*unit + c%2*(unit>>48) })
		lower, upper := numbers.Draw(t, "lower"), numbers.Draw(t, "upper")
		lower, upper = min(lower, upper), max(lower, upper)
		switch rapid.IntRange(0, 2).Draw(t, "sides") {
		case 1:
			lower = math.MinInt64
		case 2:
			upper = math.MaxInt64
		}
		f, err := NewLinear(anyRows(t, numbers), lower, upper, weights.Draw(t, "weight"))
		if err != nil {
			t.Fatal(err)
		}
		check(t, f, func(values []int) int64 {
			sum := int64(0)
			for _, c := range pick(f.Coefficients, values) {
				sum += c
			}
			if distance := max(sum-clamp(sum, lower, upper), clamp(sum, lower, upper)-sum); distance > 0 {
				return arith.Scale(f.Weight, distance)
			}
			return 0
		})
		scale := scales.Draw(t, "scale")
		checkSweeper(t, f, scale, false, true)
		f.diagram = func() *sweep.Diagram { return nil }
		checkSweeper(t, f, scale, rewards(f.Weight, scale), false)
	})
}

func TestLargeKnapsackHasTheLinearProgramsBound(t *testing.T) {
	const n = 300
	coefficients, w := make([][]int64, n), make([][]int64, n)
	need, want := int64(0), int64(0)
	for k := range int64(n) { // the cost of a unit is k+1, so the first items are best
		size := 1000 + k*k%997
		coefficients[k], w[k] = []int64{0, size}, []int64{0, size * (k + 1)}
		if k <= n/2 {
			part := min(size, size*(n/2-k)+17)
			need, want = need+part, want+part*(k+1)
		}
	}
	f, _ := NewLinear(coefficients, need, math.MaxInt64, Forbidden)
	f.Sweeper(1).Sweep(w, func(k int, least []int64) {
		if got := slices.Min(least); got != want {
			t.Errorf("position %d has the bound %d, want %d", k, got, want)
		}
	})
}

func TestAutomaton(t *testing.T) {
	state := rapid.IntRange(0, 2)
	stops := rapid.SliceOfN(rapid.Custom(func(t *rapid.T) Stop {
		return Stop{state.Draw(t, "state"), sweeptest.Costs().Draw(t, "cost")}
	}), 0, 3)
	transitions := rapid.SliceOfN(rapid.Custom(func(t *rapid.T) Transition {
		return Transition{state.Draw(t, "from"), state.Draw(t, "symbol"), state.Draw(t, "to"), sweeptest.Costs().Draw(t, "cost")}
	}), 0, 14)
	rapid.Check(t, func(t *rapid.T) {
		f := NewAutomaton(anySymbols(t), stops.Draw(t, "starts"), stops.Draw(t, "ends"), transitions.Draw(t, "transitions"), rapid.Bool().Draw(t, "maximize"))
		check(t, f, func(values []int) int64 { return bestRun(f, pick(f.Symbols, values)) })
		scale := scales.Draw(t, "scale")
		checkSweeper(t, f, scale, f.Maximize != (scale < 0), true)
	})
}

// bestRun tries every run.
func bestRun(f *Automaton, word []int) int64 {
	best := int64(Forbidden)
	var walk func(state int, cost int64, word []int)
	walk = func(state int, cost int64, word []int) {
		for _, t := range f.Transitions {
			if len(word) > 0 && t.From == state && t.Symbol == word[0] {
				walk(t.To, arith.Add(cost, t.Cost), word[1:])
			}
		}
		for _, end := range f.Ends {
			if c := arith.Add(cost, end.Cost); len(word) == 0 && end.State == state && c != Forbidden && (best == Forbidden || (c > best) == f.Maximize) {
				best = c
			}
		}
	}
	for _, start := range f.Starts {
		walk(start.State, start.Cost, word)
	}
	return best
}

var (
	pairSize  = rapid.IntRange(1, 9)
	parameter = rapid.Int64Range(-3, 9)
)

func TestComparison(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		relation := Relation(rapid.IntRange(0, 4).Draw(t, "relation"))
		c, delta := parameter.Draw(t, "constant"), rapid.OneOf(parameter, rapid.Just[int64](math.MaxInt64)).Draw(t, "delta")
		f := NewComparison(pairSize.Draw(t, "x"), pairSize.Draw(t, "y"), relation, c, delta, weights.Draw(t, "weight"))
		check(t, f, func(values []int) int64 {
			x, y := int64(values[0]), int64(values[1])
			units := [...]int64{AtLeast: y + c - x, Greater: y + c + 1 - x, AtMost: x - c - y, Less: x - c + 1 - y, Equal: max(y+c-x, x-y-c)}[relation]
			if units > delta {
				return Forbidden
			}
			return times(f.Weight, int(units))
		})
		checkSweeper(t, f, scales.Draw(t, "scale"), false, true)
	})
}

func TestDisjunctions(t *testing.T) {
	task := rapid.Custom(func(t *rapid.T) Task {
		return Task{parameter.Draw(t, "length"), parameter.Draw(t, "never"), weights.Draw(t, "cost")}
	})
	rapid.Check(t, func(t *rapid.T) {
		sizeX, sizeY, x, y := pairSize.Draw(t, "size"), pairSize.Draw(t, "size"), task.Draw(t, "x"), task.Draw(t, "y")
		overlap := func(a, b int64) bool { return a < b+y.Length && b < a+x.Length }
		when := func(condition bool, c int64) int64 { return map[bool]int64{true: c}[condition] }
		plain := NewDisjunction(sizeX, sizeY, x.Length, y.Length, x.Cost)
		check(t, plain, func(v []int) int64 { return when(overlap(int64(v[0]), int64(v[1])), x.Cost) })
		checkSweeper(t, plain, scales.Draw(t, "scale"), false, true)
		optional := NewOptionalDisjunction(sizeX, sizeY, x, y)
		check(t, optional, func(v []int) int64 {
			a, b := int64(v[0]), int64(v[1])
			if a > x.Never || b > y.Never || a < x.Never && b < y.Never && overlap(a, b) {
				return Forbidden
			}
			return arith.Add(when(a == x.Never, x.Cost), when(b == y.Never, y.Cost))
		})
		checkSweeper(t, optional, scales.Draw(t, "scale"), false, true)
	})
}

func TestMaximum(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		f, scale := NewMaximum(anyRows(t, parameter)), scales.Draw(t, "scale")
		check(t, f, func(values []int) int64 {
			if len(values) == 0 {
				return 0
			}
			return slices.Max(pick(f.Numbers, values))
		})
		checkSweeper(t, f, scale, scale < 0, true)
	})
}

func TestDistinct(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		f, scale := NewDistinct(anySymbols(t), rapid.IntRange(0, 3).Draw(t, "at least")), scales.Draw(t, "scale")
		check(t, f, func(values []int) int64 { return int64(max(f.AtLeast, different(pick(f.Symbols, values)))) })
		checkSweeper(t, f, scale, scale < 0, false)
	})
}

func TestDistinctCountsDisjointDomains(t *testing.T) {
	s := NewDistinct(Symbols{{0, 1}, {2, 3}, {4}, {4, 5}}, 0).Sweeper(1)
	s.Sweep([][]int64{{0, 0}, {0, 0}, {0}, {0, 0}}, func(k int, least []int64) {
		if want := []int64{3, 4}; k == 3 && !slices.Equal(least, want) {
			t.Errorf("the bounds are %v, want %v", least, want)
		}
	})
}

func TestSweepsDoNotAllocate(t *testing.T) {
	symbols, numbers := Indexes(slices.Repeat([]int{9}, 8)), make([][]int64, 8)
	for k := range numbers {
		for a := range 9 {
			numbers[k] = append(numbers[k], int64((k+3)*(a+5)*7919%100003))
		}
	}
	cardinality, _ := NewCardinality(symbols, Var, 2, []Count{{Symbol: 1, Lower: 2, Upper: 3}})
	linear, _ := NewLinear(numbers, 350000, 400000, 1)
	for _, f := range []source{
		NewAllDifferent(symbols, Var, Forbidden), NewAllDifferent(symbols, Dec, 1), cardinality, linear, NewMaximum(numbers),
		NewDistinct(symbols, 0), NewComparison(9, 9, Equal, 1, 3, 1), NewOptionalDisjunction(9, 9, Task{2, 8, 1}, Task{3, 8, 1}),
	} {
		fixed := append([]int64{0}, slices.Repeat([]int64{Forbidden}, 8)...)
		for _, w := range [][][]int64{numbers, slices.Repeat([][]int64{make([]int64, 9)}, 8), slices.Repeat([][]int64{fixed}, 8)} {
			s := f.Sweeper(1)
			if n := testing.AllocsPerRun(3, func() { s.Sweep(w, func(int, []int64) {}) }); n > 0 {
				t.Errorf("%T allocates %v times", f, n)
			}
		}
	}
}

func TestArithmeticSaturates(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		finite := rapid.Int64Max(Forbidden - 1)
		a, b := finite.Draw(t, "a"), finite.Draw(t, "b")
		saturate := func(v *big.Int) int64 {
			if v.CmpAbs(big.NewInt(huge)) > 0 {
				return int64(v.Sign()) * huge
			}
			return v.Int64()
		}
		if got, want := Penalty(a, b), saturate(new(big.Int).Mul(big.NewInt(a), big.NewInt(max(b, 0)))); got != want {
			t.Errorf("Penalty is %d, want %d", got, want)
		}
		if got, want := over(a, b), max(0, saturate(new(big.Int).Sub(big.NewInt(a), big.NewInt(b)))); got != want {
			t.Errorf("over is %d, want %d", got, want)
		}
	})
}

func TestRangesDoNotOverflow(t *testing.T) {
	symbols := Indexes([]int{3, 3, 3, 3, 3})
	for _, weight := range []int64{1 << 62, math.MaxInt64 - 1, math.MinInt64} {
		cardinality, _ := NewCardinality(symbols, Dec, weight, []Count{{Lower: 4, Upper: 4}})
		linear, _ := NewLinear([][]int64{{0, 4}}, math.MaxInt64, math.MaxInt64, weight)
		for _, f := range []Function{
			NewAllDifferent(symbols, Var, weight), cardinality, linear,
			NewAutomaton(symbols, []Stop{{0, weight}}, []Stop{{0, weight}}, []Transition{{Cost: weight}}, false),
			NewComparison(9, 9, Equal, math.MinInt64, math.MaxInt64, weight), NewDisjunction(9, 9, math.MaxInt64, 1, weight),
			NewOptionalDisjunction(9, 9, Task{1, 8, weight}, Task{1, 8, weight}),
		} {
			if least, most := f.Range(); least > -huge && most < huge {
				t.Errorf("%T with the weight %d has the range %d to %d", f, weight, least, most)
			}
		}
	}
}

func TestClause(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		sizes := sweeptest.Sizes(t)
		var literals []Literal
		for k, size := range sizes {
			for range rapid.IntRange(0, 3).Draw(t, "literals") {
				literals = append(literals, Literal{k, rapid.IntRange(0, size-1).Draw(t, "value"), rapid.Bool().Draw(t, "not")})
			}
		}
		f := NewClause(sizes, slices.Clone(literals), weights.Draw(t, "weight"))
		var falsifiers [][]int
		check(t, f, func(values []int) int64 {
			if slices.ContainsFunc(literals, func(l Literal) bool { return (values[l.Position] == l.Value) != l.Not }) {
				return 0
			}
			falsifiers = append(falsifiers, slices.Clone(values))
			return f.Weight
		})
		if got, unique := f.Falsifier(); unique != (len(falsifiers) == 1) || unique && !slices.Equal(got, falsifiers[0]) {
			t.Fatalf("got the falsifier %v, %v; want one of %v", got, unique, falsifiers)
		}
		check(t, f.Sum(), f.Cost)
		checkSweeper(t, f, scales.Draw(t, "scale"), false, true)
	})
}
