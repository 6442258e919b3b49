package model_test

import (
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
)

func total(sum constraint.Sum, assignment []int) (n int64) {
	for _, m := range sum.Multiples {
		n += m.Factor * int64(assignment[m.Var])
	}
	for _, a := range sum.Amounts {
		n += wcsp.If(assignment[a.Var] == a.Value, a.Amount)
	}
	return n
}

// derive returns the value that the documentation of a derivation promises.
func derive(m *model.Model, d *model.Derivation, assignment []int) int {
	last, inputs := m.Sizes[d.Var]-1, tuple.Gather(nil, assignment, d.Inputs)
	switch {
	case d.Formula != nil:
		return int(max(0, min(d.Formula.Result(append([]int{0}, inputs...)), int64(last))))
	case d.Loads != nil:
		return int(max(0, min(d.Loads.In(nil, inputs)[d.Bin]-d.Loads.Bins[d.Bin].Low, int64(last))))
	case d.Outputs != nil:
		return int(d.Outputs[tuple.Index(tuple.Gather(nil, m.Sizes, d.Inputs), inputs)])
	case d.Limits == nil && slices.ContainsFunc(d.Triggers, func(c constraint.Condition) bool { return c.Allows(assignment[c.Var]) }):
		return d.On
	case d.Limits == nil:
		return 1 - d.On
	}
	trial := slices.Clone(assignment)
	needsMore := func(sum constraint.Sum) bool {
		own := sum.Multiples[slices.IndexFunc(sum.Multiples, func(m constraint.Multiple) bool { return m.Var == d.Var })]
		if own.Factor*d.Direction > 0 {
			return sum.Lower > math.MinInt64 && total(sum, trial) < sum.Lower
		}
		return total(sum, trial) > sum.Upper
	}
	for steps := range last + 1 {
		if trial[d.Var] = steps; d.Direction < 0 {
			trial[d.Var] = last - steps
		}
		if !slices.ContainsFunc(d.Limits, needsMore) {
			break
		}
	}
	return trial[d.Var]
}

func checkDefinitions(t *rapid.T, m *model.Model) {
	list := slices.Concat(m.Definitions(nil).List, m.Definitions(nil).Loads)
	for assignment, cost := range modeltest.Assignments(m) {
		settled := slices.Clone(assignment)
		for range list {
			for i := range list {
				settled[list[i].Var] = derive(m, &list[i], settled)
			}
		}
		if got := m.Cost(settled); got > cost {
			t.Fatalf("%v costs %d, and with its derived variables following, %v costs %d", assignment, cost, settled, got)
		}
		for _, d := range list {
			if derive(m, &d, settled) != settled[d.Var] {
				t.Fatalf("%+v is in a cycle", d)
			}
			within := !slices.ContainsFunc(d.Limits, func(s constraint.Sum) bool { return total(s, settled) < s.Lower || total(s, settled) > s.Upper })
			var covered model.Cost
			for _, i := range d.Covered {
				covered = wcsp.Total(covered, m.Constraints[i].Function.Cost(tuple.Gather(nil, settled, m.Constraints[i].Scope)))
			}
			if covered != wcsp.If(!within, model.Forbidden) {
				t.Fatalf("what %+v covers costs %d in %v", d, covered, settled)
			}
		}
	}
}

// handWritten draws few constraints of the shapes that definitions are found in, and of some that nearly are.
func handWritten(random *rand.Rand) *wcsp.Problem {
	p := wcsp.New()
	var vars []wcsp.Var[int]
	var ints []wcsp.Int
	for range 5 {
		ints = append(ints, wcsp.NewInt(p, "", 0, []int{1, 1, 2, 3}[random.IntN(4)]))
		vars = append(vars, ints[len(ints)-1].Var(p, ""))
	}
	literal := func(x int) wcsp.Literal {
		return wcsp.Literal{Var: x, Value: random.IntN(p.Size(x)), Not: random.IntN(2) == 0}
	}
	for range 2 + random.IntN(5) {
		x, y, z := random.IntN(5), random.IntN(5), random.IntN(5)
		weight := []wcsp.Cost{wcsp.Forbidden, wcsp.Forbidden, wcsp.Forbidden, 2, -1}[random.IntN(5)]
		sum := wcsp.Sum(ints[x].Times(random.IntN(5)-2), ints[y].Times(random.IntN(3)-1), ints[z])
		switch n := random.IntN(3); random.IntN(10) {
		case 0:
			wcsp.Clause(p, "", weight, literal(x), literal(y))
		case 1:
			a, b, on := literal(x), literal(y), literal(z)
			off := wcsp.Literal{Var: z, Value: on.Value, Not: !on.Not}
			wcsp.Clause(p, "", weight, off, a, b)
			a.Not, b.Not = !a.Not, !b.Not
			wcsp.Clause(p, "", wcsp.Forbidden, a, on)
			wcsp.Clause(p, "", wcsp.Forbidden, b, on)
		case 2:
			wcsp.Require(p, "", weight, []wcsp.Condition{sum.AtMost(n), sum.AtLeast(n), sum.Is(n), sum.AtMost(n).Not(), sum.Is(n).Not()}[random.IntN(5)])
		case 3:
			wcsp.Within(p, "", sum, n, n+random.IntN(9), weight, weight)
		case 4:
			wcsp.Binary(p, "", vars[x], vars[y], func(a, b int) wcsp.Cost { return wcsp.If(b < a-n/2, weight) })
		case 5:
			wcsp.Binary(p, "", vars[x], vars[y], func(a, b int) wcsp.Cost { return wcsp.If(b != (a+n)%3, weight) })
		case 9:
			addLoads(p, random)
		case 6:
			wcsp.Inverse(p, "", wcsp.Forbidden, []wcsp.Var[int]{wcsp.NewVar(p, "", 0, 1), wcsp.NewVar(p, "", 1, 0)}, []wcsp.Var[int]{wcsp.NewVar(p, "", 0, 1), wcsp.NewVar(p, "", 0, 1)})
			return p
		default:
			wcsp.Pay(p, "", wcsp.Cost(n-1), ints[x])
		}
	}
	return p
}

// addLoads adds hard loads on some of the variables, which may repeat.
func addLoads(p *wcsp.Problem, random *rand.Rand) {
	var scope, sizes []int
	for range 4 {
		x := random.IntN(p.NumVariables())
		scope, sizes = append(scope, x), append(sizes, p.Size(x))
	}
	kinds := constraint.Kinds()
	kind := kinds[slices.IndexFunc(kinds, func(k constraint.Kind) bool { return k.Name == "loads" })]
	p.Add("", kind.Draw(random, sizes, wcsp.Forbidden), scope...)
}

func TestFollowingTheDefinitionsNeverCostsMore(t *testing.T) {
	var formulas, tables, gates, limits, loads int
	rapid.Check(t, func(t *rapid.T) {
		seed := problems.Seeds().Draw(t, "seed")
		all := []*wcsp.Problem{anyProblem.Draw(t, "problem"), problems.Small(seed).Problem}
		for i := range uint64(8) {
			all = append(all, handWritten(rand.New(rand.NewPCG(seed, i))))
		}
		for _, p := range all {
			m := modeltest.Of(p)
			if _, few := tuple.Count(m.Sizes, 1<<11); !few {
				continue
			}
			checkDefinitions(t, m)
			loads += len(m.Definitions(nil).Loads)
			for _, d := range m.Definitions(nil).List {
				formulas, tables = formulas+int(wcsp.If(d.Formula != nil, 1)), tables+len(d.Outputs)
				gates, limits = gates+len(d.Triggers), limits+len(d.Limits)
			}
		}
	})
	if min(formulas, tables, gates, limits, loads) == 0 {
		t.Errorf("it met %d formulas, %d outputs, %d triggers, %d limits and %d loads", formulas, tables, gates, limits, loads)
	}
}

func TestHandWrittenDefinitionsAreFound(t *testing.T) {
	p := wcsp.New()
	a, b := wcsp.NewVar(p, "a", 0, 1, 2), wcsp.NewVar(p, "b", 0, 1, 2)
	used, last := wcsp.NewVar(p, "used", false, true), wcsp.NewInt(p, "last", 0, 5)
	total, parity := wcsp.NewInt(p, "total", 0, 4), wcsp.NewVar(p, "parity", 0, 1)
	number := func(v wcsp.Var[int]) wcsp.Int { return wcsp.IntOf(v, func(n int) int { return n }) }
	for _, v := range []wcsp.Var[int]{a, b} {
		wcsp.Clause(p, "", wcsp.Forbidden, v.IsNot(2), used.Is(true))
		wcsp.Require(p, "", wcsp.Forbidden, last.Minus(number(v)).AtLeast(1))
	}
	wcsp.Clause(p, "", 3, used.Is(false))
	wcsp.Pay(p, "", 1, last)
	wcsp.Require(p, "", wcsp.Forbidden, number(a).Plus(number(b)).Minus(total).Is(0))
	wcsp.Binary(p, "", a, parity, func(a, parity int) wcsp.Cost { return wcsp.If(a%2 != parity, wcsp.Forbidden) })
	definitions := modeltest.Of(p).Definitions(nil)
	for x := range p.NumVariables() {
		if derived := definitions.Of(x) != nil; derived != (x > 1) {
			t.Errorf("%s is derived: %v", p.VariableName(x), derived)
		}
	}
}
