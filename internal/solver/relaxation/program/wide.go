package program

import "math/bits"

// A wide is a signed integer of 128 bits.
type wide struct {
	high int64
	low  uint64
}

func widen(a int64) wide { return wide{a >> 63, uint64(a)} }

func product(a, b int64) wide {
	high, low := bits.Mul64(uint64(a), uint64(b))
	return wide{int64(high) - a>>63&b - b>>63&a, low}
}

func (w wide) plus(v wide) wide {
	low, carry := bits.Add64(w.low, v.low, 0)
	return wide{w.high + v.high + int64(carry), low}
}

func (w wide) minus(v wide) wide {
	low, borrow := bits.Sub64(w.low, v.low, 0)
	return wide{w.high - v.high - int64(borrow), low}
}

// times returns w times a, which must fit.
func (w wide) times(a int64) wide {
	high, low := bits.Mul64(w.low, uint64(a))
	return wide{int64(high) + w.high*a - a>>63&int64(w.low), low}
}

func (w wide) negative() bool { return w.high < 0 }

func (w wide) less(v wide) bool { return w.minus(v).negative() }

// float returns about w, which must not be negative.
func (w wide) float() float64 { return float64(w.high)*(1<<64) + float64(w.low) }

// ceiling returns w over 2^shift, rounded up and clamped to 2^61 in magnitude. The
// shift is at most 62.
func (w wide) ceiling(shift int) int64 {
	const most = 1 << 61
	switch limit := product(most, 1<<shift); {
	case limit.less(w):
		return most
	case w.plus(limit).negative():
		return -most
	}
	w = w.plus(widen(1<<shift - 1))
	return int64(w.low>>shift) | w.high<<(64-shift)
}
