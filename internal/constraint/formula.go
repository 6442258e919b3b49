package constraint

import (
	"math"

	"github.com/softac-go/softac/internal/constraint/sweep"
)

// A formula is what the functions of a few forms share: a tracker that keeps the
// forms' numbers, and a sweeper that keeps their spans. A function makes one only for those.
type formula struct {
	forms []Form
	uses  [][]use // by position
}

// A use is a part of a form.
type use struct {
	*Part
	form int
}

func newFormula(sizes []int, forms ...Form) *formula {
	counts, all := make([]int32, len(sizes)), 0
	for _, form := range forms {
		for _, p := range form.Parts {
			counts[p.Var]++
		}
		all += len(form.Parts)
	}
	f, room := &formula{forms, make([][]use, len(sizes))}, make([]use, all)
	for k, count := range counts {
		f.uses[k], room = room[:0:count], room[count:]
	}
	for i, form := range forms {
		for j, p := range form.Parts {
			f.uses[p.Var] = append(f.uses[p.Var], use{&form.Parts[j], i})
		}
	}
	return f
}

// numbersOf appends that of each form.
func numbersOf(numbers []int64, forms []Form, tuple []int) []int64 {
	for _, form := range forms {
		numbers = append(numbers, form.At(tuple))
	}
	return numbers
}

func (f *formula) tracker(value func(numbers []int64) (cost, violation int64)) Tracker {
	tuple := make([]int, len(f.uses))
	return &formulaTracker{f.uses, tuple, numbersOf(nil, f.forms, tuple), value}
}

type formulaTracker struct {
	uses    [][]use
	tuple   []int
	numbers []int64
	value   func([]int64) (cost, violation int64)
}

func (t *formulaTracker) Set(k, a int) {
	for _, u := range t.uses[k] {
		t.numbers[u.form] += u.At(a) - u.At(t.tuple[k])
	}
	t.tuple[k] = a
}

func (t *formulaTracker) Value() (cost, violation int64) { return t.value(t.numbers) }

// sweeper takes a lower bound on the scaled cost while each form lies within a span.
func (f *formula) sweeper(whole Function, scale int64, least func(spans []Span) int64) sweep.Sweeper {
	e := &formulaEstimator{formula: f, least: least, spans: make([]Span, len(f.forms)), parts: make([][]Span, len(f.uses))}
	for k, uses := range f.uses {
		e.parts[k] = make([]Span, len(uses))
	}
	return complete(whole, scale, sweep.Estimated(whole.Sizes(), e))
}

type formulaEstimator struct {
	*formula
	least   func([]Span) int64
	weights [][]int64
	spans   []Span   // by form
	parts   [][]Span // by position and use
}

func (e *formulaEstimator) Prepare(weights [][]int64) (checks int) {
	e.weights = weights
	for i, form := range e.forms {
		e.spans[i] = Span{form.Constant, form.Constant}
	}
	for k, uses := range e.uses {
		clear(e.parts[k])
		for i, u := range uses {
			s := Span{math.MaxInt64, math.MinInt64}
			for a, w := range weights[k] {
				if w != Forbidden {
					s = Span{min(s.Low, u.At(a)), max(s.High, u.At(a))}
				}
			}
			e.replace(k, i, s)
		}
		checks += len(weights[k]) * (2*len(uses) + 1 + len(e.forms)/4)
	}
	return checks
}

// replace gives a use another span.
func (e *formulaEstimator) replace(k, i int, s Span) {
	total, old := &e.spans[e.uses[k][i].form], &e.parts[k][i]
	total.Low, total.High, *old = total.Low+s.Low-old.Low, total.High+s.High-old.High, s
}

func (e *formulaEstimator) Estimate(k int, least []int64) {
	for a, w := range e.weights[k] {
		if w != Forbidden {
			e.fix(k, a, 1)
			least[a] = e.least(e.spans)
			e.fix(k, a, -1)
		}
	}
}

// fix narrows the spans to where position k has the value a, or with -1 undoes that.
func (e *formulaEstimator) fix(k, a int, sign int64) {
	for i, u := range e.uses[k] {
		total, part, n := &e.spans[u.form], e.parts[k][i], u.At(a)
		total.Low, total.High = total.Low+sign*(n-part.Low), total.High+sign*(n-part.High)
	}
}
