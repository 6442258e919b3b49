package main

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"
	"time"
)

// TestAsAProcess is the command itself, when another test starts it as one.
func TestAsAProcess(t *testing.T) {
	args := os.Getenv("SOFTAC_TEST_ARGS")
	if args == "" {
		t.Skip("only for other tests to start")
	}
	os.Args = append(os.Args[:1], strings.Split(args, "\n")...)
	main()
}

// dense writes a complete graph of random tables. Wide domains make its checks
// fast and many, and so its checkpoints frequent.
func dense(t *testing.T, variables int) string {
	const values = 64
	random := rand.New(rand.NewPCG(1, 1))
	var text strings.Builder
	fmt.Fprintf(&text, "{{dense <99999} [%s] {\n", strings.Repeat(fmt.Sprint(values, " "), variables))
	for x := range variables {
		for y := range x {
			fmt.Fprintf(&text, "{[%d %d] [", y, x)
			for range values * values {
				fmt.Fprint(&text, random.IntN(100), " ")
			}
			text.WriteString("]}\n")
		}
	}
	name := filepath.Join(t.TempDir(), "dense.cfn")
	if err := os.WriteFile(name, []byte(text.String()+"}}"), 0o600); err != nil {
		t.Fatal(err)
	}
	return name
}

// signalled runs the command as a process, and signals it a moment after it
// first logs an event. It returns the process's standard output.
func signalled(t *testing.T, signal os.Signal, event string, delay time.Duration, args ...string) string {
	if runtime.GOARCH == "wasm" || runtime.GOOS == "windows" && signal != os.Kill {
		t.Skip("no such signal here")
	}
	var stdout strings.Builder
	process := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^TestAsAProcess$")
	process.Env, process.Stdout = append(os.Environ(), "SOFTAC_TEST_ARGS=-verbose\n"+strings.Join(args, "\n")), &stdout
	stderr, err := process.StderrPipe()
	if err := errors.Join(err, process.Start()); err != nil {
		t.Fatal(err)
	}
	for lines := bufio.NewScanner(stderr); lines.Scan(); {
		if line := lines.Text(); strings.HasPrefix(line, "softac:") {
			t.Error(line)
		} else if strings.Contains(line, event) {
			event = "\n"
			defer time.AfterFunc(delay, func() { _ = process.Process.Signal(signal) }).Stop() // it may have ended
		}
	}
	if err := process.Wait(); err != nil && signal != os.Kill {
		t.Fatal(err)
	}
	return stdout.String()
}

func reportOf(t *testing.T, output string) (r report) {
	t.Helper()
	if err := json.Unmarshal([]byte(output), &r); err != nil {
		t.Fatalf("%v in %q", err, output)
	}
	return r
}

func TestKilledSearchesGoOnToTheOptimum(t *testing.T) {
	problem, file := dense(t, 6), filepath.Join(t.TempDir(), "state")
	want := reportOf(t, softac(t, "", "-json", problem).stdout)
	kills := 0
	for runs := 0; kills < 6 && runs < 20; runs++ {
		delay, workers := rand.N(time.Millisecond<<kills), fmt.Sprint(1+kills%2)
		if signalled(t, os.Kill, "saved", delay, "-json", "-workers", workers, "-checkpoint", file, "-checkpoint-every", "1ns", problem) == "" {
			kills++
		} else if kills > 0 {
			break
		} else if err := os.Remove(file); err != nil { // it ended before the first signal came, so start afresh
			t.Fatal(err)
		}
	}
	got := reportOf(t, softac(t, "", "-json", "-checkpoint", file, problem).stdout)
	if kills == 0 || got.Status != "optimal" || *got.Objective != *want.Objective {
		t.Errorf("after %d kills: %s at %s, want the optimum %s", kills, got.Status, *got.Objective, *want.Objective)
	}
}

func TestAHangupLeavesACheckpoint(t *testing.T) {
	if signal.Ignored(syscall.SIGHUP) {
		t.Skip("hangups are ignored, as under nohup")
	}
	problem, file := dense(t, 14), filepath.Join(t.TempDir(), "state")
	signalled(t, syscall.SIGHUP, "solution", 0, "-checkpoint", file, problem)
	softac(t, "", "-verbose", "-nodes", "1", "-checkpoint", file, problem).want(t, exitOK, "feasible", "resuming from")
}

// The name fits a directory, but that of its temporary file does not, even for root.
func TestAnUnwritablePlaceIsAnErrorAtOnce(t *testing.T) {
	file := filepath.Join(t.TempDir(), strings.Repeat("n", 254))
	softac(t, "", "-checkpoint", file, meeting).want(t, exitBadInput, nothing, "-checkpoint: ")
}

func TestCtrlCLeavesACheckpoint(t *testing.T) {
	problem, file := dense(t, 14), filepath.Join(t.TempDir(), "state")
	first := reportOf(t, signalled(t, os.Interrupt, "solution", 0, "-json", "-checkpoint", file, problem))
	if first.Reason != "canceled" {
		t.Fatalf("got %+v", first)
	}
	softac(t, "", "-verbose", "-nodes", "1", "-checkpoint", file, problem).
		want(t, exitOK, "node limit", `resuming from .*\n.* solution `+first.Objective.String()+`\n`)

	softac(t, "", "-checkpoint", file, meeting).want(t, exitBadInput, nothing, "another problem")
	softac(t, "", "-checkpoint", problem, problem).want(t, exitBadInput, nothing, "dense.cfn: not a checkpoint")
	softac(t, "", "-checkpoint", "absent/state", meeting).want(t, exitBadInput, nothing, "-checkpoint: .*absent")
	if err := os.Truncate(file, 70); err != nil {
		t.Fatal(err)
	}
	softac(t, "", "-checkpoint", file, problem).want(t, exitBadInput, nothing, "state: the checkpoint is damaged")
}
