package network

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

func TestAnOutlineTellsTheTuplesThatCostNothing(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := wcsptest.Problems(wcsptest.Shape{Named: true}).Draw(t, "problem")
		for _, term := range p.Terms() {
			e, sizes := &entry{f: term.Function}, make([]int, p.NumVariables())
			for _, x := range term.Scope {
				slot := Slot{Var: x}
				if sizes[x] = p.Size(x); rapid.IntRange(0, 3).Draw(t, "fixed") == 3 {
					slot = Slot{Var: Fixed, Map: []int{rapid.IntRange(0, sizes[x]-1).Draw(t, "value")}}
				}
				e.slots = append(e.slots, slot)
			}
			factor, _ := newView(e, sizes, Sign(p))
			f := factor.Function
			o := outline(f, largeFunction+1, 1)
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
