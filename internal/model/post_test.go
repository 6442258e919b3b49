package model_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/wcsp"
)

// A pricer is a model of constants and clauses on one variable, which adds up what they cost at one value.
type pricer struct {
	constraint.Model
	value int
	cost  wcsp.Cost
}

func (m *pricer) Constant(cost int64) { m.cost = arith.Add(m.cost, cost) }

func (m *pricer) Clause(weight int64, conditions ...constraint.Condition) {
	if !slices.ContainsFunc(conditions, func(c constraint.Condition) bool { return c.Allows(m.value) }) {
		m.cost = arith.Add(m.cost, weight)
	}
}

func TestASparseTableOnAWideRangePostsItsCosts(t *testing.T) {
	const width = 1 << 30
	rapid.Check(t, func(t *rapid.T) {
		cost, value := rapid.SampledFrom([]wcsp.Cost{-4, 0, 1, 7, wcsp.Forbidden}), rapid.SampledFrom([]int{0, 1, 1000, width - 1})
		values := rapid.SliceOfN(value, 0, 4).Draw(t, "values")
		costs := rapid.SliceOfN(cost, len(values), len(values)).Draw(t, "costs")
		table := wcsp.Sparse([]int{width}, cost.Draw(t, "default"), values, costs)
		c, m := model.NewConstraint(table, []int{0}, 0), &pricer{value: value.Draw(t, "value")}
		if posted, want := c.Post(m), table.Cost([]int{m.value}); !posted || m.cost != want {
			t.Fatalf("posted %v at a cost of %d, want %d", posted, m.cost, want)
		}
	})
}
