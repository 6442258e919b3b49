package propagate_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

// shapes mixes problems with many small domains and with few wide ones, which
// take the vector kernels and more than one word of bits.
func shapes() *rapid.Generator[*wcsp.Problem] { return shapesUpTo(0) }

func shapesUpTo(cost wcsp.Cost) *rapid.Generator[*wcsp.Problem] {
	return rapid.OneOf(
		wcsptest.Problems(wcsptest.Shape{Cost: cost}),
		wcsptest.Problems(wcsptest.Shape{Cost: cost, Variables: 7, Values: 3, Arity: 2, Terms: 30}),
		wcsptest.Problems(wcsptest.Shape{Cost: cost, Variables: 4, Values: 7, Arity: 3}),
		wcsptest.Problems(wcsptest.Shape{Cost: cost, Variables: 2, Values: 70, Arity: 2}),
	)
}

func stateOf(t *rapid.T, p *wcsp.Problem) *propagate.State {
	s, err := propagate.NewState(context.Background(), p)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// total returns the cost of an assignment in the state, or Forbidden if it has
// a removed value or reaches the top. No part of it may be negative.
func total(t *rapid.T, s *propagate.State, assignment []int) wcsp.Cost {
	parts := []wcsp.Cost{s.Bound()}
	for x, a := range assignment {
		if !s.Has(x, a) {
			return wcsp.Forbidden
		}
		parts = append(parts, s.Unary(x, a))
	}
	for f := range s.NumFunctions() {
		var values []int
		for _, x := range s.Scope(f) {
			values = append(values, assignment[x])
		}
		parts = append(parts, s.Cost(f, values...))
	}
	if slices.Min(parts) < 0 {
		t.Fatalf("assignment %v has the parts %v", assignment, parts)
	}
	var sum wcsp.Cost
	for _, c := range parts {
		if c >= s.Top()-sum {
			return wcsp.Forbidden
		}
		sum += c
	}
	return sum
}

// A scene is a state with what has been decided in it.
type scene struct {
	p       *wcsp.Problem
	s       *propagate.State
	removed [][2]int
	cutoff  wcsp.Cost
}

// checkEquivalent checks that each solution which the decisions allow keeps its
// cost, and that nothing else has become a solution.
func (c *scene) checkEquivalent(t *rapid.T, alive bool) {
	for assignment, want := range wcsptest.Assignments(c.p) {
		if !c.p.Better(want, c.cutoff) || slices.ContainsFunc(c.removed, func(r [2]int) bool { return assignment[r[0]] == r[1] }) {
			want = wcsp.Forbidden
		}
		got := wcsp.Forbidden
		if alive {
			got = c.s.ProblemCost(total(t, c.s, assignment))
		}
		if got != want {
			t.Fatalf("assignment %v costs %d, want %d", assignment, got, want)
		}
	}
}

// restrict takes a random decision, if there is one to take. It leaves a value.
func (c *scene) restrict(t *rapid.T) {
	x := rapid.IntRange(0, c.s.NumVariables()-1).Draw(t, "x")
	values := slices.Collect(c.s.Values(x))
	if len(values) < 2 {
		return
	}
	a := rapid.SampledFrom(values).Draw(t, "a")
	if rapid.Bool().Draw(t, "remove") {
		c.removed = append(c.removed, [2]int{x, a})
		c.s.Remove(x, a)
		return
	}
	hi := a + rapid.SampledFrom([]int{0, 0, 1, 40}).Draw(t, "width")
	for _, b := range values {
		if b < a || b > hi {
			c.removed = append(c.removed, [2]int{x, b})
		}
	}
	c.s.Keep(x, a, hi)
}

// moves makes n random moves, and returns false as soon as one fails.
func (c *scene) moves(t *rapid.T, n int) bool { return n == 0 || c.move(t) && c.moves(t, n-1) }

// move makes a random legal move, and returns false if that failed.
func (c *scene) move(t *rapid.T) bool {
	s := c.s
	x := rapid.IntRange(0, s.NumVariables()-1).Draw(t, "x")
	if len(s.Arcs(x)) == 0 || rapid.IntRange(0, 3).Draw(t, "unary") == 0 {
		return s.ProjectUnary(x)
	}
	arc := rapid.SampledFrom(s.Arcs(x)).Draw(t, "arc")
	a := rapid.SampledFrom(slices.Collect(s.Values(x))).Draw(t, "a")
	if rapid.Bool().Draw(t, "extend") {
		s.Extend(arc, a, c.part(t, s.Unary(x, a)))
		return true
	}
	least := wcsp.Forbidden
	tuples(s, s.Scope(arc.Function), func(values []int) {
		if values[arc.Position] == a {
			least = min(least, s.Cost(arc.Function, values...))
		}
	})
	return s.Project(arc, a, c.part(t, least))
}

// part returns some of a cost, in whole units of the problem.
func (c *scene) part(t *rapid.T, cost wcsp.Cost) wcsp.Cost {
	if n := rapid.Int64Range(1, 3).Draw(t, "part"); n > 1 {
		return cost / n / c.s.Unit() * c.s.Unit()
	}
	return cost
}

func snapshot(s *propagate.State) []string {
	lines := []string{fmt.Sprint("bound ", s.Bound())}
	for x := range s.NumVariables() {
		for a := range s.Values(x) {
			lines = append(lines, fmt.Sprint("unary ", x, a, s.Unary(x, a), s.Remaining(x)))
		}
	}
	for f := range s.NumFunctions() {
		var costs []wcsp.Cost
		tuples(s, s.Scope(f), func(t []int) { costs = append(costs, s.Cost(f, t...)) })
		lines = append(lines, fmt.Sprint("function ", f, costs))
	}
	return lines
}

func TestMovesKeepEveryCostAndBackjumpUndoesThem(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := shapes().Draw(t, "problem")
		c := &scene{p: p, s: stateOf(t, p), cutoff: wcsp.Forbidden}
		c.checkEquivalent(t, true)
		before, cells := snapshot(c.s), c.s.NewCells(1)
		c.s.Mark()
		cells.Set(0, 7)
		alive := true
		for i := 0; i < 20 && alive && p.NumVariables() > 0; i++ {
			alive = c.move(t)
		}
		c.checkEquivalent(t, alive)
		if alive {
			if diff := cmp.Diff(snapshot(c.s), snapshot(c.s.Clone(context.Background()))); diff != "" {
				t.Fatalf("the clone differs:\n%s", diff)
			}
		}
		c.s.Backjump()
		if diff := cmp.Diff(before, snapshot(c.s)); diff != "" || cells.Get(0) != 0 {
			t.Fatalf("after the backjump the cell holds %d, and:\n%s", cells.Get(0), diff)
		}
	})
}

func TestMinMarginalsAgreeWithEnumeration(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := shapes().Draw(t, "problem")
		c := &scene{p: p, s: stateOf(t, p)}
		s := c.s
		for range min(3, p.NumVariables()) {
			if c.restrict(t); !c.move(t) {
				return
			}
		}
		for f := range s.NumFunctions() {
			var weights, got, want [][]wcsp.Cost
			for _, x := range s.Scope(f) {
				weights = append(weights, rapid.SliceOfN(rapid.Int64Range(-9, 9), s.Size(x), s.Size(x)).Draw(t, "weights"))
				got, want = append(got, make([]wcsp.Cost, s.Size(x))), append(want, slices.Repeat([]wcsp.Cost{wcsp.Forbidden}, s.Size(x)))
			}
			tuples(s, s.Scope(f), func(values []int) {
				if sum := s.Cost(f, values...); sum != wcsp.Forbidden {
					for k, a := range values {
						sum += weights[k][a]
					}
					for k, a := range values {
						want[k][a] = min(want[k][a], sum-weights[k][a])
					}
				}
			})
			s.MinMarginals(f, weights, got)
			if diff := cmp.Diff(want, got); diff != "" {
				t.Fatalf("function %d:\n%s", f, diff)
			}
		}
	})
}

func TestDefinitionsHoldThroughoutSearch(t *testing.T) {
	type check = func(*propagate.State) error
	for _, level := range []struct {
		name   string
		plugin propagate.Plugin
		checks []check
	}{
		{"None", propagate.None, nil},
		{"NC", propagate.NC, []check{isNC}},
		{"AC", propagate.AC, []check{isNC, isAC}},
		{"DAC", propagate.DAC, []check{isNC, isDAC}},
		{"FDAC", propagate.FDAC, []check{isNC, isAC, isDAC}},
		{"EDAC", propagate.EDAC, []check{isNC, isAC, isDAC, isEAC}},
		{"Chain", propagate.Chain(propagate.EDAC, propagate.AC), []check{isNC, isAC, isDAC, isEAC}},
	} {
		t.Run(level.name, rapid.MakeCheck(func(t *rapid.T) {
			// With huge costs a propagator may stop short of its definition.
			largest, checks := wcsp.Cost(99), level.checks
			if rapid.IntRange(0, 3).Draw(t, "huge") == 3 {
				largest, checks = 0, nil
			}
			p := shapesUpTo(largest).Draw(t, "problem")
			c := &scene{p: p, s: stateOf(t, p), cutoff: wcsp.Forbidden}
			propagator := level.plugin(c.s)
			var descend func(depth int)
			descend = func(depth int) {
				alive := propagator.Propagate()
				if c.checkEquivalent(t, alive); !alive {
					return
				}
				for _, check := range checks {
					if err := check(c.s); err != nil {
						t.Fatalf("at depth %d: %v", depth, err)
					}
				}
				for i := 0; i < 2 && depth < 3 && p.NumVariables() > 0; i++ {
					before, removed := snapshot(c.s), len(c.removed)
					c.s.Mark()
					c.lowerCutoff(t)
					if c.restrict(t); rapid.Bool().Draw(t, "leave") || c.moves(t, 2) {
						descend(depth + 1)
					}
					c.s.Backjump()
					c.removed = c.removed[:removed]
					if diff := cmp.Diff(before, snapshot(c.s)); diff != "" {
						t.Fatalf("the backjump did not restore the state:\n%s", diff)
					}
				}
			}
			descend(0)
		}))
	}
}

// lowerCutoff now and then does what finding a solution does.
func (c *scene) lowerCutoff(t *rapid.T) {
	if rapid.IntRange(0, 3).Draw(t, "cut") != 0 {
		return
	}
	var assignment []int
	for x := range c.s.NumVariables() {
		assignment = append(assignment, rapid.SampledFrom(slices.Collect(c.s.Values(x))).Draw(t, "value"))
	}
	if cost, _ := c.p.Evaluate(assignment); c.p.Better(cost, c.cutoff) {
		c.cutoff = cost
		c.s.SetCutoff(cost)
	}
}

func TestNewStateReportsMistakesAndCancellation(t *testing.T) {
	p := wcsp.New()
	p.AddVariable("x", 2)
	p.Add("liar", wcsp.Computed([]int{2}, 0, 1, func([]int) wcsp.Cost { return 5 }), 0)
	if _, err := propagate.NewState(t.Context(), p); err == nil {
		t.Error("a function outside its range gave no error")
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := propagate.NewState(ctx, wcsp.New()); !errors.Is(err, context.Canceled) {
		t.Errorf("a canceled context gave %v", err)
	}
}
