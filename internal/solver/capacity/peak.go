package capacity

import (
	"math"
	"sort"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/model"
)

// isPeak reports whether a constraint defines the largest of some numbers.
func isPeak(c *model.Constraint) bool {
	return c.Kind == model.Definition && c.Definition().Operation.Op == constraint.Largest && len(c.Scope) > 1
}

// peakGain returns what the peaks over the loads of c must cost above their floors. The loads add
// up to at least a total, and none is above its entry in highest.
func (b *bounder) peakGain(c *model.Constraint, highest []int64, total int64) (gain model.Cost) {
	f := c.Loads()
	var peaks []int32
	bins := map[int]int{} // by load variable
	for j, y := range c.Scope[len(f.Items):] {
		bins[y], peaks = f.Defined[j], append(peaks, b.peaks[y]...)
	}
	spare := -total
	for _, load := range highest {
		spare += load
	}
	for _, i := range peaks {
		peak := &b.Constraints[i]
		last := b.Sizes[peak.Scope[0]] - 1
		first := sort.Search(last, func(a int) bool {
			b.watch.Count(20 * peak.Size())
			return roomAbove(peak, a, f, bins, highest) <= spare
		})
		own := bin{span: constraint.Span{High: int64(last)}, reach: constraint.Span{Low: int64(first), High: int64(last)}}
		b.addUnaries(&own, peak.Scope[0])
		least := model.Forbidden
		for _, p := range own.points() {
			least = min(least, p.cost)
		}
		gain = arith.Add(gain, least)
	}
	return gain
}

// roomAbove returns how much room the bins lose in all if a peak has the index a. It takes time
// for the peak alone, since each bin may have one of its own.
func roomAbove(peak *model.Constraint, a int, f *constraint.Loads, bins map[int]int, highest []int64) (room int64) {
	d, lost := peak.Definition(), map[int]int64{} // by bin
	for _, arg := range d.Args {
		if len(arg.Parts) != 1 || arg.Parts[0].Factor <= 0 || len(arg.Parts[0].Entries) > 0 {
			continue
		}
		if j, isLoad := bins[peak.Scope[arg.Parts[0].Var]]; isLoad {
			index := arith.FloorDiv(d.Offset+int64(a)-arg.Constant, arg.Parts[0].Factor)
			if index < 0 {
				return math.MaxInt64
			}
			lost[j] = max(lost[j], highest[j]-max(f.Bins[j].Low+index, f.Reach(j).Low))
		}
	}
	for _, load := range lost {
		room += load
	}
	return room
}
