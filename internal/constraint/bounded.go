package constraint

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint/sweep"
)

var _ = register("bounded", decodeBounded, drawBounded)

// A Demand is what a Bounded wants of its form, and how it counts a violation.
type Demand int

// The demands.
const (
	Near    Demand = iota // within the span; each unit by which it misses counts
	Inside                // within the span; missing it counts once
	Outside               // not within the span; being there counts once
)

// A Bounded is a demand on a form. It is a Linear that needs no number for each value.
type Bounded struct {
	Form   Form
	Span   Span // math.MinInt64 and math.MaxInt64 stand for no bound
	Demand Demand
	Weight int64
	shape
}

// NewBounded returns the function with these fields. The span must not be empty.
func NewBounded(sizes []int, form Form, span Span, demand Demand, weight int64) (*Bounded, error) {
	if span.Low > span.High {
		return nil, fmt.Errorf("the lower bound %d is above the upper bound %d", span.Low, span.High)
	}
	if form.Magnitude(at(sizes)) > MaxMagnitude {
		return nil, errTooLarge
	}
	f := &Bounded{form, span.limited(), demand, weight, shape{sizes: sizes}}
	f.allow(Penalty(weight, f.violations(form.Span(at(sizes))).High))
	return f, nil
}

// violations bounds the violation while the form lies within a span.
func (f *Bounded) violations(s Span) Span {
	switch f.Demand {
	case Near:
		return Span{over(f.Span.Low, s.High) + over(s.Low, f.Span.High), max(f.Span.miss(s.Low), f.Span.miss(s.High))}
	case Inside:
		return Span{int64(bit(!f.Span.meets(s))), int64(bit(!f.Span.covers(s)))}
	}
	return Span{int64(bit(f.Span.covers(s))), int64(bit(f.Span.meets(s)))}
}

// Cost returns the weight times the violation.
func (f *Bounded) Cost(tuple []int) int64 {
	n := f.Form.At(tuple)
	return Penalty(f.Weight, f.violations(Span{n, n}).Low)
}

// Allowed returns the numbers that the form must be among, if the function is hard and
// they are one span.
func (f *Bounded) Allowed() (allowed Span, ok bool) {
	switch {
	case f.Weight != Forbidden:
		return Span{}, false
	case f.Demand != Outside:
		return f.Span, true
	}
	switch all := f.Form.Span(at(f.sizes)); {
	case f.Span.Low <= all.Low:
		return Span{min(f.Span.High, all.High) + 1, math.MaxInt64}, true
	case f.Span.High >= all.High:
		return Span{math.MinInt64, f.Span.Low - 1}, true
	}
	return Span{}, false
}

// Sweeper bounds the function by the least and the greatest sum.
func (f *Bounded) Sweeper(scale int64) sweep.Sweeper {
	return newFormula(f.sizes, f.Form).sweeper(f, scale, func(spans []Span) int64 {
		if !penalises(f.Weight, scale) {
			return scale * Penalty(f.Weight, f.violations(spans[0]).High)
		}
		return arith.Scale(Penalty(f.Weight, f.violations(spans[0]).Low), scale)
	})
}

// Decompose returns a Linear, which bounds better, if there is one that is small.
func (f *Bounded) Decompose() []Piece {
	const mostValues = 1 << 16
	if f.Demand == Outside || f.Demand == Inside && f.Weight != Forbidden || sweep.Widest(f.sizes) > mostValues/max(1, len(f.sizes)) {
		return nil
	}
	rows := make([][]int64, len(f.sizes))
	for k, size := range f.sizes {
		rows[k] = make([]int64, size)
	}
	for _, p := range f.Form.Parts {
		for a := range rows[p.Var] {
			rows[p.Var][a] = p.At(a)
		}
	}
	bounds := Bounding(Form{Constant: f.Form.Constant}, f.Span)
	linear, _ := NewLinear(rows, bounds.Lower, bounds.Upper, f.Weight) // a form's limit is the lower
	return []Piece{{upTo(len(rows)), linear}}
}

// Tracker grades a hard demand by how far the sum would have to move.
func (f *Bounded) Tracker() Tracker {
	return newFormula(f.sizes, f.Form).tracker(func(numbers []int64) (cost, violation int64) {
		n := numbers[0]
		units := f.violations(Span{n, n}).Low
		if f.Weight == Forbidden && units > 0 {
			units = max(f.Span.miss(n), 1+min(over(n, f.Span.Low), over(f.Span.High, n), maxSum))
		}
		return graded(f.Weight, units)
	})
}

// Post implements Poster.
func (f *Bounded) Post(m Model, scope []int) bool {
	w, form, weight, inside := newWriter(m, scope, f.sizes), f.Form.Renamed(at(scope)), f.Weight, f.Demand != Outside
	all := f.Form.Span(at(f.sizes))
	switch {
	case weight == 0 || f.violations(all).High == 0:
		return true
	case f.Demand == Near && weight != Forbidden:
		f.postNear(w, form, all, weight)
		return true
	case weight < 0: // a reward, less a penalty on the opposite
		m.Constant(weight)
		weight, inside = -weight, !inside
	}
	if inside {
		w.inside(form, f.Span, w.unless(weight)...)
	} else {
		w.outside(form, f.Span, w.unless(weight)...)
	}
	return true
}

// postNear posts a finite weight for each unit by which the form misses the span.
func (f *Bounded) postNear(w writer, form Form, all Span, weight int64) {
	if weight > 0 {
		w.Sum(weight, Bounding(form, f.Span.open(all)))
		return
	}
	// A reward is the greatest one, less a penalty for each unit by which the miss is smaller.
	most := f.violations(all).High
	w.Constant(weight * most)
	switch {
	case all.Low >= f.Span.High:
		w.Sum(-weight, Bounding(form, Span{all.High, math.MaxInt64}))
	case all.High <= f.Span.Low:
		w.Sum(-weight, Bounding(form, Span{math.MinInt64, all.Low}))
	default:
		var sides []Condition
		side := func(missing, farthest Span) {
			taken, shortfall := Is(w.NewVar(2), 1), Bounding(form, farthest)
			w.inside(form, missing, taken)
			shortfall.If = []Condition{taken}
			w.Sum(-weight, shortfall)
			sides = append(sides, taken)
		}
		if all.High > f.Span.High {
			side(Span{f.Span.High + 1, math.MaxInt64}, Span{f.Span.High + most, math.MaxInt64})
		}
		if all.Low < f.Span.Low {
			side(Span{math.MinInt64, f.Span.Low - 1}, Span{math.MinInt64, f.Span.Low - most})
		}
		w.Clause(-weight*most, sides...)
	}
}

// Restrict implements Restricter.
func (f *Bounded) Restrict(slots []tuple.Slot, sizes []int) ([]Piece, bool) {
	pieces, ok := BoundedPiece(sizes, f.Form.restricted(slots), f.Span, f.Demand, f.Weight)
	if !ok {
		return nil, false
	}
	least, most := pieces[0].Function.Range()
	return pieces, f.least <= least && most <= f.most
}

func (f *Bounded) alwaysHolds() bool {
	return f.Weight == 0 || f.violations(f.Form.Span(at(f.sizes))).High == 0
}

func (f *Bounded) reweigh(change func(int64) int64) Function {
	g, _ := NewBounded(f.sizes, f.Form, f.Span, f.Demand, change(f.Weight))
	return g
}

func (f *Bounded) encode(r Record) Record {
	return r.Form(f.Form).Numbers(f.Span.Low, f.Span.High, int64(f.Demand), f.Weight)
}

func decodeBounded(r *reader) (*Bounded, error) {
	form, p := r.form(), r.numbers(4)
	r.require(0 <= p[2] && p[2] <= int64(Outside))
	return NewBounded(r.sizes, form, Span{p[0], p[1]}, Demand(p[2]), p[3])
}

func drawBounded(random *rand.Rand, sizes []int, weight int64) Constraint {
	form := drawForm(random, sizes, 1+random.IntN(4)/3)
	f, _ := NewBounded(sizes, form, drawSpan(random, form.Span(at(sizes))), Demand(random.IntN(3)), weight)
	return f
}

// drawSpan returns one with an end in or next to another.
func drawSpan(random *rand.Rand, near Span) Span {
	n := near.Low - 1 + random.Int64N(near.High-near.Low+3)
	return []Span{{n, n}, {n, n + 2}, {n, math.MaxInt64}, {math.MinInt64, n}}[random.IntN(4)]
}
