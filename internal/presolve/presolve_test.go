package presolve

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/testkit/modeltest"
	"github.com/softac-go/softac/internal/testkit/problems"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

func always(int) bool { return true }

// drawModel returns a small model that gives each pass something to do.
func drawModel(t *rapid.T) *model.Model {
	const mostAssignments = 1 << 13
	p := wcsptest.Problems(wcsptest.Shape{Variables: 5, Values: 3, Terms: 7, Named: true, Cost: 1 << 40}).Draw(t, "problem")
	random := rand.New(rand.NewPCG(problems.Seeds().Draw(t, "seed"), 0))
	entries, saving := fewEntries, leastSaving
	t.Cleanup(func() { fewEntries, leastSaving = entries, saving })
	fewEntries, leastSaving = []int64{0, 3}[random.IntN(2)], 0
	twists := []problems.Padding{mappedAlias, clausalAlias, helper, helper, unit, sumsByBin, sumsByBin, packing, coarsePacking, boundedLoads, boundedLoads}
	for _, name := range slices.Sorted(maps.Keys(problems.Paddings)) {
		twists = append(twists, problems.Paddings[name])
	}
	for range rapid.IntRange(0, 6).Draw(t, "twists") {
		if p.NumVariables() == 0 || len(p.Terms()) == 0 {
			break
		}
		if q := twists[random.IntN(len(twists))](p, random); q.Err() == nil {
			if _, few := tuple.Count(modeltest.Of(q).Sizes, mostAssignments); few {
				p = q
			}
		}
	}
	return modeltest.Of(p)
}

// addAny adds a constraint of any kind on a variable and some others.
func addAny(p *wcsp.Problem, random *rand.Rand, y int) {
	scope := []int{y}
	for range random.IntN(3) {
		scope = append(scope, random.IntN(p.NumVariables()))
	}
	random.Shuffle(len(scope), func(i, j int) { scope[i], scope[j] = scope[j], scope[i] })
	kinds, weight := constraint.Kinds(), []wcsp.Cost{wcsp.Forbidden, 1, 3, -2}[random.IntN(4)]
	if f := kinds[random.IntN(len(kinds))].Draw(random, tuple.Gather(nil, modeltest.Of(p).Sizes, scope), weight); f != nil {
		p.Add("", f, scope...)
	}
}

func mappedAlias(p *wcsp.Problem, random *rand.Rand) *wcsp.Problem {
	p = p.Clone()
	x := random.IntN(p.NumVariables())
	y := p.AddVariable("", p.Size(x)+random.IntN(2))
	var pairs []int
	for a, b := range random.Perm(p.Size(y))[:p.Size(x)] {
		pairs = append(pairs, a, b)
	}
	p.Add("", wcsp.Sparse([]int{p.Size(x), p.Size(y)}, wcsp.Forbidden, pairs, make([]wcsp.Cost, p.Size(x))), x, y)
	addAny(p, random, y)
	addAny(p, random, y)
	return p
}

func clausalAlias(p *wcsp.Problem, random *rand.Rand) *wcsp.Problem {
	p = p.Clone()
	x, y := p.AddVariable("", 2), p.AddVariable("", 2)
	for range 2 + random.IntN(2) {
		literal := func(x int) wcsp.Literal { return wcsp.Literal{Var: x, Value: random.IntN(2), Not: random.IntN(2) == 0} }
		wcsp.Clause(p, "", wcsp.Forbidden, literal(y), literal(x))
	}
	addAny(p, random, x)
	addAny(p, random, y)
	return p
}

// helper adds a variable that equals a sum, and may have a cost or be in another sum.
func helper(p *wcsp.Problem, random *rand.Rand) *wcsp.Problem {
	p = p.Clone()
	term := func() constraint.Addend {
		x := random.IntN(p.NumVariables())
		forms := []constraint.Form{constraint.Index(x, 0), constraint.Indicator(x, random.IntN(p.Size(x)))}
		return constraint.Addend{Form: forms[random.IntN(2)], Times: int64(random.IntN(5) - 2)}
	}
	add := func(form constraint.Form, span constraint.Span, demand constraint.Demand, weight wcsp.Cost) {
		pieces, _ := constraint.BoundedPiece(modeltest.Of(p).Sizes, form, span, demand, weight)
		p.Add("", pieces[0].Function, pieces[0].Positions...)
	}
	sum, other := constraint.Combine(term(), term()), term()
	span := sum.Span(p.Size)
	h := constraint.Index(p.AddVariable("", max(1, int(span.High-span.Low)+random.IntN(3))), span.Low)
	add(sum.Minus(h), constraint.Span{}, constraint.Inside, wcsp.Forbidden)
	weight := []wcsp.Cost{wcsp.Forbidden, 2, -3}[random.IntN(3)]
	at := constraint.Span{Low: span.Low - 1 + int64(random.IntN(4)), High: span.Low + 2}
	switch random.IntN(4) {
	case 0:
		add(h, at, constraint.Near, weight)
	case 1:
		add(constraint.Combine(constraint.Addend{Form: h, Times: -2}, other), at, constraint.Demand(random.IntN(3)), weight)
	case 2:
		costs, slope := make([]wcsp.Cost, p.Size(h.Parts[0].Var)), random.Int64N(7)-3
		for a := range costs {
			costs[a] = 4 + slope*int64(a)
		}
		p.Add("", wcsp.Dense([]int{len(costs)}, costs), h.Parts[0].Var)
	}
	return p
}

// sumsByBin adds sums that are the loads of bins, or nearly.
func sumsByBin(p *wcsp.Problem, random *rand.Rand) *wcsp.Problem {
	p = p.Clone()
	sizes, weight := make([]int64, p.NumVariables()), []wcsp.Cost{wcsp.Forbidden, 2, -1}[random.IntN(3)]
	least := []int64{1, -2, -4}[random.IntN(3)]
	for x := range sizes {
		sizes[x] = least + random.Int64N(4)
	}
	rarely := func() int { return random.IntN(8) / 7 }
	for b := range 2 + random.IntN(4) {
		addends := []constraint.Addend{{Form: constraint.Form{Constant: 1}, Times: random.Int64N(3)}}
		for x, size := range sizes {
			for a := range 1 + 2*rarely() - rarely() {
				addends = append(addends, constraint.Addend{Form: constraint.Indicator(x, (b+a)%p.Size(x)), Times: size + int64(rarely()*rarely())})
			}
		}
		n := least * random.Int64N(3)
		span := []constraint.Span{{Low: n, High: n + 2}, {Low: math.MinInt64, High: n + 2}, {Low: n, High: math.MaxInt64}}[random.IntN(3)]
		demand := constraint.Demand(random.IntN(3) * random.IntN(2))
		pieces, _ := constraint.BoundedPiece(modeltest.Of(p).Sizes, constraint.Combine(addends...), span, demand, weight)
		p.Add("", pieces[0].Function, pieces[0].Positions...)
	}
	return p
}

// boundedLoads adds the load variables of one or two resources, and sums on them.
func boundedLoads(p *wcsp.Problem, random *rand.Rand) *wcsp.Problem {
	p = p.Clone()
	items := []wcsp.Var[int]{wcsp.NewVar(p, "", 0, 1), wcsp.NewVar(p, "", 1, 2)}
	first, second := wcsp.Loads(p, "", items, []int{1, random.IntN(3) - 1}, 0, 1), []wcsp.Int{wcsp.Const(1), {}}
	switch random.IntN(4) {
	case 0:
		second = wcsp.Loads(p, "", items[1:], []int{2}, 0, 1)
	case 1:
		second = wcsp.Loads(p, "", items, []int{random.IntN(2), 1 - 2*random.IntN(2)}, 0, 1)
	}
	for range random.IntN(3) {
		weight, factors := []wcsp.Cost{wcsp.Forbidden, 2, -1}[random.IntN(3)], []int{random.IntN(4) - 1, random.IntN(3) - 1}
		for b := range first {
			sum, n := wcsp.WeightedSum([]wcsp.Int{first[b], second[b^random.IntN(8)/7]}, factors), random.IntN(3)-1
			wcsp.Within(p, "", sum, n, n+random.IntN(2), wcsp.If(random.IntN(2) == 0, weight), weight)
		}
	}
	if random.IntN(4) == 0 {
		addAny(p, random, p.NumVariables()-1)
	}
	return p
}

// packing adds hard loads on all the variables.
func packing(p *wcsp.Problem, random *rand.Rand) *wcsp.Problem {
	p = p.Clone()
	kinds, scope := constraint.Kinds(), append(random.Perm(p.NumVariables()), random.IntN(p.NumVariables()))[random.IntN(2):]
	loads := kinds[slices.IndexFunc(kinds, func(k constraint.Kind) bool { return k.Name == "loads" })]
	p.Add("", loads.Draw(random, tuple.Gather(nil, modeltest.Of(p).Sizes, scope), wcsp.Forbidden), scope...)
	return p
}

// coarsePacking adds loads whose sizes have a common factor, which their bounds may have too.
func coarsePacking(p *wcsp.Problem, random *rand.Rand) *wcsp.Problem {
	p = p.Clone()
	scope, factor := random.Perm(p.NumVariables()), 2+random.Int64N(2)
	var rows [][]int32
	var items []constraint.Item
	for k, x := range scope {
		rows, items = append(rows, nil), append(items, constraint.Item{Row: k, Size: factor * (random.Int64N(4) - 1)})
		for range p.Size(x) {
			rows[k] = append(rows[k], random.Int32N(3)-1)
		}
	}
	end := func() int64 { return factor*(random.Int64N(3)-1) + random.Int64N(4)/3 }
	spans := []constraint.Span{{Low: math.MinInt64, High: end()}, {Low: end(), High: []int64{2 * factor, math.MaxInt64}[random.IntN(2)]}}
	f, _ := constraint.NewLoads(rows, items, spans, nil, []wcsp.Cost{wcsp.Forbidden, 2, -1}[random.IntN(3)])
	p.Add("", f, scope...)
	return p
}

func unit(p *wcsp.Problem, random *rand.Rand) *wcsp.Problem {
	p = p.Clone()
	x := random.IntN(p.NumVariables())
	wcsp.Clause(p, "", wcsp.Forbidden, wcsp.Literal{Var: x, Value: random.IntN(p.Size(x)), Not: random.IntN(2) == 0})
	return p
}

// costsByTerm returns what the constraints of each term cost, where that is not 0.
func costsByTerm(m *model.Model, assignment []int) map[int32]model.Cost {
	costs := map[int32]model.Cost{}
	for _, c := range m.Constraints {
		costs[c.Term] += c.Function.Cost(tuple.Gather(nil, assignment, c.Scope))
	}
	maps.DeleteFunc(costs, func(_ int32, cost model.Cost) bool { return cost == 0 })
	return costs
}

// check holds a result to a guarantee, by brute force.
func check(t *rapid.T, m *model.Model, r *Result, keeps Guarantee) {
	for _, c := range r.Model.Constraints {
		if !slices.Equal(c.Function.Sizes(), tuple.Gather(nil, r.Model.Sizes, c.Scope)) {
			t.Fatalf("%+v does not fit the sizes %v", c, r.Model.Sizes)
		}
	}
	for assignment, cost := range modeltest.Assignments(r.Model) {
		whole := r.Lift(assignment)
		if got := m.Cost(whole); got != cost || !slices.Equal(r.Lower(whole), assignment) {
			t.Fatalf("%v costs %d, and stands for %v, which costs %d", assignment, cost, whole, got)
		}
		if cost != model.Forbidden && cost < r.Model.Floor() {
			t.Fatalf("%v costs %d, below the floor %d", assignment, cost, r.Model.Floor())
		}
	}
	for whole, cost := range modeltest.Assignments(m) {
		if cost == model.Forbidden {
			continue
		}
		left := r.Lower(whole)
		if got := r.Model.Cost(left); got > cost {
			t.Fatalf("%v costs %d, and what is left of it %d", whole, cost, got)
		}
		if keeps >= Solutions && !slices.Equal(r.Lift(left), whole) {
			t.Fatalf("the solution %v came back as %v", whole, r.Lift(left))
		}
		if keeps >= Rules && !maps.Equal(costsByTerm(m, whole), costsByTerm(r.Model, left)) {
			t.Fatalf("the terms cost %v in %v, and then %v", costsByTerm(m, whole), whole, costsByTerm(r.Model, left))
		}
	}
}

func TestEachPassKeepsWhatItSays(t *testing.T) {
	for _, p := range passes {
		t.Run(p.account, func(t *testing.T) {
			applied := false
			rapid.Check(t, func(t *rapid.T) {
				for range 4 {
					m := drawModel(t)
					r := run(m, []pass{p}, always)
					applied = applied || len(r.Notes) > 0
					check(t, m, r, p.keeps)
				}
			})
			if !applied {
				t.Error("it never had anything to do")
			}
		})
	}
}

func TestPassesKeepItTogether(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m := drawModel(t)
		for _, keeps := range []Guarantee{Optimum, Solutions, Rules} {
			check(t, m, Run(m, keeps, always), keeps)
		}
		check(t, m, run(m, rapid.Permutation(passes).Draw(t, "order"), always), Optimum)
	})
}

func TestSamplesKeepTheirOptimum(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		sample := problems.Small(problems.Seeds().Draw(t, "seed"))
		m := modeltest.Of(sample.Problem)
		if _, few := tuple.Count(m.Sizes, 1<<14); few {
			check(t, m, Run(m, Optimum, always), Optimum)
		}
	})
}

func TestItStopsWhenTold(t *testing.T) {
	if Run(modeltest.Of(problems.Large(0).Problem), Optimum, func(int) bool { return false }) != nil {
		t.Error("it returned a result")
	}
}

func TestCreepingBoundsEndSoon(t *testing.T) {
	p := wcsp.New()
	x, y := wcsp.NewInt(p, "", 0, 1<<30), wcsp.NewInt(p, "", 0, 1<<30)
	wcsp.Require(p, "", wcsp.Forbidden, y.Minus(x).AtLeast(1))
	wcsp.Require(p, "", wcsp.Forbidden, x.Minus(y).AtLeast(1))
	spent := 0
	r := Run(modeltest.Of(p), Optimum, func(effort int) bool {
		spent += effort
		return spent < 1<<24
	})
	if r == nil {
		t.Error("it took too much effort")
	}
}

func TestWideRangesAreFixedAndMerged(t *testing.T) {
	const top = 1 << 30
	p := wcsp.New()
	x, alias, assumed, other := wcsp.NewInt(p, "", 0, top), wcsp.NewInt(p, "", 5, top+5), wcsp.NewInt(p, "", 0, top), wcsp.NewInt(p, "", 0, top)
	wcsp.NewInt(p, "unused", 0, top)
	wcsp.Require(p, "", wcsp.Forbidden, alias.Minus(x).Is(5))
	p.Add("", wcsp.Sparse([]int{top + 1}, wcsp.Forbidden, []int{1000}, []wcsp.Cost{0}), 2)
	wcsp.Pay(p, "", 1, wcsp.Max(alias, other.Plus(assumed)))
	r := Run(modeltest.Of(p), Optimum, always)
	whole := r.Lift([]int{7, 3, 3})
	if len(r.Model.Sizes) != 3 || x.In(whole) != 7 || alias.In(whole) != 12 || assumed.In(whole) != 1000 || other.In(whole) != 3 {
		t.Errorf("the sizes %v are left, and stand for %v", r.Model.Sizes, whole)
	}
}

func TestAnAliasThatAConstraintNeedsIsLeftAsItIs(t *testing.T) {
	p := wcsp.New()
	index, load := wcsp.NewInt(p, "", 0, 1), wcsp.NewInt(p, "", 2, 9)
	wcsp.Require(p, "", wcsp.Forbidden, load.Minus(wcsp.Element(index, wcsp.NewInt(p, "", 0, 9), wcsp.NewInt(p, "", 0, 9))).Is(2))
	wcsp.Pay(p, "", 1, wcsp.Product(load, load))
	if m := modeltest.Of(p); Run(m, Optimum, always).Model != m {
		t.Error("the model was rewritten")
	}
}

// effortOf returns that of presolving p.
func effortOf(p *wcsp.Problem) (spent int) {
	Run(modeltest.Of(p), Optimum, func(effort int) bool {
		spent += effort
		return true
	})
	return spent
}

func TestEffortIsInProportionWhenEachConstraintNarrowsOneVariable(t *testing.T) {
	makespan := func(tasks int) *wcsp.Problem {
		p := wcsp.New()
		end := wcsp.NewInt(p, "", 0, 1<<20)
		for length := range tasks {
			wcsp.Require(p, "", wcsp.Forbidden, end.Minus(wcsp.NewInt(p, "", 0, 1<<20)).AtLeast(length))
		}
		return p
	}
	if small, large := effortOf(makespan(1000)), effortOf(makespan(4000)); large > 5*small {
		t.Errorf("four times the tasks took the effort from %d to %d", small, large)
	}
}

func TestAFixedVariableAddsLittleToAllDifferent(t *testing.T) {
	const n = 200
	p, values := wcsp.New(), make([]int, n)
	for a := range values {
		values[a] = a
	}
	var vars []wcsp.Var[int]
	for range n {
		vars = append(vars, wcsp.NewVar(p, "", values...))
	}
	wcsp.AllDifferent(p, "", wcsp.Forbidden, vars)
	wcsp.Clause(p, "", wcsp.Forbidden, wcsp.Literal{Var: 0, Value: n / 2})
	m, added := Run(modeltest.Of(p), Optimum, always).Model, 0
	for _, c := range m.Constraints {
		if c.Kind == model.Clause {
			added += len(c.Clause().Literals)
		} else if c.Kind != model.AllDifferent {
			added += c.Size()
		}
	}
	if len(m.Sizes) != n-1 || added > 4*n {
		t.Errorf("%d variables are left, with constraints of size %d beside the first", len(m.Sizes), added)
	}
}

func TestClausesOnOneVariableFixIt(t *testing.T) {
	p := wcsp.New()
	x := p.AddVariable("", 100)
	is := func(a int) wcsp.Literal { return wcsp.Literal{Var: x, Value: a} }
	wcsp.Clause(p, "", wcsp.Forbidden, is(3), is(50), is(60), is(90))
	wcsp.Clause(p, "", wcsp.Forbidden, is(2), is(50), is(60), is(70), is(91))
	wcsp.Clause(p, "", wcsp.Forbidden, is(7), wcsp.Literal{Var: x, Value: 50, Not: true})
	if fate, value := Run(modeltest.Of(p), Rules, always).Fate(x); fate != Fixed || value != 60 {
		t.Errorf("got the fate %d and the value %d, want it fixed at 60", fate, value)
	}
}
