package capacity_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/solver/capacity"
	"github.com/softac-go/softac/internal/testkit/modeltest"
	"github.com/softac-go/softac/internal/testkit/problems"
	"github.com/softac-go/softac/wcsp"
)

// drawPacking returns a problem whose first variables are items, and whose others are derived.
func drawPacking(random *rand.Rand) (p *wcsp.Problem, items int) {
	p = wcsp.New()
	p.SetMaximize(random.IntN(8) == 0)
	var vars []wcsp.Var[int]
	for range 1 + random.IntN(4) {
		vars = append(vars, wcsp.NewVar(p, "", random.Perm(3)[random.IntN(8)/5:]...))
	}
	items = len(vars)
	if random.IntN(6) == 0 {
		vars = append(vars, vars[0])
	}
	weight := func() wcsp.Cost { return []wcsp.Cost{wcsp.Forbidden, 1, 2, 4, 6, -2, 0}[random.IntN(7)] }
	for range 1 + random.IntN(2) {
		scale, least := []int{1, 2, 31}[random.IntN(3)], []int{1, 0, -2}[random.IntN(3)]
		sizes, signed := make([]int, len(vars)), make([]int, len(vars))
		for i := range sizes {
			sizes[i], signed[i] = scale*random.IntN(5)+random.IntN(2), scale*(least+random.IntN(4))+random.IntN(4)/3
		}
		if random.IntN(2) == 0 {
			wcsp.BinPacking(p, "", weight(), vars, sizes, func(int) int { return scale * (1 + random.IntN(5)) })
			continue
		}
		loads := wcsp.Loads(p, "", vars, signed, random.Perm(3)[random.IntN(4)/3:]...)
		if random.IntN(2) == 0 {
			peak := wcsp.Max(append(loads[1:], loads[0].Times(random.IntN(4)-1).Plus(wcsp.Const(random.IntN(3))))...)
			wcsp.Pay(p, "", 1, peak)
			addCost(p, random, peak, random.IntN(4*scale), weight())
		}
		for _, load := range loads {
			for range random.IntN(3) {
				addCost(p, random, load.Times([]int{1, 1, -1, 3}[random.IntN(4)]), random.IntN(4*scale), weight())
			}
		}
	}
	for range random.IntN(3) {
		some := vars[random.IntN(6)/5:]
		wcsp.Pay(p, "", min(weight(), 3), wcsp.Distinct(some...))
		var inside []wcsp.Condition
		for _, v := range some {
			inside = append(inside, v.OneOf(1, 1+random.IntN(8)/7))
		}
		wcsp.Require(p, "", weight(), wcsp.HowMany(inside...).AtMost(random.IntN(4)/3))
	}
	return p, items
}

func addCost(p *wcsp.Problem, random *rand.Rand, load wcsp.Int, n int, weight wcsp.Cost) {
	switch random.IntN(5) {
	case 0:
		wcsp.Require(p, "", weight, load.AtMost(n))
	case 1:
		wcsp.Require(p, "", weight, load.Is(n).Not())
	case 2:
		wcsp.Pay(p, "", min(weight, 1), load)
	default:
		wcsp.Within(p, "", load, n-random.IntN(3), n, wcsp.Cost(2*random.IntN(2)), weight)
	}
}

func TestNoAssignmentIsBelowTheBound(t *testing.T) {
	var gains, refutations int
	rapid.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(problems.Seeds().Draw(t, "seed"), 0))
		for range 40 {
			p, items := drawPacking(random)
			m := modeltest.Of(p)
			bound := capacity.Bound(m, nil)
			for own, more := make([]int, items), true; more; more = tuple.Next(m.Sizes[:items], own) {
				if cost := m.Total(p.Complete(own)); cost < bound {
					t.Fatalf("%v costs %d, below the bound %d, in\n%#v", own, cost, bound, p)
				}
			}
			if bound == model.Forbidden {
				refutations++
			} else if bound > m.Floor() {
				gains++
			}
		}
	})
	if gains == 0 || refutations == 0 {
		t.Errorf("it gained %d times, and refuted %d problems", gains, refutations)
	}
}

// These have what no call makes: load variables that are narrow, repeated, or items too.
func TestAnyConstraintsKeepToTheBound(t *testing.T) {
	var kinds []constraint.Kind
	for _, kind := range constraint.Kinds() {
		if kind.Name == "loads" || kind.Name == "bounded" || kind.Name == "definition" {
			kinds = append(kinds, kind)
		}
	}
	rapid.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(problems.Seeds().Draw(t, "seed"), 0))
		for range 40 {
			m := &model.Model{Sizes: []int{2, 3, 3, 4}, Top: model.Forbidden}
			for range 1 + random.IntN(5) {
				scope := make([]int, 1+random.IntN(2)*random.IntN(5))
				for k := range scope {
					scope[k] = random.IntN(len(m.Sizes))
				}
				f := kinds[random.IntN(len(kinds))].Draw(random, tuple.Gather(nil, m.Sizes, scope), []int64{model.Forbidden, 2, -1}[random.IntN(3)])
				m.Constraints = append(m.Constraints, model.NewConstraint(f, scope, model.NoTerm))
			}
			bound := capacity.Bound(m, nil)
			for assignment, cost := range modeltest.Assignments(m) {
				if cost < bound {
					t.Fatalf("%v costs %d, below the bound %d", assignment, cost, bound)
				}
			}
		}
	})
}

func TestTheBoundIsThatOfTheSummedCapacities(t *testing.T) {
	type items = []wcsp.Var[int]
	sizes, bins := []int{10, 20, 10, 9, 11, 10}, []int{0, 1, 2, 3} // 70 in all
	holding := func(capacity int) func(int) int { return func(int) int { return capacity } }
	for name, c := range map[string]struct {
		build func(*wcsp.Problem, items)
		want  model.Cost
	}{
		"soft capacities": {func(p *wcsp.Problem, v items) { wcsp.BinPacking(p, "", 3, v, sizes, holding(15)) }, 3 * 10},
		"too little room": {func(p *wcsp.Problem, v items) { wcsp.BinPacking(p, "", wcsp.Forbidden, v, sizes, holding(17)) }, model.Forbidden},
		"bins used, by the tighter resource": {func(p *wcsp.Problem, v items) {
			wcsp.BinPacking(p, "", wcsp.Forbidden, v, sizes, holding(40))
			wcsp.BinPacking(p, "", wcsp.Forbidden, v, sizes, holding(30))
			wcsp.Pay(p, "", 10, wcsp.Distinct(v...))
		}, 3 * 10},
		"the largest load": {func(p *wcsp.Problem, v items) { wcsp.Pay(p, "", 2, wcsp.Max(wcsp.Loads(p, "", v, sizes, bins...)...)) }, 2 * 18},
		"loads that are capped and priced": {func(p *wcsp.Problem, v items) {
			for b, load := range wcsp.Loads(p, "", v, sizes, bins...) {
				wcsp.Require(p, "", wcsp.Forbidden, load.AtMost(25))
				wcsp.Within(p, "", load, 0, 5, 0, wcsp.Cost(1+b))
			}
		}, 20*1 + 20*2 + 10*3},
	} {
		p := wcsp.New()
		var v items
		for range sizes {
			v = append(v, wcsp.NewVar(p, "", bins...))
		}
		c.build(p, v)
		if got := capacity.Bound(modeltest.Of(p), nil); got != c.want {
			t.Errorf("%s: got %d, want %d", name, got, c.want)
		}
	}
}

func TestAPeakForEachBinTakesWorkForItemsPlusBins(t *testing.T) {
	looks := func(n int) (count int) {
		p, bins := wcsp.New(), rand.New(rand.NewPCG(1, 2)).Perm(n)
		var items []wcsp.Var[int]
		for range n {
			items = append(items, wcsp.NewVar(p, "", bins...))
		}
		for _, load := range wcsp.Loads(p, "", items, slices.Repeat([]int{3, 4}, n/2), bins...) {
			wcsp.Pay(p, "", 1, wcsp.Max(load, wcsp.Const(5)))
		}
		m := modeltest.Of(p)
		over := func() bool {
			count++
			return false
		}
		halt.Run(over, func(watch *halt.Watch) { capacity.Bound(m, watch) })
		return count
	}
	if small, large := looks(400), looks(1600); large > 6*small {
		t.Errorf("four times the items and bins took the work from %d to %d", small, large)
	}
}
