package wcsp_test

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/testkit/programs"
	"github.com/softac-go/softac/wcsp"
)

func TestStatisticsChargeEachRuleForWhatItAdds(t *testing.T) {
	p := wcsp.New()
	p.Declare(2, "none")
	x, y, z := wcsp.NewInt(p, "x", 0, 99), wcsp.NewInt(p, "y", 0, 99), wcsp.NewInt(p, "z", 0, 99)
	most := wcsp.Max(wcsp.Max(x, y).Plus(z), x)
	wcsp.Require(p, "first", 1, most.AtMost(5))
	wcsp.Require(p, "second", 1, most.AtLeast(2))
	for _, v := range []wcsp.Int{y, z} {
		wcsp.Binary(p, "table", x.Var(p, ""), v.Var(p, ""), func(a, b int) wcsp.Cost { return wcsp.Cost(a * b) })
	}
	got := p.Statistics()
	if bytes := got[0].Bytes; bytes < 80000 || bytes > 81000 || got[1].Bytes <= got[2].Bytes {
		t.Errorf("the memory is %+v", got)
	}
	for i, want := range []wcsp.RuleSize{
		{Rule: "table", Instances: 2, Terms: 2, Positions: 4, Cells: 20000},
		{Rule: "first", Instances: 1, Terms: 3, Derived: 2, Positions: 8},
		{Rule: "second", Instances: 1, Terms: 1, Positions: 1},
		{Rule: "none", Level: 2},
	} {
		if want.Bytes = got[i].Bytes; got[i] != want {
			t.Errorf("got %+v, want %+v", got[i], want)
		}
	}
}

func TestInstancesAndStatisticsHaveEachTermOnce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := programs.New(rapid.Uint64().Draw(t, "seed"))
		p := g.Ruled(false)
		terms, derived, seen := 0, 0, map[int]bool{}
		for _, size := range p.Statistics() {
			terms, derived = terms+size.Terms, derived+size.Derived
		}
		for _, in := range p.Instances() {
			for _, i := range in.Terms {
				if seen[i] || p.Terms()[i].Name != in.Rule {
					t.Fatalf("term %d is wrongly in %v", i, in)
				}
				seen[i] = true
			}
		}
		if terms != len(p.Terms()) || len(seen) != terms || derived != p.NumVariables()-g.Base.NumVariables() {
			t.Fatalf("%d terms, %d in instances and %d derived variables in\n%#v", terms, len(seen), derived, p)
		}
	})
}
