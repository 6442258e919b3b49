package permutation_test

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/relaxation/permutation"
	"github.com/softac-go/softac/internal/testkit/modeltest"
	"github.com/softac-go/softac/internal/testkit/relaxationtest"
	"github.com/softac-go/softac/internal/testkit/solvertest"
	"github.com/softac-go/softac/wcsp"
)

// draw returns variables over some of the symbols, in any order, with costs on them.
func draw(s relaxationtest.Source, n, symbols, forbidOneIn int) (*wcsp.Problem, []wcsp.Var[int]) {
	p, sign := wcsp.New(), int64(1-2*s.IntN(2))
	p.SetMaximize(sign < 0)
	cost := func() wcsp.Cost {
		if s.IntN(forbidOneIn) == 0 {
			return wcsp.Forbidden
		}
		return arith.Scale(s.Signed(), sign)
	}
	var vars []wcsp.Var[int]
	for x := range n {
		vars = append(vars, wcsp.NewVar(p, "", s.Perm(symbols)[s.IntN(4)/3*min(x, 1):]...))
		wcsp.Unary(p, "", vars[x], func(int) wcsp.Cost { return cost() })
	}
	wcsp.Binary(p, "", vars[1], vars[0], func(int, int) wcsp.Cost { return cost() })
	for range n * n / 2 {
		wcsp.Binary(p, "", vars[s.IntN(n)], vars[s.IntN(n)], func(int, int) wcsp.Cost { return cost() })
	}
	if s.IntN(4) == 0 {
		wcsp.Ternary(p, "", vars[0], vars[1], vars[2], func(int, int, int) wcsp.Cost { return cost() })
	}
	return p, vars
}

func differ(p *wcsp.Problem, vars []wcsp.Var[int], pairwise bool) {
	if !pairwise {
		wcsp.AllDifferent(p, "", wcsp.Forbidden, vars)
		return
	}
	for i, x := range vars {
		for _, y := range vars[:i] {
			wcsp.Binary(p, "", x, y, func(a, b int) wcsp.Cost { return wcsp.If(a == b, wcsp.Forbidden) })
		}
	}
}

func TestAgreesWithBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s, pairwise := relaxationtest.NewSource(t), rapid.Bool().Draw(t, "pairwise")
		n := 3 + s.IntN(3)
		p, vars := draw(s, n, n+[]int{0, 0, 0, 1, -1}[s.IntN(5)], 30+s.IntN(2)<<20)
		differ(p, vars, pairwise)
		made := permutation.New(solver.Task{Model: modeltest.Of(p), Memory: 1 << 20})
		if made == nil && !pairwise || made != nil && !solvertest.Check(t, p, made.Work) {
			t.Fatal("it ended without a proof")
		}
	})
}

func TestPairwiseTablesAreSolvedLikeAllDifferent(t *testing.T) {
	for seed := range 10 {
		var hosts []*solvertest.Host
		for _, pairwise := range []bool{false, true} {
			p, vars := draw(rapid.Custom(relaxationtest.NewSource).Example(seed), 8, 8, 1<<30)
			differ(p, vars, pairwise)
			host := solvertest.NewHost(p)
			permutation.New(solver.Task{Model: modeltest.Of(p), Memory: 1 << 24}).Work(host)
			hosts = append(hosts, host)
		}
		if a, b := hosts[0], hosts[1]; !a.Proved() || !b.Proved() || a.Cutoff() != b.Cutoff() || a.Nodes != b.Nodes {
			t.Errorf("seed %d: %d in %d nodes, but %d in %d", seed, a.Cutoff(), a.Nodes, b.Cutoff(), b.Nodes)
		}
	}
}

func TestProvesNothingFalseWhenMemoryRunsOut(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p, vars := draw(relaxationtest.NewSource(t), 5, 5, 1<<30)
		differ(p, vars, false)
		solvertest.Check(t, p, permutation.New(solver.Task{Model: modeltest.Of(p), Memory: 9000}).Work)
	})
}

func TestResumesFromItsMemo(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := relaxationtest.NewSource(t)
		p, vars := draw(s, 6, 6+s.IntN(4)/3, 1<<30)
		differ(p, vars, false)
		relaxationtest.InPieces(t, p, permutation.New)
	})
	p, vars := draw(relaxationtest.Seeded(1, 100), 13, 13, 1<<30)
	differ(p, vars, false)
	if whole, pieces := relaxationtest.InPieces(t, p, permutation.New); pieces > 2*whole {
		t.Errorf("one run takes %d, and pieces take %d", whole, pieces)
	}
}

func TestGroupsBoundNoHigherThanBruteForce(t *testing.T) {
	bounded := 0
	rapid.Check(t, func(t *rapid.T) {
		s := relaxationtest.NewSource(t)
		p, vars := draw(s, 6, 4, 30+s.IntN(2)<<20)
		for range 1 + s.IntN(3) {
			s.Shuffle(len(vars), func(i, j int) { vars[i], vars[j] = vars[j], vars[i] })
			differ(p, vars[:3+s.IntN(2)], s.IntN(2) == 0)
		}
		if made := permutation.NewGroups(solver.Task{Model: modeltest.Of(p), Memory: 1 << 24}); made != nil {
			solvertest.Check(t, p, func(host solver.Host) {
				if made.Work(host); host.Bound() > model.Floor(p) {
					bounded++
				}
			})
		}
	})
	if bounded == 0 {
		t.Error("it bounded nothing")
	}
}

// Two students share two of their four exams, in four periods. Each must sit three pairs in a row.
func TestGroupsDivideTheCostsThatTheyShare(t *testing.T) {
	p := wcsp.New()
	var exams []wcsp.Var[int]
	for range 6 {
		exams = append(exams, wcsp.NewVar(p, "", 0, 1, 2, 3))
	}
	for _, sits := range [][]wcsp.Var[int]{exams[:4], exams[2:]} {
		differ(p, sits, true)
		for i, x := range sits {
			for _, y := range sits[:i] {
				wcsp.Binary(p, "", x, y, func(a, b int) wcsp.Cost { return wcsp.If(max(a-b, b-a) == 1, wcsp.Cost(10)) })
			}
		}
	}
	host := solvertest.NewHost(p)
	if permutation.NewGroups(solver.Task{Model: modeltest.Of(p), Memory: 1 << 24}).Work(host); host.Bound() != 60 {
		t.Errorf("the bound is %d", host.Bound())
	}
}
