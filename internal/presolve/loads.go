package presolve

import (
	"cmp"
	"math"
	"slices"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/model"
)

// Loads whose sums have at most fewEntries are better off as those, which all passes understand.
// It is a variable for the tests' sake.
var fewEntries int64 = 1 << 9

// expandLoads puts a sum for each bin in the place of small loads.
func (s *state) expandLoads() (count int) {
	s.rewrite(
		func(i int) bool {
			c := &s.constraints[i]
			f := constraint.LoadsOf(c.Function)
			if f == nil {
				return false
			}
			s.work(10 * c.Size())
			return f.Expansion().Entries <= fewEntries
		},
		func(list []model.Constraint, i int) []model.Constraint {
			count++
			c := &s.constraints[i]
			for scope, sum := range constraint.ByBin(c.Function, c.Scope) {
				s.work(300 + 100*len(scope))
				list = model.AppendSimplest(list, model.NewConstraint(sum, scope, c.Term))
			}
			return list
		},
	)
	return count
}

// divideLoads takes the common factor out of the sizes of loads that have no variables. Sizes in
// bytes then mostly fit the 32 bits that local search has for them.
func (s *state) divideLoads() int {
	replacements := map[int][]model.Constraint{}
	for i, c := range s.all {
		f := c.Loads()
		if f == nil || len(f.Defined) > 0 || constraint.AlwaysHolds(f) {
			continue
		}
		s.work(10 * c.Size())
		if g := divided(f); g != nil {
			replacements[i] = []model.Constraint{model.NewConstraint(g, c.Scope, c.Term)}
		}
	}
	s.replace(replacements)
	return len(replacements)
}

// divided returns loads of the same costs in a larger unit, or nil if there is none.
func divided(f *constraint.Loads) *constraint.Loads {
	unit, weight := unitOf(f), f.Weight
	if unit <= 1 {
		return nil
	}
	if weight != model.Forbidden {
		weight *= unit // no more than the cost of a miss
	}
	items, spans := slices.Clone(f.Items), slices.Clone(f.Bins)
	for k := range items {
		items[k].Size /= unit
	}
	for b, span := range spans {
		if span.Low != math.MinInt64 {
			spans[b].Low = arith.CeilDiv(span.Low, unit)
		}
		if span.High != math.MaxInt64 {
			spans[b].High = arith.FloorDiv(span.High, unit)
		}
	}
	g, _ := constraint.NewLoads(f.Rows, items, spans, nil, weight) // nil if a span holds no multiple of the unit
	return g
}

// unitOf returns the greatest common divisor of the sizes, and also of the bounds if they are soft.
func unitOf(f *constraint.Loads) (unit int64) {
	for _, item := range f.Items {
		unit = arith.GCD(unit, max(item.Size, -item.Size))
	}
	for _, span := range f.Bins {
		for _, end := range [2]int64{span.Low, span.High} {
			if f.Weight != model.Forbidden && end != math.MinInt64 && end != math.MaxInt64 {
				unit = arith.GCD(unit, max(end, -end))
			}
		}
	}
	return unit
}

// byLoads narrows the load variables of hard loads, and keeps each item out of the bins that
// have no room for it. It takes time for the items, the bins, the rows and the values that it removes.
func (p *propagation) byLoads(c *model.Constraint) {
	f := c.Loads()
	p.work(20 * c.Size())
	reach, spans := p.reach(c), slices.Clone(f.Bins)
	for j, b := range f.Defined {
		y, low := c.Scope[len(f.Items)+j], f.Bins[b].Low
		p.keepWithin(y, reach[b].Low-low, reach[b].High-low)
		spans[b] = constraint.Span{Low: low + int64(p.low[y]), High: low + int64(p.high[y])}
	}
	above, below := make([]int64, len(spans)), make([]int64, len(spans)) // the room for sizes of each sign
	for b, span := range spans {
		above[b], below[b] = min(span.High, reach[b].High)-reach[b].Low, reach[b].High-max(span.Low, reach[b].Low)
		p.wipedOut = p.wipedOut || min(above[b], below[b]) < 0
	}
	p.keepFitting(c, above, 1)
	p.keepFitting(c, below, -1)
}

// reach bounds the load of each bin. It counts the items that are fixed in their bins, and
// notes the others in p.open.
func (p *propagation) reach(c *model.Constraint) []constraint.Span {
	f := c.Loads()
	reach, extremes := make([]constraint.Span, len(f.Bins)), make([]constraint.Span, len(f.Rows))
	p.open = p.open[:0]
	for k, item := range f.Items {
		x, total := c.Scope[k], &extremes[item.Row]
		if !p.isFixed(x) {
			total.Low, total.High, p.open = total.Low+min(item.Size, 0), total.High+max(item.Size, 0), append(p.open, k)
		} else if b := f.BinOf(k, p.low[x]); b != constraint.NoBin {
			reach[b] = reach[b].Plus(constraint.Span{Low: item.Size, High: item.Size})
		}
	}
	for r, b := range f.RowBins {
		reach[b] = reach[b].Plus(extremes[r])
	}
	return reach
}

// keepFitting removes the values that put an open item whose size has a sign in a bin with less room than that.
func (p *propagation) keepFitting(c *model.Constraint, rooms []int64, sign int64) {
	f := c.Loads()
	tightest := make([][]int, len(f.Rows)) // by row: its values, from the least room up
	for _, k := range p.open {
		item := f.Items[k]
		if sign*item.Size <= 0 {
			continue
		}
		row := f.Rows[item.Row]
		room := func(a int) int64 {
			if row[a] == constraint.NoBin {
				return math.MaxInt64
			}
			return rooms[row[a]]
		}
		if tightest[item.Row] == nil {
			values := make([]int, len(row))
			for a := range values {
				values[a] = a
			}
			slices.SortFunc(values, func(a, b int) int { return cmp.Compare(room(a), room(b)) })
			tightest[item.Row] = values
			p.work(50 * len(row))
		}
		for _, a := range tightest[item.Row] {
			if room(a) >= sign*item.Size {
				break
			}
			p.remove(c.Scope[k], a)
			p.work(10)
			p.visits++
		}
	}
}
