package format_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"runtime"
	"strings"
	"testing"
	"testing/fstest"
	"testing/iotest"

	"github.com/softac-go/softac/wcsp/format"
)

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("got the error %v, want one with %q", err, part)
		}
	}
}

const cfnStart = "{{n <9.0}\n{x [a b] y 3}\n"

var malformed = []struct {
	name, text string
	line       int
	cause      string
}{
	{"a.wcsp", "", 1, "the file is empty"},
	{"a.wcsp", "t 1 2 1 9\n2\n1 0 0 2\n0 1\n\n", 4, "ends where a value index"},
	{"a.wcsp", "t 1 2 1 9\n2\n1 0 0 1\n2 1\n", 4, "a value index is 2, out of the range 0 to 1"},
	{"a.wcsp", "t 1 2 1 9\n2\n1 1 0 0\n", 3, "a variable index is 1"},
	{"a.wcsp", "t 0 2 1 9\n1 0 0 0\n", 2, "none to choose from"},
	{"a.wcsp", "t 1 2 0 9\n2\n1 0 0 0\n", 3, "a count disagrees"},
	{"a.wcsp", "t 1 2 0 9\n3\n", 2, "largest domain size"},
	{"a.wcsp", "t 1 2 0 9\n0\n", 2, "needs at least one"},
	{"a.wcsp", "t 1 2 1 9\n2\n1 0 1,5 0\n", 3, "decimal comma"},
	{"a.wcsp", "t 1 2 1 9\n2\n1 0 1.5 0\n", 3, "whole number"},
	{"a.wcsp", "t 1 2 1 5.000\n", 1, "thousands separator"},
	{"a.wcsp", "t 1 2 1 9\n2\n1 0 0 1\n0 -4\n", 4, "must not be negative"},
	{"a.wcsp", "t 1 2 1 9\n2\n1 0 -2 0\n", 3, "must not be negative"},
	{"a.wcsp", "t 1 2 1 9\n2\n1 0 0 -1\n", 3, "shared table 1"},
	{"a.wcsp", "t 2 3 2 9\n2 3\n-1 0 0 0\n1 1 0 -1\n", 4, "domain sizes [2]"},
	{"a.wcsp", "t 1 2 1 9\n2\n1 0 -1 smagic 1\n", 3, `keyword "smagic"`},
	{"a.wcsp", "t 1 2 1 9\n2\n1 0 -1 wcsp 0 1 0 0\n", 3, "nests one problem"},
	{"a.wcsp", "t 1 2 1 9\n2\n1 0 -1 wsame lin 1\n", 3, "equal length"},
	{"a.wcsp", "t 2 2 1 9\n2 2\n1 0 -1 knapsackv 1 1 1 0 1\n", 3, "not in the scope"},
	{"a.wcsp", "t 1 2 1 9\n2\n1 0 -1 wsum lin 1 = 1\n", 3, "the comparator of wsum"},
	{"a.wcsp", "t 1 9999 1 9\n9999\n1 0 -1 wsum quad 1 == 1\n", 3, "Limits.Values"},
	{"a.cfn", "{{n <9} [2] {{[0] wsum [lin -1 == 1]}}}", 1, "must not improve"},
	{"a.cfn", "{{n <9} /* [2] {}}", 1, "ends a comment"},
	{"a.bep", "# note\nname\n10 1 100 1000 30\n", 1, "scheduling format is not supported"},
	{"a.xml", "<?xml version=\"1.0\"?>\n<instance>\n", 1, "XML, as of XCSP, is not supported"},
	{"a.pre", "1 1 0 0 1 0 0\n", 1, "pedigree format is not supported"},
	{"a.wcsp", "t 1 2 1 9\n2\n1 0 -1 disj 1 1 1\n", 3, "disj takes 2 variables"},
	{"a.wcsp", "t 1 2 1 9\n2\n-1 0 -1 salldiff var 1\n", 3, "cannot be shared"},
	{"a.wcsp", "t 1 2 1 9\n2\n1 0 -1 salldiff wdec 1\n", 3, "one of var, dec, decbi"},
	{"a.wcsp", "t 1 2 1 9\n2\n1 0 -1 sgcc var 1 1 0 2 1\n", 3, "sgcc: count 0"},
	{"a.wcsp", "t 1 3 1 9\n3\n1 0 -1 knapsack 1 1\n", 3, "at most two values"},
	{"a.wcsp", "t 1 2 1 9\n2\n1 0 -1 wregular 1 1 1 0\n", 3, "a state of wregular is 1"},
	{"a.cfn", "{{n <9} [2] {{[0] knapsack [1 [1 1]]}}}", 1, "2 weights for 1 variables"},
	{"a.cfn", "{{n >9} [2] {{[0 0] = [1 1]}}}", 1, "maximises"},
	{"a.wcsp", "t 1 2 1 9000000000000000000\n2\n1 0 8000000000000000000 0\n", 3, "too large to sum"},
	{"a.wcsp", "t 1 2 1 99999999999999999999\n", 1, "too large for 64 bits"},
	{"a.wcsp", "t 1 2 1 9\n2\n\x00\n1 0 0 0\n", 4, "NUL"},
	{"a.wcsp", strings.Repeat("t", 70_000), 1, "a word is longer"},
	{"a.wcsp", "PK\x03\x04....", 0, "zip"},

	{"a.cfn", strings.Repeat("[", 100_000), 1, "expected a field of the problem"},
	{"a.cfn", `{"variables": {}}`, 1, "the format fixes the order"},
	{"a.cfn", `{{n "<9,5"}`, 1, "decimal comma"},
	{"a.cfn", "{{n 9}", 1, "mustbe should be"},
	{"a.cfn", "{{n <9}\n{x 2 x 2}", 2, `two variables are named "x"`},
	{"a.cfn", "{{n <9}\n{x [a a]}", 2, "twice"},
	{"a.cfn", "{{n <9}\n{x [1 2]}", 2, "quotation marks"},
	{"a.cfn", "{{n <9}\n{th\xe9 2}", 2, "not UTF-8"},
	{"a.cfn", "{{n <9}\n{\"x 2}\n", 2, "no closing quotation mark"},
	{"a.cfn", "{{n <9}\n{\"\\q\" 2}\n", 2, "malformed"},
	{"a.cfn", cfnStart + "{{[z] [1 2]}}}", 3, `"z", which is not declared`},
	{"a.cfn", cfnStart + "{{[x] 0 [c 2]}}}", 3, `"c", which is not declared`},
	{"a.cfn", cfnStart + "{{[x] 0 [a]}}}", 3, "expected the cost of a tuple"},
	{"a.cfn", cfnStart + "{{[x] [1,5 2]}}}", 3, "decimal comma"},
	{"a.cfn", cfnStart + "{{[x] [1 -inf]}}}", 3, "should be a number"},
	{"a.cfn", cfnStart + "{{[x] [1 2]}", 3, "ends where the bracket that closes functions"},
	{"a.cfn", cfnStart + "{{[x] g}}}", 3, `shared with "g"`},
	{"a.cfn", cfnStart + "{{[x] g} g {[y] [1 2 3]}}}", 3, "not its own"},
	{"a.cfn", cfnStart + "{{[x] type MST params []}}}", 3, `keyword "MST"`},
	{"a.cfn", cfnStart + "{}}\nmore", 4, "expected the end"},

	{"a.uai", "MARKOW 0 0", 1, "MARKOV or BAYES"},
	{"a.uai", "MARKOV 1 2 1 1 0\n3 1 1 1", 2, "not the product"},
	{"a.uai", "MARKOV 1 2 1 1 0\n2 1", 2, "ends where an entry"},
	{"a.uai", "MARKOV 1 2 1 1 0\n2 1\n-0.5\n                 ", 3, "the format is lg"},
	{"a.uai", "MARKOV 1 2 1 1 0\n2 0,5 1", 2, "decimal comma"},
	{"a.uai", "MARKOV 1 2 1 1 0\n2 NaN 1", 2, "should be a number"},
	{"a.uai", "MARKOV 1 2 1 1 0\n2 1 1\n1", 3, "a count disagrees"},
	{"a.lg", "MARKOV 1 1 1 1 0\n1 1e300", 2, "too large"},

	{"a", "1 2 0\n-1 2 0\n", 2, "name the format"},
	{"a", "customers\ncats\n", 2, "tells the format"},
	{"a", "c 1 2 1 9 2 0\n3 0\n", 1, "both as wcsp and as wcnf"},
	{"a.wcnf", "h 1 0\n% note\n3 -1 0\n", 2, "more follow it"},
	{"a.wcnf", "\n", 1, "the file is empty"},
	{"a.cnf", "p cnf 2 2\n1 2 0\n", 2, "declares 2 clauses, and the file holds 1"},
	{"a.cnf", "p cnf 2 1\n1 0\n2 0\n", 3, "a count disagrees"},
	{"a.cnf", "p cnf 2 1\n1 -3 0\n", 2, "literal -3"},
	{"a.cnf", "p cnf 2 1\n1 2\n", 2, "ends where a literal"},
	{"a.cnf", "p cnf 2 1 5\n1 2 0\n", 1, "follows the header"},
	{"a.wcnf", "0,5 1 0\n", 1, "decimal comma"},
	{"a.wcnf", "9223372036854775807 0\n", 1, "too large to sum"},

	{"a.qpbo", "2 2\n1 2 5\n2 1 5\n", 3, "both sides of the diagonal"},
	{"a.qpbo", "2 1\n0 1 5\n", 2, "range 1 to 2"},
	{"a.qpbo", "2 1\n1 1 -1e30\n", 2, "too large to sum"},
	{"a.qubo", "p qubo 0 2 1 0\n2 2 1\n", 2, "range 0 to 1"},

	{"a.opb", "min: +1 x1\n+1 x1 >= 1;", 2, `expected ";" after the objective`},
	{"a.opb", "+1 x1 >= 1\n+1 x2 >= 1;", 2, `expected ";" after a constraint`},
	{"a.opb", "+1 x1 >=", 1, "ends where the right side"},
	{"a.opb", "+1 000 x1 >= 1;", 1, "expected a variable"},
	{"a.opb", "+1,5 x1 >= 1;", 1, "decimal comma"},
	{"a.opb", "+1 x1-1 x2 >= 1;", 1, "not the name of a variable"},
	{"a.opb", "+1 \"x1 >= 1;\n", 1, "no closing quote"},
	{"a.opb", "+1 café >= 1;\n", 1, "in double quotes"},
	{"a.opb", "+1 x1 => 1;", 1, "expected a relation"},
	{"a.opb", "\n+100000000000000000000 x1 = 1;\n\n+1 x1 >= 1;", 2, "scale it down"},
	{"a.opb", "min: ;\nmin: ;", 2, "another objective"},
	{"a.wbo", "[1] +1 x1 >= 1;", 1, "needs a first statement"},

	{"a.lp", "min\nx\nst\nx + flow + b >= 1\nflow + 2 b <= 1\nbinary\nx\nend", 4, `"flow" is continuous, and its constraints do not show that it takes only multiples of some step: softac is for discrete problems`},
	{"a.lp", "min\nx\nst\nx >= 1.5\nend", 2, `"x" is continuous, and no variable is declared an integer`},
	{"a.lp", "min\nx + [ 2 y ^ 2 ] / 2 - y\nbinary\nx\nend", 2, `"y" is continuous, and it is in a quadratic term`},
	{"a.lp", "min\nx\nst\ny = 1 -> x >= 1\nbinary\nx\nend", 4, `"y" is continuous, and it is the indicator`},
	{"a.lp", "min\nx\nbounds\nx >= 1e17\ngeneral\nx\nend", 2, `"x" pass 2^52`},
	{"a.lp", "min\nx\nst\n0.123456789012 x + 1e14 y = 1e14\nbinary\nx y\nend", 4, "scale it down"},
	{"a.lp", "Minimize multi-objectives\nend", 1, "multiple objectives"},
	{"a.lp", "min\nx\nGeneral Constraints\n g: x = MAX ( y , z )\nend", 4, `"General Constraints" is not supported`},
	{"a.lp", "max: 3x + 2y;\nint x, y;", 1, "lp_solve"},
	{"a.lp", "min\nx + y\x1b\nend", 2, "control character"},
	{"a.lp", "min\nx y\nend", 2, "expected a sign"},
	{"a.lp", "min\nx\nst\nx >= 2 y\n+ z >= 1\nend", 4, "one number"},
	{"a.lp", "min\nx\nst\n[ x ^ 2 ] <= 1\nend", 4, "quadratic constraints"},
	{"a.lp", "min\nx\nst\nx = 1 -> x >= 0\nbounds\nx <= 2\ngeneral\nx\nend", 4, "should be binary"},
	{"a.lp", "min\nx\nsos\ns1: S2:: x:1\nend", 4, `(SOS2) are not supported`},
	{"a.lp", "min\nx\nend\nx", 4, `nothing after "End"`},

	{"a.mps", mpsStart, 7, "ends where ENDATA"},
	{"a.mps", mpsStart + " M 'MARKER' 'INTEND'\n flow r 1e20\nENDATA", 9, `"flow" is continuous`},
	{"a.mps", mpsStart + " y s 1\n", 8, `row "s" is not declared`},
	{"a.mps", mpsStart + " my y r 1\n", 8, "a space only in the fixed columns"},
	{"a.mps", mpsStart + "BOUNDS\n XX B x 5\n", 9, `"XX" of column "x" is not supported`},
	{"a.mps", mpsStart + "SOS\n S2 SOS s\n", 9, `(SOS2) are not supported`},
	{"a.mps", mpsStart + "GENCONS\n", 8, `"GENCONS" is not supported`},
	{"a.mps", mpsStart + "QCMATRIX r\n", 8, "quadratic constraints"},
	{"a.mps", mpsStart + " S1 s 'MARKER' 'SOSORG'\n", 8, "between markers"},
	{"a.mps", "ROWS\n N o 2 1 0 0\n", 2, "multiple objectives"},

	{"a", "1 1\n5 5\n1", 3, "ends where the cost of supplying"},
	{"a", "1 1\n5 5\n1 2 3", 3, "a count disagrees"},
	{"a", "0 9\n5 5\n", 1, "no warehouse"},
	{"a", "FILE: a\n2 1 0\n1 5 5 5\n2 5 5", 3, "the row of warehouse 2"},

	{"a", " \n", 1, "empty"},
	{"a", "hello, world\n", 1, "tells the format"},
}

func TestMalformedFiles(t *testing.T) {
	for _, test := range malformed {
		_, err := format.ReadFS(t.Context(), fstest.MapFS{test.name: {Data: []byte(test.text)}}, test.name, nil)
		wantError(t, err, test.name, test.cause)
		if at, ok := errors.AsType[*format.Error](err); !ok || at.Line != test.line || at.File != test.name {
			t.Errorf("%.60q: %v, want line %d", test.text, err, test.line)
		}
	}
}

func TestCausesCanBeTested(t *testing.T) {
	done, cancel := context.WithCancel(t.Context())
	cancel()
	_, cancelled := format.Read(done, strings.NewReader(samples[0].text), nil)
	_, missing := format.ReadFile(t.Context(), "no such file", nil)
	_, short := format.Read(t.Context(), strings.NewReader("t 1 2 0 9"), nil)
	_, broken := format.Read(t.Context(), io.MultiReader(strings.NewReader(samples[0].text), iotest.ErrReader(fs.ErrClosed)), nil)
	for want, got := range map[error]error{context.Canceled: cancelled, fs.ErrNotExist: missing, io.ErrUnexpectedEOF: short, fs.ErrClosed: broken} {
		if !errors.Is(got, want) {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}

func TestLimits(t *testing.T) {
	texts := []string{
		"t 2 3 1 9 3 3 1 0 0 3 0 1 1 2 2 3",
		"MARKOV 2 3 3 1 1 0 3 1 1 1",
		"{{n <9} [[a b c] 3] {{[0] [1 2 3]}}}",
	}
	for _, text := range texts {
		enough := format.Limits{Bytes: int64(len(text)), Variables: 2, DomainSize: 3, Values: 6, TableSize: 3}
		read(t, text, &format.Options{Limits: enough})
		for field, limits := range map[string]format.Limits{
			"Bytes": {Bytes: enough.Bytes - 1}, "Variables": {Variables: 1}, "DomainSize": {DomainSize: 2},
			"Values": {Values: 5}, "TableSize": {TableSize: 2},
		} {
			_, err := format.Read(t.Context(), strings.NewReader(text), &format.Options{Limits: limits})
			if wantError(t, err, "Limits."+field); !errors.Is(err, format.ErrLimit) {
				t.Errorf("%v does not wrap ErrLimit", err)
			}
		}
	}
	bomb := gzipped(strings.Repeat(" ", 1<<20))
	_, err := format.Read(t.Context(), strings.NewReader(bomb), &format.Options{Limits: format.Limits{Bytes: 1 << 19}})
	wantError(t, err, "Limits.Bytes")

	const unused = 300_000
	p := read(t, fmt.Sprintf("p cnf %d 0", unused), &format.Options{Limits: format.Limits{Variables: unused}})
	if p.NumVariables() != unused {
		t.Errorf("got %d variables, want %d", p.NumVariables(), unused)
	}
}

var boasts = []string{
	"t 16000000 2 2000000000 9\n2 2",
	"t 1 2 1 9\n2\n2000000000 0",
	"t 2 8000 1 9\n8000 8000\n2 0 1 0 64000000\n0 0 1",
	"MARKOV 2 8000 8000 1 2 0 1 64000000 1",
	"MARKOV 1 2 2000000000 1 0",
	"p cnf 16000000 1\n1 0",
	"h 16000000 0",
	"* #variable= 16000000 #constraint= 1\n+1 x1 >= 1;",
	"p qubo 0 16000000 0 0",
	"8000 8000\n1 1\n1 1",
	"16000000 2000000000\n1 1 1",
}

func TestMemoryFollowsTheTextNotTheHeader(t *testing.T) {
	for _, text := range boasts {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := format.Read(t.Context(), strings.NewReader(text), nil)
		runtime.ReadMemStats(&after)
		if used := after.TotalAlloc - before.TotalAlloc; err == nil || used > 1<<20 {
			t.Errorf("%q took %d bytes, with the error %v", text, used, err)
		}
	}
}
