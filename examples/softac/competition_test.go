package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func saved(t *testing.T, name, text string) string {
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestCompetitionsAreAnsweredAndChecked(t *testing.T) {
	for _, test := range []struct {
		answer, name, text string
		code               int
		want, objective    string
	}{
		{"maxsat", "a.wcnf", "h 1 2 0\n3 -1 0\n4 -2 0\n1 3 0\n", 30, `^(o \d\n)*o 3\ns OPTIMUM FOUND\nv 101\n$`, "3"},
		{"maxsat", "a.wcnf", "h 1 0\n", 30, "^o 0\ns OPTIMUM FOUND\nv 1\n$", "0"},
		{"maxsat", "a.wcnf", "h 1 0\nh -1 0\n", 20, "^s UNSATISFIABLE\n$", ""},
		{"pb", "a.opb", "min: -2 x1 +1 x2 +1 x3;\n+1 x1 ~x2 +1 x3 = 1;\n", 30, `^(o -?\d\n)*o -2\ns OPTIMUM FOUND\nv x1 -x2 -x3\n$`, "-2"},
		{"pb", "a.opb", "+1 ~x1 +1 cost >= 2;\n", 10, "^s SATISFIABLE\nv -x1 cost\n$", "0"},
		{"pb", "a.opb", "+1 \"a b\" +1 ~\"2\" ≥ 2;\n", 10, "^s SATISFIABLE\nv \"a b\" -\"2\"\n$", "0"},
		{"pb", "a.wbo", "soft: ;\n+1 x1 >= 1;\n", 30, "^o 0\ns OPTIMUM FOUND\nv x1\n$", "0"},
		{"pb", "a.wbo", "soft: ;\n[5] +1 x1 +1 x2 >= 2;\n+1 x1 +1 x2 = 0;\n", 30, "^o 5\ns OPTIMUM FOUND\nv -x1 -x2\n$", "5"},
		{"uai", "a.uai", "MARKOV 2 3 1 1 1 0 3 0.1 0.2 1", exitOK, "^MPE\n2 2 0\n$", "0.0000000"},
	} {
		file := saved(t, test.name, test.text)
		answered := softac(t, "", "-answer", test.answer, file)
		if answered.want(t, test.code, test.want, nothing); test.objective == "" {
			softac(t, answered.stdout, "-check", "-", file).want(t, exitBadInput, nothing, "no v line.*UNSATISFIABLE")
			continue
		}
		softac(t, answered.stdout, "-check", "-", file).want(t, exitOK, "objective "+test.objective+"\n", nothing)
		softac(t, answered.stdout, "-start", "-", "-answer", test.answer, file).want(t, test.code, test.want, nothing)
	}
	softac(t, "MARKOV 1 1 1 1 0 1 0", "-answer", "uai", "-").want(t, exitOK, nothing, "infeasible")
	softac(t, "t 1 3 0 5\n3", "-answer", "maxsat", "-").want(t, exitBadInput, nothing, `two values, and "x0" has 3`)
	softac(t, "", "-answer", "pb", "-json", "a").want(t, exitBadUsage, nothing, "-answer goes only")
}

// A listener stops the search at the first thing that it is told.
type listener struct {
	heard  strings.Builder
	cancel func()
}

func (l *listener) Write(p []byte) (int, error) {
	l.cancel()
	return l.heard.Write(p)
}

func TestSolutionsAreAnnouncedAsTheyAreFound(t *testing.T) {
	var pairs strings.Builder // which plain branch and bound never proves
	for x := 1; x < 200; x += 2 {
		fmt.Fprintf(&pairs, "h %d %d 0\n1 -%[1]d 0\n1 -%[2]d 0\n", x, x+1)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	l := &listener{cancel: cancel}
	code := run(ctx, []string{"-answer", "maxsat", "-propagator", "none", "-time", "1m", "-"}, streams{strings.NewReader(pairs.String()), l, io.Discard, 0})
	outcome{code, l.heard.String(), ""}.want(t, 10, `^(o \d+\n)+s SATISFIABLE\nv [01]{200}\n$`, nothing)

	silent, w := io.Pipe()
	defer w.Close()
	runWith(ctx, silent, "-answer", "maxsat", "-").want(t, exitOK, "^s UNKNOWN\n$", nothing)
}

func TestNumbersThatAreTooLargeAreUnsupported(t *testing.T) {
	for _, text := range []string{"+100000000000000000000 x1 +1 x2 = 1;", "min: -100000000000000000000 x1;"} {
		softac(t, "", "-answer", "pb", saved(t, "a.opb", text)).want(t, exitBadInput, "^s UNSUPPORTED\n$", "a.opb:1: ")
	}
	softac(t, "", "-answer", "pb", saved(t, "a.opb", "+1 x1 >=")).want(t, exitBadInput, nothing, "a.opb:1: ")
}

func TestIntegerProgramsWithWindows(t *testing.T) {
	const rest = "\nst\n2 total - 3 x = 0\nx >= 7\ngeneral\nx\nend\n"
	least, greatest := saved(t, "least.lp", "min\ntotal"+rest), saved(t, "greatest.lp", "max\ntotal"+rest)
	softac(t, "", "-json", least).want(t, exitOK, `"optimal".*"values":{"total":10.5,"x":7}`, nothing)
	softac(t, "", "-assume", "x=1000000", least).want(t, exitOK, "total = 1500000\n", nothing)
	softac(t, "", "-assume", "x=-1", least).want(t, exitBadInput, nothing, "has no value")
	softac(t, "", "-json", greatest).want(t, exitOK, `"feasible".*"bound":null.*"caveat":`, `greatest.lp: warning: "x" was searched only from 7 to`)
	softac(t, "", "-convert", saved(t, "a.cfn", ""), least).want(t, exitBadInput, nothing, "only a window")
}
