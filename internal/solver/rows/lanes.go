package rows

import (
	"cmp"
	"math"
	"slices"

	"github.com/softac-go/softac/internal/base/kernel"
	"github.com/softac-go/softac/internal/model"
)

// Dynamic programming keeps a lane for each way in which a path may be ahead of the present one, or behind it, in the
// tracked sums. A lane's number has a digit for each. The major sum has the highest digit and the longest reach. The
// digit of a minor one has some closed values past its reach, so that no path carries into the next.

// A tally is what a window knows of one of its row's own sums.
type tally struct {
	total    int64 // without the window, and then with the new path so far
	room     int64 // the most that the window can add
	greatest int32 // of the window's amounts
	// severity is the cost of a unit of violation, and price that of a unit of the total if it is not tracked.
	severity, price float64
	rank            int64
	refused         bool // whether the new path gave up a value for it

	// The digit counts in steps of the grain, from -reach. The stride is 0 if the sum is not tracked.
	stride, radix, reach, grain int32
}

// shift returns the lanes by which an amount moves a path.
func (t *tally) shift(amount int32) int32 {
	if t.grain == 1 {
		return t.stride * amount
	}
	return t.stride * ((amount + t.grain/2) / t.grain)
}

// survey finds the row's own sums that the window has a part in.
func (s *search) survey() {
	w := &s.window
	for _, i := range w.touched {
		w.tallies[i] = tally{}
	}
	w.touched = w.touched[:0]
	for i := range w.steps {
		x := w.steps[i].x
		for _, g := range s.greatest.of(int32(x)) {
			t := &w.tallies[g.sum]
			if t.room == 0 {
				w.touched, t.total = append(w.touched, g.sum), s.totals[g.sum]
			}
			t.room, t.greatest = t.room+int64(g.amount), max(t.greatest, g.amount)
		}
		for _, own := range s.own.of(s.cell(x)) {
			w.tallies[own.sum].total -= int64(own.amount)
		}
		s.clock.pending += effortOfShare * len(s.greatest.of(int32(x)))
	}
}

// rankSums lists the sums that the window could miss, with those first that most need to be tracked.
//
// A path can be kept under an upper bound as it is followed, so lower bounds come first, and then what one change could
// repair. After that, a sum with few positions has few ways to give way.
func (s *search) rankSums() {
	const twoSided, nearlyHolds = -1 << 41, -1 << 40
	w := &s.window
	w.tracked = w.tracked[:0]
	for _, i := range w.touched {
		t, sum := &w.tallies[i], &s.sums[i]
		s.priceOwn(i)
		t.rank = int64(float64(t.room) / sum.typical * (1 + s.random.Float64()))
		if _, violation := sum.miss(s.totals[i]); violation > 0 && violation <= int64(t.greatest) {
			t.rank += nearlyHolds
		}
		switch {
		case t.total < sum.low || sum.gauge != nowhere:
			t.rank, w.tracked = t.rank+twoSided, append(w.tracked, i)
		case t.total+t.room > sum.high:
			w.tracked = append(w.tracked, i)
		}
	}
	slices.SortFunc(w.tracked, func(i, j int32) int {
		return cmp.Or(cmp.Compare(w.tallies[i].rank, w.tallies[j].rank), cmp.Compare(i, j))
	})
	s.clock.pending += 4 * effortOfSum * len(w.touched)
}

// priceOwn gives a sum its price and its severity. Severities vary, so that a repair does not stay stuck between two sums.
func (s *search) priceOwn(i int32) {
	t, sum, total := &s.window.tallies[i], &s.sums[i], s.totals[i]
	t.severity, t.price = s.hard/sum.typical*(1+3*s.random.Float64()), s.prices[i].multiplier
	if sum.over == model.Forbidden && sum.under == 0 && total > sum.high { // it cannot fall too far
		t.price += 2 * s.coarse / sum.typical
	}
	if step := int64(t.greatest); sum.gauge != nowhere {
		t.price += (s.gaugeRise(i, total+step) - s.gaugeRise(i, total-step)) / float64(2*step)
	}
}

// layLanes tracks as many of the ranked sums as there are lanes for.
func (w *window) layLanes() {
	w.lanes, w.margin, w.centre = kernel.Block, 0, 0
	if len(w.tracked) == 0 {
		return
	}
	major := &w.tallies[w.tracked[0]]
	major.grain, major.stride = (major.greatest+finestGrain-1)/finestGrain, 1
	band := 2*min(major.room, majorReach*int64(major.greatest))/int64(major.grain) + 1
	minors := w.tracked[1:]
	w.tracked = w.tracked[:1]
	isFirst := true // among those that are not urgent
	for _, i := range minors {
		t, limit := &w.tallies[i], int64(usualLanes)
		if t.rank < 0 || isFirst {
			limit, isFirst = mostLanes, t.rank < 0
		}
		if radix := (2*minorReach+1)*int64(t.greatest) + 1; radix*int64(major.stride)*band <= min(limit, int64(mostDistances/w.nodes)) {
			t.stride, t.radix, t.reach, t.grain = major.stride, int32(radix), minorReach*t.greatest, 1
			major.stride, w.tracked = major.stride*t.radix, append(w.tracked, i)
		}
	}
	w.lanes = wholeBlocks(int(major.stride) * int(band))
	major.radix, major.reach = int32(w.lanes), int32(w.lanes)/major.stride/2
	for _, i := range w.tracked {
		t := &w.tallies[i]
		w.centre, w.margin = w.centre+int(t.stride*t.reach), w.margin+int(t.shift(t.greatest))
	}
	w.margin = wholeBlocks(w.margin)
}

func wholeBlocks(lanes int) int { return (lanes + kernel.Block - 1) / kernel.Block * kernel.Block }

// priceLanes gives each lane what it costs to end there, beside ending at the present totals.
func (s *search) priceLanes() {
	w := &s.window
	w.ends = slices.Grow(w.ends[:0], w.lanes)[:w.lanes]
	clear(w.ends)
	for k, i := range w.tracked {
		t, digit := &w.tallies[i], int32(0)
		for lanes := range slices.Chunk(w.ends, int(t.stride)) {
			cost := float32(math.NaN())
			if k == 0 || digit <= 2*t.reach {
				total := s.totals[i] + int64(t.grain)*int64(digit-t.reach)
				cost = float32(s.ownRise(i, total) + s.gaugeRise(i, total))
			}
			for j := range lanes {
				lanes[j] += cost
			}
			digit = (digit + 1) % t.radix
		}
	}
	s.clock.pending += effortOfSum * w.lanes * len(w.tracked)
}

// ownRise returns what it costs to give one of the row's own sums another total.
func (s *search) ownRise(i int32, total int64) float64 {
	sum := &s.sums[i]
	oldCost, oldViolation := sum.miss(s.totals[i])
	cost, violation := sum.miss(sum.clamp(total))
	return float64(cost-oldCost) + s.window.tallies[i].severity*float64(violation-oldViolation)
}

// gaugeRise returns what that costs in the rest. It is mostly the gauge's slope under a low penalty, and exact from the last on.
func (s *search) gaugeRise(i int32, total int64) float64 {
	sum := &s.sums[i]
	if sum.gauge == nowhere {
		return 0
	}
	total = sum.clamp(total)
	exact := min(s.penalty/lastPenalty, 1)
	return exact*s.probe(sum.gauge, int(total)) + (1-exact)*s.rest.slopes[i]*float64(total-s.totals[i])
}

// admit adds a cell of the new path to the tallies, unless that would break an upper bound that is not tracked.
func (s *search) admit(cell int32) bool {
	for _, own := range s.own.of(cell) {
		t, sum := &s.window.tallies[own.sum], &s.sums[own.sum]
		if t.stride == 0 && sum.over == model.Forbidden && t.total+int64(own.amount) > max(sum.high, s.totals[own.sum]) {
			t.refused = true
			return false
		}
	}
	for _, own := range s.own.of(cell) {
		s.window.tallies[own.sum].total += int64(own.amount)
	}
	return true
}

// updateOwn moves the multipliers of the sums that were not tracked: outwards if the new path missed them, and towards 0 if
// it left some slack. A path that did not come to the end says nothing of its totals.
func (s *search) updateOwn(ended bool) {
	for _, i := range s.window.touched {
		t, p, sum := &s.window.tallies[i], &s.prices[i], &s.sums[i]
		total, step := t.total, s.step*ownStep*p.stiffness*sum.typical
		if !ended {
			total = s.totals[i]
		}
		switch {
		case t.stride != 0:
		case t.refused || total > sum.high:
			p.multiplier = min(p.multiplier+step, p.over)
		case total < sum.low:
			p.multiplier = max(p.multiplier-step, -p.under)
		case p.multiplier > 0 && total < sum.high:
			p.multiplier = max(p.multiplier-step, 0)
		case p.multiplier < 0 && total > sum.low:
			p.multiplier = min(p.multiplier+step, 0)
		}
	}
}
