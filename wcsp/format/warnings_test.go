package format_test

import (
	"regexp"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/softac-go/softac/wcsp/format"
)

const mpsStart = "NAME\nROWS\n N o\n L r\nCOLUMNS\n M 'MARKER' 'INTORG'\n x o 1 r 1\n"

// doubtful has files that open, and the one warning for each. Some look like those, and have none.
var doubtful = []struct{ name, text, warning string }{
	{"a.wcnf", "h 1 2 0\nh 1\n5 -1 0\n", ":2: .*its 0 may be missing"},
	{"a.wcnf", "h 1\n2 0\nh 1\n2 0\nh 1\n2 0\n", `:1: .*missing \(and 2 more like it\)`},
	{"a.wcnf", "p wcnf 2 1\n5 1\n2 0\n", ""},
	{"a.wcnf", "5 1 0\n% the end\n", ""},
	{"a.wcnf", "5 1 0\n-3 2 0\n", ":2: .*may be plain"},
	{"a.wcnf", "p wcnf 1 2\n12 1 0\n1.500 1 0\n", ":3: .*thousands"},
	{"a.wcnf", "p wcnf 1 2\n0.250 1 0\n1.500 1 0\n", ""},
	{"a.cnf", "p cnf 1 1\n1 0\n%\n-1 0\n", ":3: .*left out"},
	{"a.cnf", "p cnf 1 1\n1 0\n%\n0\n\n", ""},
	{"a.cnf", "1 -2 0\n", ":1: .*read as cnf"},
	{"a", "c note\n1 2 0\n2 -1 0\n", ":2: .*read as wcnf"},
	{"a", "1 2 0\nh -1 0\n", ""},

	{"a.wcsp", "t 2 9 1 9\n9 9\n2 0 1 0 3\n1 2 3\n0 0 1\n1 2 4\n", `:3: .*\[1 2\] is listed twice`},
	{"a.wcsp", "t 1 3 1 9\n3\n1 0 0 3\n2 3\n0 1\n1 4\n", ""},
	{"a.cfn", cfnStart + "{{[x] 0 [a 1 0 2]}}}", `:3: .*\[0\] is listed twice`},
	{"a.qpbo", "2 2\n1 2 1\n1 2 1\n", ":3: .*listed twice"},
	{"a", "2\n1 1\n1 1 5\n1 1\n1 1 6\n", ":1: .*only the first"},

	{"a.uai", "BAYES 2 2 2 1 2 0 1\n4 0.6 0.9 0.4 0.1", ":2: .*factor 0 sums to 1.5"},
	{"a.lg", "BAYES 1 2 1 1 0\n2 0 0", ":2: .*sums to 2"},
	{"a.uai", "BAYES 1 4 1 1 0\n4 0.33 0.33 0.33 0", ""},
	{"a.uai", "MARKOV 1 2 1 1 0\n2 5 5", ""},
	{"a.uai.evid", "2\n0\n1 1 0\n", ":1: .*could be as many samples"},
	{"a.uai.evid", "2\n1 0\n0 0\n", ""},
	{"a.uai.evid", "2\n0 1\n0 1\n", ":3: .*observed twice"},

	{"a", "2 2\n10 1\n9 1\n5 1 2\n5 1 2\n", ":3: .*capacity of 9 is below the total demand of 10"},
	{"a", "2 2\n10 1\ncapacity 1\n5 1 2\n5 1 2\n", ""},

	{"a.opb", "* #variable= 1 #constraint= 2\n+1 x1 >= 1;\n", ":1: .*declares 2 constraints"},
	{"a.opb", "* #variable= 1 #constraint= 1\n+1 x2 >= 1;\n", ":1: .*uses x2"},
	{"a.lp", "min\nx\nbinary\nx\n", `:4: .*no "End"`},
	{"a.lp", "min\nx\nst\n0.333333333333 x <= 1\nbinary\nx\nend", ":4: .*rounded fractions"},
	{"a.lp", "min\nx\nbounds\nx <= -1\ngeneral\nx\nend", ":2: .*no value"},
	{"a.lp", "max\na + n\nbinary\na\nGenrals\nn\nend", `:5: "Genrals" .*misspelling of the section "generals"`},
	{"a.lp", "max\na + Genrals\nbinary\na\nGenrals\nspare\nend", ""},
	{"a.lp", "max\nx + y + bin\nbounds\nx <= 3\ngeneral\nx\nbin\ny\nend", `:7: "bin" is read as the variable`},
	{"a.lp", "max\nx\nst\n0.666667 x <= 2\ngeneral\nx\nend", ":4: .*cut to a few digits, such as 0.666667"},
	{"a.lp", "max\nx\nst\n0.333333 x = 1\ngeneral\nx\nend", ":4: .*cut to a few digits"},
	{"a.lp", "max\nx\nst\n0.333333 x <= 1\n0.666667 x <= 2.5\n0.123457 x <= 2\ngeneral\nx\nend", ""},
	{"a.lp", "min\n1e-9 x + 1e9 y\nbinary\nx y\nend", ":2: .*rounded to 7 decimal places"},
	{"a.lp", "min\nx\nst\n1 <= x >= 0\nbinary\nx\nend", ":4: .*the right one counts"},
	{"a.lp", "min\n1e-8 x + 1e9 y\nbinary\nx y\nend", ""},
	{"a.lp", "max\napples + pears\nst\napples - pear <= 1\nbinary\napples pears\nend", `:4: "pear" appears only once`},
	{"a.lp", "max\napples\nbounds\napple <= 1\nbinary\napples\nend", `:4: "apple" appears only once`},
	{"a.lp", "max\napples + pears\nst\napples + pears <= 1.5\nbinary\napples pear\nend", `:6: "pear" is declared .*"pears" is read as continuous`},
	{"a.lp", "max\nx\nst\nx + s = 1\nbounds\ns >= 0\nbinary\nx spare\nend", ""},
	{"a.lp", "max\nx + s\nst\nx + s <= 1.2469135788\nbinary\nx\nend", ":4: .*long numbers"},
	{"a.qpbo", "2 2\n1 1 1e-9\n2 2 1e9\n", ":3: .*rounded to 7 decimal places"},
	{"a.wcnf", "1e-9 1 0\n1000000000 2 0\n", ":2: .*rounded to 7 decimal places"},
	{"a.mps", mpsStart + "RHS\n A r 1\n A r 2\nENDATA", `:10: row "r" is given twice in RHS`},
	{"a.mps", mpsStart + "BOUNDS\n BV B y\nENDATA", `:9: column "y" has a bound, but`},
	{"a.mps", "*SENSE:Maximize\nOBJSENSE MAX\n" + mpsStart + "ENDATA", ""},
	{"a.mps", "*SENSE:Maximize\n" + mpsStart + "ENDATA", ":1: .*only a comment"},
	{"a.mps", mpsStart + " x r 2\nENDATA", ":8: .*listed twice"},
	{"a.mps", mpsStart + "RHS\n A r 1\n B r 2\nENDATA", ":10: .*only the first set"},
	{"a.mps", mpsStart + "BOUNDS\n UP B x -1\n LO B x -3\nENDATA", ":9: .*negative upper bound"},
}

func TestWarnings(t *testing.T) {
	for _, test := range doubtful {
		files := fstest.MapFS{"a.uai": {Data: []byte("MARKOV 2 2 2 0")}}
		files[test.name] = &fstest.MapFile{Data: []byte(test.text)}
		var got strings.Builder
		if _, err := format.ReadFS(t.Context(), files, strings.TrimSuffix(test.name, ".evid"), &format.Options{Warnings: &got}); err != nil {
			t.Errorf("%q: %v", test.text, err)
		}
		want := "^$"
		if test.warning != "" {
			want = "^" + test.name + strings.Replace(test.warning, ": ", ": warning: ", 1) + ".*\n$"
		}
		if !regexp.MustCompile(want).MatchString(got.String()) {
			t.Errorf("%q warns %q, want %s", test.text, &got, want)
		}
	}
}
