package engine

import (
	"bytes"
	"context"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/testkit/problems"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/format"
)

// A peer is another solver, which is given the name of a file.
type peer struct {
	program string
	options []string
	// It has printed infeasible if it has proved that, and else optimal if it has finished.
	infeasible, optimal *regexp.Regexp
	// solution picks its last one from what it has printed, for format.ReadSolution.
	solution func(output []byte) []byte
}

var (
	toulbar2 = peer{"toulbar2", []string{"-s"}, regexp.MustCompile(`(?m)^No solution`), regexp.MustCompile(`(?m)^Optimum: `), func(output []byte) []byte {
		found := regexp.MustCompile(`New solution.*\n(.*)`).FindAllSubmatch(output, -1)
		return found[len(found)-1][1]
	}}
	clasp = peer{"clasp", []string{"--quiet=1"}, regexp.MustCompile(`s UNSATISFIABLE`), regexp.MustCompile(`s OPTIMUM FOUND`), func(output []byte) []byte {
		return output
	}}
	cbc = peer{
		"cbc", []string{"solve", "printingOptions", "all", "solution", "$"},
		regexp.MustCompile(`(?m)^(Integer i|I)nfeasible - `), regexp.MustCompile(`(?m)^Optimal - `), func(output []byte) (pairs []byte) {
			for _, column := range regexp.MustCompile(`(?m)^[ *]+\d+ (x\d+) +(\S+)`).FindAllSubmatch(output, -1) {
				value, _ := strconv.ParseFloat(string(column[2]), 64)
				pairs = fmt.Appendf(pairs, "%s = %.0f\n", column[1], value+1e-3) // which is never -0
			}
			return pairs
		},
	}
)

// peerFor returns the one that takes a sample, with the file to give it, or nil.
func peerFor(t *testing.T, s problems.Sample) (*peer, string) {
	name := filepath.Join(t.TempDir(), "problem.")
	if s.File != "" {
		if err := os.WriteFile(name+s.Family, []byte(s.File), 0o600); err != nil {
			t.Fatal(err)
		}
		return map[string]*peer{"wcnf": &clasp, "opb": &clasp, "lp": &cbc}[s.Family], name + s.Family
	}
	if slices.ContainsFunc(s.Terms(), func(term wcsp.Term) bool { _, table := term.Function.(*wcsp.Table); return !table }) {
		return nil, ""
	}
	p := s.Problem
	if format.WriteFile(name+"wcsp", p) == nil {
		return &toulbar2, name + "wcsp"
	}
	// CFN holds negative costs too. But there toulbar2 1.1.1 counts the least cost of a table
	// on four or more variables twice.
	if !slices.ContainsFunc(p.Terms(), func(term wcsp.Term) bool { return len(term.Scope) > 3 }) && format.WriteFile(name+"cfn", p) == nil {
		return &toulbar2, name + "cfn"
	}
	return nil, ""
}

// solve returns the peer's verdict, which says nothing unless it finishes within a second.
func (p *peer) solve(t *testing.T, problem *wcsp.Problem, file string) verdict {
	if _, err := exec.LookPath(p.program); err != nil {
		t.Skip(p.program, "is not installed")
	}
	ctx, cancel := context.WithTimeout(t.Context(), time.Second)
	defer cancel()
	output, _ := exec.CommandContext(ctx, p.program, append([]string{file}, p.options...)...).Output() // clasp's exit code is its answer
	switch {
	case p.infeasible.Match(output):
		return verdict{p.program, wcsp.Forbidden, wcsp.Forbidden}
	case !p.optimal.Match(output) || ctx.Err() != nil:
		return verdict{p.program, model.Floor(problem), wcsp.Forbidden}
	}
	assignment, err := format.ReadSolution(bytes.NewReader(p.solution(output)), problem)
	if err != nil {
		t.Fatalf("%v in\n%s", err, output)
	}
	cost, err := problem.Evaluate(assignment)
	if err != nil || cost == wcsp.Forbidden {
		t.Fatalf("the solution of %s is none here (%v):\n%s", p.program, err, output)
	}
	cost = arith.Scale(cost, model.Sign(problem))
	return verdict{p.program, cost, cost}
}

func setting(t *testing.T, name string, fallback uint64) uint64 {
	if os.Getenv(name) == "" {
		return fallback
	}
	n, err := strconv.ParseUint(os.Getenv(name), 10, 64)
	if err != nil {
		t.Fatalf("%s: %v", name, err)
	}
	return n
}

// TestSolversAndPeersAgree gives problems of every family to the defaults, to each solver alone, and
// to toulbar2, clasp or CBC if that is installed. No bound of one may pass a solution of another.
// SOFTAC_COMPARISONS is the number of problems. The name of each ends in the RAPID_SEED that starts with it.
func TestSolversAndPeersAgree(t *testing.T) {
	first, count := setting(t, "RAPID_SEED", rand.Uint64()>>16), setting(t, "SOFTAC_COMPARISONS", 21)
	entries, proofs := map[string]int{}, map[string]int{}
	for seed := first; seed < first+count; seed++ {
		s := problems.Large(seed)
		t.Run(fmt.Sprint(s.Family, "-", seed), func(t *testing.T) {
			c := contest{problem: s.Problem}
			if p, file := peerFor(t, s); p != nil {
				t.Run(p.program, func(t *testing.T) { c.verdicts = append(c.verdicts, p.solve(t, s.Problem, file)) })
			}
			c.enterEach(t, 1<<25, seed%2 == 0)
			c.judge(t)
			for _, v := range c.verdicts {
				if entries[v.by]++; v.proved() {
					proofs[v.by]++
				}
			}
		})
	}
	for _, name := range slices.Sorted(maps.Keys(entries)) {
		t.Logf("%s had %d problems, and proved %d", name, entries[name], proofs[name])
	}
}
