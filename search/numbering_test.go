package search_test

import (
	"context"
	"slices"
	"sync/atomic"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/testkit/problems"
	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

// A witness is a user's code of every kind. It knows its problem by the problem's
// own indexes, and one variable and value that a hard rule fixes.
type witness struct {
	p     *wcsp.Problem
	x, a  int
	wrong atomic.Pointer[string]
}

// newWitness draws a problem that the techniques like to rewrite.
func newWitness(t *rapid.T) *witness {
	p := rapid.OneOf(problems.Problems(10), anyProblem()).Filter(func(p *wcsp.Problem) bool { return p.NumVariables() > 0 }).Draw(t, "problem")
	w := &witness{p: p, x: rapid.IntRange(0, p.NumVariables()-1).Draw(t, "x")}
	w.a = rapid.IntRange(0, p.Size(w.x)-1).Draw(t, "a")
	wcsp.Clause(p, "", wcsp.Forbidden, wcsp.Literal{Var: w.x, Value: w.a})
	return w
}

func (w *witness) want(ok bool, what string) bool {
	if !ok {
		w.wrong.Store(&what)
	}
	return ok
}

func (w *witness) sees(v search.View[wcsp.Cost]) bool {
	ok := v.NumVariables() == w.p.NumVariables()
	for x := 0; ok && x < v.NumVariables(); x++ {
		for a := range v.Values(x) {
			ok = ok && a < w.p.Size(x) && (x != w.x || a == w.a || v.Remaining(x) == 1)
		}
	}
	return w.want(ok, "other variables or values than the problem's")
}

// rule repeats the hard rule, and is every optional kind of propagator too.
type rule struct {
	*witness
	s *propagate.State
}

func (r rule) Propagate() bool { return !r.sees(r.s) || r.s.Keep(r.x, r.a, r.a) }

func (r rule) BestValue(x int) int { return slices.Max(slices.Collect(r.s.Values(x))) }

// Finish solves a node by brute force, on the problem itself.
func (r rule) Finish(assignment []int) bool {
	if !r.sees(r.s) || r.s.Remaining(0) > 1 {
		return false
	}
	found, best := false, wcsp.Forbidden
	for values, cost := range wcsptest.Assignments(r.p) {
		open := true
		for x, a := range values {
			open = open && r.s.Has(x, a)
		}
		if open && (!found || r.p.Better(cost, best)) {
			found, best = true, cost
			copy(assignment, values)
		}
	}
	r.want(best == wcsp.Forbidden || !r.p.Better(best, r.s.ProblemCost(r.s.Bound())), "a bound in other costs than the problem's")
	return true
}

func (r rule) Leaf(bool) { r.sees(r.s) }

func (w *witness) plugins() map[string]propagate.Plugin {
	own := func(s *propagate.State) propagate.Propagator { return rule{w, s} }
	return map[string]propagate.Plugin{
		"function": propagate.Chain(propagate.EDAC, func(s *propagate.State) propagate.Propagator {
			return propagate.Func(rule{w, s}.Propagate)
		}),
		"optional interfaces": propagate.Chain(propagate.Chain(propagate.NC, own), propagate.AC),
		"wrapper": func(s *propagate.State) propagate.Propagator {
			rule{w, s}.Propagate()
			return propagate.EDAC(s)
		},
	}
}

func (w *witness) solve(t *rapid.T, o *search.Options) {
	res, err := search.Solve(context.Background(), w.p, o)
	if wrong := w.wrong.Load(); wrong != nil {
		t.Fatalf("the user's code was shown %s", *wrong)
	}
	if err != nil || res.Reason != search.Completed {
		t.Fatalf("got %+v, %v", res, err)
	}
	checkResult(t, w.p, o, res)
}

func TestPluginsSeeTheProblemsOwnNumbering(t *testing.T) {
	for name := range new(witness).plugins() {
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
			w := newWitness(t)
			w.solve(t, &search.Options{Propagator: w.plugins()[name], With: search.AllTechniques, Without: someTechniques(t, "without", 6)})
		}))
	}
}

func TestOrdersSeeTheProblemsOwnNumbering(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		w := newWitness(t)
		o := &search.Options{Without: someTechniques(t, "without", 6)}
		if rapid.Bool().Draw(t, "values") {
			o.ChooseValue = func(v search.View[wcsp.Cost], x int) int { w.sees(v); return slices.Collect(v.Values(x))[0] }
		} else {
			o.ChooseVar = func(v search.View[wcsp.Cost]) (x int) {
				for w.sees(v); v.Remaining(x) == 1; {
					x++
				}
				return x
			}
		}
		w.solve(t, o)
	})
}

// Each variable gets values before its own that are forbidden, and more than any
// earlier one has. A decision in a reduced numbering would name one of those.
func TestHooksSeeTheProblemsOwnNumbering(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		plain := problems.Problems(rapid.IntRange(8, 30).Draw(t, "size")).Draw(t, "problem")
		w := &witness{p: padded(plain)}
		isOwn := func(x, a int) bool { return x >= 0 && x < plain.NumVariables() && a >= 4*x+4 && a < w.p.Size(x) }
		decision := func(d search.Decision) search.Action {
			w.want(isOwn(d.Var, d.Value), "a decision on a value that is forbidden")
			return search.Continue
		}
		solution := func(cost wcsp.Cost, assignment []int) search.Action {
			got, err := w.p.Evaluate(assignment)
			w.want(err == nil && got == cost, "a solution of another cost")
			return search.Continue
		}
		res, err := search.Solve(context.Background(), w.p, &search.Options{
			Without: someTechniques(t, "without", 3), Hooks: search.Hooks{Decision: decision, Failure: decision, Solution: solution},
		})
		if wrong := w.wrong.Load(); wrong != nil {
			t.Fatalf("a hook was shown %s", *wrong)
		}
		if want, _ := search.Solve(context.Background(), plain, nil); err != nil || res.Cost != want.Cost {
			t.Fatalf("got %+v, %v; want the cost %d", res, err, want.Cost)
		}
	})
}

// padded returns p with 4x+4 forbidden values before those of each variable x.
func padded(p *wcsp.Problem) *wcsp.Problem {
	q := wcsp.New()
	q.SetMaximize(p.Maximizes())
	for x := range p.NumVariables() {
		costs := append(slices.Repeat([]wcsp.Cost{wcsp.Forbidden}, 4*x+4), make([]wcsp.Cost, p.Size(x))...)
		q.Add("", wcsp.Dense([]int{len(costs)}, costs), q.AddVariable("", len(costs)))
	}
	for _, term := range p.Terms() {
		var sizes, tuples []int
		for _, x := range term.Scope {
			sizes = append(sizes, q.Size(x))
		}
		table := term.Function.(*wcsp.Table)
		for values := range table.Tuples() {
			for k, a := range values {
				tuples = append(tuples, 4*term.Scope[k]+4+a)
			}
		}
		q.Add("", wcsp.Sparse(sizes, wcsp.Forbidden, tuples, table.Costs()), term.Scope...)
	}
	return q
}

func TestBuiltInPluginsKeepEveryTechnique(t *testing.T) {
	vac, own := propagate.VAC(propagate.VACOptions{RootOnly: true}), func(s *propagate.State) propagate.Propagator { s.Watch(); return propagate.NC(s) }
	for i, c := range []struct {
		plugin  propagate.Plugin
		builtin bool
	}{
		{propagate.None, true}, {propagate.NC, true}, {propagate.AC, true}, {propagate.DAC, true}, {propagate.FDAC, true}, {propagate.EDAC, true},
		{propagate.MessagePassing, true}, {vac, true}, {propagate.XAC(propagate.XACOptions{}), true},
		{propagate.Chain(propagate.EDAC, propagate.Chain(vac)), true},
		{own, false}, {propagate.Chain(vac, propagate.Chain(own)), false},
	} {
		res := prove(t, chain(20), search.Options{Propagator: c.plugin, With: search.Peeling})
		if peeled := res.Stats.Steps[0].Note[:4] != "off:"; peeled != c.builtin {
			t.Errorf("plug-in %d: the steps are %v", i, res.Stats.Steps)
		}
	}
}
