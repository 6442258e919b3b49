package format_test

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/format"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

// roundTrip writes p and reads it back. It returns nil if the format refuses p.
func roundTrip(t rapid.TB, p *wcsp.Problem, f format.Format) *wcsp.Problem {
	var text bytes.Buffer
	if err := format.Write(&text, p, f); err != nil {
		if !errors.Is(err, format.ErrUnwritable) || text.Len() > 0 {
			t.Fatalf("%v, after writing %q", err, &text)
		}
		return nil
	}
	if f == format.CFN && !json.Valid(text.Bytes()) {
		t.Fatalf("not JSON:\n%s", &text)
	}
	q, err := format.Read(context.Background(), bytes.NewReader(text.Bytes()), &format.Options{Format: f})
	if err == nil {
		err = wcsptest.Equivalent(p, q)
	}
	if err != nil || q.Decimals() != p.Decimals() {
		t.Fatalf("read back wrong (%v) from:\n%s", err, &text)
	}
	for _, term := range q.Terms() {
		if _, isTable := term.Function.(*wcsp.Table); isTable && len(slices.Compact(slices.Sorted(slices.Values(term.Scope)))) < len(term.Scope) {
			t.Fatalf("a table has the scope %v in:\n%s", term.Scope, &text)
		}
	}
	return q
}

func TestCFNHoldsEveryProblem(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := wcsptest.Problems(wcsptest.Shape{}).Draw(t, "p")
		p.SetDecimals(rapid.IntRange(0, 18).Draw(t, "decimals"))
		if rapid.IntRange(0, 4).Draw(t, "odd cutoff") == 4 {
			p.SetCutoff(rapid.Int64().Draw(t, "cutoff"))
		}
		if roundTrip(t, p, format.CFN) == nil {
			t.Fatal("refused")
		}
		roundTrip(t, p, format.WCSP)
	})
}

func TestWCSPHoldsNonNegativeMinimisation(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		drawn, p := wcsptest.Problems(wcsptest.Shape{}).Draw(t, "p"), wcsp.New()
		p.SetCutoff(drawn.Cutoff())
		p.SetName(rapid.String().Draw(t, "name"))
		for x := range drawn.NumVariables() {
			p.AddVariable("", drawn.Size(x))
		}
		for _, term := range drawn.Terms() {
			if least, _ := term.Function.Range(); least >= 0 {
				p.Add(term.Name, term.Function, term.Scope...)
			}
		}
		if roundTrip(t, p, format.WCSP) == nil {
			t.Fatal("refused")
		}
	})
}

var awkwardNames = rapid.OneOf(
	rapid.StringN(1, 6, -1),
	rapid.SampledFrom([]string{"0", "1", "-1", "1.5", "scope", "costs", "type", "name", "mustbe", "functions", "#", "=", `"`, `\`, "a b", "\ufeff", "f0", "😀", "<3"}),
)

func namedProblem(t *rapid.T) *wcsp.Problem {
	p := wcsp.New()
	p.SetName(awkwardNames.Draw(t, "problem"))
	for _, name := range rapid.SliceOfNDistinct(awkwardNames, 0, 4, rapid.ID).Draw(t, "variables") {
		values := rapid.SliceOfNDistinct(rapid.OneOf(awkwardNames, rapid.Just("")), 1, 3, rapid.ID).Draw(t, "values")
		v := wcsp.NewVar(p, name, values...)
		shared := wcsp.Sparse([]int{len(values), len(values)}, 1, []int{0, 0}, []wcsp.Cost{2})
		p.Add(awkwardNames.Draw(t, "term"), shared, v.Index(), v.Index())
		wcsp.Unary(p, awkwardNames.Draw(t, "term"), v, func(s string) wcsp.Cost { return wcsp.Cost(len(s)) })
	}
	return p
}

func namesOf(p *wcsp.Problem) []string {
	names := []string{p.Name()}
	for x := range p.NumVariables() {
		names = append(names, p.VariableName(x))
		for a := range p.Size(x) {
			names = append(names, p.ValueName(x, a))
		}
	}
	return names
}

func TestCFNKeepsNames(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := namedProblem(t)
		if got := namesOf(roundTrip(t, p, format.CFN)); !slices.Equal(got, namesOf(p)) {
			t.Fatalf("got the names %q, want %q", got, namesOf(p))
		}
	})
}

func TestSolutionsReadBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := namedProblem(t)
		p.AddVariable("twin", 3)
		p.AddVariable("twin", 3)
		want := make([]int, p.NumVariables())
		for x := range want {
			want[x] = rapid.IntRange(0, p.Size(x)-1).Draw(t, "value")
		}
		var text bytes.Buffer
		if err := format.WriteSolution(&text, p, want); err != nil {
			t.Fatal(err)
		}
		if got, err := format.ReadSolution(strings.NewReader(text.String()), p); err != nil || !slices.Equal(got, want) {
			t.Fatalf("got %v, %v from:\n%s", got, err, &text)
		}
	})
}

func solutionProblem() *wcsp.Problem {
	p := wcsp.New()
	wcsp.NewVar(p, "day off", "mon", "tue")
	wcsp.NewVar(p, "n", 2, 1, 0)
	return p
}

// These spellings are a promise: every release reads them.
var solutions = []string{"\"day off\" = tue\nn = 0\n", "# note\r\nn=0 \"day\\u0020off\"=\"tue\"", " 1 2\n",
	"tue 2\n", "MPE\n2 1 2\n", "MAP\n1\n2 0 0\n-BEGIN-\n1\n2 1 2\n"}

func TestSolutionFiles(t *testing.T) {
	p := solutionProblem()
	for _, text := range solutions {
		if got, err := format.ReadSolution(strings.NewReader(text), p); err != nil || !slices.Equal(got, []int{1, 2}) {
			t.Errorf("%q gives %v, %v", text, got, err)
		}
	}
	for text, want := range map[string]string{
		"":            `"day off" is given no value`,
		"1":           `ends where the value index of variable "n"`,
		"1 3":         "range 0 to 2",
		"1 2 0":       "more values",
		"m = 1":       `no variable "m"`,
		"n = 3":       `no value "3"`,
		"n=1 n=1":     "twice",
		"n=1":         `"day off" is given no value`,
		"MPE 3 1 2 0": "the number of variables, 2",
		"v 10":        "a v line takes two",
	} {
		_, err := format.ReadSolution(strings.NewReader(text), p)
		wantError(t, err, want)
	}
}

func TestOtherSolversSolutions(t *testing.T) {
	p := read(t, "p cnf 3 0", nil)
	for _, text := range []string{
		"c ====\no 5\ns OPTIMUM FOUND\nv 101\n",
		"v 10\nv 1\n",
		"c Answer: 1\nv -1 2 3 0\no 6\nv 1\nc between\nv 3 -2 0\no 5\ns OPTIMUM FOUND\nc Time = 1\n",
		"s SATISFIABLE\nv x3 -x2 x1\n",
		"v1 v0 v1 q0 q2\n",
		"x1=v1 x2=v0 x3=1 #WSum4_0=q0\n",
	} {
		if got, err := format.ReadSolution(strings.NewReader(text), p); err != nil || !slices.Equal(got, []int{1, 0, 1}) {
			t.Errorf("%q gives %v, %v", text, got, err)
		}
	}
	for text, want := range map[string]string{
		"v 1011":    "4 values for 3 variables",
		"v 1 -2":    `"x3" is given no value`,
		"v 1 -1 2":  "twice",
		"v 1 2 4":   `no variable "4"`,
		"o 5\nbest": "should start with c, s, o or v",
	} {
		_, err := format.ReadSolution(strings.NewReader(text), p)
		wantError(t, err, want)
	}
	const many = 100_000 // more than a word holds
	got, err := format.ReadSolution(strings.NewReader("v "+strings.Repeat("1", many)), read(t, fmt.Sprintf("p cnf %d 0", many), nil))
	if err != nil || slices.Contains(got, 0) {
		t.Errorf("a long line gives %v", err)
	}
	if got, err := format.ReadSolution(strings.NewReader("c o"), read(t, "{{n <9} [[b c] [o s]] {}}", nil)); err != nil || !slices.Equal(got, []int{1, 0}) {
		t.Errorf("values named as such lines start give %v, %v", got, err)
	}
}

func TestRefusals(t *testing.T) {
	huge := slices.Repeat([]int{2}, 40)
	for _, test := range []struct {
		file, want string
		build      func(p *wcsp.Problem)
	}{
		{"a.wcsp", "maximises", func(p *wcsp.Problem) { p.SetMaximize(true) }},
		{"a.wcsp", "decimal places", func(p *wcsp.Problem) { p.SetDecimals(1) }},
		{"a.wcsp", "negative cost", func(p *wcsp.Problem) { p.Add("", wcsp.Dense(nil, []wcsp.Cost{-1})) }},
		{"a.cfn.bz2", "only read", func(*wcsp.Problem) {}},
		{"a.uai", "wcsp or cfn", func(*wcsp.Problem) {}},
		{"a.cfn", "distinct names", func(p *wcsp.Problem) { p.AddVariable("x1", 1); p.AddVariable("", 1) }},
		{"a.cfn", "two values", func(p *wcsp.Problem) { wcsp.NewVar(p, "x", [2]string{"a b", ""}, [2]string{"a", "b "}) }},
		{"a.cfn", "not UTF-8", func(p *wcsp.Problem) { p.AddVariable("\xe9", 1) }},
		{"a.cfn", "tuples to list", func(p *wcsp.Problem) {
			p.AddVariable("", 2)
			p.Add("", wcsp.Computed(huge, 0, 0, func([]int) wcsp.Cost { return 0 }), make([]int, len(huge))...)
		}},
	} {
		p, path := wcsp.New(), filepath.Join(t.TempDir(), test.file)
		test.build(p)
		wantError(t, format.WriteFile(path, p), test.file, test.want)
		if _, err := os.Stat(path); err == nil {
			t.Errorf("%s: a file was made", test.want)
		}
	}
}

func TestWriteFileCompressesByName(t *testing.T) {
	p := read(t, samples[0].text, nil)
	for name, start := range map[string]string{"a.wcsp": "t 2", "a.CFN.gz": "\x1f\x8b", "a.wcsp.XZ": "\xfd7z"} {
		path := filepath.Join(t.TempDir(), name)
		if err := format.WriteFile(path, p); err != nil {
			t.Fatal(err)
		}
		if data := must(os.ReadFile(path)); !bytes.HasPrefix(data, []byte(start)) {
			t.Errorf("%s starts with %.3q", name, data)
		}
		if err := wcsptest.Equivalent(p, must(format.ReadFile(t.Context(), path, nil))); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestExpressionsAreWrittenAndWideRangesRefused(t *testing.T) {
	p := wcsp.New()
	x, y := wcsp.NewInt(p, "x", 2, 4), wcsp.NewInt(p, "y", -1, 1)
	wcsp.Within(p, "near", x.Plus(y), 3, 3, 2, 2)
	wcsp.Require(p, "product", 5, wcsp.Product(x, y).AtLeast(0))
	roundTrip(t, p, format.CFN)
	roundTrip(t, p, format.WCSP)

	wide := wcsp.New()
	wcsp.NewInt(wide, "start", 5, 1<<30)
	if got, err := format.ReadSolution(strings.NewReader("start = 1000000005"), wide); err != nil || got[0] != 1e9 {
		t.Errorf("read %v and %v", got, err)
	}
	many := wcsp.New()
	for range 100 {
		wcsp.Pay(many, "late", 1, wcsp.NewInt(many, "", 0, 999_999))
	}
	for _, q := range []*wcsp.Problem{wide, many} {
		if err := format.Write(io.Discard, q, format.CFN); !errors.Is(err, format.ErrUnwritable) {
			t.Errorf("got %v", err)
		}
	}
}
