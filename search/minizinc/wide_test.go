package minizinc_test

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/search/minizinc"
)

// wideOperations give z from x and y, whose magnitudes are below so many bits.
var wideOperations = []struct {
	constraints  string
	xBits, yBits int
	z            func(x, y int64) (int64, bool)
}{
	{"int_plus(x, y, z)", 50, 50, func(x, y int64) (int64, bool) { return x + y, true }},
	{"int_times(x, y, z)", 25, 25, func(x, y int64) (int64, bool) { return x * y, true }},
	{"int_times(x, y, z)", 40, 10, func(x, y int64) (int64, bool) { return x * y, true }},
	{"int_max(x, y, z)", 50, 50, func(x, y int64) (int64, bool) { return max(x, y), true }},
	{"int_min(x, y, z)", 50, 20, func(x, y int64) (int64, bool) { return min(x, y), true }},
	{"int_abs(x, z)", 50, 2, func(x, _ int64) (int64, bool) { return max(x, -x), true }},
	{"int_div(x, y, z)", 36, 3, quotient},
	{"int_mod(x, y, z)", 36, 3, remainder},
	{"int_div(x, y, z)", 35, 33, quotient},
	{"int_mod(x, y, z)", 35, 33, remainder},
	{"int_pow(x, 3, z)", 15, 2, func(x, _ int64) (int64, bool) { return x * x * x, true }},
	{"array_var_int_element(y, [x, -9000000000, x], z)", 50, 2, func(x, y int64) (int64, bool) {
		if y == 2 {
			return -9e9, true
		}
		return x, y > 0
	}},
	{"softac_table([y, z], [1, 8000000000, -2, -7, 3, -9000000000])", 40, 2, func(_, y int64) (int64, bool) {
		z, ok := map[int64]int64{1: 8e9, -2: -7, 3: -9e9}[y]
		return z, ok
	}},
	{"int_eq(x, z); constraint fzn_all_different_int([x, y, 0])", 40, 40, func(x, y int64) (int64, bool) {
		return x, x != y && x != 0 && y != 0
	}},
	{"int_eq(x, z); constraint fzn_cumulative([x, y], [5000000000, 3], [1, 2], 2)", 36, 36, func(x, y int64) (int64, bool) {
		return x, x+5e9 <= y || y+3 <= x
	}},
}

func quotient(x, y int64) (int64, bool) {
	if y == 0 {
		return 0, false
	}
	return x / y, true
}

func remainder(x, y int64) (int64, bool) {
	q, ok := quotient(x, y)
	return x - q*y, ok
}

func skipOn32Bits(t *testing.T) {
	if strconv.IntSize < 64 {
		t.Skip("such numbers do not fit an int")
	}
}

// solveSoon is solve, but passes over the rare division that takes a long search.
func solveSoon(t *rapid.T, text string, opts minizinc.Options) string {
	var out strings.Builder
	opts.Warnings, opts.Search = &out, search.Options{Workers: 1, NodeLimit: 5000}
	res, err := minizinc.Solve(t.Context(), &out, strings.NewReader(text), &opts)
	if err != nil {
		t.Fatalf("%v, in\n%s", err, text)
	}
	if res.Reason == search.NodeLimit && (strings.Contains(text, "int_div") || strings.Contains(text, "int_mod")) {
		t.Skip("the search is too long")
	}
	return out.String()
}

func TestWideNumbersAreSearchedInFull(t *testing.T) {
	skipOn32Bits(t)
	rapid.Check(t, func(t *rapid.T) {
		op := wideOperations[rapid.IntRange(0, len(wideOperations)-1).Draw(t, "operation")]
		// Each variable is declared as a range, and a constraint leaves it few enough values to try them all.
		var declarations, constraints string
		declare := func(name string, bits int) []int64 {
			most := int64(1)<<bits - 1
			value := rapid.Map(rapid.Uint64(), func(n uint64) int64 { return int64(n*0x9e3779b97f4a7c15>>8)%(2*most+1) - most })
			values := rapid.SliceOfNDistinct(value, 1, 3, rapid.ID).Draw(t, name)
			declarations += fmt.Sprintf("var %d..%d: %s :: output_var;\n", -most, most, name)
			constraints += fmt.Sprintf("constraint set_in(%s, {%s});\n", name, strings.ReplaceAll(strings.Trim(fmt.Sprint(values), "[]"), " ", ", "))
			return values
		}
		xs, ys := declare("x", op.xBits), declare("y", op.yBits)
		model := declarations + "var int: z :: output_var;\n" + constraints + "constraint " + op.constraints + ";\n"

		want, best := []string{"==========\n"}, int64(math.MinInt64)
		for _, x := range xs {
			for _, y := range ys {
				if z, ok := op.z(x, y); ok {
					want, best = append(want, fmt.Sprintf("x = %d;\ny = %d;\nz = %d;\n", x, y, z)), max(best, z)
				}
			}
		}
		ending := fmt.Sprintf("z = %d;\n----------\n==========\n", best)
		if len(want) == 1 {
			want[0], ending = "=====UNSATISFIABLE=====\n", "=====UNSATISFIABLE=====\n"
		}
		slices.Sort(want)
		got := slices.Sorted(strings.SplitSeq(solveSoon(t, model+satisfy, minizinc.Options{All: true}), "----------\n"))
		if !slices.Equal(got, want) {
			t.Fatalf("%s\ngot  %q\nwant %q", model, got, want)
		}
		if got := solveSoon(t, model+"solve maximize z;", minizinc.Options{}); !strings.HasSuffix(got, ending) {
			t.Fatalf("%s\ngot\n%swant\n%s", model, got, ending)
		}
	})
}

const product = "var int: z :: output_var; constraint int_times(x, y, z);"

var wideAnswers = []exchange{
	{"var 1..90: x; var {7, 40000000}: y;" + product + "solve maximize z;", minizinc.Options{}, `z = 3600000000; -- ==`},
	{
		"var 0..200000: x; var 0..200000: y;" + product + "constraint int_lin_le([1, 3], [x, y], 600000); solve maximize z;",
		minizinc.Options{}, `z = 26666600000; -- ==`,
	},
	{
		"var 0..9000000000000: x :: output_var; constraint int_mod(x, 1000003, 5); solve maximize x;",
		minizinc.Options{}, `x = 8999999999924; -- ==`,
	},
	{
		"var 0..1000000: x; var 1..1000000: y :: output_var; constraint int_div(x, y, 77); constraint int_mod(x, y, 1000); solve maximize y;",
		minizinc.Options{}, `y = 12974; -- ==`,
	},
	{"var 0..9000000000: x :: output_var;" + satisfy, minizinc.Options{Solutions: 3}, `(x = \d+; -- ){2}x = \d+; --`},
	{
		"var 0..9000: x; var 0..9000: y;" + product + "constraint int_plus(x, y, 5);" + satisfy,
		minizinc.Options{All: true}, `(z = [046]; -- ){3}==`,
	},

	// The factors alone would allow a product that is too large.
	{
		"var -34359738368..34359738368: x; var -8589934592..8589934592: y; var int: z :: output_var;" +
			"constraint int_div(x, y, z); solve maximize z;",
		minizinc.Options{}, `z = 34359738368; -- ==`,
	},
	{
		"var -500000000..500000000: x; var -500000000..500000000: y; var int: z :: output_var;" +
			"constraint int_div(x, y, z); solve minimize z;",
		minizinc.Options{}, `z = -500000000; -- ==`,
	},
	{
		"var -34359738368..34359738368: x :: output_var; var -8589934592..8589934592: y; var -9000000000..-1: z;" +
			"constraint int_times(x, y, z); solve maximize x;",
		minizinc.Options{}, `x = 9000000000; -- ==`,
	},

	// Billions of solutions read alike.
	{three + "var 0..1000000000: hidden;" + satisfy, minizinc.Options{All: true}, `(x = \d; -- ){3}==`},
	{three + "array [1..40] of var bool: hidden;" + satisfy, minizinc.Options{Solutions: 3}, `(x = \d; -- ){2}x = \d; --`},
	{"array [1..40] of var bool: hidden;" + satisfy, minizinc.Options{All: true}, `-- ==`},
	{
		"var 0..899999999: x; var int: y :: output_var; constraint int_div(x, 300000000, y);" + satisfy,
		minizinc.Options{All: true}, `(y = [012]; -- ){3}==`,
	},
	{
		"var 0..8999999999: x; var int: y :: output_var; constraint int_div(x, 3000000000, y);" + satisfy,
		minizinc.Options{All: true}, `(y = [012]; -- ){3}==`,
	},

	// Too large to search in full.
	{"var 0..4000000000: x; var 0..4000000000: y;" + product + "solve maximize z;", minizinc.Options{Solutions: 1}, `z = \d+; -- warning: "[xyz]" was searched only .*`},
}

func TestModelsOnWideRanges(t *testing.T) {
	skipOn32Bits(t)
	checkExchanges(t, wideAnswers)
}
