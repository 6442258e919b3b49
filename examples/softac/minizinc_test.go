package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// asCommand, in the environment, has the test binary run as the command, for MiniZinc to call.
const asCommand = "SOFTAC_TEST_AS_COMMAND"

func TestMain(m *testing.M) {
	if os.Getenv(asCommand) != "" {
		main()
	}
	os.Exit(m.Run())
}

func TestFlatZincFlags(t *testing.T) {
	const model = "var 1..3: x :: output_var;\nsolve satisfy;\n"
	file := saved(t, "a.fzn", model)
	softac(t, "", "-f", "-p", "2", "-r", "-7", "-t", "60000", file).want(t, exitOK, `^x = \d;\n-{10}\n$`, nothing)
	softac(t, model, "-a", "-s", "-format", "fzn", "-").want(t, exitOK, `^(x = \d;\n-{10}\n){3}={10}\n%%%mzn-stat: solutions=3\n`, nothing)
	softac(t, "", "-n", "2", "-i", "-v", file).want(t, exitOK, `^(x = \d;\n-{10}\n){2}$`, "solution 0")
	softac(t, "", saved(t, "b.fzn", "\nvar float: speed; solve satisfy;")).want(t, exitBadInput, nothing, `b.fzn:2: "speed" is a float`)
	softac(t, "", saved(t, "c.fzn", "var int: x; solve minimize x;")).want(t, exitOK, `^-{10}\n$`, `^softac: .*c.fzn: warning: "x" was searched only`)
	softac(t, "", "-json", file).want(t, exitBadUsage, nothing, "-json does not go with FlatZinc")
	softac(t, "", "-a", meeting).want(t, exitBadUsage, nothing, "-a goes only with FlatZinc")
	softac(t, "", "-minizinc", t.TempDir(), file).want(t, exitBadUsage, nothing, "no file")

	silent, _ := io.Pipe()
	defer silent.Close()
	runWith(context.Background(), silent, "-t", "1", "-format", "fzn", "-").want(t, exitOK, "^=====UNKNOWN=====\n$", nothing)
}

// installed returns a function that runs MiniZinc with this solver, and gives what it prints.
func installed(t *testing.T) func(args ...string) string {
	if _, err := exec.LookPath("minizinc"); err != nil {
		t.Skip("minizinc is not at hand")
	}
	dir := filepath.Join(t.TempDir(), "my solvers")
	for range 2 {
		softac(t, "", "-minizinc", dir).want(t, exitOK, nothing, nothing)
	}
	return func(args ...string) string {
		cmd := exec.CommandContext(t.Context(), "minizinc", append([]string{"--solver", "softac"}, args...)...)
		cmd.Env = append(os.Environ(), "MZN_SOLVER_PATH="+dir, asCommand+"=1")
		out, _ := cmd.CombinedOutput()
		return string(out)
	}
}

func TestModelsThroughMiniZinc(t *testing.T) {
	minizinc := installed(t)
	for want, args := range map[string][]string{
		`fuzzing: slot 3\ntorn: 5\n-{10}\n={10}\n$`:      {"testdata/minizinc/talks.mzn"},
		`={10}\n%%%mzn-stat: objective=5\n`:              {"-i", "-s", "-f", "-p", "2", "-r", "3", "-t", "60000", "--without", "moves", "testdata/minizinc/talks.mzn"},
		`^s = 2..4;\n-{10}\n={10}\n$`:                    {saved(t, "a.mzn", "var set of 1..4: s; constraint card(s) = 3; solve maximize sum (i in s) (i);")},
		`^x = 38;\n-{10}\n={10}\n$`:                      {saved(t, "b.mzn", "var int: x; constraint x * x < 1500; solve maximize x;")},
		`^=====UNSATISFIABLE=====\n$`:                    {saved(t, "c.mzn", `include "globals.mzn"; array[1..4] of var 1..3: x; constraint all_different(x);`)},
		`"speed" is a float variable(?s:.*)=====ERROR==`: {saved(t, "d.mzn", "var 0.0..1.0: speed; solve maximize speed;")},
	} {
		if got := minizinc(args...); !regexp.MustCompile(want).MatchString(got) {
			t.Errorf("%v: got\n%s\nwant %s", args, got, want)
		}
	}
}

func TestTheLibraryMeansWhatTheStandardOneDoes(t *testing.T) {
	const cases, sets = 17, 17
	minizinc := installed(t)
	for i := 1; i <= cases; i++ {
		solutions := func(args ...string) []string {
			out := minizinc(append(args, "-a", "-D", fmt.Sprint("use=", i), "testdata/minizinc/globals.mzn")...)
			return slices.Sorted(strings.SplitSeq(out, "----------\n"))
		}
		standard := []string{"-G", "std"}
		if i == sets {
			standard = append(standard, saved(t, "sets.mzn", `include "nosets.mzn";`))
		}
		if got, want := solutions(), solutions(standard...); len(got) < 3 || !slices.Equal(got, want) {
			t.Errorf("case %d has %d solutions, want %d: %.300q", i, len(got)-1, len(want)-1, got[0])
		}
	}
}
