package wcsp_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

// drawNamed returns a problem whose terms are named a, b, c, a, ..., and a function
// that adds the last few of them.
func drawNamed(t *rapid.T) (p *wcsp.Problem, finish func()) {
	source := wcsptest.Problems(wcsptest.Shape{Variables: 4, Named: true, Cost: 9}).Draw(t, "problem")
	p = wcsp.New()
	p.SetMaximize(source.Maximizes())
	for x := range source.NumVariables() {
		p.AddVariable("", source.Size(x))
	}
	for _, name := range []string{"a", "b", "c"} {
		p.Add(name, wcsp.Dense(nil, []wcsp.Cost{0}))
	}
	add := func(terms []wcsp.Term) {
		for i, term := range terms {
			p.Add("abc"[i%3:][:1], term.Function, term.Scope...)
		}
	}
	half := len(source.Terms()) / 2
	add(source.Terms()[:half])
	return p, func() { add(source.Terms()[half:]) }
}

func charges(p *wcsp.Problem, assignment []int) map[string]wcsp.Cost {
	costs := map[string]wcsp.Cost{}
	for _, c := range must(p.Breakdown(assignment)) {
		costs[c.Name] = c.Cost
	}
	return costs
}

func TestRevisingACloneChangesJustTheNamedTerms(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p, finish := drawNamed(t)
		finish()
		q := p.Clone()
		q.Drop("a")
		q.Reweight("b", 1, 6)
		q.Reweight("b", -2, -1)
		for a := range wcsptest.Assignments(p) {
			if c, got := charges(p, a), must(q.Evaluate(a)); got != wcsp.Total(arith.Scale(c["b"], 3), c["c"]) {
				t.Fatalf("%v had the costs %v, and now costs %d", a, c, got)
			}
		}
	})
}

func TestReweightHardensAndSoftens(t *testing.T) {
	p := wcsp.New()
	x, y := wcsp.NewInt(p, "x", 0, 999), wcsp.NewVar(p, "y", "a", "b")
	wcsp.Within(p, "rule", x, 0, 5, wcsp.Forbidden, wcsp.Forbidden)
	wcsp.Require(p, "rule", wcsp.Forbidden, y.OneOf("a"))
	p.Add("rule", wcsp.Computed([]int{2}, 0, 0, func(t []int) wcsp.Cost { return wcsp.If(t[0] == 1, wcsp.Forbidden) }), y.Index())
	if p.Reweight("rule", wcsp.Forbidden, 10); must(p.Evaluate([]int{8, 1})) != 50 {
		t.Errorf("softened, it costs %d", must(p.Evaluate([]int{8, 1})))
	}
	if p.Reweight("rule", 10, wcsp.Forbidden); must(p.Evaluate([]int{6, 0})) != wcsp.Forbidden || must(p.Evaluate([]int{5, 0})) != 0 {
		t.Error("it is not hard again")
	}
}

func TestPrioritiesAreOptimisedInOrder(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p, finish := drawNamed(t)
		p.SetPriority(3, "a")
		p.SetPriority(1, "b")
		finish()
		var want []wcsp.Cost
		for a, cost := range wcsptest.Assignments(p) {
			c := charges(p, a)
			if levels := []wcsp.Cost{c["a"], 0, c["b"], c["c"]}; cost != wcsp.Forbidden && (want == nil || slices.Compare(levels, want) < 0 != p.Maximizes()) {
				want = levels
			}
		}
		slices.Reverse(want)
		if res, err := search.Solve(t.Context(), p, nil); err != nil || !slices.Equal(res.Levels, want) {
			t.Fatalf("got %v, %v; want %v", res.Levels, err, want)
		}
	})
}

func TestAPartialStartIsCompleted(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p, finish := drawNamed(t)
		finish()
		want, _ := wcsptest.Optimum(p)
		start := make([]int, rapid.IntRange(0, p.NumVariables()).Draw(t, "length"))
		for x := range start {
			start[x] = rapid.IntRange(wcsp.Unassigned, p.Size(x)-1).Draw(t, "value")
		}
		if rapid.Bool().Draw(t, "wide") {
			wcsp.NewInt(p, "", 0, 1<<30)
		}
		if res, err := search.Solve(t.Context(), p, &search.Options{Start: start}); err != nil || res.Cost != want {
			t.Fatalf("got %+v, %v; want %d", res, err, want)
		}
	})
}

func TestStayChargesForTheChosenVariablesThatMove(t *testing.T) {
	p := wcsp.New()
	x, y := wcsp.NewInt(p, "x", 5, 1e9), wcsp.NewVar(p, "y", "a", "b", "c")
	wcsp.Map(p, "", y, strings.ToUpper)
	wcsp.NewVar(p, "free", 1, 2)
	wcsp.Max(x, wcsp.Const(7)).Var(p, "")
	wcsp.Stay(p, "moves", 3, []int{1, 2, 2, wcsp.Unassigned})
	for want, partial := range map[wcsp.Cost][]int{0: {1, 2, 0, 1}, 3: {1, 0, 0, 0}, 6: {999, 1, 0, 0}} {
		if got := must(p.Evaluate(p.Complete(partial))); got != want {
			t.Errorf("%v costs %d, want %d", partial, got, want)
		}
	}
}

func TestACallWithNothingToConstrainStillAddsItsName(t *testing.T) {
	for call, build := range map[string]func(p *wcsp.Problem){
		"Stay":         func(p *wcsp.Problem) { wcsp.Stay(p, "rule", 1, nil) },
		"BinPacking":   func(p *wcsp.Problem) { wcsp.BinPacking(p, "rule", 1, nil, nil, func(int) int { return 0 }) },
		"Require":      func(p *wcsp.Problem) { wcsp.Require(p, "rule", wcsp.Forbidden, wcsp.All()) },
		"Within":       func(p *wcsp.Problem) { wcsp.Within(p, "rule", wcsp.Sum(), 0, 0, 0, 0) },
		"Pay":          func(p *wcsp.Problem) { wcsp.Pay(p, "rule", 1, wcsp.HowMany()) },
		"NoOverlap":    func(p *wcsp.Problem) { wcsp.NoOverlap(p, "rule", 1, nil) },
		"AllDifferent": func(p *wcsp.Problem) { wcsp.AllDifferent[int](p, "rule", 1, nil) },
		"Inverse":      func(p *wcsp.Problem) { wcsp.Inverse(p, "rule", 1, nil, nil) },
	} {
		p := wcsp.New()
		build(p)
		p.SetPriority(1, "rule")
		if cost, err := p.Evaluate(nil); cost != 0 || err != nil {
			t.Errorf("%s: got the cost %d and the error %v", call, cost, err)
		}
	}
}

func TestEvaluateSaysHowToFillInDerivedVariables(t *testing.T) {
	p := wcsp.New()
	wcsp.Pay(p, "", 1, wcsp.Max(wcsp.NewInt(p, "x", 0, 9), wcsp.NewInt(p, "y", 0, 9)))
	if _, err := p.Evaluate([]int{1, 2}); err == nil || !strings.Contains(err.Error(), "Problem.Complete") {
		t.Errorf("got %v", err)
	}
}

func TestMistakesInExpressionsNameTheTerm(t *testing.T) {
	other := wcsp.New()
	foreign, colour := wcsp.NewInt(other, "", 0, 9), wcsp.NewVar(other, "", "red", "blue")
	for want, build := range map[string]func(p *wcsp.Problem, x wcsp.Int){
		`"rule": the range from 3 to 2 is empty`: func(p *wcsp.Problem, _ wcsp.Int) { wcsp.NewInt(p, "rule", 3, 2) },
		`"rule": the range from -1 to`:           func(p *wcsp.Problem, _ wcsp.Int) { wcsp.NewInt(p, "rule", -1, math.MaxInt) },
		`"rule": a variable is the zero Var, or`: func(p *wcsp.Problem, x wcsp.Int) { wcsp.Pay(p, "rule", 1, x.Plus(foreign)) },
		`"rule": a variable is the zero Var`:     func(p *wcsp.Problem, _ wcsp.Int) { wcsp.Require(p, "rule", 1, wcsp.Var[int]{}.OneOf(1)) },
		`"rule": a variable is the zero`: func(p *wcsp.Problem, x wcsp.Int) {
			wcsp.When(p, colour.OneOf("red"), func() { wcsp.Pay(p, "rule", 1, x) })
		},
		`"rule": a sum could overflow`: func(p *wcsp.Problem, x wcsp.Int) {
			for range 100 {
				x = x.Plus(x)
			}
			wcsp.Require(p, "rule", 1, x.Is(0))
		},
		`"rule": a product could pass`:          func(p *wcsp.Problem, x wcsp.Int) { wcsp.Pay(p, "rule", 1, wcsp.Product(x, x)) },
		`"rule": an index from 2 to 1000000002`: func(p *wcsp.Problem, x wcsp.Int) { wcsp.Pay(p, "rule", 1, wcsp.Element(x.Plus(wcsp.Const(2)), x, x)) },
		`"rule": a Max or a Min has no numbers`: func(p *wcsp.Problem, _ wcsp.Int) { wcsp.Pay(p, "rule", 1, wcsp.Min()) },
		`"rule": costs are too large`:           func(p *wcsp.Problem, x wcsp.Int) { wcsp.Pay(p, "rule", 1<<40, x) },
		`"rule": the weight of Pay`:             func(p *wcsp.Problem, x wcsp.Int) { wcsp.Pay(p, "rule", wcsp.Forbidden, x) },
		`"rule": the weight of Pay is Forbidden`: func(p *wcsp.Problem, x wcsp.Int) {
			wcsp.Pay(p, "rule", wcsp.Forbidden, wcsp.HowMany(wcsp.Any(x.Is(1), x.Is(3))).Times(0))
		},
		`"rule": an expression needs a variable`: func(p *wcsp.Problem, x wcsp.Int) { wcsp.Pay(p, "rule", 1, wcsp.Product(x, wcsp.NewInt(p, "", 0, 9))) },
		`"rule": the lower bound 2`:              func(p *wcsp.Problem, x wcsp.Int) { wcsp.Within(p, "rule", x, 2, 1, 1, 2) },
		`"rule": it looks at each value`:         func(p *wcsp.Problem, x wcsp.Int) { wcsp.AllDifferent(p, "rule", 1, []wcsp.Var[int]{x.Var(p, "")}) },
		`"rule": task 0 has the length -1`:       func(p *wcsp.Problem, x wcsp.Int) { wcsp.NoOverlap(p, "rule", 1, []wcsp.Task{{Start: x, Length: -1}}) },
		`"rule": there are 0 demands for 1`:      func(p *wcsp.Problem, x wcsp.Int) { wcsp.Cumulative(p, "rule", 1, []wcsp.Task{{Start: x}}, nil, 1) },
		`"rule": variable "y" has the value 1`: func(p *wcsp.Problem, _ wcsp.Int) {
			wcsp.Circuit(p, "rule", 1, []wcsp.Var[int]{wcsp.NewVar(p, "y", 0, 1)})
		},
		`"rule": the assignment has 2 values`: func(p *wcsp.Problem, _ wcsp.Int) { wcsp.Stay(p, "rule", 1, []int{0, 0}) },
		`no term with the name "rule"`:        func(p *wcsp.Problem, _ wcsp.Int) { p.Drop("rule") },
		`"rule": the cost 3 times 1/2 is not whole`: func(p *wcsp.Problem, x wcsp.Int) {
			wcsp.Require(p, "rule", 3, x.AtMost(7))
			p.Reweight("rule", 2, 1)
		},
		`"rule": costs are too large to sum safely: the cost -9223372036854775806 is Forbidden +3`: func(p *wcsp.Problem, _ wcsp.Int) {
			wcsp.Unary(p, "rule", wcsp.NewVar(p, "", 1), func(int) wcsp.Cost { return wcsp.If(true, wcsp.Forbidden) + 3 })
		},
	} {
		p := wcsp.New()
		if build(p, wcsp.NewInt(p, "x", 0, 1e9)); p.Err() == nil || !strings.Contains(p.Err().Error(), want) {
			t.Errorf("got %v, want %s", p.Err(), want)
		}
	}
}

func TestWhatListsValuesRefusesHugeRanges(t *testing.T) {
	p := wcsp.New()
	wcsp.Pay(p, "", 1, wcsp.NewInt(p, "horizon", 0, 1e9))
	_, solving := search.Solve(t.Context(), p, &search.Options{Propagator: propagate.EDAC})
	_, _, counting := search.Count(t.Context(), p, &search.Options{Without: search.Learning})
	_, _, converting := wcsp.ToSemiring(p)
	for _, err := range []error{solving, counting, converting} {
		if err == nil || !strings.Contains(err.Error(), "too many") || errors.Is(err, wcsp.ErrOverflow) {
			t.Errorf("got %v", err)
		}
	}
}

func TestHugeRangesTakeEveryTermThatNeedsNoList(t *testing.T) {
	p := wcsp.New()
	x, y := wcsp.NewInt(p, "x", 0, 2e9), wcsp.NewInt(p, "y", 0, 2e9)
	u, v := x.Var(p, ""), y.Var(p, "")
	wcsp.Clause(p, "", wcsp.Forbidden, u.Is(5), u.Is(1e9), v.Is(7))
	wcsp.Disjoint(p, "", wcsp.Forbidden, u, 100, v, 100)
	p.Add("", wcsp.Computed([]int{2e9 + 1}, 0, 1, func(t []int) wcsp.Cost { return wcsp.Cost(t[0] % 2) }), v.Index())
	wcsp.Pay(p, "", 1, x)
	wcsp.Pay(p, "", 2, y)
	opts := &search.Options{Assume: []wcsp.Literal{v.IsNot(7), v.IsNot(105)}}
	opts.Hooks.Checkpoint = func(*search.Checkpoint) search.Action { return search.Continue }
	if res, err := search.Solve(t.Context(), p, opts); err != nil || res.Status != search.Optimal || res.Cost != 217 {
		t.Errorf("got %+v, %v", res, err)
	}
}
