package lns

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/testkit/modeltest"
	"github.com/softac-go/softac/internal/testkit/problems"
	"github.com/softac-go/softac/internal/testkit/solvertest"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

var bruteForce = Worker{Effort: 1 << 40, Work: func(task solver.Task, host solver.Host) {
	for assignment := range modeltest.Assignments(task.Model) {
		host.Offer(assignment)
	}
	host.Prove(model.Forbidden)
}}

// drawDescent returns one that stands at the worst solution of a small problem.
func drawDescent(t *rapid.T) *descent {
	p := rapid.OneOf(wcsptest.Problems(wcsptest.Shape{Named: true}), problems.Problems(7), problems.Models()).Draw(t, "problem")
	m, host := modeltest.Of(p), solvertest.NewHost(p)
	if _, few := tuple.Count(m.Sizes, 1<<12); !few {
		return nil
	}
	var worst []int
	for assignment, cost := range modeltest.Assignments(m) {
		if cost != model.Forbidden && (worst == nil || cost > m.Cost(worst)) {
			worst = slices.Clone(assignment)
		}
	}
	if worst == nil {
		return nil
	}
	host.Start(worst)
	d := newDescent(solver.Task{Model: m, Seed: rapid.Uint64().Draw(t, "seed")}, host, []Worker{bruteForce})
	if d != nil && !d.begin(0) {
		t.Fatal("it did not begin at a solution")
	}
	return d
}

// least returns the least cost of the assignments that differ from one in the free variables only.
func (d *descent) least(from []int) model.Cost {
	least, sizes, next := model.Forbidden, tuple.Gather(nil, d.model.Sizes, d.Free), slices.Clone(from)
	for values, more := make([]int, len(d.Free)), true; more; more = tuple.Next(sizes, values) {
		for k, x := range d.Free {
			next[x] = values[k]
		}
		least = min(least, d.model.Total(next))
	}
	return least
}

func TestAVisitFindsTheBestOfItsNeighbourhood(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		d := drawDescent(t)
		for i := 0; d != nil && i < 6; i++ {
			from, before := slices.Clone(d.current), d.cost
			improved := d.Visit(d.current)
			if want := d.least(from); d.cost != want || d.cost != d.model.Total(d.current) || improved != (want < before) {
				t.Fatalf("freeing %v led from %d to %d, where %d can be had", d.Free, before, d.cost, want)
			}
		}
	})
}

func TestSelectorsFreeSomeDecisionsAndAllThatFollowsFromThem(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		d := drawDescent(t)
		if d == nil {
			return
		}
		for _, selector := range []Selector{Scattered, Connected, AroundCost, WholeScopes, Differing} {
			size := rapid.IntRange(1, 8).Draw(t, "size")
			d.Choose(selector, size, d.current)
			decisions := slices.DeleteFunc(slices.Clone(d.Free), func(x int) bool { return d.definitions.Of(x) != nil })
			if len(decisions) == 0 || len(decisions) > size {
				t.Fatalf("it freed the decisions %v, want 1 to %d", decisions, size)
			}
			for _, derived := range d.definitions.List {
				if !d.IsFree[derived.Var] && slices.ContainsFunc(derived.Inputs, func(x int) bool { return d.IsFree[x] }) {
					t.Fatalf("%v are free, but not %d, which follows from %v", d.Free, derived.Var, derived.Inputs)
				}
			}
		}
	})
}

func TestAWindowFreesTasksThatStartTogether(t *testing.T) {
	p := wcsp.New()
	centre := []int{40, 0, 30, 10, 50, 20}
	for range centre {
		p.AddVariable("", 60)
	}
	d := newDescent(solver.Task{Model: modeltest.Of(p)}, solvertest.NewHost(p), []Worker{bruteForce})
	for range 20 {
		d.Choose(Window([]int{0, 1, 2, 3, 4, 5}), 3, centre)
		if times := tuple.Gather(nil, centre, d.Free); len(times) != 3 || slices.Max(times)-slices.Min(times) != 20 {
			t.Fatalf("it freed the tasks at %v", times)
		}
	}
}

func TestSizesFollowWhatTheMethodSays(t *testing.T) {
	p := wcsp.New()
	for range 100 {
		p.AddVariable("", 2)
	}
	s := newDescent(solver.Task{Model: modeltest.Of(p)}, solvertest.NewHost(p), []Worker{bruteForce}).Search
	s.arms = nil
	s.Add(func() Outcome {
		if len(s.Free) < 40 {
			return Outcome{Size: TooSmall}
		}
		return Outcome{Size: TooLarge}
	}, 2, Connected)
	for range 100 {
		s.Visit(make([]int, 100))
	}
	if size := s.Sizes()[0]; size < 34 || size > 46 {
		t.Errorf("the size is %d, want about 40", size)
	}
}
