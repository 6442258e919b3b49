package generic_test

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/network/generic"
	"github.com/softac-go/softac/internal/presolve"
	"github.com/softac-go/softac/internal/testkit/semirings"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

var problems = wcsptest.Problems(wcsptest.Shape{Variables: 4, Terms: 8, Cost: 9, Named: true})

func modelOf[V any](t *rapid.T, v *wcsp.Valued[V]) *generic.Model[V] {
	stated, err := model.Stated(t.Context(), v.Problem())
	if err != nil {
		t.Fatal(err)
	}
	return generic.NewModel(v, stated, nil)
}

func valueOf[V any](m *generic.Model[V], assignment []int) V {
	if m.Total(assignment) == model.Forbidden {
		return m.Order.Zero()
	}
	totals, value := make([]model.Cost, len(m.Rules)), m.Order.One()
	for _, c := range m.Constraints {
		if c.Term != model.NoTerm {
			totals[c.Term] += c.Function.Cost(tuple.Gather(nil, assignment, c.Scope))
		}
	}
	for account, total := range totals {
		value = m.Order.Times(value, m.Value(account, total))
	}
	return value
}

func TestAModelKeepsEachValuationThroughPresolve(t *testing.T) {
	s := semirings.Leximin()
	rapid.Check(t, func(t *rapid.T) {
		v := s.Valued(t, problems.Draw(t, "p"))
		m := modelOf(t, v)
		presolved := presolve.Run(m.Model, presolve.Rules, func(int) bool { return true })
		for a := range wcsptest.Assignments(v.Problem()) {
			want, _ := v.Evaluate(a)
			if got := valueOf(m, a); !s.Equal(got, want) {
				t.Fatalf("%v is worth %v in the model, want %v", a, got, want)
			}
			if !s.Equal(want, s.Zero()) && !s.Equal(valueOf(m.On(presolved.Model), presolved.Lower(a)), want) {
				t.Fatalf("presolve changes the valuation of %v", a)
			}
		}
	})
}

func TestRanksKeepEachValuation(t *testing.T) {
	s := semirings.Product()
	rapid.Check(t, func(t *rapid.T) {
		p := s.Problems().Draw(t, "p")
		m := generic.Ranked(p, s.Order(), nil)
		for a, want := range semirings.Assignments(p) {
			if got := valueOf(m, a); !s.Equal(got, want) {
				t.Fatalf("%v is worth %v in the model, want %v", a, got, want)
			}
		}
	})
}

// Under any decisions and cutoff, forward checking and the rules keep every admitted assignment, bound
// it, and value a leaf exactly. A backjump restores the bound.
func forwardChecking[V any](s semirings.Structure[V]) func(*testing.T) {
	asGood := func(a, b V) bool { return s.Equal(s.Plus(a, b), a) }
	return rapid.MakeCheck(func(t *rapid.T) {
		v := s.Valued(t, problems.Draw(t, "p"))
		var target []int
		for x := range v.Problem().NumVariables() {
			target = append(target, rapid.IntRange(0, v.Problem().Size(x)-1).Draw(t, "value"))
		}
		want, _ := v.Evaluate(target)
		cutoff := s.Times(want, s.Values.Draw(t, "slack"))
		admits := func(value V) bool { return !asGood(cutoff, value) }
		n := generic.Lower(modelOf(t, v), rapid.SampledFrom([]int{0, 16, generic.FewTuples}).Draw(t, "tuples"), math.MaxInt, nil)
		state := generic.NewState(t.Context(), n, admits, nil)
		propagator := state.ForwardChecking()
		alive := state.Propagate(propagator)
		var bounds []V
		for x := 0; alive && x < len(target); x++ {
			bounds = append(bounds, state.Bound())
			state.Mark()
			alive = state.Keep(x, func(a int) bool { return a == target[x] }) && state.Propagate(propagator)
		}
		if alive != admits(want) || alive && (!s.Equal(state.Bound(), want) || slices.ContainsFunc(bounds, func(b V) bool { return !asGood(b, want) })) {
			t.Fatalf("%v is worth %v under the cutoff %v; alive: %v, with the bounds %v and %v", target, want, cutoff, alive, bounds, state.Bound())
		}
		for _, bound := range slices.Backward(bounds) {
			state.Backjump()
			if !s.Equal(state.Bound(), bound) {
				t.Fatalf("the bound is %v after a backjump, want %v", state.Bound(), bound)
			}
		}
	})
}

func TestForwardCheckingIsSoundAndExactAtALeaf(t *testing.T) {
	t.Run("leximin", forwardChecking(semirings.Leximin()))
	t.Run("partial", forwardChecking(semirings.Divisors()))
}

func TestAnAccountIsPrunedByWhatItsRulesAreSureToCost(t *testing.T) {
	p := wcsp.New()
	for x := range 40 {
		p.Add("load", wcsp.Dense([]int{3}, []wcsp.Cost{1, 2, 4}), p.AddVariable("", 3))
		p.Add("other", wcsp.Dense([]int{3}, []wcsp.Cost{0, 0, 1}), x)
	}
	v := wcsp.NewValued(p, semirings.Adding().Order(), wcsp.PerRule(), func(_ wcsp.Account, c wcsp.Cost) int64 { return c * c })
	stated, _ := model.Stated(t.Context(), p)
	n := generic.Lower(generic.NewModel(v, stated, nil), generic.FewTuples, math.MaxInt, nil)
	s := generic.NewState(t.Context(), n, func(value int64) bool { return value < 43*43 }, nil)
	if !s.Propagate(s.ForwardChecking()) || s.Bound() != 40*40 || !slices.Equal(slices.Collect(s.Values(7)), []int{0, 1}) {
		t.Errorf("the bound is %d, and the values are %v", s.Bound(), slices.Collect(s.Values(7)))
	}
}
