package wcsp_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/softac-go/softac/wcsp"
)

func constant(c wcsp.Cost) *wcsp.Table { return wcsp.Dense(nil, []wcsp.Cost{c}) }

func evaluate(t *testing.T, p *wcsp.Problem, assignment ...int) wcsp.Cost {
	t.Helper()
	c, err := p.Evaluate(assignment)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func TestMistakesAreNamed(t *testing.T) {
	type (
		problem  = *wcsp.Problem
		variable = wcsp.Var[int]
		count    = wcsp.Count[int]
	)
	free, two := func(int) wcsp.Cost { return 0 }, []int{2}
	same := func(_, v int) int64 { return int64(v) }
	grow := func(s, v int) (int, wcsp.Cost) { return 2*s + v, 0 }
	foreign := wcsp.NewVar(wcsp.New(), "x", 0, 1)
	foreigners := []variable{foreign}
	for _, test := range []struct {
		want  string
		build func(p problem, x variable)
	}{
		{`variable "x1" has 0 values`, func(p problem, _ variable) { p.AddVariable("", 0) }},
		{`has 16777217 values`, func(p problem, _ variable) { p.AddVariable("", 1<<24+1) }},
		{`variable "y" has 0 values`, func(p problem, x variable) { wcsp.Disjoint(p, "", 1, x, 1, wcsp.NewVar[int](p, "y"), 1) }},
		{`has the value a twice`, func(p problem, _ variable) { wcsp.NewVar(p, "y", "a", "b", "a") }},
		{`19 decimal places`, func(p problem, _ variable) { p.SetDecimals(19) }},
		{`-1 decimal places`, func(p problem, _ variable) { p.SetDecimals(-1) }},
		{`term 0: the function is nil`, func(p problem, _ variable) { p.Add("", nil) }},
		{`term "f": the function is nil`, func(p problem, _ variable) { p.Add("f", (*wcsp.Table)(nil)) }},
		{`function is nil`, func(p problem, _ variable) { p.Add("", wcsp.Computed(nil, 0, 0, nil)) }},
		{`function is nil`, func(p problem, x variable) { wcsp.Unary(p, "", x, nil) }},
		{`function is nil`, func(p problem, _ variable) { wcsp.Linear[int](p, "", 1, nil, 0, 0, nil) }},
		{`function is nil`, func(p problem, _ variable) { wcsp.Sequence[int, int](p, "", nil, 0, nil, nil) }},
		{`1 costs do not fill`, func(p problem, _ variable) { p.Add("", wcsp.Dense(two, []wcsp.Cost{1}), 0) }},
		{`3 costs do not fill`, func(p problem, _ variable) { p.Add("", wcsp.Dense(two, []wcsp.Cost{1, 2, 3}), 0) }},
		{`2 indexes do not make 1 tuples`, func(p problem, _ variable) { p.Add("", wcsp.Sparse(two, 0, []int{0, 1}, []wcsp.Cost{1}), 0) }},
		{`holds index 2`, func(p problem, _ variable) { p.Add("", wcsp.Sparse(two, 0, two, []wcsp.Cost{1}), 0) }},
		{`arity 0 is applied to 1`, func(p problem, _ variable) { p.Add("", constant(1), 0) }},
		{`variable -1 is not among`, func(p problem, _ variable) { p.Add("", wcsp.Sparse(two, 0, nil, nil), -1) }},
		{`position 0 has 3 values`, func(p problem, _ variable) { p.Add("", wcsp.Sparse([]int{3}, 0, nil, nil), 0) }},
		{`2 to 1, is empty`, func(p problem, _ variable) { p.Add("", wcsp.Computed(nil, 2, 1, func([]int) wcsp.Cost { return 0 })) }},
		{`the zero Var`, func(p problem, _ variable) { wcsp.Unary(p, "", variable{}, free) }},
		{`another problem`, func(p problem, _ variable) { wcsp.Unary(p, "", foreign, free) }},
		{`another problem`, func(p problem, x variable) { wcsp.Binary(p, "", x, foreign, func(_, _ int) wcsp.Cost { return 0 }) }},
		{`another problem`, func(p problem, x variable) {
			wcsp.Ternary(p, "", x, x, foreign, func(_, _, _ int) wcsp.Cost { return 0 })
		}},
		{`another problem`, func(p problem, _ variable) { wcsp.Nary(p, "", foreigners, func([]int) wcsp.Cost { return 0 }) }},
		{`another problem`, func(p problem, _ variable) { wcsp.Among(p, "", 1, foreigners, 0, 1) }},
		{`another problem`, func(p problem, _ variable) { wcsp.AllDifferent(p, "", 1, foreigners) }},
		{`another problem`, func(p problem, _ variable) { wcsp.Cardinality(p, "", 1, foreigners) }},
		{`another problem`, func(p problem, _ variable) { wcsp.Sequence(p, "", foreigners, 0, grow, nil) }},
		{`another problem`, func(p problem, x variable) { wcsp.Disjoint(p, "", 1, x, 1, foreign, 1) }},
		{`too many to tabulate`, func(p problem, x variable) {
			wcsp.Nary(p, "", slices.Repeat([]variable{x}, 70), func([]int) wcsp.Cost { return 0 })
		}},
		{`literal 1 names a value that variable "x" does not have`, func(p problem, x variable) { wcsp.Clause(p, "", 1, x.Is(0), x.Is(7)) }},
		{`literal 0 is on variable 3`, func(p problem, _ variable) { wcsp.Clause(p, "", 1, wcsp.Literal{Var: 3}) }},
		{`lower bound 2 is above`, func(p problem, x variable) { wcsp.Linear(p, "", 1, []variable{x}, 2, 1, same) }},
		{`could pass 2^60`, func(p problem, x variable) {
			wcsp.Linear(p, "", 1, []variable{x}, 0, 1, func(_, _ int) int64 { return math.MaxInt64 })
		}},
		{`counts 0 and 1 are of the same value`, func(p problem, _ variable) { wcsp.Cardinality(p, "", 1, nil, count{}, count{}) }},
		{`the bounds 1 and 0`, func(p problem, _ variable) { wcsp.Cardinality(p, "", 1, nil, count{Lower: 1}) }},
		{`states, with 2 values each, are too many`, func(p problem, x variable) {
			wcsp.Sequence(p, "", slices.Repeat([]variable{x}, 30), 1, grow, nil)
		}},
	} {
		p := wcsp.New()
		test.build(p, wcsp.NewVar(p, "x", 0, 1))
		p.Add("a later mistake", nil)
		if _, err := p.Evaluate([]int{0}); err == nil || !errors.Is(err, p.Err()) || !strings.Contains(err.Error(), test.want) {
			t.Errorf("got the error %v, want one with %q", err, test.want)
		}
	}
}

func TestEvaluateRefuses(t *testing.T) {
	p := wcsp.New()
	p.Add("liar", wcsp.Computed([]int{2}, 0, 1, func([]int) wcsp.Cost { return 5 }), p.AddVariable("x", 2))
	for want, assignment := range map[string][]int{"0 values for 1": {}, "index 2": {2}, "index -1": {-1}, "outside its range": {0}} {
		if c, err := p.Evaluate(assignment); c != wcsp.Forbidden || err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v gives %d and %v, want an error with %q", assignment, c, err, want)
		}
	}
	if _, err := (*wcsp.Problem)(nil).Evaluate(nil); err == nil {
		t.Error("a nil problem evaluates")
	}
}

func TestOverflow(t *testing.T) {
	for _, test := range []struct {
		costs     []wcsp.Cost
		overflows bool
	}{
		{[]wcsp.Cost{wcsp.MaxTotal, wcsp.Forbidden, wcsp.Forbidden}, false},
		{[]wcsp.Cost{-wcsp.MaxTotal + 1, 1}, false},
		{[]wcsp.Cost{wcsp.MaxTotal, -1}, true},
		{[]wcsp.Cost{math.MinInt64}, true},
		{[]wcsp.Cost{1, wcsp.Forbidden - 1}, true},
	} {
		p := wcsp.New()
		for _, c := range test.costs {
			p.Add("", constant(c))
		}
		if errors.Is(p.Err(), wcsp.ErrOverflow) != test.overflows {
			t.Errorf("the costs %v give the error %v", test.costs, p.Err())
		}
	}
	p := wcsp.New()
	wcsp.AllDifferent(p, "", 1<<62, slices.Repeat([]wcsp.Var[int]{wcsp.NewVar(p, "x", 0)}, 5))
	if !errors.Is(p.Err(), wcsp.ErrOverflow) {
		t.Errorf("a weight that wraps to 0 gives the error %v", p.Err())
	}
}

func TestDegenerateProblems(t *testing.T) {
	var p wcsp.Problem
	if c := evaluate(t, &p); c != 0 {
		t.Errorf("the empty problem costs %d", c)
	}
	p.Add("", constant(-3))
	wcsp.Nary(&p, "", nil, func([]string) wcsp.Cost { return 10 })
	x := wcsp.NewVar(&p, "", 2, 5)
	wcsp.Ternary(&p, "", x, x, x, func(a, b, c int) wcsp.Cost { return wcsp.Cost(a * b * c) })
	if c := evaluate(t, &p, 1); c != 132 {
		t.Errorf("two constants and a cube cost %d, want 132", c)
	}
	if x.In(nil) != 0 || (wcsp.Var[int]{}).Values() != nil {
		t.Error("no assignment, or no variable, has a value")
	}
}

func TestCutoffIsStrict(t *testing.T) {
	const no = wcsp.Forbidden
	p := wcsp.New()
	p.Add("", wcsp.Dense([]int{4}, []wcsp.Cost{-1, 0, 1, no}), p.AddVariable("", 4))
	for _, test := range []struct {
		maximize bool
		cutoff   wcsp.Cost
		want     []wcsp.Cost
	}{
		{false, 0, []wcsp.Cost{-1, no, no, no}},
		{true, 0, []wcsp.Cost{no, no, 1, no}},
		{true, no, []wcsp.Cost{-1, 0, 1, no}},
	} {
		p.SetMaximize(test.maximize)
		p.SetCutoff(test.cutoff)
		for a, want := range test.want {
			if got := evaluate(t, p, a); got != want {
				t.Errorf("%+v: value %d costs %d", test, a, got)
			}
		}
	}
}

func TestFormatCost(t *testing.T) {
	for _, test := range []struct {
		decimals int
		cost     wcsp.Cost
		want     string
	}{
		{0, -12, "-12"}, {2, 150, "1.50"}, {2, 0, "0.00"}, {3, -5, "-0.005"}, {1, -10, "-1.0"},
		{18, math.MinInt64, "-9.223372036854775808"}, {4, wcsp.Forbidden, "forbidden"},
	} {
		p := wcsp.New()
		if p.SetDecimals(test.decimals); p.FormatCost(test.cost) != test.want {
			t.Errorf("%+v: got %q", test, p.FormatCost(test.cost))
		}
	}
}

func TestClonesAreIndependent(t *testing.T) {
	p := wcsp.New()
	x := wcsp.NewVar(p, "x", 1, 2)
	for range 3 { // which leaves spare capacity for both to append into
		p.Add("", constant(0))
	}
	q := p.Clone()
	wcsp.Unary(q, "", x, func(v int) wcsp.Cost { return wcsp.Cost(v) })
	wcsp.Unary(p, "", x, func(v int) wcsp.Cost { return wcsp.Cost(10 * v) })
	y := wcsp.NewVar(q, "y", 0)
	if a, b := evaluate(t, p, 1), evaluate(t, q, 1, 0); a != 20 || b != 2 {
		t.Errorf("the problem costs %d and its clone %d, want 20 and 2", a, b)
	}
	wcsp.NewVar(p, "z", 0)
	if wcsp.Unary(p, "", y, func(int) wcsp.Cost { return 0 }); p.Err() == nil || q.Err() != nil {
		t.Errorf("a variable of the clone gives the errors %v and %v", p.Err(), q.Err())
	}
}

func TestNames(t *testing.T) {
	p := wcsp.New()
	p.SetName("rota")
	x, y := p.AddVariable("", 3), wcsp.NewVar(p, "y", 1.5, 2.5).Index()
	got := []string{p.Name(), p.VariableName(x), p.ValueName(x, 2), p.VariableName(y), p.ValueName(y, 1)}
	if diff := cmp.Diff([]string{"rota", "x0", "2", "y", "2.5"}, got); diff != "" {
		t.Error(diff)
	}
}

func TestArgumentsAreCopied(t *testing.T) {
	p := wcsp.New()
	values, sizes, costs, tuples, scope := []int{7, 8}, []int{2}, []wcsp.Cost{1, 2}, []int{0, 1}, []int{0}
	x := wcsp.NewVar(p, "", values...)
	p.Add("", wcsp.Dense(sizes, costs), scope...)
	p.Add("", wcsp.Sparse(sizes, 0, tuples, costs), scope...)
	values[1], sizes[0], costs[1], tuples[1], scope[0] = 0, 0, 0, 0, 9
	if c := evaluate(t, p, 1); c != 4 || x.In([]int{1}) != 8 {
		t.Errorf("value %d costs %d, want 8 and 4", x.In([]int{1}), c)
	}
}
