package format_test

import (
	"maps"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/softac-go/softac/wcsp/format"
	"github.com/softac-go/softac/wcsp/gen"
)

var radio = map[string]string{
	"cst.txt": "Minimise the cost, with\n  a1 = 1000\n  a2 =  100, b1 = 7.",
	"DOM.TXT": "0 3 10 20 40\n1 2 10 20\n5 2 20 40\n9 1 40\n",
	"var.txt": " 13 1\n 14 5 20 1\n 20 9 40 0\n",
	"ctr.txt": "13 14 C > 5 2\n13 20 L > 15\n14 20 D = 20 1\n",
}

// radioWith returns the directory "radio" with some files changed, or removed if empty.
func radioWith(changes map[string]string) fstest.MapFS {
	texts, files := maps.Clone(radio), fstest.MapFS{}
	maps.Copy(texts, changes)
	for name, text := range texts {
		if text != "" {
			files["radio/"+name] = &fstest.MapFile{Data: []byte(text)}
		}
	}
	return files
}

func TestCALMACriteria(t *testing.T) {
	for criterion, want := range map[gen.Criterion]string{
		gen.MaxFeasibility: "0 1007 100 1007", gen.Feasibility: "0 - - -", gen.Span: "40 - - -", gen.Cardinality: "3 - - -",
	} {
		for how, save := range savings {
			saved := map[string]string{}
			for name, text := range radio {
				saved[name] = save(text)
			}
			p, err := format.ReadFS(t.Context(), radioWith(saved), "radio", &format.Options{Criterion: criterion})
			if err != nil {
				t.Fatalf("%s: %v", how, err)
			}
			if got := costsOf(p); got != want || p.VariableName(1) != "14" || p.ValueName(1, 1) != "40" {
				t.Errorf("criterion %d, %s: the costs are %s, want %s; the names are %q", criterion, how, got, want, namesOf(p))
			}
		}
	}
}

func TestMalformedCALMA(t *testing.T) {
	for _, test := range []struct{ file, text, want string }{
		{"cst.txt", "", `radio/var.txt:2: a mobility index is 1, but cst.txt has no line "b1`},
		{"cst.txt", "a1 = 1,000", "cst.txt:1: a1 should be a whole number"},
		{"cst.txt", "a1 = 1 000", "cst.txt:1: a1 should be a whole number"},
		{"cst.txt", "a1 = 1\na1 = 2", "cst.txt:2: a1 is given as 1 and as 2"},
		{"DOM.TXT", "", "radio: a CALMA directory needs dom.txt"},
		{"dom.txt", "1 1 1", "remove one"},
		{"DOM.TXT", "1 3 10 20\n5 1 20", "DOM.TXT:1: domain 1 declares 3 frequencies, and lists 2"},
		{"DOM.TXT", "1 1 10 20", `"20" follows the last field`},
		{"DOM.TXT", "1 2 10 10", "a frequency twice"},
		{"DOM.TXT", "1 1 10\n1 1 10", "domain 1 is defined twice"},
		{"var.txt", "13 2", "var.txt:1: domain 2 is not in dom.txt"},
		{"var.txt", "13\n1", "var.txt:1: the line ends"},
		{"var.txt", "13 1\n13 1", "var.txt:2: variable 13 is defined twice"},
		{"ctr.txt", "\n", "ctr.txt:1: the file is empty"},
		{"ctr.txt", "13 15 C > 5", "ctr.txt:1: variable 15 is not in var.txt"},
		{"ctr.txt", "13 14 C < 5", "the operator"},
		{"ctr.txt", "13 14 C > 5 5", "range 0 to 4"},
	} {
		_, err := format.ReadFS(t.Context(), radioWith(map[string]string{test.file: test.text}), "radio", nil)
		wantError(t, err, test.want)
	}
}

func TestOptionsThatDoNotApply(t *testing.T) {
	for _, test := range []struct {
		name string
		opts format.Options
		want string
	}{
		{"radio", format.Options{Format: format.WCSP}, "a directory is read as calma"},
		{"radio", format.Options{Evidence: strings.NewReader("0")}, "evidence applies"},
		{"radio", format.Options{Limits: format.Limits{TableSize: 7}}, "Limits.TableSize"},
		{"radio", format.Options{Limits: format.Limits{Variables: 2}}, "Limits.Variables"},
		{"radio/a.cnf", format.Options{Format: format.CALMA}, "give the directory"},
		{"radio/a.cnf", format.Options{Format: "xml"}, `unknown format "xml"`},
		{"radio/a.cnf", format.Options{Criterion: gen.Span}, "only to a CALMA"},
		{"radio/a.cnf", format.Options{Evidence: strings.NewReader("0")}, "evidence applies"},
	} {
		_, err := format.ReadFS(t.Context(), radioWith(map[string]string{"a.cnf": "p cnf 1 0"}), test.name, &test.opts)
		wantError(t, err, test.want)
	}
}
