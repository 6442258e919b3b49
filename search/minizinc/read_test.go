package minizinc_test

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/search/minizinc"
	"github.com/softac-go/softac/wcsp/format"
)

const satisfy = "\nsolve satisfy;"

var malformed = []struct {
	text  string
	line  int
	cause string
}{
	{"", 1, "the file is empty"},
	{"var 1..3: x;\n", 1, "ends where the solve item should be"},
	{"var 1..3: x\nsolve satisfy;", 2, `expected ";", not "solve"`},
	{"solve satisfy;\nsolve satisfy;", 2, "the end of the file"},
	{"solve maximise 1;", 1, "satisfy, minimize or maximize"},
	{"solve minimize 1..5;", 1, "objective should be a number"},
	{`{"variables": {}, "constraints": [], "solve": {"method": "satisfy"}}`, 1, "this is JSON"},
	{"var 1..3: x; var float: f;\nvar float: g; constraint int2float(x, f); constraint float_le(f, g);" + satisfy, 2, `"g" is a float variable`},
	{"var float: f;\nconstraint float_sqrt(2.0, f);" + satisfy, 2, `"float_sqrt" is not exact`},
	{"var float: f;\nconstraint float_lin_eq([0.3333333333333333], [f], 1.0);" + satisfy, 2, "0.333333333333333"},
	{"var 1..3: x; var float: f; constraint int2float(x, f);\nconstraint float_lin_le([1e-20, 1e20], [f, f], 1.0);" + satisfy, 2, "common unit"},
	{"constraint float_lin_le([1.0], [], 1.0);" + satisfy, 1, "arrays of one length"},
	{"var bool: b; constraint float_le(b, 1.0);" + satisfy, 1, "argument 1 of float_le should be a float"},
	{"include \"globals.mzn\";", 1, "expected a type, a constraint or the solve item"},
	{"\nvar float: speed;" + satisfy, 2, `"speed" is a float variable`},
	{"var 0.0..1e3: speed;" + satisfy, 1, `"speed" is a float variable`},
	{"array [1..2] of var {0.5}: speeds;" + satisfy, 1, `"speeds" is a float variable`},
	{"var set of 1..3: team;" + satisfy, 1, `"team" is a set variable`},
	{"var 3: x;" + satisfy, 1, "a range or a set"},
	{"var bool: b;\nvar int: b;" + satisfy, 2, `"b" is declared twice`},
	{"var 1..3: café;" + satisfy, 1, `expected ";"`},
	{"int: n;" + satisfy, 1, `expected "="`},
	{"int: n = [1];" + satisfy, 1, "shape of its type"},
	{"int: n = 1152921504606846976;" + satisfy, 1, "passes 2^60"},
	{"int: n = 1_000;" + satisfy, 1, "expected a number"},
	{"array [0..1] of int: a = [1, 2];" + satisfy, 1, "start at 1"},
	{"array [1..3] of int: a = [1, 2];" + satisfy, 1, "shape of its type"},
	{"array [1..1] of int: a = [1];\nint: n = a[2];" + satisfy, 2, "index 2 is outside"},
	{"array [1..1] of int: a = [1];\narray [1..1] of int: b = [a];" + satisfy, 2, "an array stands where"},
	{"array [1..2] of var int: a :: output_array([1..3]) = [1, 2];" + satisfy, 1, "3 elements, and it has 2"},
	{"array [1..1] of var int: a = [1.5];" + satisfy, 1, "integers or Booleans"},
	{"array [1..999999999] of var bool: a;" + satisfy, 1, "Limits.Variables"},
	{"var bool: b :: note(\"open" + satisfy, 2, "the end of a string"},
	{"var bool: b :: note(1;" + satisfy, 1, "expected an annotation"},
	{"\n\nconstraint gecode_nooverlap(1);" + satisfy, 3, `predicate "gecode_nooverlap" is unknown`},
	{"constraint int_le(x, 1);" + satisfy, 1, `"x" is not declared`},
	{"constraint int_le(1);" + satisfy, 1, "int_le takes more than 1"},
	{"constraint int_le(1, 2, true);" + satisfy, 1, "int_le takes 2 arguments, not 3"},
	{"constraint int_le([1], 2);" + satisfy, 1, "argument 1 of int_le should be an integer"},
	{"constraint int_le_reif(1, 2, 3);" + satisfy, 1, "argument 3 of int_le_reif should be a Boolean"},
	{"constraint bool_clause([2], []);" + satisfy, 1, "an array of Booleans"},
	{"constraint set_in(1, 2);" + satisfy, 1, "a fixed set"},
	{"var 1..2: x;\nconstraint int_lin_le([x], [x], 1);" + satisfy, 2, "an array of fixed integers"},
	{"constraint int_lin_le([1, 2], [1], 1);" + satisfy, 1, "arrays of one length"},
	{"constraint array_int_maximum(1, []);" + satisfy, 1, "not empty"},
	{"constraint softac_table([1, 2], [1]);" + satisfy, 1, "every row"},
	{"constraint softac_regular([1], 1, [2], 1, {1}, [], 0);" + satisfy, 1, "states that its table has"},
	{"var 0..999999999: x;\nconstraint int_lin_ne([999999999999], [x], 1);" + satisfy, 2, "could sum past 2^58"},
}

func TestErrorsHaveTheirLineAndCause(t *testing.T) {
	for _, m := range malformed {
		_, err := minizinc.Solve(t.Context(), io.Discard, strings.NewReader(m.text), nil)
		if at, ok := errors.AsType[*format.Error](err); !ok || at.Line != m.line || !strings.Contains(err.Error(), m.cause) {
			t.Errorf("%q: got %v, want line %d and %q", m.text, err, m.line, m.cause)
		}
	}
}

func TestLimits(t *testing.T) {
	const text = "var 1..40: x; var 1..40: y; array [1..2] of var int: a = [x, y]; constraint fzn_all_different_int(a);" + satisfy
	for _, limits := range []format.Limits{{Bytes: 20}, {Variables: 1}, {Values: 3}, {Values: 50}} {
		if _, err := minizinc.Solve(t.Context(), io.Discard, strings.NewReader(text), &minizinc.Options{Limits: limits}); !errors.Is(err, format.ErrLimit) {
			t.Errorf("under %+v: got %v", limits, err)
		}
	}
}

// everything has each form of the grammar, and one solution.
const everything = `% a comment
predicate softac_table(array [int] of var int: x, array [int] of int: rows);
bool: yes = true;
float: ratio = -1.5e+3;
set of int: odd = {3, 1, 0x5};
array [1..2] of set of int: sets = [odd, 0o10..+9];
array [1..2] of float: ratios = [ratio, 2.0];
array [1..2] of int: ones = [1, 1,];
var 1..9: x :: output_var :: mzn_path("a \"quoted\"; (name");
var {2, 8}: y :: var_is_introduced :: is_defined_var;
var -5..4: alias :: output_var = x;
var bool: b::output_var=yes;
array [1..2] of var 0..1: old :: output_array([0..1]);
array [1..4] of var int: grid :: output_array([1..2, -1..0]) = [x, y, -7, old[2]];
array [1..0] of var bool: none :: output_array([1..0, {}]) = [];
array [1..0] of var set of int: teams :: output_array([1..0]) = [];
array [1..0] of var 0.0..1.0: shares = [];
constraint set_in(x, sets[1]) :: "odd" :: domain;
constraint int_lin_eq(ones, [x, y], 11) :: defines_var(y);
constraint int_lt(old[2], old[1]);
solve :: seq_search([int_search([y, x], first_fail, indomain_min, complete), warm_start([x], [1])]) :: restart_luby(2) satisfy;
`

const everythingSolved = `x = 3;
alias = 3;
b = true;
old = array1d(0..1, [1, 0]);
grid = array2d(1..2, -1..0, [3, 8, -7, 0]);
none = array2d(1..0, 1..0, []);
teams = array1d(1..0, []);
----------
==========
`

func TestTheWholeGrammarInAnyEncoding(t *testing.T) {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	if _, err := io.WriteString(w, everything); errors.Join(err, w.Close()) != nil {
		t.Fatal("gzip failed")
	}
	for _, text := range []string{everything, "\ufeff" + strings.ReplaceAll(everything, "\n", "\r\n"), packed.String()} {
		if got := solve(t, text, minizinc.Options{All: true}); got != everythingSolved {
			t.Errorf("got\n%s", got)
		}
	}
}

func FuzzFlatZinc(f *testing.F) {
	f.Add(everything)
	for _, m := range malformed {
		f.Add(m.text)
	}
	for _, a := range answers {
		f.Add(a.text)
	}
	for _, call := range []string{
		"int_pow(x, y, z)", "int_div(z, y, x)", "int_mod(x, y, z)", "int_times(x, z, y)", "array_var_int_element(x, [y, z, 1], z)",
		"array_int_element(y, [4, 5], z)", "fzn_cumulative([x, z], [y, 2], [x, y], y)", "fzn_global_cardinality_low_up([x, z], [1], [0], [1])",
		"fzn_all_different_int([x, z])", "softac_table([x, z], [1, 2, 2, 5])", "softac_regular([x, y], 2, [1, 2, 0, 1], 1, 1..2, [1, 2, 3, 4], z)",
		"softac_circuit([x, y, z], 1)", "softac_inverse([x, y], 1, [z, 2], 1)", "softac_bin_packing([x, z], [1, 2], [2, 2], 1)",
	} {
		f.Add("var -2..3: x; var {1, 2, 9}: y; var int: z; constraint " + call + "; solve minimize z;")
	}
	f.Fuzz(func(t *testing.T, text string) {
		_, err := minizinc.Solve(t.Context(), io.Discard, strings.NewReader(text), &minizinc.Options{
			Limits: format.Limits{Bytes: 1 << 16, Variables: 200, Values: 20_000},
			Search: search.Options{Workers: 1, NodeLimit: 20, TimeLimit: time.Second},
		})
		if _, ok := errors.AsType[*format.Error](err); err != nil && !ok {
			t.Fatalf("got the error %#v", err)
		}
	})
}
