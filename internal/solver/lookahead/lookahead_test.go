package lookahead

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/network"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/testkit/problems"
	"github.com/softac-go/softac/internal/testkit/solvertest"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

func networkOf(t rapid.TB, p *wcsp.Problem) *network.Network {
	n, err := network.From(context.Background(), p)
	if err != nil {
		t.Fatal(err)
	}
	return n
}

func drawProblem(t *rapid.T, variables int) *wcsp.Problem {
	return problems.Booleans(variables, rapid.IntRange(2, 5).Draw(t, "arity")).Draw(t, "problem")
}

func TestClausesCostWhatTheTablesDo(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := drawProblem(t, 7)
		n := networkOf(t, p)
		clauses := clausesOf(n)
		for assignment, want := range wcsptest.Assignments(p) {
			var got wcsp.Cost
			for _, c := range clauses {
				if !slices.ContainsFunc(c.all(), func(l literal) bool { return l == literalOf(l.variable(), assignment[l.variable()]) }) {
					got = plus(got, c.weight)
				}
			}
			if min(got+n.Constant, n.Top) != min(want, n.Top) {
				t.Fatalf("%v costs %d, and its clauses %d", assignment, want, got+n.Constant)
			}
		}
	})
}

func TestTheSolverAgreesWithBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := drawProblem(t, 12)
		if !solvertest.Check(t, p, func(host solver.Host) { work(solver.Task{}, networkOf(t, p), host) }) {
			t.Fatal("no proof")
		}
	})
}

func TestAResumedSearchAgreesWithBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := drawProblem(t, 12)
		n := networkOf(t, p)
		solvertest.Check(t, p, func(host solver.Host) {
			solvertest.InPieces(host, 1<<12, func(host solver.Host, memos *solver.Memos) { work(solver.Task{Memos: memos}, n, host) })
		})
	})
}

func TestMax3SATTakesFewNodesEvenInPieces(t *testing.T) {
	const variables = 32
	random, p := rand.New(rand.NewPCG(1, 1)), wcsp.New()
	for range variables {
		p.AddVariable("", 2)
	}
	for range 10 * variables {
		costs := make([]wcsp.Cost, 8)
		costs[random.IntN(8)] = 1
		p.Add("", wcsp.Dense([]int{2, 2, 2}, costs), random.Perm(variables)[:3]...)
	}
	host := solvertest.NewHost(p)
	solvertest.InPieces(host, 1<<20, func(host solver.Host, memos *solver.Memos) { work(solver.Task{Memos: memos}, networkOf(t, p), host) })
	if !host.Proved() || host.Nodes > 600 || len(host.Notes) < 3 {
		t.Errorf("the bound is %d and the best %d, after %v", host.Bound(), host.Cutoff(), host.Notes)
	}
}
