package pareto

import (
	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/constraint/sweep"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/wcsp"
)

// fit returns weights in about the same ratio whose sum does not overflow. If
// none do, it leaves the second objective out.
func (f *Front) fit(w Pair) Pair {
	divisor := arith.GCD(w[0], w[1])
	w = Pair{w[0] / divisor, w[1] / divisor}
	for !f.fits(w) {
		if w == (Pair{1, 1}) {
			return Pair{1, 0}
		}
		w = Pair{(w[0] + 1) / 2, (w[1] + 1) / 2}
	}
	return w
}

func (f *Front) fits(w Pair) bool {
	room := wcsp.MaxTotal
	for i, width := range f.widths {
		if width > 0 && w[i] > room/width {
			return false
		}
		room -= w[i] * width
	}
	return true
}

// Sum returns the problem that minimises the weighted sum of the objectives. It
// has no cutoff, and no term of an objective whose weight is 0.
func (f *Front) Sum(weights Pair) *wcsp.Problem {
	sum := wcsp.New()
	for x := range f.problems[0].NumVariables() {
		sum.AddVariable("", f.problems[0].Size(x))
	}
	for i, p := range f.problems {
		if weights[i] == 0 {
			continue
		}
		s := scaler{model.Sign(p) * weights[i], map[*wcsp.Table]wcsp.Function{}}
		for _, term := range p.Terms() {
			sum.Add(term.Name, s.function(term.Function), term.Scope...)
		}
	}
	return sum
}

// A scaler multiplies functions by a factor, and keeps what makes them fast:
// shared tables stay shared, and named constraints keep their own bounds.
type scaler struct {
	factor wcsp.Cost
	tables map[*wcsp.Table]wcsp.Function
}

func (s scaler) function(f wcsp.Function) wcsp.Function {
	if least, most := f.Range(); s.factor == 1 || least == 0 && most == 0 {
		return f
	}
	switch f := f.(type) {
	case *wcsp.Table:
		if s.tables[f] == nil {
			s.tables[f] = model.Reweighed(f, func(c wcsp.Cost) wcsp.Cost { return arith.Scale(c, s.factor) })
		}
		return s.tables[f]
	case sweepable:
		return scaledSweepable{scaled{f, s.factor}, f}
	}
	return scaled{f, s.factor}
}

type scaled struct {
	wcsp.Function
	factor wcsp.Cost
}

func (s scaled) Cost(tuple []int) wcsp.Cost { return arith.Scale(s.Function.Cost(tuple), s.factor) }

func (s scaled) Range() (least, most wcsp.Cost) {
	least, most = s.Function.Range()
	return min(least*s.factor, most*s.factor), max(least*s.factor, most*s.factor)
}

// Decompose implements constraint.Decomposer.
func (s scaled) Decompose() (pieces []constraint.Piece) {
	if d, ok := s.Function.(constraint.Decomposer); ok {
		each := scaler{s.factor, map[*wcsp.Table]wcsp.Function{}}
		for _, piece := range d.Decompose() {
			pieces = append(pieces, constraint.Piece{Positions: piece.Positions, Function: each.function(piece.Function)})
		}
	}
	return pieces
}

type sweepable interface {
	wcsp.Function
	sweep.Source
}

type scaledSweepable struct {
	scaled
	source sweep.Source
}

func (s scaledSweepable) Sweeper(scale int64) sweep.Sweeper {
	return s.source.Sweeper(scale * s.factor)
}
