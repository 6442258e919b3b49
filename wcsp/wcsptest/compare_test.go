package wcsptest_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

// unary returns a problem with one variable and one term.
func unary(f wcsp.Function) *wcsp.Problem {
	p := wcsp.New()
	p.Add("f", f, p.AddVariable("x", f.Sizes()[0]))
	return p
}

func dense(costs ...wcsp.Cost) *wcsp.Problem { return unary(wcsp.Dense([]int{len(costs)}, costs)) }

func ExampleOptimum() {
	p := wcsp.New()
	p.Add("price", wcsp.Dense([]int{3}, []wcsp.Cost{4, 2, wcsp.Forbidden}), p.AddVariable("x", 3))
	fmt.Println(wcsptest.Optimum(p))
	p.SetMaximize(true)
	fmt.Println(wcsptest.Optimum(p))
	p.SetCutoff(4)
	fmt.Printf("%#v", p)
	_, assignment := wcsptest.Optimum(p)
	fmt.Println("feasible:", assignment != nil)
	// Output:
	// 2 [1]
	// 4 [0]
	// p := wcsp.New()
	// p.SetMaximize(true)
	// p.SetCutoff(4)
	// p.AddVariable("x", 3)
	// p.Add("price", wcsp.Dense([]int{3}, []wcsp.Cost{4, 2, wcsp.Forbidden}), 0)
	// feasible: false
}

func TestEmptyProblemHasAnAssignment(t *testing.T) {
	if cost, assignment := wcsptest.Optimum(wcsp.New()); cost != 0 || assignment == nil {
		t.Errorf("Optimum = %d, %#v", cost, assignment)
	}
}

func TestComparisons(t *testing.T) {
	p, shifted, maximising := dense(4, 2), dense(2, 0), dense(4, 2)
	shifted.Add("", wcsp.Dense(nil, []wcsp.Cost{2}))
	maximising.SetMaximize(true)
	to := func(a ...int) func([]int) []int { return func([]int) []int { return a } }
	for i, c := range []struct {
		err  error
		want string
	}{
		{wcsptest.Equivalent(p, shifted), "<nil>"},
		{wcsptest.Equivalent(p, dense(4, 3)), "[1] costs 2 in the first problem, but [1] costs 3"},
		{wcsptest.Equivalent(p, dense(wcsp.Forbidden, 2)), "costs forbidden"},
		{wcsptest.Equivalent(p, dense(4)), "domain sizes"},
		{wcsptest.Equivalent(p, maximising), "maximises"},
		{wcsptest.Equivalent(p, nil), "is nil"},
		{wcsptest.Reduces(p, dense(2, wcsp.Forbidden), to(1)), "<nil>"},
		{wcsptest.Reduces(p, dense(4), to(0)), "the optimum is 2"},
		{wcsptest.Reduces(p, dense(2), to(0)), "[0] costs 4"},
		{wcsptest.Reduces(p, dense(2), to()), "mapping [0] back"},
	} {
		if !strings.Contains(fmt.Sprint(c.err), c.want) {
			t.Errorf("case %d: got %v, want %q", i, c.err, c.want)
		}
	}
}

func TestCmpOptionsCompareContent(t *testing.T) {
	sparse := unary(wcsp.Sparse([]int{2}, 4, []int{1}, []wcsp.Cost{2}))
	if diff := cmp.Diff(dense(4, 2), sparse, wcsptest.CmpOptions()); diff != "" {
		t.Error(diff)
	}
	if cmp.Equal(dense(4, 3), sparse, wcsptest.CmpOptions()) {
		t.Error("problems with different costs are equal")
	}
}
