package main

import (
	"bytes"
	"context"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
)

const meeting = "testdata/meeting.cfn"

type outcome struct {
	code           int
	stdout, stderr string
}

func runWith(ctx context.Context, stdin io.Reader, args ...string) outcome {
	var stdout, stderr bytes.Buffer
	code := run(ctx, args, streams{stdin: stdin, stdout: &stdout, stderr: &stderr})
	return outcome{code, stdout.String(), stderr.String()}
}

func softac(t *testing.T, stdin string, args ...string) outcome {
	return runWith(t.Context(), strings.NewReader(stdin), args...)
}

// want checks the exit code, and both streams against regular expressions.
func (o outcome) want(t *testing.T, code int, stdout, stderr string) {
	t.Helper()
	if o.code != code || !regexp.MustCompile(stdout).MatchString(o.stdout) || !regexp.MustCompile(stderr).MatchString(o.stderr) {
		t.Errorf("got exit %d, output %q and errors %q\nwant %d, %s and %s", o.code, o.stdout, o.stderr, code, stdout, stderr)
	}
}

const nothing = "^$"

func TestTextIsASolutionFile(t *testing.T) {
	solved := softac(t, "", meeting)
	solved.want(t, exitOK, "^day = friday\nroom = café\n# status +optimal\n# objective +5.00\n# bound +5.00\n# effort .*\n$", nothing)
	softac(t, solved.stdout, "-check", "-", meeting).want(t, exitOK, "^feasible, objective 5.00\n$", nothing)
	softac(t, solved.stdout, "-start", "-", "-verbose", meeting).want(t, exitOK, "optimal", `^.* read 2 variables and 3 functions\n.* solution 5.00\n`)
}

func TestJSON(t *testing.T) {
	const effort = `"nodes":\d+,"failures":\d+,"checks":\d+,"seconds":[\d.e-]+.*}\n$`
	for _, p := range propagators() {
		softac(t, "", meeting, "-json", "-workers", "2", "-propagator", p.name).
			want(t, exitOK, `^{"status":"(optimal|feasible)","reason":"completed","objective":[\d.]+,"bound":[\d.]+,"assignment":\[\d,\d\],`+effort, nothing)
	}
	for problem, want := range map[string]string{
		"t 1 2 1 5\n2\n1 0 5 0":                         `"status":"infeasible",.*"objective":null,"bound":null,"assignment":null,`,
		"t 0 0 1 5\n0 3 0":                              `"status":"optimal",.*"objective":3,"bound":3,"assignment":\[\],`,
		"p cnf 2 2\n1 0\n-2 0":                          `"objective":0,"bound":0,"assignment":\[1,0\],`,
		"MARKOV 1 2 1 1 0 2 0.5 2":                      `"objective":-0.6931472,`,
		"{{n >0.00} [2] {{[0] [1 90000000000000.07]}}}": `"objective":90000000000000.07,`,
	} {
		softac(t, problem, "-json", "-").want(t, exitOK, want, nothing)
	}
}

func TestReadingFlags(t *testing.T) {
	dir := t.TempDir()
	for name, text := range map[string]string{"dom.txt": "1 3 10 20 30", "var.txt": "7 1\n8 1", "ctr.txt": "7 8 C > 5", "seen": "1 0 0"} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	softac(t, "", "-objective", "span", dir).want(t, exitOK, "^7 = [12]0\n8 = [12]0\n.*optimal\n# objective +20\n", nothing)
	softac(t, "MARKOV 1 2 1 1 0 2 1 2", "-format", "LG", "-evidence", filepath.Join(dir, "seen"), "-").want(t, exitOK, "objective +-1.0000000", nothing)
	softac(t, "", "-limit", "variables=1", meeting).want(t, exitBadInput, nothing, `meeting.cfn:5: .*Limits.Variables.*-limit`)
}

func TestBadInput(t *testing.T) {
	softac(t, "t 1 2 1 5\n2\n1 7 0 0", "-json", "-").want(t, exitBadInput, nothing, "^softac: standard input:3: a variable index is 7")
	softac(t, "", "absent.wcsp").want(t, exitBadInput, nothing, "^softac: absent.wcsp: ")
	softac(t, "day = sunday", "-start", "-", meeting).want(t, exitBadInput, nothing, `standard input:1: .* no value "sunday"`)
}

func TestBadUsage(t *testing.T) {
	for _, line := range []string{
		"", "a b", "-what a", "-time 5 a", "-time -1s a", "-workers -1 a", "-gap NaN a", "-format xml a", "-objective min a",
		"-propagator best a", "-with magic a", "-limit bytes a", "-limit depth=3 a", "-check - -", "-convert b.uai a", "-convert b.cfn.bz2 a", "-convert b.cfn -check c a",
	} {
		softac(t, "", strings.Fields(line)...).want(t, exitBadUsage, nothing, "^softac: .*\nRun ")
	}
	softac(t, "", "-help").want(t, exitOK, "^Usage: softac", nothing)
}

func TestCheck(t *testing.T) {
	softac(t, "0 0", "-check", "-", "-json", meeting).want(t, exitOK, `"status":"feasible",.*"objective":12.50,"bound":null`, nothing)
	softac(t, "1 1", "-check", "-", meeting).want(t, exitBadInput, nothing, `function "closed" forbids \(day = tuesday, room = café\)`)

	solution := filepath.Join(t.TempDir(), "a.sol")
	if err := os.WriteFile(solution, []byte("0"), 0o600); err != nil {
		t.Fatal(err)
	}
	softac(t, "t 1 1 2 5\n1\n1 0 3 0\n1 0 3 0", "-check", solution, "-").want(t, exitBadInput, nothing, "a.sol: .* 6, does not beat .* 5")
}

func TestConvert(t *testing.T) {
	named, numbered := filepath.Join(t.TempDir(), "a.cfn.gz"), filepath.Join(t.TempDir(), "a.wcsp")
	softac(t, "", "-convert", named, meeting).want(t, exitOK, nothing, nothing)
	softac(t, "", named).want(t, exitOK, "room = café\n.*optimal\n# objective +5.00", nothing)
	softac(t, "", "-convert", numbered, meeting).want(t, exitBadInput, nothing, "a.wcsp: cannot be written: .*decimal")
	softac(t, "3 1 0\n2 -1 0", "-convert", numbered, "-").want(t, exitOK, nothing, "wcsp has no names")
	softac(t, "", numbered).want(t, exitOK, "^x0 = 1\n.*\n# objective +2\n", nothing)
}

func TestStoppingWhileReading(t *testing.T) {
	silent, w := io.Pipe()
	defer w.Close()
	runWith(t.Context(), silent, "-json", "-time", "10ms", "-").
		want(t, exitOK, `"status":"unknown","reason":"time limit","objective":null,"bound":null`, nothing)
	interrupted, cancel := context.WithCancel(t.Context())
	cancel()
	runWith(interrupted, silent, "-").want(t, exitOK, `status +unknown \(canceled\)`, nothing)
	runWith(interrupted, silent, "-convert", "a.cfn", "-").want(t, exitBadInput, nothing, "canceled")
}

// pigeons is easy to satisfy and, for plain branch and bound, endless to prove.
func pigeons() io.Reader {
	const n = 30
	var text strings.Builder
	fmt.Fprintf(&text, "pigeons %d %d %d 999\n%s\n", n, n-1, n*(n-1)/2, strings.Repeat(fmt.Sprint(n-1, " "), n))
	for x := range n {
		for y := range x {
			fmt.Fprintf(&text, "2 %d %d -1 disj 1 1 1\n", x, y)
		}
	}
	return strings.NewReader(text.String())
}

// An interrupter presses Ctrl-C once it is shown a solution.
type interrupter struct {
	bytes.Buffer
	cancel func()
}

func (i *interrupter) Write(p []byte) (int, error) {
	if regexp.MustCompile(`best \d`).Match(p) {
		i.cancel()
	}
	return i.Buffer.Write(p)
}

func TestInterruptOnATerminalPrintsTheBestSoFar(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var stdout bytes.Buffer
	terminal := &interrupter{cancel: cancel}
	code := run(ctx, []string{"-propagator", "none", "-time", "1m", "-"}, streams{pigeons(), &stdout, terminal, 80})
	outcome{code, stdout.String(), terminal.String()}.
		want(t, exitOK, `x29 = \d+\n# status +feasible \(canceled\)`, `best \d+  bound \d+  gap [\d.]+%  \d+ nodes/s *\r +\r$`)
}

func TestLimitsAreAStatus(t *testing.T) {
	runWith(t.Context(), pigeons(), "-propagator", "none", "-json", "-time", "50ms", "-").want(t, exitOK, `"reason":"time limit"`, nothing)
	runWith(t.Context(), pigeons(), "-propagator", "none", "-json", "-nodes", "9", "-").want(t, exitOK, `"reason":"node limit"`, nothing)
}

func TestProgressLine(t *testing.T) {
	p := wcsp.New()
	p.SetDecimals(1)
	sofar := search.Result{Cost: -200, Bound: -250, Stats: search.Stats{Nodes: 600, Elapsed: 2 * time.Second}}
	if got, want := progressLine(p, sofar, 2.5), "2.5 s  best -20.0  bound -25.0  gap 25.00%  300 nodes/s"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestTheManualHasEveryFlag(t *testing.T) {
	var manual []byte
	for _, page := range []string{"command.md", "minizinc.md"} {
		text, err := os.ReadFile("../../docs/" + page)
		if err != nil {
			t.Fatal(err)
		}
		manual = append(manual, text...)
	}
	new(config).flags().VisitAll(func(f *flag.Flag) {
		if !regexp.MustCompile("(?m)^\\| `-" + f.Name + "[ `]").Match(manual) {
			t.Errorf("the manual lacks -%s", f.Name)
		}
	})
}

func TestWarningsAndEvidenceNameTheirFiles(t *testing.T) {
	const clauses = "h 1\n5 -1 0\n"
	softac(t, clauses, "-").want(t, exitOK, "optimal", "^softac: standard input:1: warning: .*missing\n$")
	softac(t, "", saved(t, "a.wcnf", clauses)).want(t, exitOK, "optimal", "^softac: .*a.wcnf:1: warning: ")
	network := saved(t, "a.uai", "MARKOV 1 2 0")
	softac(t, "", "-evidence", saved(t, "seen", "1\n0 2"), network).want(t, exitBadInput, nothing, "seen:2: an observed value is 2")
	softac(t, "1\n0 2", "-evidence", "-", network).want(t, exitBadInput, nothing, "standard input:2: ")
}
