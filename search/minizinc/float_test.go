package minizinc_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/search/minizinc"
)

func TestFloatsThatIntegersDetermine(t *testing.T) {
	const head = "var -2..3: x; var float: f; var float: g :: output_var; var float: h;"
	const tail = "constraint int2float(x, f);" // last, so that the others must wait
	least, most := tail+"solve minimize g;", tail+"solve maximize g;"
	const half = head + "constraint float_times(-0.5, f, h);"
	checkExchanges(t, []exchange{
		{half + "constraint float_plus(g, h, 0.25);" + most, minizinc.Options{}, `g = 1.75; -- ==`},
		{half + "constraint float_times(f, h, g);" + least, minizinc.Options{}, `g = -4.5; -- ==`},
		{half + "constraint float_abs(h, g);" + most, minizinc.Options{}, `g = 1.5; -- ==`},
		{half + "constraint float_min(h, 0.8, g);" + most, minizinc.Options{}, `g = 0.8; -- ==`},
		{half + "constraint array_float_maximum(g, [h, f, -7.1]);" + least, minizinc.Options{}, `g = 0.0; -- ==`},
		{half + "constraint array_float_element(x, [0.1, 19.99, 0.30000000000000004], g);" + most, minizinc.Options{}, `g = 19.99; -- ==`},
		{half + "constraint array_var_float_element(x, [f, h, -0.7], g);" + least, minizinc.Options{}, `g = -1.0; -- ==`},
		{half + "constraint float_eq(g, f); constraint float_abs(h, g);" + most, minizinc.Options{}, `g = 0.0; -- ==`},
		{half + "constraint float_eq(g, h); constraint float_lt(-0.6666666666666666, g);" + least, minizinc.Options{}, `g = -0.5; -- ==`},
		{half + "constraint float_eq(g, h); var 2.775557561562891e-17..0.7: k = h;" + least, minizinc.Options{}, `g = 0.0; -- ==`},
		{half + "constraint float_eq(g, 2.5); var 0.0..2.4: k = g;" + least, minizinc.Options{}, `=====UNSATISFIABLE=====`},
		{
			half + "constraint float_lin_eq([4.0, -1.0], [g, h], 0.0); array [1..2] of var float: a :: output_array([1..2]) = [h, -3.0];" + least,
			minizinc.Options{Statistics: true}, `g = -0.375; a = array1d\(1..2, \[-1.5, -3.0\]\); -- == %%%mzn-stat: objective=-0.375 .*`,
		},
	})
}

// The oracle counts in hundredths.
func TestComparisonsOfDecimalsAreExact(t *testing.T) {
	holds := map[string]func(a, b int) bool{
		"eq": func(a, b int) bool { return a == b }, "ne": func(a, b int) bool { return a != b },
		"le": func(a, b int) bool { return a <= b }, "lt": func(a, b int) bool { return a < b },
		"ge": func(a, b int) bool { return a >= b }, "gt": func(a, b int) bool { return a > b },
	}
	noisy := func(n int) string { return fmt.Sprintf("%.16e", float64(n)*0.01) }
	rapid.Check(t, func(r *rapid.T) {
		draw := func(name string) int { return 5 * rapid.IntRange(-8, 8).Draw(r, name) }
		a, b, c, side, low := draw("a"), draw("b"), draw("c"), draw("side"), draw("low")-40
		comparison := rapid.SampledFrom([]string{"eq", "ne", "le", "lt", "ge", "gt"}).Draw(r, "comparison")
		text := fmt.Sprintf(`var -2..2: x :: output_var; var 0..3: y :: output_var; var bool: b :: output_var;
			var float: f; var float: g; var %s..1e9: total;
			constraint float_lin_%s_reif([1.0, %s], [total, g], %s, b);
			constraint float_lin_eq([%s, -1.0], [f, total], %s);
			constraint int2float(x, f); constraint int2float(y, g); solve satisfy;`,
			noisy(low), comparison, noisy(b), noisy(side), noisy(a), noisy(c))
		var want []string
		for n := range 20 {
			if x, y := n/4-2, n%4; a*x-c >= low {
				want = append(want, fmt.Sprintf("x = %d;\ny = %d;\nb = %v;\n", x, y, holds[comparison](a*x-c+b*y, side)))
			}
		}
		got := strings.Split(solve(t, text, minizinc.Options{All: true}), "----------\n")
		got = got[:len(got)-1]
		slices.Sort(got)
		if slices.Sort(want); !slices.Equal(got, want) {
			r.Fatalf("%s\ngot  %q\nwant %q", text, got, want)
		}
	})
}

func TestDecimalPricesUnderEachCompiler(t *testing.T) {
	eachCompiler(t, func(t *testing.T, compile compiler) {
		flatZinc := compile(t, `array[1..3] of var 0..4: n; var 1..2: van; var float: bill ::add_to_output;
			constraint bill = 0.1 * n[1] + 0.7 * n[2] + 1.15 * n[3] + [2.5, 1.99][van] /\ bill < 5.0 /\ sum(n) >= 3 * van;
			solve maximize bill;`)
		if got := solve(t, flatZinc, minizinc.Options{}); !strings.Contains(got, "bill = 4.99;\n") || !strings.HasSuffix(got, "==\n") {
			t.Errorf("got\n%s", got)
		}
	})
}
