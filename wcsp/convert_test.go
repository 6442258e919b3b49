package wcsp_test

import (
	"strings"
	"testing"

	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
)

func TestAVariableIsNeverAValueThatItLacks(t *testing.T) {
	p := wcsp.New()
	shift := wcsp.NewVar(p, "shift", "ann", "ben")
	wcsp.Clause(p, "away", wcsp.Forbidden, shift.IsNot("cleo"), shift.Is("ben"))
	wcsp.Require(p, "away too", wcsp.Forbidden, shift.IsNot("cleo").Condition(p))
	wcsp.Require(p, "wish", 3, shift.Is("cleo").Condition(p))
	p.Reweight("away", wcsp.Forbidden, 1)
	opts := &search.Options{Assume: []wcsp.Literal{shift.IsNot("cleo")}}
	if count, res, err := search.Count(t.Context(), p, opts); err != nil || count != 2 || res.Cost != 3 {
		t.Errorf("%d solutions, the best of cost %d, %v", count, res.Cost, err)
	}
	opts.Assume = append(opts.Assume, shift.IsNot("ann"), shift.IsNot("ben"))
	if c, err := search.Explain(t.Context(), p, opts); err != nil || len(c.Assumptions) != 2 || c.Assumptions[0] != shift.IsNot("ann") {
		t.Errorf("the conflict is %+v, %v", c, err)
	}
	if wcsp.Clause(p, "zero", 1, wcsp.Var[string]{}.IsNot("ann")); p.Err() == nil {
		t.Error("a literal of the zero Var is no mistake")
	}
}

func TestLiteralsAndConditionsConvert(t *testing.T) {
	p := wcsp.New()
	v, x := wcsp.NewVar(p, "v", 5, 7, 9), wcsp.NewInt(p, "x", 3, 6)
	for _, l := range []wcsp.Literal{v.Is(7), v.IsNot(9)} {
		if got := l.Condition(p).Literal(p); got != l || p.NumVariables() != 2 {
			t.Errorf("%v came back as %v, with %d variables", l, got, p.NumVariables())
		}
	}
	sum := wcsp.AsInt(v).Plus(wcsp.AsInt(x.Var(p, "")))
	for _, c := range []wcsp.Condition{sum.AtMost(11), v.OneOf(5, 9), x.AtLeast(5), v.OneOf(), {}} {
		l := c.Literal(p)
		for i := range 12 {
			a := p.Complete([]int{i / 4, i % 4})
			if holds := (a[l.Var] == l.Value) != l.Not; holds != c.In(a) || sum.In(a) != v.In(a)+x.In(a) {
				t.Errorf("under %v, %v is %v and the sum %d", a, l, holds, sum.In(a))
			}
		}
	}
	if wcsp.Require(p, "far", 1, wcsp.Literal{Var: 99}.Condition(p)); p.Err() == nil {
		t.Error("a literal on no variable is no mistake")
	}
}

func TestBreakdownSaysWhenDerivedVariablesAreStale(t *testing.T) {
	p := wcsp.New()
	x, y := wcsp.NewInt(p, "x", 0, 3), wcsp.NewInt(p, "y", 0, 3)
	wcsp.Pay(p, "most", 1, wcsp.Max(x, y))
	edited := p.Complete([]int{1, 2})
	edited[0] = 3
	if charges := must(p.Breakdown(edited)); !strings.Contains(charges[0].Name, "stale") || charges[0].Cost != wcsp.Forbidden {
		t.Errorf("got %v", charges)
	}
}
