package andor_test

import (
	"context"
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/base/pack"
	"github.com/softac-go/softac/internal/network"
	"github.com/softac-go/softac/internal/network/dense"
	"github.com/softac-go/softac/internal/network/order"
	"github.com/softac-go/softac/internal/run"
	"github.com/softac-go/softac/internal/solver/buckets/andor"
	"github.com/softac-go/softac/internal/solver/buckets/bucket"
	"github.com/softac-go/softac/internal/solver/msac"
	"github.com/softac-go/softac/internal/testkit/problems"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

// This covers the orders, the mini-buckets and the search together, for any
// size of mini-bucket and of cache.
func TestSearchAgreesWithBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n, err := network.From(context.Background(), rapid.OneOf(problems.Problems(10), wcsptest.Problems(wcsptest.Shape{})).Draw(t, "problem"))
		if err != nil {
			t.Fatal(err)
		}
		p := n.Problem()
		optimum, _ := wcsptest.Optimum(p)

		a := &dense.Algebra{Sizes: n.Sizes(), Top: p.Cutoff()}
		finder := order.NewFinder(a.Sizes, n.Scopes(), 1)
		for range rapid.IntRange(0, 3).Draw(t, "orders") {
			finder.Improve()
		}
		tree := finder.Best()
		tables := andor.Tables(a, tree, n)
		limit := rapid.SampledFrom([]float64{1, 8, 30, 200, math.Inf(1)}).Draw(t, "limit")
		plan := bucket.NewPlan(a, tree, tables, limit)
		room := rapid.SampledFrom([]int64{0, 500, 1 << 20}).Draw(t, "room")
		search := andor.New(tree, a.Sizes, tables, plan.Run(t.Context(), a, tables, func() bool { return false }), room,
			func(msac.Step, bool, run.Decision, int, int) msac.Verdict { return msac.Proceed })

		if bound := search.Bound(); bound > optimum || plan.Exact && min(bound, a.Top) != min(optimum, a.Top) {
			t.Fatalf("the bound is %d (exact: %v), and the optimum %d", bound, plan.Exact, optimum)
		}
		if cost, _ := p.Evaluate(search.Greedy()); plan.Exact && cost != optimum {
			t.Fatalf("exact messages lead to the cost %d, want %d", cost, optimum)
		}
		cost := wcsp.Forbidden
		assignment, done := search.Solve(a.Top)
		if assignment != nil {
			cost, _ = p.Evaluate(assignment)
		}
		if !done || cost != optimum || assignment != nil && cost == wcsp.Forbidden {
			t.Fatalf("got %v of cost %d (done: %v), want the cost %d", assignment, cost, done, optimum)
		}
	})
}

// drawTree draws a network, and returns it with its algebra and a tree.
func drawTree(t *rapid.T) (*network.Network, *dense.Algebra, *order.Tree) {
	n, err := network.From(context.Background(), problems.Problems(10).Draw(t, "problem"))
	if err != nil {
		t.Fatal(err)
	}
	return n, &dense.Algebra{Sizes: n.Sizes(), Top: n.Problem().Cutoff()}, order.NewFinder(n.Sizes(), n.Scopes(), 1).Best()
}

// Each search is stopped, and the next has its findings or some of them, other
// mini-buckets, and a top that may have fallen to just above the optimum.
func TestFindingsHoldUnderOtherMessagesAndLowerTops(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n, a, tree := drawTree(t)
		p := n.Problem()
		optimum, _ := wcsptest.Optimum(p)
		var findings []byte
		for allowance := 1; ; allowance += 1 + allowance/8 {
			if optimum != wcsp.Forbidden && rapid.IntRange(0, 9).Draw(t, "fall") == 9 {
				a.Top = rapid.Int64Range(optimum+1, a.Top).Draw(t, "top")
			}
			tables := andor.Tables(a, tree, n)
			plan := bucket.NewPlan(a, tree, tables, rapid.SampledFrom([]float64{1, 8, 30}).Draw(t, "limit"))
			var search *andor.Search
			steps, w := 0, pack.Writer{Limit: rapid.SampledFrom([]int{1 << 20, 1 << 20, 300}).Draw(t, "room")}
			search = andor.New(tree, a.Sizes, tables, plan.Run(t.Context(), a, tables, func() bool { return false }), 1<<20,
				func(msac.Step, bool, run.Decision, int, int) msac.Verdict {
					if steps++; steps <= allowance {
						return msac.Proceed
					}
					if rapid.Bool().Draw(t, "written in the middle") {
						search.WriteFindings(&w)
					}
					return msac.Abort
				})
			search.ReadFindings(pack.NewReader(findings))
			search.Greedy()
			assignment, done := search.Solve(a.Top)
			if done {
				cost := wcsp.Forbidden
				if assignment != nil {
					cost, _ = p.Evaluate(assignment)
				}
				if cost != optimum {
					t.Fatalf("got %v of cost %d, want the cost %d", assignment, cost, optimum)
				}
				return
			}
			if w.Bytes == nil {
				search.WriteFindings(&w)
			}
			if findings = w.Bytes; w.Room() < 0 {
				t.Fatalf("%d bytes were written, over the limit of %d", len(findings), w.Limit)
			}
		}
	})
}

// The plan is stopped at any point, and goes on under a top that may have fallen.
func TestWrittenMessagesHoldUnderLowerTops(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n, a, tree := drawTree(t)
		p := n.Problem()
		optimum, _ := wcsptest.Optimum(p)
		tables, calls := andor.Tables(a, tree, n), rapid.IntRange(0, 20).Draw(t, "calls")
		plan := bucket.NewPlan(a, tree, tables, rapid.SampledFrom([]float64{1, 8, 30, math.Inf(1)}).Draw(t, "limit"))
		plan.Run(t.Context(), a, tables, func() bool { calls--; return calls < 0 })
		var w pack.Writer
		plan.Write(&w)
		if bucket.ReadPlan(pack.NewReader(w.Bytes[:len(w.Bytes)-1]), a, tree, tables) != nil {
			t.Fatal("a plan that is cut short was read")
		}

		if optimum != wcsp.Forbidden {
			a.Top = rapid.Int64Range(optimum+1, a.Top).Draw(t, "top")
		}
		tables = andor.Tables(a, tree, n)
		plan = bucket.ReadPlan(pack.NewReader(w.Bytes), a, tree, tables)
		search := andor.New(tree, a.Sizes, tables, plan.Run(t.Context(), a, tables, func() bool { return false }), 1<<20,
			func(msac.Step, bool, run.Decision, int, int) msac.Verdict { return msac.Proceed })
		if bound := search.Bound(); bound > optimum || plan.Exact && min(bound, a.Top) != min(optimum, a.Top) {
			t.Fatalf("the bound is %d (exact: %v), and the optimum %d", bound, plan.Exact, optimum)
		}
		search.Greedy()
		cost := wcsp.Forbidden
		if assignment, _ := search.Solve(a.Top); assignment != nil {
			cost, _ = p.Evaluate(assignment)
		}
		if cost != optimum {
			t.Fatalf("got the cost %d, want %d", cost, optimum)
		}
	})
}
