package flat

import "math/bits"

// Inf stands for the bound that an interval lacks. Every number of a model is less in magnitude.
const Inf = 1 << 61

// An Interval is the integers from Lo to Hi. Its arithmetic rounds outwards, and never overflows.
type Interval struct{ Lo, Hi int64 }

// Integers is the interval with no bounds.
var Integers = Interval{-Inf, Inf}

// Point returns the interval of one number.
func Point(n int64) Interval { return Interval{n, n} }

// Has reports whether n is in the interval.
func (i Interval) Has(n int64) bool { return i.Lo <= n && n <= i.Hi }

// Size returns the number of integers in the interval.
func (i Interval) Size() int64 { return max(0, i.Hi-i.Lo+1) }

// Magnitude returns the greatest absolute value in the interval.
func (i Interval) Magnitude() int64 { return max(-i.Lo, i.Hi) }

// Meet returns what two intervals have in common.
func (i Interval) Meet(j Interval) Interval { return Interval{max(i.Lo, j.Lo), min(i.Hi, j.Hi)} }

// Join returns the least interval that holds both.
func (i Interval) Join(j Interval) Interval { return Interval{min(i.Lo, j.Lo), max(i.Hi, j.Hi)} }

// Negated returns the range of minus a number.
func (i Interval) Negated() Interval { return Interval{-i.Hi, -i.Lo} }

// Plus returns the range of a sum.
func (i Interval) Plus(j Interval) Interval {
	sum := Interval{i.Lo + j.Lo, i.Hi + j.Hi}
	if min(i.Lo, j.Lo) == -Inf {
		sum.Lo = -Inf
	}
	if max(i.Hi, j.Hi) == Inf {
		sum.Hi = Inf
	}
	return sum.outwards()
}

// Times returns the range of a product.
func (i Interval) Times(j Interval) Interval {
	a, b, c, d := Product(i.Lo, j.Lo), Product(i.Lo, j.Hi), Product(i.Hi, j.Lo), Product(i.Hi, j.Hi)
	return Interval{min(a, b, c, d), max(a, b, c, d)}.outwards()
}

// Over returns the integers whose product with a factor, which is not 0, lies in the interval.
func (i Interval) Over(factor int64) Interval {
	if factor < 0 {
		i, factor = i.Negated(), -factor
	}
	if i.Lo > -Inf {
		i.Lo = -floor(-i.Lo, factor)
	}
	if i.Hi < Inf {
		i.Hi = floor(i.Hi, factor)
	}
	return i
}

// Floor returns the range of a number divided by a positive one, and rounded down.
func (i Interval) Floor(divisor int64) Interval {
	return Interval{floor(i.Lo, divisor), floor(i.Hi, divisor)}
}

func (i Interval) outwards() Interval {
	return Interval{max(-Inf, min(i.Lo, Inf-1)), min(Inf, max(i.Hi, 1-Inf))}
}

// floor divides by a positive number, and rounds down.
func floor(n, divisor int64) int64 {
	if n%divisor < 0 {
		return n/divisor - 1
	}
	return n / divisor
}

// Product returns a times b, or Inf of that sign if it is no less.
func Product(a, b int64) int64 {
	high, low := bits.Mul64(uint64(abs(a)), uint64(abs(b)))
	if high > 0 || low >= Inf {
		low = Inf
	}
	if a < 0 != (b < 0) {
		return -int64(low)
	}
	return int64(low)
}

func abs(n int64) int64 { return max(n, -n) }
