package network_test

import (
	"context"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint/sweep/sweeptest"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/network"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

// Long scopes make views, and short ones tables.
func problems() *rapid.Generator[*wcsp.Problem] {
	return rapid.OneOf(wcsptest.Problems(wcsptest.Shape{}), wcsptest.Problems(wcsptest.Shape{Variables: 7, Values: 4, Arity: 8, Terms: 4, Named: true}),
		wcsptest.Problems(wcsptest.Shape{Variables: 7, Values: 4, Arity: 8, Terms: 4}))
}

func TestNormalFormKeepsEveryCost(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := problems().Draw(t, "problem")
		n, err := network.From(context.Background(), p)
		if err != nil {
			t.Fatal(err)
		}
		for _, f := range n.Factors {
			least, _ := f.Function.Range()
			if distinct := slices.Compact(slices.Sorted(slices.Values(f.Scope))); least < 0 || len(distinct) < max(2, len(f.Scope)) {
				t.Fatalf("a factor has the scope %v and costs from %d", f.Scope, least)
			}
		}
		parts := n.Components()
		for assignment, got := range wcsptest.Assignments(n.Problem()) {
			if got != wcsp.Forbidden {
				if sum := sumOf(parts, assignment); sum != got {
					t.Fatalf("%v costs %d, but %d in the components", assignment, got, sum)
				}
				got = model.Sign(p) * (got + n.Constant)
			}
			if want, _ := p.Evaluate(assignment); got != want || want != wcsp.Forbidden && model.Sign(p)*want < model.Floor(p) {
				t.Fatalf("%v costs %d, want %d; the floor is %d", assignment, got, want, model.Floor(p))
			}
		}
	})
}

func sumOf(parts []network.Component, assignment []int) (sum wcsp.Cost) {
	for _, part := range parts {
		var values []int
		for _, x := range part.Variables {
			values = append(values, assignment[x])
		}
		cost, _ := part.Network(wcsp.Forbidden).Problem().Evaluate(values)
		sum += cost
	}
	return sum
}

func TestSourcesKeepTheContractOfASweep(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		sizes := rapid.SliceOfN(rapid.IntRange(2, 9), 2, 3).Draw(t, "sizes")
		count, _ := tuple.Count(sizes, 1000)
		costs := rapid.SliceOfN(rapid.SampledFrom([]wcsp.Cost{0, 1, 5, 9, wcsp.Forbidden}), count, count).Draw(t, "costs")
		table := wcsp.Dense(sizes, costs)
		if rapid.Bool().Draw(t, "sparse") {
			table = sparseOf(table, costs[0])
		}
		source := network.Source(table)
		for _, scale := range rapid.Permutation([]int64{4, 4, -1}).Draw(t, "scales") {
			sweeptest.Check(t, source.Sweeper(scale), sizes, func(values []int) int64 { return arith.Scale(table.Cost(values), scale) }, true)
		}
	})
}

func sparseOf(dense *wcsp.Table, fallback wcsp.Cost) *wcsp.Table {
	var tuples []int
	var costs []wcsp.Cost
	for values, c := range dense.Tuples() {
		if c != fallback {
			tuples, costs = append(tuples, values...), append(costs, c)
		}
	}
	return wcsp.Sparse(dense.Sizes(), fallback, tuples, costs)
}

func TestManyLargeSparseTablesStaySparse(t *testing.T) {
	p := wcsp.New()
	for x := range 1000 {
		if p.AddVariable("", 250); x > 0 {
			p.Add("", wcsp.Sparse([]int{250, 250}, 0, []int{x % 250, x / 250}, []wcsp.Cost{1}), x-1, x)
		}
	}
	n, err := network.From(t.Context(), p)
	if err != nil || slices.ContainsFunc(n.Factors, func(f network.Factor) bool { return f.Dense() != nil }) {
		t.Errorf("some table was expanded, or: %v", err)
	}
}

func TestRecognisedFunctionsKeepTheirCosts(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p, q := wcsptest.Problems(wcsptest.Shape{}).Draw(t, "problem"), wcsp.New()
		q.SetMaximize(p.Maximizes())
		q.SetCutoff(p.Cutoff())
		for x := range p.NumVariables() {
			q.AddVariable("", p.Size(x))
		}
		for _, term := range p.Terms() {
			f := term.Function
			if table, stored := f.(*wcsp.Table); stored && model.AsClause(table) != nil {
				f = model.AsClause(table)
			}
			q.Add("", f, term.Scope...)
		}
		if err := wcsptest.Equivalent(p, q); err != nil {
			t.Fatal(err)
		}
	})
}
