package program

import "github.com/softac-go/softac/internal/base/arith"

// Tighten rewrites a row, in place, to one with the same integer points and a smaller
// relaxation. It reports false if the row always holds. One that never does is left
// with its Lower above its Upper.
func (r *Row) Tighten(upper []int64) bool {
	least, most := Range(r.Terms, upper)
	r.Lower, r.Upper = max(r.Lower, least), min(r.Upper, most)
	switch {
	case r.Lower > r.Upper:
		return true
	case r.Lower == least && r.Upper == most:
		return false
	case r.Lower == least: // the sum must fall short of its greatest value by enough
		enough := most - r.Upper
		r.clip(enough)
		r.Lower, most = Range(r.Terms, upper)
		r.Upper = most - enough
	case r.Upper == most:
		enough := r.Lower - least
		r.clip(enough)
		least, r.Upper = Range(r.Terms, upper)
		r.Lower = least + enough
	}
	divisor := int64(0)
	for _, t := range r.Terms {
		divisor = arith.GCD(divisor, t.Coefficient)
	}
	if divisor > 1 {
		for k := range r.Terms {
			r.Terms[k].Coefficient /= divisor
		}
		r.Lower, r.Upper = arith.CeilDiv(r.Lower, divisor), arith.FloorDiv(r.Upper, divisor)
	}
	return true
}

// clip limits the magnitude of the coefficients.
func (r *Row) clip(most int64) {
	for k, t := range r.Terms {
		r.Terms[k].Coefficient = max(-most, min(t.Coefficient, most))
	}
}
