package network

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/testkit/modeltest"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

func TestAnOutlineTellsTheTuplesThatCostNothing(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := wcsptest.Problems(wcsptest.Shape{Named: true}).Draw(t, "problem")
		for _, term := range modeltest.Of(p).Constraints {
			e, sizes, slots := &entry{f: term.Function}, make([]int, p.NumVariables()), []tuple.Slot{}
			for k, x := range term.Scope {
				slot := tuple.Slot{Var: x}
				if sizes[x] = p.Size(x); rapid.IntRange(0, 3).Draw(t, "fixed") == 3 {
					slot = tuple.Slot{Var: tuple.Fixed, Map: []int{rapid.IntRange(0, sizes[x]-1).Draw(t, "value")}}
				}
				e.given, slots = append(e.given, k), append(slots, slot)
			}
			factor, _ := (&tabulator{sizes: sizes, slots: slots}).view(e)
			f := factor.Function
			o := outline(f, true)
			for values, more := make([]int, len(f.Sizes())), o != nil && !o.Different; more; more = tuple.Next(f.Sizes(), values) {
				sum := int64(0)
				for k, a := range values {
					sum += o.Number(k, a)
				}
				if o.Lower <= sum && sum <= o.Upper && f.Cost(values) != 0 {
					t.Fatalf("%v has the sum %d, within %d to %d, but costs %d", values, sum, o.Lower, o.Upper, f.Cost(values))
				}
			}
		}
	})
}

func TestALargeClauseIsRestatedOnOtherValues(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		sizes, inner := []int{largeClause, 3}, []int{largeClause, 3, 3}
		e, chosen, value := &entry{given: []int{0, 1, 2}}, []tuple.Slot{}, rapid.IntRange(0, 2)
		var literals []constraint.Literal
		for k := range inner {
			literals = append(literals, constraint.Literal{Position: k, Value: value.Draw(t, "value"), Not: rapid.Bool().Draw(t, "not")})
			slots := []tuple.Slot{{Var: 0, Map: rapid.SliceOfN(value, sizes[0], sizes[0]).Draw(t, "map")}, {Var: 1}, {Var: tuple.Fixed, Map: []int{value.Draw(t, "fixed")}}}
			chosen = append(chosen, slots[rapid.IntRange(0, k).Draw(t, "slot")])
		}
		e.f = constraint.NewClause(inner, literals, rapid.SampledFrom([]int64{3, -3, wcsp.Forbidden}).Draw(t, "weight"))
		f, shift := (&tabulator{sizes: sizes, slots: chosen}).view(e)
		for a, more := make([]int, 2), true; more; more = tuple.Next(sizes, a) {
			want := e.f.Cost([]int{chosen[0].In(a), chosen[1].In(a), chosen[2].In(a)})
			if got := arith.Add(f.Function.Cost(tuple.Gather(nil, a, f.Scope)), shift); got != want {
				t.Fatalf("%v costs %d, want %d", a, got, want)
			}
		}
	})
}
