package minizinc_test

import (
	"context"
	"errors"
	"io"
	"regexp"
	"strings"
	"testing"

	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/search/minizinc"
)

// solve returns the answer to a model, with any warning among its lines.
func solve(t *testing.T, text string, opts minizinc.Options) string {
	var out strings.Builder
	opts.Warnings, opts.Search.Workers = &out, 1
	if _, err := minizinc.Solve(t.Context(), &out, strings.NewReader(text), &opts); err != nil {
		t.Fatalf("%v, in\n%s", err, text)
	}
	return out.String()
}

const (
	three     = "var 1..3: x :: output_var;"
	whole     = "var int: x :: output_var; var int: y;"
	differing = "var 1..9: x :: output_var; var 2..9: y :: output_var; var 3..7: z :: output_var; constraint fzn_all_different_int([x, y, z]);"
	squared   = "var -9..9: x; var int: y :: output_var; constraint int_times(x, x, y);"
)

// An exchange is a model and a pattern for its answer, with spaces for line ends, "--" for the end
// of a solution and "==" for a proof.
type exchange struct {
	text    string
	request minizinc.Options
	want    string
}

var answers = []exchange{
	{three + satisfy, minizinc.Options{}, `x = \d; --`},
	{three + satisfy, minizinc.Options{Intermediate: true}, `x = \d; --`},
	{three + satisfy, minizinc.Options{All: true}, `(x = \d; -- ){3}==`},
	{three + satisfy, minizinc.Options{Solutions: 2}, `x = \d; -- x = \d; --`},
	{three + satisfy, minizinc.Options{Solutions: 4}, `(x = \d; -- ){3}==`},
	{three + "var bool: hidden;" + satisfy, minizinc.Options{All: true}, `(x = \d; -- ){3}==`},
	{squared + satisfy, minizinc.Options{All: true}, `(y = \d+; -- ){10}==`},
	{satisfy, minizinc.Options{All: true}, `-- ==`},
	{three + "constraint int_lt(3, x);" + satisfy, minizinc.Options{All: true}, `=====UNSATISFIABLE=====`},
	{"var 2..1: x; solve minimize x;", minizinc.Options{}, `=====UNSATISFIABLE=====`},
	{three + "solve maximize x;", minizinc.Options{}, `x = 3; -- ==`},
	{three + "solve maximize 5;", minizinc.Options{}, `x = \d; -- ==`},
	{squared + "solve maximize y;", minizinc.Options{Intermediate: true}, `(y = \d+; -- )*y = 81; -- ==`},
	{squared + "solve maximize y;", minizinc.Options{Solutions: 1}, `y = \d+; --`},
	{
		three + "solve minimize x;", minizinc.Options{Statistics: true},
		`x = 1; -- == %%%mzn-stat: objective=1 %%%mzn-stat: objectiveBound=1 %%%mzn-stat: solutions=1 (%%%mzn-stat: \w+=[\d.]+ )+%%%mzn-stat-end`,
	},

	// Annotations.
	{differing + "solve :: int_search([y, x], input_order, indomain_max, complete) satisfy;", minizinc.Options{}, `x = 8; y = 9; z = \d; --`},
	{differing + "solve :: int_search([x, y, z], first_fail, indomain_median) satisfy;", minizinc.Options{}, `x = 4; y = 6; z = 5; --`},
	{differing + "solve :: int_search([z, y, x], smallest, indomain_min) satisfy;", minizinc.Options{}, `x = 1; y = 2; z = 3; --`},
	{
		differing + "solve :: seq_search([int_search([z], own(1), mine), int_search([x, 4, y], input_order, indomain_reverse_split)]) minimize x;",
		minizinc.Options{Intermediate: true}, `x = 9; y = 8; z = 3; -- .*x = 1; y = \d; z = \d; -- ==`,
	},
	{differing + "solve :: int_search([y, x], input_order, indomain_max) minimize x;", minizinc.Options{Free: true}, `x = 1; .* ==`},
	{differing + "solve :: warm_start_array([warm_start([z, x], [4, 7]), warm_start([y, x], [5, 1])]) satisfy;", minizinc.Options{}, `x = 7; y = 5; z = 4; --`},
	{differing + "solve :: warm_start([x, y, z], [5, 5, 77]) maximize z;", minizinc.Options{}, `x = \d; y = \d; z = 7; -- ==`},

	// Unbounded integers.
	{
		"var 0..9999: y; var 0..9999: z; var int: x :: output_var; constraint int_lin_eq([2000, 1, -1], [y, z, x], 0) :: defines_var(x);" +
			"constraint softac_circuit([x, 1], 1);" + satisfy,
		minizinc.Options{}, `x = 2; --`,
	},
	{whole + "constraint int_lin_eq([1, 1], [x, y], 10); constraint int_lin_eq([1, -1], [x, y], 2);" + satisfy, minizinc.Options{}, `x = 6; --`},
	{whole + "constraint int_times(x, x, 49);" + satisfy, minizinc.Options{}, `x = -?7; --`},
	{whole + "constraint int_times(x, y, 391); constraint int_lt(1, y); solve maximize x;", minizinc.Options{}, `x = 23; -- ==`},
	{whole + "constraint int_le(1000000, y); constraint int_lt(y, x); solve minimize x;", minizinc.Options{}, `x = 1000001; -- ==`},
	{whole + "constraint int_lt(x, 0); constraint int_lt(0, x);" + satisfy, minizinc.Options{}, `=====UNSATISFIABLE=====`},
	{whole + "solve maximize x;", minizinc.Options{}, `x = \d+; -- warning: "x" was searched only from -\d+ to \d+, .*`},
	{
		whole + "constraint int_lin_eq([2, -2], [x, y], 0); constraint int_ne(x, 0); constraint int_abs(x, 0);" + satisfy,
		minizinc.Options{}, `=====UNSATISFIABLE=====`,
	},
}

func TestTheProtocol(t *testing.T) { checkExchanges(t, answers) }

func checkExchanges(t *testing.T, exchanges []exchange) {
	short := strings.NewReplacer("----------", "--", "==========", "==", "\n", " ")
	for _, a := range exchanges {
		if got := short.Replace(solve(t, a.text, a.request)); !regexp.MustCompile("^" + a.want + " $").MatchString(got) {
			t.Errorf("%s under %+v:\ngot  %s\nwant %s", a.text, a.request, got, a.want)
		}
	}
}

func TestANodeLimitEndsAnEnumerationThatStartsAfresh(t *testing.T) {
	const model = "var 1..1000: x :: output_var; array [1..30] of var bool: hidden;" + satisfy
	var out strings.Builder
	opts := &minizinc.Options{All: true, Search: search.Options{Workers: 1, NodeLimit: 500}}
	res, err := minizinc.Solve(t.Context(), &out, strings.NewReader(model), opts)
	if err != nil || res.Status != search.Feasible || res.Reason != search.NodeLimit || res.Stats.Nodes > 1000 || !strings.HasSuffix(out.String(), "--\n") {
		t.Errorf("got %v, %v and %v after %d nodes, and\n%s", res.Status, res.Reason, err, res.Stats.Nodes, &out)
	}
}

type writerFunc func([]byte) (int, error)

func (f writerFunc) Write(p []byte) (int, error) { return f(p) }

func TestAnInterruptLeavesTheSolutionsAndNoProof(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	var writes []string
	out := writerFunc(func(p []byte) (int, error) {
		if writes = append(writes, string(p)); len(writes) == 2 {
			interrupt()
		}
		return len(p), nil
	})
	const many = "array [1..40] of var bool: a :: output_array([1..40]);" + satisfy
	if _, err := minizinc.Solve(ctx, out, strings.NewReader(many), &minizinc.Options{All: true}); err != nil || len(writes) < 2 {
		t.Fatal(err, writes)
	}
	for _, text := range writes {
		if !strings.HasPrefix(text, "a = ") || !strings.HasSuffix(text, ";\n----------\n") {
			t.Fatalf("a write is %q", text)
		}
	}
	if _, err := minizinc.Solve(ctx, out, strings.NewReader(many), nil); err != nil || writes[len(writes)-1] != "=====UNKNOWN=====\n" {
		t.Errorf("got %v and %q from an interrupt while reading", err, writes[len(writes)-1])
	}
	closed := writerFunc(func([]byte) (int, error) { return 0, io.ErrClosedPipe })
	if _, err := minizinc.Solve(t.Context(), closed, strings.NewReader(many), &minizinc.Options{All: true}); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("got %v from a closed pipe", err)
	}
}
