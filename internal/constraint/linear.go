package constraint

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint/sweep"
)

var _ = register("linear", decodeLinear, drawLinear)

const (
	// maxSum limits the magnitude of a linear sum.
	maxSum = 1 << 60
	// maxLinearEdges is where an exact sweep of a sum gets too slow to pay.
	maxLinearEdges = 1 << 15
)

// Linear wants the sum of Coefficients[k][t[k]] to lie from Lower to Upper. The
// violation is its distance from that interval.
type Linear struct {
	Coefficients [][]int64
	Lower, Upper int64 // math.MinInt64 and math.MaxInt64 stand for no bound
	Weight       int64
	shape
	// Every sum misses the bounds by constant more than it misses low to high,
	// which lie among the possible sums.
	low, high, constant int64
	smallest, largest   int64                 // of the possible sums
	diagram             func() *sweep.Diagram // nil if it is too large
}

// NewLinear returns the function with these fields. The bounds must be in
// order, and no sum may pass 2^60 in magnitude.
func NewLinear(coefficients [][]int64, lower, upper, weight int64) (*Linear, error) {
	if lower > upper {
		return nil, fmt.Errorf("the lower bound %d is above the upper bound %d", lower, upper)
	}
	var smallest, largest, magnitude int64
	for _, row := range coefficients {
		if len(row) == 0 {
			return nil, errors.New("a variable has no coefficients")
		}
		low, high := slices.Min(row), slices.Max(row)
		if magnitude = Plus(magnitude, max(over(0, low), high)); magnitude > maxSum {
			return nil, errors.New("the coefficients are too large: their sum could pass 2^60")
		}
		smallest, largest = smallest+low, largest+high
	}
	f := &Linear{
		Coefficients: coefficients, Lower: lower, Upper: upper, Weight: weight, shape: shape{sizes: sizesOf(coefficients)},
		low: clamp(lower, smallest, largest), high: clamp(upper, smallest, largest),
		constant: over(lower, largest) + over(smallest, upper), smallest: smallest, largest: largest,
	}
	f.allow(Penalty(weight, max(f.violation(smallest, smallest), f.violation(largest, largest))))
	f.diagram = sync.OnceValue(f.unfold)
	return f, nil
}

// violation returns the least violation by a sum from smallest to largest.
func (f *Linear) violation(smallest, largest int64) int64 {
	return f.constant + max(0, f.low-largest, smallest-f.high)
}

// Cost returns the weight times the violation.
func (f *Linear) Cost(tuple []int) int64 {
	sum := int64(0)
	for k, a := range tuple {
		sum += f.Coefficients[k][a]
	}
	return Penalty(f.Weight, f.violation(sum, sum))
}

// Sweeper is exact if the partial sums are few, and otherwise has the bound of
// the linear relaxation.
func (f *Linear) Sweeper(scale int64) sweep.Sweeper {
	if d := f.diagram(); d != nil {
		return d.Sweeper(scale)
	}
	if !penalises(f.Weight, scale) {
		return nil
	}
	return complete(f, scale, newRelaxation(f, scale))
}

// unfold builds the diagram whose states are partial sums. A violation is paid
// as soon as it is certain, and sums that can no longer violate are one state.
func (f *Linear) unfold() *sweep.Diagram {
	n := len(f.sizes)
	smallest, largest := make([]int64, n+1), make([]int64, n+1) // sums from a position on
	for k := n - 1; k >= 0; k-- {
		smallest[k], largest[k] = smallest[k+1]+slices.Min(f.Coefficients[k]), largest[k+1]+slices.Max(f.Coefficients[k])
	}
	return sweep.Unfold(f.sizes, sweep.Machine{
		Step: func(k int, sum int64, a int, move func(next, cost int64)) {
			sum += f.Coefficients[k][a]
			next := clamp(sum, f.low-largest[k+1], f.high-smallest[k+1])
			cost := Penalty(f.Weight, max(next-sum, sum-next))
			if safe := f.low - smallest[k+1]; next >= safe && next+largest[k+1] <= f.high {
				next = safe
			}
			move(next, cost)
		},
		End: func(int64) int64 { return Penalty(f.Weight, f.constant) },
	}, maxLinearEdges)
}

// Tracker implements Trackable.
func (f *Linear) Tracker() Tracker {
	t := &linearTracker{Linear: f, tuple: make([]int, len(f.sizes))}
	for _, row := range f.Coefficients {
		t.sum += row[0]
	}
	return t
}

type linearTracker struct {
	*Linear
	tuple []int
	sum   int64
}

func (t *linearTracker) Set(k, a int) {
	t.sum, t.tuple[k] = t.sum+t.Coefficients[k][a]-t.Coefficients[k][t.tuple[k]], a
}

func (t *linearTracker) Value() (cost, violation int64) {
	return graded(t.Weight, t.violation(t.sum, t.sum))
}

// Post implements Poster. A position whose coefficients rise in even steps is a multiple.
func (f *Linear) Post(m Model, scope []int) bool {
	if f.Weight < 0 {
		return false
	}
	if f.constant > 0 {
		postClause(m, Penalty(f.Weight, f.constant))
	}
	sum, offset := Sum{}, int64(0)
	for k, row := range f.Coefficients {
		base := slices.Min(row)
		if slope, affine := SlopeOf(row); affine && slope != 0 && len(row) > 2 {
			sum.Multiples, offset = append(sum.Multiples, Multiple{scope[k], slope}), offset+row[0]
			continue
		}
		for a, c := range row {
			if c != base {
				sum.Amounts = append(sum.Amounts, Amount{scope[k], a, c - base})
			}
		}
		offset += base
	}
	sum.Lower, sum.Upper = math.MinInt64, math.MaxInt64
	if f.low > f.smallest {
		sum.Lower = f.low - offset
	}
	if f.high < f.largest {
		sum.Upper = f.high - offset
	}
	if f.low > f.smallest || f.high < f.largest {
		postSum(m, f.Weight, sum)
	}
	return true
}

// Restrict implements Restricter.
func (f *Linear) Restrict(slots []tuple.Slot, sizes []int) ([]Piece, bool) {
	rows, fixed := make([][]int64, len(sizes)), int64(0)
	for k, slot := range slots {
		switch row := f.Coefficients[k]; {
		case slot.Var == tuple.Fixed:
			fixed += row[slot.Map[0]]
		case rows[slot.Var] == nil:
			rows[slot.Var] = restrictedRow(row, slot)
		default:
			rows[slot.Var] = slices.Clone(rows[slot.Var]) // which may be one of f's own
			for a, c := range restrictedRow(row, slot) {
				rows[slot.Var][a] += c
			}
		}
	}
	g, err := NewLinear(rows, clamp(f.Lower, -huge, huge)-fixed, clamp(f.Upper, -huge, huge)-fixed, f.Weight)
	if err != nil {
		return nil, false
	}
	return Whole(g), true
}

// Bounded returns the same function as a demand on a form, or nil if its numbers are
// too large for one.
func (f *Linear) Bounded() *Bounded {
	form := Form{Parts: make([]Part, 0, len(f.Coefficients))}
	var listing Form
	for k, row := range f.Coefficients {
		if k == 0 || !slices.Equal(row, f.Coefficients[k-1]) {
			listing = Listing(k, row)
		}
		form.Constant += listing.Constant
		if part := listing.Parts[0]; part.Factor != 0 || len(part.Entries) > 0 {
			form.Parts = append(form.Parts, Part{k, part.Factor, part.Entries})
		}
	}
	g, _ := NewBounded(f.sizes, form, Span{f.Lower, f.Upper}, Near, f.Weight)
	return g
}

func (f *Linear) alwaysHolds() bool {
	return f.Weight == 0 || f.Lower <= f.smallest && f.largest <= f.Upper
}

func (f *Linear) reweigh(change func(int64) int64) Function {
	g, _ := NewLinear(f.Coefficients, f.Lower, f.Upper, change(f.Weight))
	return g
}

func (f *Linear) encode(r Record) Record {
	return r.rows(f.Coefficients).Numbers(f.Lower, f.Upper, f.Weight)
}

func decodeLinear(r *reader) (*Linear, error) {
	rows, p := r.rows(), r.numbers(3)
	return NewLinear(rows, p[0], p[1], p[2])
}

func drawLinear(random *rand.Rand, sizes []int, weight int64) Constraint {
	rows, lower := drawRows[int64](random, sizes, -2, 4), int64(0)
	for _, row := range rows {
		if random.IntN(3) == 0 { // affine in the value
			for a, slope := 0, random.Int64N(3)-1; a < len(row); a++ {
				row[a] = row[0] + slope*int64(min(a, 8))
			}
		}
		lower += row[random.IntN(len(row))]
	}
	bounds := [][2]int64{{lower, lower + random.Int64N(4)}, {lower, math.MaxInt64}, {math.MinInt64, lower}}[random.IntN(3)]
	f, _ := NewLinear(rows, bounds[0], bounds[1], weight)
	return f
}
