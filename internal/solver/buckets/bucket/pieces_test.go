package bucket

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/network/dense"
	"github.com/softac-go/softac/internal/testkit/team"
)

// Package dense holds the whole operations to brute force.
func TestPiecesMakeUpTheWhole(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		a := &dense.Algebra{Top: 150}
		var scope []int
		for a.Count(scope) <= pieceTuples || len(scope) < 2 {
			scope, a.Sizes = append(scope, len(scope)), append(a.Sizes, 1+random.IntN(6))
		}
		random.Shuffle(len(scope), reflect.Swapper(scope))
		some := func() []int {
			return slices.DeleteFunc(slices.Clone(scope), func(int) bool { return random.IntN(3) == 0 })
		}
		tables := make([]dense.Table, rapid.IntRange(0, 5).Draw(t, "tables"))
		for k := range tables {
			tables[k].Scope = some()
			for range int(a.Count(tables[k].Scope)) {
				cost := random.Int64N(100)
				if cost > 90 {
					cost = dense.Infinite
				}
				tables[k].Costs = append(tables[k].Costs, cost)
			}
		}
		c := &cutter{ctx: team.Of(t.Context(), rapid.IntRange(1, 4).Draw(t, "workers")), Algebra: a}
		if !reflect.DeepEqual(c.eliminate(scope, tables), a.Eliminate(scope, tables)) {
			t.Fatal("the messages differ")
		}
		if kept := some(); !reflect.DeepEqual(c.minOnto(scope, tables, kept), a.MinOnto(scope, tables, kept)) {
			t.Fatalf("the least costs of %v differ", kept)
		}
	})
}
