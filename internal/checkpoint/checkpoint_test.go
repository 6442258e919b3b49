package checkpoint

import (
	"errors"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/engine"
	"github.com/softac-go/softac/internal/run"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

// everyKind has each kind of function, with a parameter of the changed-th one
// off by one. The golden file rests on it, so it must not change.
func everyKind(changed int) *wcsp.Problem {
	off := func(kind int) int64 { return wcsp.If(kind == changed, 1) }
	p, pair, wide := wcsp.New(), []int{3, 3}, slices.Repeat([]int{3}, 12)
	for range wide {
		p.AddVariable("", 3)
	}
	symbols, rows := constraint.Indexes(pair), [][]int64{{0, 1, 2}, {5, 4, 3}}
	linear, _ := constraint.NewLinear(rows, 0, 6+off(0), 2)
	counts, _ := constraint.NewCardinality(symbols, constraint.Dec, 1, []constraint.Count{{Symbol: 1, Upper: 1 + int(off(1))}})
	for _, f := range []wcsp.Function{
		linear, counts,
		constraint.NewAllDifferent(symbols, constraint.Var, 1+off(2)),
		constraint.NewAutomaton(symbols, []constraint.Stop{{}}, []constraint.Stop{{}}, []constraint.Transition{{}, {Symbol: 1, Cost: off(3)}}, false),
		constraint.NewComparison(3, 3, constraint.Relation(0), off(4), 9, 1),
		constraint.NewDisjunction(3, 3, 1, 1+off(5), 4),
		constraint.NewDistinct(symbols, int(off(6))),
		constraint.NewMaximum([][]int64{{0, 1, 2}, {0, 1, 2 + off(7)}}),
		constraint.NewOptionalDisjunction(3, 3, constraint.Task{Length: 1, Never: 2}, constraint.Task{Length: 1, Never: 2, Cost: off(8)}),
		wcsp.Dense(pair, []wcsp.Cost{0, 1, -2, 3, wcsp.Forbidden, 5, 6, 7, 8 + off(9)}),
		wcsp.Sparse(pair, 3+off(10), []int{2, 2}, []wcsp.Cost{1}),
		wcsp.Computed(pair, 0, 9, func(t []int) wcsp.Cost { return wcsp.Cost(t[0]*t[1]) * off(11) }),
	} {
		p.Add("", f, 0, 1)
	}
	p.Add("wide", wcsp.Computed(wide, 0, 9, func(t []int) wcsp.Cost { return wcsp.Cost(t[3]*t[7]) * (1 + off(12)) }),
		0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11)
	return p
}

const kinds, unchanged = 13, -1

var assumed = []wcsp.Literal{{Var: 2, Value: 1, Not: true}, {Var: 1, Value: 1}}

func specimen() *Data {
	p, best := everyKind(unchanged), []int{0, 1, 2, 0, 1, 2, 0, 1, 2, 0, 1, 2}
	cost, _ := p.Evaluate(best)
	return &Data{
		Problem: FingerprintOf(nil, p, assumed), Best: best, Cutoff: cost, Bound: -2,
		Progress: engine.Progress{Open: []Node{
			{Bound: -2, Decisions: []run.Decision{{Var: 3, Value: 1, Op: run.Above}}},
			{Bound: 1, Decisions: []run.Decision{{Var: 3, Value: 1, Op: run.AtMost}, {Var: 11, Op: run.NotEqual}, {Var: 4, Value: 2}}},
		}},
		Nodes: 1000, Failures: 900, Checks: 1 << 40, Elapsed: 1500e6,
	}
}

func TestFingerprintSeesEveryKindOfFunction(t *testing.T) {
	for kind := range kinds {
		if FingerprintOf(nil, everyKind(kind), nil) == FingerprintOf(nil, everyKind(unchanged), nil) {
			t.Errorf("a change to function %d goes unseen", kind)
		}
	}
}

// restated returns p with its terms reversed, renamed and dense. If spoil is a
// term's index, one of that term's costs is changed.
func restated(p *wcsp.Problem, spoil, where int) *wcsp.Problem {
	q := wcsp.New()
	q.SetMaximize(p.Maximizes())
	q.SetCutoff(p.Cutoff())
	for x := range p.NumVariables() {
		q.AddVariable("other", p.Size(x))
	}
	for i, term := range slices.Backward(p.Terms()) {
		var costs []wcsp.Cost
		sizes, values := term.Function.Sizes(), make([]int, len(term.Scope))
		for more := true; more; more = tuple.Next(sizes, values) {
			costs = append(costs, term.Function.Cost(values))
		}
		if c := &costs[where%len(costs)]; i == spoil {
			*c = wcsp.If(*c != wcsp.Forbidden, wcsp.Forbidden)
		}
		q.Add("other", wcsp.Dense(sizes, costs), term.Scope...)
	}
	return q
}

func TestFingerprintIsOfTheCostsAlone(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := wcsptest.Problems(wcsptest.Shape{}).Draw(t, "problem")
		spoil := rapid.IntRange(-1, len(p.Terms())-1).Draw(t, "spoil")
		q := restated(p, spoil, rapid.IntRange(0, 255).Draw(t, "where"))
		if same := FingerprintOf(nil, p, nil) == FingerprintOf(nil, q, nil); same != (spoil < 0) {
			t.Fatalf("same fingerprint: %v", same)
		}
	})
}

func TestCheckRefusesWhatIsOutOfRange(t *testing.T) {
	p := everyKind(unchanged)
	fingerprint := FingerprintOf(nil, p, []wcsp.Literal{assumed[1], assumed[0], assumed[1]})
	if err := specimen().Check(p, fingerprint); err != nil {
		t.Fatal(err)
	}
	if err := specimen().Check(p, FingerprintOf(nil, p, nil)); !errors.Is(err, ErrOtherProblem) {
		t.Errorf("without the assumptions: %v", err)
	}
	for i, spoil := range []func(*Data){
		func(d *Data) { d.Best = d.Best[1:] },
		func(d *Data) { d.Best[0] = 3 },
		func(d *Data) { d.Cutoff-- },
		func(d *Data) { d.Bound = math.MinInt64 },
		func(d *Data) { d.Open[1].Bound = math.MinInt64 },
		func(d *Data) { d.Open[1].Decisions[1].Var = 12 },
		func(d *Data) { d.Open[1].Decisions[1].Value = 3 },
	} {
		d := specimen()
		if spoil(d); d.Check(p, fingerprint) == nil {
			t.Errorf("fault %d goes unseen", i)
		}
	}
}
