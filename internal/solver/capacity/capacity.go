// Package capacity bounds a model by summed capacities, in about the time that it takes to read it.
//
// The items of some loads must go somewhere, so the loads of the bins add up to a known total.
// Each bin has a cost for each load: that of missing its span, those on its load variable, and
// what it costs to put anything in it. If the items could be cut up, the cheapest way to spread
// the total would follow the convex hulls of those costs, and the hulls' segments would be
// filled in the order of their slopes. No solution costs less.
//
// The largest of the loads is at least as high as it must be for the bins to hold the total.
//
// For example, sizes of 70 in all, in bins that hold 30 and cost 1 to use, cost at least 7/3, and so 3.
package capacity

import (
	"cmp"
	"math"
	"slices"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/model"
)

// Bound returns a cost that no assignment is below. It is Forbidden if the items cannot fit.
func Bound(m *model.Model, watch *halt.Watch) model.Cost {
	type candidate struct {
		constraint int32
		gain       model.Cost
	}
	var b *bounder
	var candidates []candidate
	for i := range m.Constraints {
		watch.Count(1)
		if m.Constraints[i].Kind != model.Loads {
			continue
		}
		if b == nil {
			b = newBounder(m, watch)
		}
		candidates = append(candidates, candidate{int32(i), b.gain(int32(i))})
		b.release()
	}
	// Several resources may want to count the cost of one bin, so the best of them has it.
	slices.SortStableFunc(candidates, func(c, d candidate) int { return cmp.Compare(d.gain, c.gain) })
	bound := m.Floor()
	for _, c := range candidates {
		if c.gain > 0 {
			bound = arith.Add(bound, b.gain(c.constraint))
		}
	}
	return bound
}

// A bounder works out what loads add to the floor of a model. It counts each constraint once.
type bounder struct {
	*model.Model
	watch *halt.Watch
	// By variable: the constraints on it alone, if it is a load or a peak; the opening costs
	// that have it first; and the peaks that have it as their first input.
	unaries, openings, peaks map[int][]int32
	isCounted                []bool // by constraint
	counted                  []int32
}

func newBounder(m *model.Model, watch *halt.Watch) *bounder {
	b := &bounder{Model: m, watch: watch, isCounted: make([]bool, len(m.Constraints))}
	b.unaries, b.openings, b.peaks = map[int][]int32{}, map[int][]int32{}, map[int][]int32{}
	isPriced := make([]bool, len(m.Sizes))
	for i := range m.Constraints {
		c := &m.Constraints[i]
		watch.Count(1 + len(c.Scope))
		if f := c.Loads(); f != nil {
			for _, y := range c.Scope[len(f.Items):] {
				isPriced[y] = true
			}
		} else if isPeak(c) {
			isPriced[c.Scope[0]], b.peaks[c.Scope[1]] = true, append(b.peaks[c.Scope[1]], int32(i))
		}
	}
	for i := range m.Constraints {
		c := &m.Constraints[i]
		watch.Count(c.Size())
		if len(c.Scope) == 1 && isPriced[c.Scope[0]] && c.Kind != model.Opaque && c.Kind != model.Loads {
			b.unaries[c.Scope[0]] = append(b.unaries[c.Scope[0]], int32(i))
		} else if isOpening(c) {
			b.openings[c.Scope[0]] = append(b.openings[c.Scope[0]], int32(i))
		}
	}
	return b
}

// count reports whether a constraint is yet to be counted, and marks it.
func (b *bounder) count(i int32) bool {
	if b.isCounted[i] {
		return false
	}
	b.isCounted[i], b.counted = true, append(b.counted, i)
	return true
}

// release lets all constraints be counted again.
func (b *bounder) release() {
	for _, i := range b.counted {
		b.isCounted[i] = false
	}
	b.counted = b.counted[:0]
}

// gain returns how far the loads of constraint i, and the costs that follow from them, are above their floors.
func (b *bounder) gain(i int32) model.Cost {
	c := &b.Constraints[i]
	f := c.Loads()
	b.watch.Count(4 * c.Size())
	total, ok := totalOf(f)
	if !ok {
		return 0
	}
	bins := make([]bin, len(f.Bins))
	for j := range bins {
		bins[j] = bin{span: f.Bins[j], reach: f.Reach(j), weight: f.Weight}
	}
	for j, y := range c.Scope[len(f.Items):] {
		b.addUnaries(&bins[f.Defined[j]], y)
	}
	b.addOpenings(c, bins)
	var s spread
	highest := make([]int64, len(bins))
	for j := range bins {
		points := bins[j].points()
		b.watch.Count(20 * len(points))
		if len(points) == 0 {
			return model.Forbidden
		}
		s.add(points)
		highest[j] = points[len(points)-1].load
	}
	least := s.least(total, b.watch)
	if least == model.Forbidden {
		return least
	}
	return arith.Add(max(0, least-c.Floor()), b.peakGain(c, highest, total.Low))
}

// addUnaries gives a bin the constraints on its variable that it can take, and that are yet to be counted.
func (b *bounder) addUnaries(own *bin, y int) {
	for _, i := range b.unaries[y] {
		if c := &b.Constraints[i]; own.takes(c) && b.count(i) {
			own.unaries = append(own.unaries, c)
		}
	}
}

// totalOf bounds the sum of the loads. It reports false if sums over the bins could overflow.
func totalOf(f *constraint.Loads) (total constraint.Span, ok bool) {
	magnitude := 0.0
	for j := range f.Bins {
		magnitude += math.Abs(float64(f.Reach(j).Low)) + math.Abs(float64(f.Reach(j).High))
	}
	isOptional := make([]bool, len(f.Rows))
	for r, row := range f.Rows {
		isOptional[r] = slices.Contains(row, constraint.NoBin)
	}
	for _, item := range f.Items {
		size := constraint.Span{Low: item.Size, High: item.Size}
		if isOptional[item.Row] {
			size = constraint.Span{Low: min(item.Size, 0), High: max(item.Size, 0)}
		}
		total, magnitude = total.Plus(size), magnitude+math.Abs(float64(item.Size))
	}
	return total, magnitude < 1<<61
}
