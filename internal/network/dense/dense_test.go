package dense_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/network/dense"
	"github.com/softac-go/softac/wcsp"
)

// The scopes are large enough to span many blocks, and the tables many enough
// to overflow if sums were not capped.
func TestOperationsAgreeWithTheirDefinitions(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		a := &dense.Algebra{Top: 60}
		for range 1 + rng.IntN(9) {
			a.Sizes = append(a.Sizes, 1+rng.IntN(4))
		}
		some := func() []int { return rng.Perm(len(a.Sizes))[:rng.IntN(len(a.Sizes)+1)] }
		tables, hard := make([]dense.Table, rng.IntN(30)), 1+rng.IntN(50)
		for i := range tables {
			tables[i].Scope = some()
			for range int(a.Count(tables[i].Scope)) {
				tables[i].Costs = append(tables[i].Costs, rng.Int64N(9)+wcsp.If(rng.IntN(hard) == 0, dense.Infinite-9))
			}
		}
		scope, kept := rng.Perm(len(a.Sizes)), some()
		sum := a.Sum(scope, tables)
		chosen, best := a.Choose(scope, tables)
		for at, more := make([]int, len(scope)), true; more; more = tuple.Next(a.Sizes, at) {
			i := tuple.Index(tuple.Gather(nil, a.Sizes, chosen.Scope), tuple.Gather(nil, at, chosen.Scope))
			if at[scope[len(scope)-1]] == int(best[i]) && min(costAt(a.Sizes, sum, at), a.Top) != min(chosen.Costs[i], a.Top) {
				t.Fatalf("the value chosen at %v costs %d, not the least, %d", at, costAt(a.Sizes, sum, at), chosen.Costs[i])
			}
		}
		for _, got := range []dense.Table{a.Eliminate(scope, tables), chosen, a.MinOnto(scope, tables, kept)} {
			want := slices.Repeat([]wcsp.Cost{dense.Infinite}, len(got.Costs))
			shape := tuple.Gather(nil, a.Sizes, got.Scope)
			for at, more := make([]int, len(scope)), true; more; more = tuple.Next(a.Sizes, at) {
				var total wcsp.Cost
				for _, table := range tables {
					total = min(total+costAt(a.Sizes, table, at), dense.Infinite)
				}
				if costAt(a.Sizes, sum, at) != total {
					t.Fatalf("the sum at %v is %d, want %d", at, costAt(a.Sizes, sum, at), total)
				}
				if i := tuple.Index(shape, tuple.Gather(nil, at, got.Scope)); total < a.Top {
					want[i] = min(want[i], total)
				}
			}
			if !slices.Equal(got.Costs, want) {
				t.Fatalf("onto %v: got %v, want %v", got.Scope, got.Costs, want)
			}
		}
	})
}

func costAt(sizes []int, t dense.Table, assignment []int) wcsp.Cost {
	return t.Costs[tuple.Index(tuple.Gather(nil, sizes, t.Scope), tuple.Gather(nil, assignment, t.Scope))]
}
