package format

import (
	"math"
	"math/big"
	"strings"

	"github.com/softac-go/softac/internal/text/scan"
)

// These functions do exact arithmetic for the few steps that need it. None changes its arguments.

func product(a, b *big.Rat) *big.Rat { return new(big.Rat).Mul(a, b) }

func quotient(a, b *big.Rat) *big.Rat { return new(big.Rat).Quo(a, b) }

func absolute(a *big.Rat) *big.Rat { return new(big.Rat).Abs(a) }

func floorOf(a *big.Rat) *big.Rat { return new(big.Rat).SetInt(new(big.Int).Div(a.Num(), a.Denom())) }

func ceilOf(a *big.Rat) *big.Rat {
	floor := floorOf(new(big.Rat).Neg(a))
	return floor.Neg(floor)
}

// commonStep returns the greatest number of which both are whole multiples, or 0 if both are 0.
func commonStep(a, b *big.Rat) *big.Rat {
	x, y := new(big.Int).Mul(a.Num(), b.Denom()), new(big.Int).Mul(b.Num(), a.Denom())
	return new(big.Rat).SetFrac(x.GCD(nil, nil, x, y), new(big.Int).Mul(a.Denom(), b.Denom()))
}

// decimalText returns a number exactly, or to 12 decimal places if its digits never end.
func decimalText(a *big.Rat) string {
	if places, exact := a.FloatPrec(); exact {
		return a.FloatString(places)
	}
	return strings.TrimSuffix(strings.TrimRight(a.FloatString(12), "0"), ".")
}

// fractionBehind returns the simple fraction, such as 2/3, that gives a number when it is rounded
// or cut to its digits. It returns nil if there is none, or if the number has too few digits to tell.
func fractionBehind(d scan.Decimal) *big.Rat {
	const fewestDigits, fewestPlaces = 5, 3
	d = d.Denoised()
	places := d.Places()
	if d.Significant() < fewestDigits || places < fewestPlaces || places > 18 {
		return nil
	}
	// About one number in a thousand is that near to a fraction with such a denominator by chance.
	x, lastDigit := math.Abs(d.Float()), math.Pow10(-places)
	largest := min(1e4, max(12, math.Sqrt(1e-3/lastDigit)))
	rest, p, q, pBefore, qBefore := x, 1.0, 0.0, 0.0, 1.0 // p/q runs through the convergents of the continued fraction
	for {
		whole := math.Floor(rest)
		p, q, pBefore, qBefore = whole*p+pBefore, whole*q+qBefore, p, q
		if !(q <= largest) {
			return nil
		}
		if math.Abs(p/q-x) < 0.99*lastDigit {
			break
		}
		rest = 1 / (rest - whole)
	}
	fraction := big.NewRat(int64(math.Copysign(p, d.Float())), int64(q))
	if _, ends := fraction.FloatPrec(); ends {
		return nil
	}
	return fraction
}
