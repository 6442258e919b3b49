package capacity

import (
	"slices"

	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/model"
)

// isOpening reports whether a constraint is a sum that costs its weight as soon as a variable
// has one of the values that it names. That is how the use of a bin is paid for.
func isOpening(c *model.Constraint) bool {
	f := c.Sum()
	if f == nil || f.Demand == constraint.Near || f.Weight <= 0 || f.Weight == model.Forbidden || len(f.Form.Parts) == 0 {
		return false
	}
	for _, p := range f.Form.Parts {
		if p.Factor != 0 || slices.ContainsFunc(p.Entries, func(e constraint.Entry) bool { return e.Amount <= 0 }) {
			return false
		}
	}
	if f.Demand == constraint.Inside {
		return f.Span.High <= f.Form.Constant
	}
	return f.Span.Low <= f.Form.Constant+1 && f.Span.High >= f.Form.Span(func(k int) int { return f.Sizes()[k] }).High
}

// addOpenings gives each bin of c the opening costs that name every way to put something in it.
func (b *bounder) addOpenings(c *model.Constraint, bins []bin) {
	f := c.Loads()
	var candidates []int32
	items := map[int]int{} // by variable: its position
	for k := 0; k < len(f.Items) && len(b.openings) > 0; k++ {
		if _, seen := items[c.Scope[k]]; !seen {
			items[c.Scope[k]], candidates = k, append(candidates, b.openings[c.Scope[k]]...)
		}
	}
	if candidates == nil {
		return
	}
	ways := waysInto(f)
	for _, i := range candidates {
		opening := &b.Constraints[i]
		b.watch.Count(4 * opening.Size())
		if j, named := namedWays(opening, f, items); j != constraint.NoBin && named == ways[j] && opening.IsDistinct() && b.count(i) {
			bins[j].opening += opening.Sum().Weight
		}
	}
}

// waysInto returns, for each bin, how many values put an item of some size in it.
func waysInto(f *constraint.Loads) []int64 {
	items, ways := make([]int64, len(f.Rows)), make([]int64, len(f.Bins))
	for _, item := range f.Items {
		if item.Size != 0 {
			items[item.Row]++
		}
	}
	for r, row := range f.Rows {
		for _, j := range row {
			if j != constraint.NoBin {
				ways[j] += items[r]
			}
		}
	}
	return ways
}

// namedWays returns the first bin that an opening cost names a way into, and how many of those it names.
func namedWays(opening *model.Constraint, f *constraint.Loads, items map[int]int) (first int, named int64) {
	first = constraint.NoBin
	for _, p := range opening.Sum().Form.Parts {
		k, isItem := items[opening.Scope[p.Var]]
		if !isItem || f.Items[k].Size == 0 {
			continue
		}
		for _, e := range p.Entries {
			j := f.BinOf(k, e.Value)
			if first == constraint.NoBin {
				first = j
			}
			if j == first && j != constraint.NoBin {
				named++
			}
		}
	}
	return first, named
}
