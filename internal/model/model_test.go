package model_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/testkit/modeltest"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

var anyProblem = wcsptest.Problems(wcsptest.Shape{Named: true})

func always(int) bool { return true }

func TestAModelCostsWhatItsProblemDoes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := anyProblem.Draw(t, "problem")
		p.SetMaximize(rapid.Bool().Draw(t, "maximise"))
		m := modeltest.Of(p)
		for assignment, cost := range wcsptest.Assignments(p) {
			want := arith.Scale(cost, model.Sign(p))
			if got := m.Cost(assignment); got != want || got < m.Floor() || got < model.Floor(p) {
				t.Fatalf("%v costs %d, want %d; the floor is %d", assignment, got, want, m.Floor())
			}
		}
		for i, c := range m.Constraints {
			if int(c.Term) != i {
				t.Fatalf("constraint %d is of term %d", i, c.Term)
			}
		}
	})
}

func TestUsesListEachConstraintOnce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m := modeltest.Of(anyProblem.Draw(t, "problem"))
		for x := range m.Sizes {
			var want []int32
			for i, c := range m.Constraints {
				if slices.Contains(c.Scope, x) {
					want = append(want, int32(i))
				}
			}
			if got := m.Uses(nil).Of(x); !slices.Equal(got, want) {
				t.Fatalf("variable %d is in %v, want %v", x, got, want)
			}
		}
	})
}

func TestAPartIsTheWholeWithTheRestFixed(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m := modeltest.Of(anyProblem.Draw(t, "problem"))
		m.Top = model.Forbidden
		cutter := model.NewCutter(m, nil)
		for range 3 {
			var free, assignment []int
			for x, size := range m.Sizes {
				assignment = append(assignment, rapid.IntRange(0, size-1).Draw(t, "value"))
				if rapid.Bool().Draw(t, "free") {
					free = append(free, x)
				}
			}
			checkPart(t, m, cutter.Cut(free, assignment, always), free, assignment)
		}
	})
}

func checkPart(t *rapid.T, m *model.Model, part *model.Part, free, assignment []int) {
	var rest model.Cost
	for _, c := range m.Constraints {
		if !slices.ContainsFunc(c.Scope, func(x int) bool { return slices.Contains(free, x) }) {
			rest = arith.Add(rest, c.Function.Cost(tuple.Gather(nil, assignment, c.Scope)))
		}
	}
	if !slices.Equal(part.Variables[:len(free)], free) {
		t.Fatalf("the part's variables are %v, want %v first", part.Variables, free)
	}
	for values, cost := range modeltest.Assignments(part.Model) {
		whole, pinned := slices.Clone(assignment), true
		for y, x := range part.Variables {
			whole[x] = values[y]
			pinned = pinned && (y < len(free) || values[y] == assignment[x])
		}
		if want := m.Cost(whole); pinned && arith.Add(cost, rest) != want || !pinned && cost != model.Forbidden {
			t.Fatalf("%v costs %d in the part and %d outside it, but %v costs %d", values, cost, rest, whole, want)
		}
	}
}

// chain has a sum on each three variables in a row.
func chain(n int) *model.Model {
	p := wcsp.New()
	var x []wcsp.Int
	for i := range n {
		x = append(x, wcsp.NewInt(p, "", 0, 1000))
		if i >= 2 {
			wcsp.Within(p, "", wcsp.Sum(x[i-2:]...), 100, 200, 1, 1)
		}
	}
	return modeltest.Of(p)
}

func TestCuttingDoesNotGrowWithTheWhole(t *testing.T) {
	allocations := func(n int) float64 {
		cutter, assignment := model.NewCutter(chain(n), nil), make([]int, n)
		return testing.AllocsPerRun(3, func() { cutter.Cut([]int{20, 21, 22}, assignment, always) })
	}
	if small, large := allocations(50), allocations(5000); large > small {
		t.Errorf("a part of 50 variables took %v allocations, and of 5000 %v", small, large)
	}
}

func TestConstraintsAreClassifiedByWhatTheySay(t *testing.T) {
	p := wcsp.New()
	var v []wcsp.Var[int]
	for range 3 {
		v = append(v, wcsp.NewVar(p, "", 0, 1, 2))
	}
	wcsp.Binary(p, "", v[0], v[1], func(a, b int) wcsp.Cost { return wcsp.Cost(a + b) })
	wcsp.Binary(p, "", v[0], v[1], func(a, b int) wcsp.Cost { return wcsp.If(a+b == 0, wcsp.Forbidden) })
	wcsp.Clause(p, "", 2, v[0].Is(1), v[1].Is(1), v[2].IsNot(0))
	wcsp.Among(p, "", wcsp.Forbidden, v, 0, 1, 2)
	wcsp.Sequence(p, "", v, 0, func(_, a int) (int, wcsp.Cost) { return a, 1 }, nil)
	wcsp.AllDifferent(p, "", wcsp.Forbidden, v)
	wcsp.Disjoint(p, "", wcsp.Forbidden, v[0], 1, v[1], 1)
	wcsp.Circuit(p, "", wcsp.Forbidden, v)
	wcsp.AllDifferent(p, "", 1, v)
	p.Add("", wcsp.Computed([]int{3, 3}, 0, 1, func([]int) wcsp.Cost { return 1 }), 0, 1)
	want := []model.Kind{model.Table, model.Clause, model.Clause, model.Sum, model.Automaton, model.AllDifferent, model.Tasks, model.Route, model.Compound, model.Opaque}
	m := modeltest.Of(p)
	for i, c := range m.Constraints {
		if c.Kind != want[i] {
			t.Errorf("constraint %d is of kind %d, want %d", i, c.Kind, want[i])
		}
	}
	if f := m.Features(nil); f.HardPairs != 2 || f.SoftClauses != 3 || f.SoftTuples != 18 || f.Values != 9 || f.Counts[model.Clause] != 2 || !f.HasNamed() {
		t.Errorf("the features are %+v", *f)
	}
}

// Brute force cannot reach these: long scopes, and sparse tables that stay sparse.
func TestPartsOfLongConstraintsCostWhatTheyDo(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const n, size = 24, 3
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		p, centre := wcsp.New(), make([]int, n)
		for x := range centre {
			centre[x] = random.IntN(size)
			p.AddVariable("", size)
		}
		free := random.Perm(n)[:1+random.IntN(n)]
		near := func() []int {
			assignment := slices.Clone(centre)
			for range 2 {
				assignment[free[random.IntN(len(free))]] = random.IntN(size)
			}
			return assignment
		}
		scope := append(random.Perm(n), random.IntN(n))
		sizes := slices.Repeat([]int{size}, len(scope))
		var tuples []int
		var costs []wcsp.Cost
		for range 40 {
			row := tuple.Gather(nil, near(), scope)
			row[random.IntN(len(row))] = random.IntN(size)
			tuples, costs = append(tuples, row...), append(costs, random.Int64N(9))
		}
		p.Add("", wcsp.Sparse(sizes, 9, tuples, costs), scope...)
		for _, kind := range constraint.Kinds() {
			if f := kind.Draw(random, sizes, 2); f != nil && f.Cost(tuple.Gather(nil, centre, scope)) != wcsp.Forbidden {
				p.Add("", f, scope...)
			}
		}
		m := modeltest.Of(p)
		part := model.NewCutter(m, nil).Cut(free, centre, always)
		for range 30 {
			whole := near()
			if got, want := part.Cost(tuple.Gather(nil, whole, part.Variables)), m.Cost(whole); got != want {
				t.Fatalf("%v costs %d in the part, want %d", whole, got, want)
			}
		}
	})
}

func TestLoadsHaveTheFeaturesOfTheirSums(t *testing.T) {
	row, bins := []int32{0, 1, 1, constraint.NoBin}, []constraint.Span{{Low: 1, High: 4}, {Low: 2, High: 5}, {High: 9}}
	items := []constraint.Item{{Size: 3}, {Size: 0}, {Size: -2}, {Size: 5}}
	f, err := constraint.NewLoads([][]int32{row}, items, bins, []int{1}, wcsp.Forbidden)
	if err != nil {
		t.Fatal(err)
	}
	scope := []int{0, 1, 2, 3, 4}
	whole, sums := &model.Model{Sizes: f.Sizes()}, &model.Model{Sizes: f.Sizes()}
	whole.Constraints = []model.Constraint{model.NewConstraint(f, scope, 0)}
	for variables, sum := range constraint.ByBin(f, scope) {
		sums.Constraints = model.AppendSimplest(sums.Constraints, model.NewConstraint(sum, variables, 0))
	}
	got, want := *whole.Features(nil), *sums.Features(nil)
	want.Counts, want.LoadEntries, want.LoadSize = got.Counts, want.Linear, 13
	if got != want || got.Counts[model.Loads] != 1 {
		t.Errorf("the features are %+v, want %+v", got, want)
	}
}
