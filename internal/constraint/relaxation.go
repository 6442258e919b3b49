package constraint

import (
	"math"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/constraint/sweep"
)

// A relaxation sweeps a Linear of any size by the better of two bounds. One
// adds the cheapest weights to the violation that the sum cannot avoid. The
// other is Lagrangian: it charges each unit of the sum at the rate that solves
// the linear program.
//
// Any rate gives a true bound, so floating point is safe in choosing it. The
// bound itself is lowered by more than its rounding errors can add up to.
type relaxation struct {
	*Linear
	weight int64 // scaled
	rate   float64
	after  []summary // of the positions from each one on
	least  []int64
}

// A summary covers the live values of some positions.
type summary struct {
	cheapest          int64   // sum of weights; Forbidden if a position has no value
	smallest, largest int64   // sums of coefficients
	charged           float64 // the least sum of weights and charges, less cheapest
	magnitude         float64 // of the numbers that went into charged
}

func (s summary) and(t summary) summary {
	return summary{
		arith.Add(s.cheapest, t.cheapest), s.smallest + t.smallest, s.largest + t.largest,
		s.charged + t.charged, s.magnitude + t.magnitude,
	}
}

func newRelaxation(f *Linear, scale int64) *relaxation {
	r := &relaxation{Linear: f, after: make([]summary, len(f.sizes)+1), least: make([]int64, sweep.Widest(f.sizes))}
	if f.Weight == Forbidden || f.least < f.most { // or else it never applies
		r.weight = arith.Scale(f.Weight, scale)
	}
	return r
}

func (r *relaxation) Sweep(weights [][]int64, settle func(k int, least []int64)) (checks int) {
	target, passes := r.chooseRate(weights)
	for k := len(r.sizes) - 1; k >= 0; k-- {
		r.after[k] = r.after[k+1].and(r.summarise(k, weights[k]))
	}
	before := summary{charged: -r.rate * float64(target), magnitude: math.Abs(r.rate * float64(target))}
	for k, size := range r.sizes {
		others := before.and(r.after[k+1])
		for a, w := range weights[k] {
			r.least[a] = arith.Add(arith.Add(w, others.cheapest), r.surplus(others, r.Coefficients[k][a]))
		}
		settle(k, r.least[:size])
		before = before.and(r.summarise(k, weights[k]))
		checks += size * (passes + 1)
	}
	return checks
}

// surplus bounds what the others and the violation cost above the others'
// cheapest weights, when one position adds c to the sum.
func (r *relaxation) surplus(others summary, c int64) int64 {
	unavoidable := Penalty(r.weight, r.violation(others.smallest+c, others.largest+c))
	charge := r.rate * float64(c)
	rounding := (others.magnitude + math.Abs(charge)) * float64(len(r.sizes)+8) * 0x1p-50
	charged := math.Ceil(min(max(others.charged+charge-rounding, 0), maxBound))
	return max(unavoidable, int64(charged))
}

func (r *relaxation) summarise(k int, weights []int64) summary {
	s := summary{cheapest: Forbidden, smallest: huge, largest: -huge, charged: math.Inf(1)}
	for _, w := range weights {
		s.cheapest = min(s.cheapest, w)
	}
	if s.cheapest == Forbidden {
		return summary{cheapest: Forbidden}
	}
	for a, w := range weights {
		if w != Forbidden {
			c := r.Coefficients[k][a]
			extra, charge := float64(w-s.cheapest), r.rate*float64(c)
			s.smallest, s.largest = min(s.smallest, c), max(s.largest, c)
			s.charged, s.magnitude = min(s.charged, extra+charge), max(s.magnitude, extra+math.Abs(charge))
		}
	}
	return s
}

// chooseRate sets the rate that gives about the best bound, and returns the
// bound on the sum that it enforces. The Lagrangian is the lower envelope of a
// line for each tuple, so its peak is found by crossing a rising line with a
// falling one, and replacing one of them by the lowest line there.
func (r *relaxation) chooseRate(weights [][]int64) (target int64, passes int) {
	const maxPasses, steep = 24, 0x1p70
	near, sign := r.lowest(weights, 0), 1.0
	switch r.rate = 0; {
	case near.sum > r.high:
		target = r.high
	case near.sum < r.low:
		target, sign = r.low, -1
	default:
		return 0, 1
	}
	rises := func(l line) bool { return l.sum != target && (l.sum > target) == (sign > 0) }
	rate, far := steep, r.lowest(weights, sign*steep)
	for passes = 2; passes < maxPasses && !rises(far); passes++ {
		rate = max(0, float64(far.weight-near.weight)/math.Abs(float64(near.sum-far.sum)))
		l := r.lowest(weights, sign*rate)
		if l.sum == near.sum || l.sum == far.sum {
			break
		}
		if rises(l) {
			near = l
		} else {
			far = l
		}
	}
	if r.weight != Forbidden {
		rate = min(rate, float64(r.weight))
	}
	r.rate = sign * rate
	return target, passes
}

// A line is the weight and the sum of a tuple.
type line struct{ weight, sum int64 }

// lowest returns the live tuple with the least weight plus rate times sum.
func (r *relaxation) lowest(weights [][]int64, rate float64) line {
	var total line
	for k, row := range r.Coefficients {
		var best line
		least := math.Inf(1)
		for a, w := range weights[k] {
			if charged := float64(w) + rate*float64(row[a]); w != Forbidden && charged < least {
				best, least = line{w, row[a]}, charged
			}
		}
		total = line{total.weight + best.weight, total.sum + best.sum}
	}
	return total
}
