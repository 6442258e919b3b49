package scan

import (
	"cmp"
	"math"
	"math/big"
)

// Ceil is Fixed, rounded up.
func (d Decimal) Ceil(places int) (int64, bool) {
	if d.Places() <= places {
		return d.Fixed(places)
	}
	n := d.Digits
	for shift := d.Exp + places; shift < 0 && n != 0; shift++ {
		n /= 10
	}
	if d.Digits > 0 {
		n++
	}
	return n, true
}

// Float returns nearly the closest float64.
func (d Decimal) Float() float64 {
	if d.Digits == 0 {
		return 0
	}
	return float64(d.Digits) * math.Pow10(d.Exp)
}

// RoundedUp returns a number of two digits that is no less than a positive one.
func RoundedUp(f float64) Decimal {
	exp := int(math.Floor(math.Log10(f))) - 1
	return Decimal{Digits: int64(f/math.Pow10(exp)) + 1, Exp: exp}
}

// Negated returns minus d.
func (d Decimal) Negated() Decimal {
	d.Digits = -d.Digits
	return d
}

// Half returns half of a number as it was parsed.
func (d Decimal) Half() Decimal { return Decimal{Digits: 5 * d.Digits, Exp: d.Exp - 1} }

// Plus returns the sum, and false if 18 digits cannot hold it.
func (d Decimal) Plus(e Decimal) (Decimal, bool) {
	places := max(d.Places(), e.Places())
	a, okA := d.Fixed(places)
	b, okB := e.Fixed(places)
	return Decimal{Digits: a + b, Exp: -places}, okA && okB && max(a, -a, b, -b) < 1e18
}

// Compare returns -1, 0 or 1 as d is less than e, equal to it or greater.
func (d Decimal) Compare(e Decimal) int {
	if difference, ok := d.Plus(e.Negated()); ok {
		return cmp.Compare(difference.Digits, 0)
	}
	return cmp.Compare(d.Float(), e.Float())
}

// Significant counts the digits from the first to the last that is not 0.
func (d Decimal) Significant() (count int) {
	for n := d.Digits; n != 0; n /= 10 {
		if count > 0 || n%10 != 0 {
			count++
		}
	}
	return count
}

// At returns d rounded to fewer decimal places than it has.
func (d Decimal) At(places int) Decimal {
	n, _ := d.Fixed(places)
	return Decimal{Digits: n, Exp: -places}
}

// Denoised drops the decimal places past the 15th digit, where a float64 that
// is printed in full has noise, as 0.30000000000000004 does.
func (d Decimal) Denoised() Decimal {
	const digits = 15
	if places := d.Places(); places > 0 && d.Significant() > digits {
		return d.At(max(0, places-(d.Significant()-digits)))
	}
	return d
}

// farthestExp limits the exponents that exact arithmetic takes at their word. It is past those of a float64.
const farthestExp = 400

// Rat returns d as a fraction. A number past the range of a float64 comes back as another that is.
func (d Decimal) Rat() *big.Rat {
	power := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(min(max(d.Exp, -d.Exp), farthestExp))), nil)
	if d.Exp < 0 {
		return new(big.Rat).SetFrac(big.NewInt(d.Digits), power)
	}
	return new(big.Rat).SetInt(power.Mul(power, big.NewInt(d.Digits)))
}

// DecimalOf returns the first 18 digits of a fraction.
func DecimalOf(r *big.Rat) Decimal {
	places, exact := r.FloatPrec()
	if !exact {
		places = 20 + r.Denom().BitLen()/3
	}
	d, _ := ParseDecimal([]byte(r.FloatString(places)))
	return d
}
