package wcsp_test

import (
	"slices"
	"sync"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/testkit/programs"
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
)

var ruleNames = []string{"a", "b", "c"}

type call = programs.Call

// A step is a call that was made under a name.
type step struct {
	call
	name    string
	dropped bool
}

// A history is a problem, and the steps that made it.
type history struct {
	p     *wcsp.Problem
	steps []step
}

// take makes a call, unless that is a mistake, such as a Drop of a name that has no terms.
func (h *history) take(name string, c call) bool {
	trial := h.p.Clone()
	if c(trial, &name); trial.Err() != nil {
		return false
	}
	c(h.p, &name)
	return true
}

func (h *history) extend(g *programs.Program) {
	name, level := programs.Pick(g, ruleNames...), g.IntN(3)
	var c call
	switch g.IntN(10) {
	case 0, 1, 2:
		if h.take(name, func(p *wcsp.Problem, _ *string) { p.Drop(name) }) {
			for i := range h.steps {
				h.steps[i].dropped = h.steps[i].dropped || h.steps[i].name == name
			}
		}
		return
	case 3:
		from := programs.Pick(g, 1, wcsp.Forbidden)
		c = func(p *wcsp.Problem, name *string) {
			if name != nil {
				p.Reweight(*name, from, 2)
			}
		}
	case 4:
		c = func(p *wcsp.Problem, _ *string) { p.SetPriority(level, name) }
	default:
		c, name = g.Call(), programs.Pick(g, name, name, name, name, name, "")
	}
	if h.take(name, c) {
		h.steps = append(h.steps, step{c, name, false})
	}
}

// afresh returns the problem that never had the terms that were dropped.
func (h *history) afresh(g *programs.Program) *wcsp.Problem {
	p := g.Base.Clone()
	for _, name := range ruleNames {
		wcsp.Pay(p, name, 0, wcsp.Const(0))
	}
	for _, s := range h.steps {
		if s.dropped {
			s.call(p, nil)
		} else {
			s.call(p, &s.name)
		}
	}
	return p
}

// drawHistories returns a problem and some of the clones that it came from, each of which
// has also gone on in its own way.
func drawHistories(t *rapid.T) (*programs.Program, []*history) {
	g := programs.New(rapid.Uint64().Draw(t, "seed"))
	all := []*history{{p: g.Base.Clone()}}
	for range rapid.IntRange(2, 24).Draw(t, "steps") {
		h := programs.Pick(g, all...)
		if g.IntN(12) == 0 {
			all = append(all, &history{h.p.Clone(), slices.Clone(h.steps)})
		} else {
			h.extend(g)
		}
	}
	return g, all
}

func TestADroppedRuleLeavesNoTrace(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g, histories := drawHistories(t)
		for _, h := range histories {
			fresh, optimum, count := h.afresh(g), wcsp.Forbidden, int64(0)
			sizes := []int{3, 3, 3, g.Base.Size(3)}
			for own, more := make([]int, len(sizes)), true; more; more = tuple.Next(sizes, own) {
				got, want := must(h.p.Evaluate(h.p.Complete(own))), must(fresh.Evaluate(fresh.Complete(own)))
				if got != want {
					t.Fatalf("%v costs %d in\n%#v\nand %d in\n%#v", own, got, h.p, want, fresh)
				}
				if fresh.Better(want, optimum) {
					optimum = want
				}
				count += wcsp.If(want != wcsp.Forbidden, 1)
			}
			opts := &search.Options{Workers: 1, Without: search.Technique(g.Uint32() & g.Uint32())}
			if res, err := search.Solve(t.Context(), h.p, opts); err != nil || res.Cost != optimum || res.Bound != optimum {
				t.Fatalf("got %+v, %v; want %d in\n%#v", res, err, optimum, h.p)
			}
			if sizes[3] > 4 {
				continue
			}
			if got, _, err := search.Count(t.Context(), h.p, &search.Options{Workers: 1}); err != nil || got != count {
				t.Fatalf("counted %v solutions, %v; want %d in\n%#v", got, err, count, h.p)
			}
		}
	})
}

// feasibleWith reports whether p has a solution under the assumptions once all other rules
// than the named ones are dropped.
func feasibleWith(p *wcsp.Problem, names []string, assumptions []wcsp.Literal) bool {
	q := p.Clone()
	for _, name := range ruleNames {
		wcsp.Pay(q, name, 0, wcsp.Const(0)) // so that there is something to drop
		if !slices.Contains(names, name) {
			q.Drop(name)
		}
	}
	sizes := []int{3, 3, 3, p.Size(3)}
	for own, more := make([]int, len(sizes)), true; more; more = tuple.Next(sizes, own) {
		breaks := func(l wcsp.Literal) bool { return own[l.Var] != l.Value }
		if !slices.ContainsFunc(assumptions, breaks) && must(q.Evaluate(q.Complete(own))) != wcsp.Forbidden {
			return true
		}
	}
	return false
}

func TestExplainBlamesARuleForItsHiddenTerms(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g, histories := drawHistories(t)
		p, opts := histories[0].p, &search.Options{Workers: 1, Without: programs.Pick(g, 0, search.Learning)}
		for x := range 4 {
			opts.Assume = append(opts.Assume, wcsp.Literal{Var: x, Value: g.IntN(p.Size(x))})
		}
		c := must(search.Explain(t.Context(), p, opts))
		if feasible := feasibleWith(p, ruleNames, opts.Assume); feasible != (c.Status == search.Feasible) {
			t.Fatalf("got %v in\n%#v", c.Status, p)
		} else if feasible {
			return
		}
		if !c.Minimal || feasibleWith(p, c.Names, c.Assumptions) {
			t.Fatalf("%+v is no minimal conflict of\n%#v", c, p)
		}
		for i, name := range c.Names {
			if !feasibleWith(p, slices.Delete(slices.Clone(c.Names), i, i+1), c.Assumptions) {
				t.Fatalf("%+v does not need %s in\n%#v", c, name, p)
			}
		}
	})
}

func TestRevisingLeavesEarlierTermsAlone(t *testing.T) {
	p := wcsp.New()
	x := wcsp.NewInt(p, "x", 0, 3)
	for _, name := range ruleNames {
		wcsp.Pay(p, name, 1, x)
	}
	for _, name := range ruleNames {
		terms := p.Terms()
		want := slices.Clone(terms)
		p.Reweight(name, 1, 2)
		p.Drop(name)
		if !slices.EqualFunc(terms, want, func(s, t wcsp.Term) bool { return s.Name == t.Name && s.Function == t.Function }) {
			t.Fatalf("revising %s changed %v to %v", name, want, terms)
		}
	}
}

func TestARevisedProblemMayBeReadAtOnce(t *testing.T) {
	p := wcsp.New()
	x := wcsp.NewInt(p, "x", 0, 3)
	for _, name := range ruleNames {
		wcsp.Pay(p, name, 1, x)
	}
	p.SetPriority(1, "a")
	p.Drop("b")
	var readers sync.WaitGroup
	for range 4 {
		readers.Go(func() {
			q := p.Clone()
			q.Drop("c")
			if whole, part := must(p.Evaluate([]int{2})), must(q.Evaluate([]int{2})); whole != 22 || part != 2 {
				t.Errorf("got the costs %d and %d, want 22 and 2", whole, part)
			}
		})
	}
	readers.Wait()
}
