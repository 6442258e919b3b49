package cuts

import (
	"math"
	"slices"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/solver/relaxation/program"
)

const (
	// mostCoefficient is that of a rounding cut, once it is scaled down.
	mostCoefficient = 1 << 16
	// smooth is divisible by every number up to 16. As a unit of fixed point, it makes
	// multipliers with small denominators exact.
	smooth = 720720
	// A right-hand side is not rounded if it is within one part in so many of a multiple.
	leastRemainderDivisor = 100
	mostDivisors          = 6
)

// A rounding is the mixed-integer rounding of an inequality over integers that are not
// negative (Nemhauser and Wolsey 1990): the inequality still holds when its coefficients
// and its bound go through apply.
type rounding struct{ divisor, remainder int64 }

// roundingOf returns the rounding of an inequality with a bound, and whether it is of use.
func roundingOf(bound, divisor int64) (rounding, bool) {
	remainder := bound - arith.FloorDiv(bound, divisor)*divisor
	return rounding{divisor, remainder}, min(remainder, divisor-remainder) > divisor/leastRemainderDivisor
}

// apply is superadditive and does not fall. Its result is no larger than a in magnitude.
func (r rounding) apply(a int64) int64 {
	quotient := arith.FloorDiv(a, r.divisor)
	return quotient*(r.divisor-r.remainder) + max(0, a-quotient*r.divisor-r.remainder)
}

// nearer returns the bound that is nearer to a column's value, and the sign with which
// its distance from there is not negative.
func (s *Separator) nearer(j int32) (bound, sign int64) {
	lower, upper := s.box.Lower[j], s.box.Upper[j]
	if 2*s.x[j] > float64(lower+upper) {
		return upper, -1
	}
	return lower, 1
}

// roundRow rounds a row that the solution leaves some room, by the best of a few of its
// own coefficients (Marchand and Wolsey 2001).
func (s *Separator) roundRow(terms []program.Term, upper int64, room float64) {
	var divisors []int64
	for _, t := range terms {
		bound, _ := s.nearer(t.Column)
		upper -= t.Coefficient * bound
		if a := max(t.Coefficient, -t.Coefficient); s.fractional(t.Column) && float64(a) > room && len(divisors) < mostDivisors && !slices.Contains(divisors, a) {
			divisors = append(divisors, a)
		}
	}
	best, deepest := rounding{}, leastDepth
	try := func(divisor int64) {
		r, useful := roundingOf(upper, max(divisor, 1))
		if !useful {
			return
		}
		excess, norm := -float64(r.apply(upper)), 1.0
		for _, t := range terms {
			bound, sign := s.nearer(t.Column)
			a := float64(sign * r.apply(sign*t.Coefficient))
			excess, norm = excess+a*(s.x[t.Column]-float64(bound)), norm+a*a
		}
		if depth := excess / math.Sqrt(norm); depth > deepest {
			best, deepest = r, depth
		}
	}
	for _, divisor := range divisors {
		try(divisor)
	}
	if divisor := best.divisor; divisor > 0 {
		try(divisor / 2)
		try(divisor / 4)
		try(divisor / 8)
		s.finish(best.apply(upper) + s.addRounded(terms, best))
	}
}

// addRounded adds rounded terms to the dense row, each measured from its nearer bound. It
// returns what that measure adds to the right-hand side.
func (s *Separator) addRounded(terms []program.Term, r rounding) (shift int64) {
	for _, t := range terms {
		bound, sign := s.nearer(t.Column)
		a := sign * r.apply(sign*t.Coefficient)
		s.add(t.Column, a)
		shift += a * bound
	}
	return shift
}

func (s *Separator) add(j int32, a int64) {
	if s.dense[j] == 0 {
		s.touched = append(s.touched, j)
	}
	s.dense[j] += a
}

func (s *Separator) addRow(i int, times int64) {
	for _, t := range s.program.Rows[i].Terms {
		s.add(t.Column, times*t.Coefficient)
	}
}

// drain empties the dense row into terms.
func (s *Separator) drain() []program.Term {
	terms := make([]program.Term, 0, len(s.touched))
	for _, j := range s.touched {
		if s.dense[j] != 0 {
			terms, s.dense[j] = append(terms, program.Term{Column: j, Coefficient: s.dense[j]}), 0
		}
	}
	s.touched = s.touched[:0]
	return terms
}

// Gomory rounds a combination of the rows, such as a row of the tableau, by 1. Each row
// is an equation with an integer slack, which runs from its nearer side.
func (s *Separator) Gomory(multipliers []float64) {
	total, work := 1.0, len(multipliers)
	for i, y := range multipliers {
		if y != 0 {
			terms := s.program.Rows[i].Terms
			total, work = total+math.Abs(y)*(program.Magnitude(terms, s.program.Upper)+1), work+12*len(terms)
		}
	}
	// Every number below is within a few times total, in units.
	spare := program.MaxMagnitude / (total * smooth)
	if !s.spend(work) || !(spare >= 1) {
		return
	}
	unit := int64(smooth) << min(math.Ilogb(spare), 24)

	type slack struct {
		row                    int
		multiplier, side, sign int64 // the slack is sign times (side - sum)
	}
	var slacks []slack
	upper := int64(0)
	for i, y := range multipliers {
		if multiplier := int64(math.Round(y * float64(unit))); multiplier != 0 {
			row := &s.program.Rows[i]
			k := slack{i, multiplier, row.Upper, 1}
			if 2*program.Sum(row.Terms, s.x) < float64(row.Lower+row.Upper) {
				k.side, k.sign = row.Lower, -1
			}
			s.addRow(i, multiplier)
			if upper += multiplier * k.side; row.Lower < row.Upper {
				slacks = append(slacks, k)
			}
		}
	}
	terms := s.drain()
	for _, t := range terms {
		bound, _ := s.nearer(t.Column)
		upper -= t.Coefficient * bound
	}
	r, useful := roundingOf(upper, unit)
	if !useful {
		return
	}
	upper = r.apply(upper) + s.addRounded(terms, r)
	for _, k := range slacks {
		if times := -k.sign * r.apply(k.sign*k.multiplier); times != 0 {
			s.addRow(k.row, times)
			upper += times * k.side
		}
	}
	s.spend(25 * len(terms))
	s.finish(upper)
}

// finish keeps the dense row as a cut, without its fixed columns and with small
// coefficients. What rounding them could add to the sum is added to the bound.
func (s *Separator) finish(upper int64) {
	d, largest, common, ranges := s.box, int64(0), int64(0), 0.0
	terms := slices.DeleteFunc(s.drain(), func(t program.Term) bool {
		if d.Fixed(int(t.Column)) {
			upper -= t.Coefficient * d.Lower[t.Column]
			return true
		}
		largest, common = max(largest, t.Coefficient, -t.Coefficient), arith.GCD(common, t.Coefficient)
		ranges += float64(d.Upper[t.Column])
		return false
	})
	divisor := max(common, largest/mostCoefficient, 1)
	if float64(divisor)*ranges > program.MaxMagnitude {
		return
	}
	for k, t := range terms {
		j := t.Column
		_, sign := s.nearer(j)
		a := sign * arith.FloorDiv(sign*t.Coefficient, divisor) // this way costs nothing at the nearer bound
		if max(t.Coefficient, -t.Coefficient) < divisor {
			a = 0
		}
		added := a*divisor - t.Coefficient
		terms[k].Coefficient, upper = a, upper+max(added*d.Lower[j], added*d.Upper[j])
	}
	s.keep(slices.DeleteFunc(terms, func(t program.Term) bool { return t.Coefficient == 0 }), arith.FloorDiv(upper, divisor))
}
