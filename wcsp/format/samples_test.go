package format_test

import (
	"context"
	"math"
	"strings"
	"testing"

	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/format"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

// A sample is a small file, and the cost of each of its assignments in
// lexicographic order, worked out from the format's definition.
type sample struct {
	name   string
	format format.Format
	text   string
	costs  string // "-" is forbidden
}

var samples = []sample{
	{"tables", format.WCSP, "t 2 3 3 10\n2 3\n0 1 0\n2 1 0 2 3\n2 0 0\n1 1 99\n0 1 5\n1 0 0 1\n1 3\n", "3 3 1 9 - 6"},
	{"sum reaches top", format.WCSP, "t 2 2 2 5\n2 2\n1 0 2 1\n1 3\n1 1 2 0\n", "4 4 - -"},
	{"shared", format.WCSP, "t 3 2 2 99\n2 2 -2\n-2 0 1 1 1\n0 1 7\n2 2 1 50 -1\n", "2 2 14 8 2 2 8 2"},
	{"tuple listed twice", format.WCSP, "# note\nt 1 2 1 9\n2\n1 0 0 2\n1 3\n1 4\n", "0 4"},
	{"top past int64", format.WCSP, "t 1 2 1 18446744073709551615\n2\n1 0 1 1\n1 18446744073709551615\n", "1 -"},
	{"named like a comment", format.WCSP, "costs\n1\n2\n1\n10\n2\n1 0 3 0\n", "3 3"},
	{"named c", format.WCSP, "c 1 2 1 10\n2\n1 0 3 0\n", "3 3"},
	{"named p", format.WCSP, "p\n1 2 1 10\n2\n1 0 3 0\n", "3 3"},
	{"no variables", format.WCSP, "t 0 0 1 9\n0 3 0\n", "3"},
	{">=", format.WCSP, "t 2 3 1 9\n2 3\n2 0 1 -1 >= 0 1\n", "0 1 - 0 0 1"},
	{">", format.WCSP, "t 2 2 1 9\n2 2\n2 0 1 -1 > 0 9\n", "1 2 0 1"},
	{"<=", format.WCSP, "t 2 2 1 9\n2 2\n2 0 1 -1 <= -1 9\n", "1 0 2 1"},
	{"<", format.WCSP, "t 2 2 1 9\n2 2\n2 0 1 -1 < 0 0\n", "- 0 - -"},
	{"=", format.WCSP, "t 2 3 1 9\n3 2\n2 0 1 -1 = 1 1\n", "1 - 0 1 1 0"},
	{"disj", format.WCSP, "t 2 2 1 9\n2 2\n2 0 1 -1 disj 1 2 4\n", "4 0 4 4"},
	{"sdisj", format.WCSP, "t 2 3 1 9\n-3 -2\n2 0 1 -1 sdisj 2 1 2 1 3 4\n", "- 4 0 4 3 7"},
	{"salldiff", format.WCSP, "t 3 2 2 99\n2 2 1\n3 0 1 2 -1 salldiff var 1\n3 0 1 2 -1 salldiff dec 10\n", "32 11 11 11"},
	{"sgcc", format.WCSP, "t 2 2 1 99\n2 2\n2 0 1 -1 sgcc wdec 1 2\n0 1 1 3 5\n1 0 1 0 20\n", "5 0 0 23"},
	{"knapsack", format.WCSP, "t 2 2 1 9\n2 2\n2 0 1 -1 knapsack 1 3 -2\n", "- - 0 0"},
	{"wregular", format.WCSP, "t 2 2 1 99\n2 2\n2 0 1 -1 wregular 2\n1 0 1\n2 0 0 1 2\n3 0 0 0 0 0 1 1 10 1 0 0 20\n", "1 13 31 -"},

	{"arithmetic", format.CFN, "{{n <9.0} [2 2]\n{{scope [0 1] type > params [0 1]}\n{[0 1] disj [1 1 0.5]}}}\n", "1.5 - 0.0 1.5"},
	{"counting", format.CFN, `{{n <9.0} [2 2] {{scope [0 1] type salldiff params {metric var cost 0.7}}
{scope [0 1] type sgcc params {metric dec cost 2 bounds [[1 0 1]]}}
{scope [0 1] type knapsack params {capacity 1 weights [1 1]}}}}
`, "- 0.0 0.0 2.7"},
	{"best run", format.CFN, "{{n >-9} [2] {{scope [0] type wregular params {nb_states 2\nstarts [[0 0]] ends [[0 0] [1 -1]] transitions [[0 0 0 1] [0 0 1 5]]}}}}\n", "4 -"},
	{"strict", format.CFN, `{"problem": {"name": "n", "mustbe": "<9.0"},
"variables": {"thé": ["a", "b c"], "y": 2},
"functions": {"f": {"scope": ["thé", 1], "defaultcost": 0.5, "costs": ["b\u0020c", 0, -1, 0, 1, "2.26"]},
"f": {"scope": ["y"], "costs": [1e0, 0]}}}
`, "1.5 2.3 0.0 0.5"},
	{"loose", format.CFN, "# note\n[problem {name n mustbe >-3}\nvariables {x [a b] y -2}\nfunctions [{scope [y x] costs g}\ng {scope [x y] costs {1 -9 2 -inf]}]]\n", "2 - - -"},
	{"concise", format.CFN, "{{n <50}\n[[a b] 2]\n{{[0] 7 [b 1]} {[1] g} g {[0] [10 20]}}}\n", "27 37 31 41"},
	{"a gain offsets a cost past the bound", format.CFN, "{{n <5} [2]\n{{[0] [10 20]} {[] [-8]}}}\n", "2 -"},
	{"a huge bound is infinity", format.CFN, "{{n <512409557603043100} [2]\n{{[0] [-1 512409557603043100]}}}\n", "-1 -"},
	{"numbers as names", format.CFN, `{{n <9} {"1": ["1" "0"] "0": 1} {{["1"] 0 ["0" 4 0 3]}}}` + "\n", "3 4"},
	{"comments", format.CFN, "// a {\n{{n <9} {a/b [x/y \"u//v\"// two\n/* or\n*three */]}\n{{[a/b] [1 5]} // {[0] [7 0]}\n}}\n", "1 5"},
	{"default names", format.CFN, "{{n <9} [2 3] {{[x1] 0 [v2 4]}}}\n", "0 0 4 0 0 4"},
	{"inf when maximising", format.CFN, "{{n >-9} [2] {{[0] [inf 1]}}}\n", "- 1"},
	{"colon within quotes", format.CFN, `{{n <9} [2 2] {{[0 1] "type:" salldiff "params:" {var 7}}}}` + "\n", "7 0 0 7"},
	{"alldiff compares names", format.CFN, "{{n <9} [[a b] [b c]] {{[0 1] type alldiff params {exceptedvalues [] deltacosts []}}}}\n", "0 0 - 0"},
	{"gcc with deltas", format.CFN, "{{n <9} [2 2] {{[0 1] type gcc params {bounds [[0 1 2]] deltacosts [[0 3] [1 1]]}}}}\n", "1 3 3 -"},
	{"a gain offsets a keyword", format.CFN, "{{n <5} [3] {{[0] wsum [hard 6 == 0]} {[0] [0 -2 0]}}}\n", "0 4 -"},
	{"a penalty when maximising", format.CFN, "{{n >-9} [4] {{[0] wsum [quad -2 == 0]}}}\n", "0 -2 -8 -"},

	{"comments", format.UAI, "c\nc by hand\nMARKOV\n1\n2\n1\n1 0\n2\nc entries\n1 0\n", "0.0000000 -"},
	{"markov", format.UAI, "MARKOV\n2\n2 2\n2\n2 1 0\n0\n4\n1 0 1e-1 10.\n1\n1\n", "0.0000000 2.3025851 - -2.3025851"},
	{"below float64", format.UAI, "BAYES\n1\n1\n1\n1 0\n1\n1e-400\n", "921.0340372"},
	{"logarithms", format.LG, "MARKOV\n1\n4\n1\n1 0\n4\n-1.5 0.12345678 -inf -1e300\n", "1.5000000 -0.1234568 - -"},

	{"plain", format.CNF, "c note\np cnf 2 3\n1 -2 0\nc between\n2\n0 -1 0\n%\n0\n", "1 1 2 1"},
	{"with a top", format.WCNF, "p wcnf 2 5 9\n9 1 2 0\n4 -1 -1 0\n3 2 -2 0\n2 0\n8 -2 0\n", "- 10 6 14"},
	{"without a top", format.WCNF, "p wcnf 1 2\n100 1 0\n7 -1 0\n", "100 7"},
	{"without a header", format.WCNF, "c note\nh 1 2 0\n3 -2 0\n", "- 3 0 3"},
	{"a comment like a header", format.WCNF, "costs 1 2 3 4\nh 1 0\n", "- 0"},
	{"decimal weights", format.WCNF, "p wcnf 2 4 2.5\n1.5 1 0\n-0.25 -1 0\n2 2 0\n2.50 1 2 0\n", "- 1.50 1.75 -0.25"},
	{"bare", format.WCNF, "5 1 0\n3 -2 0\n", "5 8 0 3"},

	{"by store", format.ORLib, "2 1\ncapacity 10.\n58 20.5\n7\n1.00125\n2\n", "- - - 22.50000 11.00125 - 31.50125 32.50000"},
	{"by warehouse", format.ORLib, "FILE: B1\n2 1 0\n1 10 1\n2 20 2\n", "- - - 22 11 - 31 32"},

	{"binary", format.QPBO, "2 3\n1 1 1.5\n1 2 -2\n2 2 0.25\n", "0.00 0.25 1.50 -2.25"},
	{"spins", format.QPBO, "-2 -2\n1 2 3\n2 2 1\n", "7 -7 -5 5"},

	{"lower triangle", format.QPBO, "2 2\n1 1 1\n2 1 -3\n", "0 0 1 -5"},
	{"qbsolv", format.QPBO, "c note\np qubo 0 2 2 1\n0 0 -1\n1 1 -2\nc couplers\n0 1 3.5\n", "0.0 -2.0 -1.0 0.5"},
	{"bqp", format.QPBO, "1\n2 2\n1 1 4\n1 2 -3\n", "0 0 4 -2"},

	{"algebraic", format.LP, "\\ note\nMAXIMIZE\n profit: 2x(1) - 0.5 y\n + 3\nsubject to\n c1: x(1)+y=<2 c2: -x(1) + y > -1\nbounds\n y >= -1\ny <= 2\ngenerals y\nbinaries\n x(1)\nsemi\nend\n", "3.5 3.0 2.5 2.0 - 5.0 4.5 -"},
	{"quadratic", format.LP, "Minimize\n obj: [ 2 x ^ 2 - 4 x * y ] / 2\nBounds\n -1 <= x <= 1\nGeneral\n x\nBinary\n y\nEnd\n", "1 3 0 0 1 -1"},
	{"a constant as a column", format.LP, "min\nobj:\n+1 bin\n+5 ONE\ns.t.\nc_e_ONE:\nONE = 1.0\nbinary\nbin\nend\n", "- 5 - 6"},
	{"rounded fractions", format.LP, "min\n0.30000000000000004 x\nst\n0.333333333333 x = 1\ngeneral\nx\nend\n", "- - - 0.9"},
	{"by columns", format.MPS, "* note\nNAME a\nOBJSENSE\n MAX\nROWS\n N o\n N free\n G r\nCOLUMNS\n M 'MARKER' 'INTORG'\n x o 2 r 1\n M 'MARKER' 'INTEND'\n y o 1.5 free 1\n y r 1\nRHS\n r 2 o -1\nBOUNDS\n LI y 1\n UI y 2\nENDATA\n", "- 4.0 4.5 6.0"},
	{"quadratic", format.MPS, "NAME\nROWS\n N o\nCOLUMNS\n x o 0\n y o 0\nBOUNDS\n BV B x\n BV B y\nQUADOBJ\n x x 2\n x y 3\nENDATA\n", "0 0 1 4"},

	{"a set and a semi-integer", format.LP, "min\n x + 10 y\nbounds\n 2 <= x <= 3\n -1 <= y <= 1\ngeneral\n x y\nsemi\n x\nsos\n s: S1:: x:1 y:2\nend\n", "-10 0 10 - - - - 2 - - 3 -"},
	{"a set as PuLP writes it", format.LP, "min\n x + 2 y\nBinaries\nx\ny\nSOS\nS1:: \n x: 1\n y: 2\nEnd\n", "0 2 1 -"},
	{"a set and a semi-integer", format.MPS, "NAME\nROWS\n N o\nCOLUMNS\n x o 1\n S1 o 10\nBOUNDS\n SI B x 3\n LO B x 2\n BV B S1\nSOS\n S1 SOS s\n x 1\n S1 2\nENDATA\n", "0 10 - - 2 - 3 -"},
	{"stars and dollars", format.MPS, "OBJSENSE\n MAX\nNAME\r\nROWS\r\n N $o $ note\r\nCOLUMNS\r\n*x $o 1\r\n *x $o 2 $ note\r\n * a note\r\n $y $o 1\r\nBOUNDS\r\n BV B *x\r\n BV B $y $ note\r\nENDATA\r\nIMPORTANCES\r\n$y 2\r\n", "0 1 2 3"},
	{"a long fraction and a big M", format.LP, "min\n a\nst\n 0.000123456789012 a - 1e11 z <= 0\n 0.000123456789012 a + 1e7 z <= 10000000.0002\nbounds\n a <= 2\ngeneral\n a\nbinary\n z\nend\n", "0 0 - 1 - -"},
	{"a slack and a third", format.LP, "min\n 3 t\nst\n 3 t - x = 0\n x + s = 1.5\nbounds\n s <= 1\n t <= 0.5\nbinary\n x\nend\n", "- - - - - - - - - - 1 -"},

	{"of 2024", format.OPB, "min: +1 \"a b\" +2 \"é\";\n+1 \"a b\" +1 \"é\"≥1;\n+1 ∼x1 ≤ 0;\n+1 x1 +1 \"é\" ≠ 0;\n+1 x1 == 1;\n", strings.Repeat("- ", 21) + "2 - - - 1 - - - 3 - -"},
	{"signs in names", format.OPB, "* note\n+1 \"a≥1\" \"~b\" +1 \"a≥1\" ~b >= 2;\n", strings.Repeat("- ", 27) + "0 - - - -"},
	{"huge coefficients", format.OPB, "* note\n12345678901234567890 x1 -4 x2 >= 10;\n3 x1 -99999999999999999999 ~x2 < 3;\n", "- - 0 -"},
	{"names", format.OPB, "min: 1 b +2 x2 +4 a;\n", "0 4 1 5 2 6 3 7 0 4 1 5 2 6 3 7"},
	{"linear", format.OPB, "* #variable= 3 #constraint= 2\nmin: +2 x2 -1 ~x1 ;\n+1 x1 +1 x2 >= 1 ;\n* note\n+2*x1 +1*x2\n+1*x3 <= +3;\n", "- - 1 1 0 0 2 -"},
	{"soft", format.OPB, "* #variable= 2 #constraint= 2\nsoft: 9 ;\n[5] +1 x1 +1 x2 >= 2 ;\n[4] +1 ~x1 >= 1 ;\n", "- 5 - 5 - - 4 -"},
}

func costsOf(p *wcsp.Problem) string {
	var costs []string
	for _, c := range wcsptest.Assignments(p) {
		costs = append(costs, strings.Replace(p.FormatCost(c), "forbidden", "-", 1))
	}
	return strings.Join(costs, " ")
}

func read(t testing.TB, text string, opts *format.Options) *wcsp.Problem {
	t.Helper()
	p, err := format.Read(context.Background(), strings.NewReader(text), opts)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func assignments(p *wcsp.Problem) float64 {
	count := 1.0
	for x := range p.NumVariables() {
		count = min(count*float64(p.Size(x)), math.MaxFloat32)
	}
	return count
}

func TestSamples(t *testing.T) {
	for _, s := range samples {
		t.Run(string(s.format)+"/"+s.name, func(t *testing.T) {
			if got := costsOf(read(t, s.text, &format.Options{Format: s.format})); got != s.costs {
				t.Errorf("costs are %s, want %s", got, s.costs)
			}
			if s.format == format.LG { // which only its name tells from UAI
				return
			}
			if got := costsOf(read(t, s.text, nil)); got != s.costs {
				t.Errorf("told by content, costs are %s, want %s", got, s.costs)
			}
		})
	}
}

func TestTablesAreSharedAndSuitTheirTuples(t *testing.T) {
	terms := read(t, "t 3 40 3 9\n40 40 2\n2 0 1 0 1\n3 4 5\n2 1 0 0 1\n3 4 5\n1 2 0 1\n1 5\n", nil).Terms()
	if terms[0].Function != terms[1].Function {
		t.Error("equal tables are not shared")
	}
	for i, want := range []bool{true, true, false} {
		if _, sparse := terms[i].Function.(*wcsp.Table).Default(); sparse != want {
			t.Errorf("term %d: sparse is %t", i, sparse)
		}
	}
}
