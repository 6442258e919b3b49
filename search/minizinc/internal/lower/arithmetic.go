package lower

import (
	"math/bits"

	"github.com/softac-go/softac/search/minizinc/internal/flat"
	"github.com/softac-go/softac/wcsp"
)

// divide returns the quotient of x by y, given their domains.
func (b *builder) divide(x, y wcsp.Int, dx, dy flat.Domain) wcsp.Int {
	if dy.Fixed() && !dy.Has(0) {
		quotient, _ := b.divideByConstant(x, dx, dy)
		return quotient
	}
	quotient, _ := b.divideMagnitudes(x, y, dx, dy)
	return b.signed(quotient, amount{x, dx.Hull()}, amount{y, dy.Hull()})
}

// remainder returns what divide leaves.
func (b *builder) remainder(x, y wcsp.Int, dx, dy flat.Domain) wcsp.Int {
	if dy.Fixed() && !dy.Has(0) {
		_, remainder := b.divideByConstant(x, dx, dy)
		return remainder
	}
	_, remainder := b.divideMagnitudes(x, y, dx, dy)
	return b.signed(remainder, amount{x, dx.Hull()}, b.constantAmount(1))
}

// divideByConstant divides x by the one value of dy, which is not 0.
func (b *builder) divideByConstant(x wcsp.Int, dx, dy flat.Domain) (quotient, remainder wcsp.Int) {
	quotients, _ := flat.Div{}.Range([]flat.Domain{dx, dy})
	remainders, _ := flat.Mod{}.Range([]flat.Domain{dx, dy})
	quotient, remainder = b.newInt(quotients), b.newInt(remainders)
	b.hard(quotient.Times(b.int(dy.Hull().Lo)).Plus(remainder).Minus(x).Is(0))
	if remainders.Lo < 0 && remainders.Hi > 0 {
		b.hard(wcsp.Any(x.AtLeast(0), remainder.AtMost(0)))
		b.hard(wcsp.Any(x.AtMost(0), remainder.AtLeast(0)))
	}
	return quotient, remainder
}

// divideMagnitudes divides |x| by |y|. Without signs no part of the divisor times the quotient
// cancels another, so the dividend bounds each part.
func (b *builder) divideMagnitudes(x, y wcsp.Int, dx, dy flat.Domain) (quotient, remainder amount) {
	quotients, _ := flat.Div{}.Range([]flat.Domain{dx, dy})
	remainders, _ := flat.Mod{}.Range([]flat.Domain{dx, dy})
	quotients, remainders = magnitudes(quotients), magnitudes(remainders)
	quotient, remainder = amount{b.newInt(quotients), quotients}, amount{b.newInt(remainders), remainders}
	dividend, divisor := b.magnitude(amount{x, dx.Hull()}), b.magnitude(amount{y, dy.Hull()})
	multiple := b.product(dividend.hull.Join(flat.Point(0)), divisor, quotient)
	b.hard(multiple.Plus(remainder.Int).Minus(dividend.Int).Is(0))
	b.hard(divisor.Minus(remainder.Int).AtLeast(1))
	return quotient, remainder
}

func magnitudes(i flat.Interval) flat.Interval {
	return flat.Interval{Lo: max(0, i.Lo, -i.Hi), Hi: i.Magnitude()}
}

func (b *builder) magnitude(a amount) amount {
	switch {
	case a.hull.Lo >= 0:
		return a
	case a.hull.Hi <= 0:
		return a.negated()
	}
	hull := magnitudes(a.hull)
	return amount{b.largest(hull, a, a.negated()), hull}
}

// signed gives a magnitude the sign of x times y. It must be 0 if x or y is.
func (b *builder) signed(magnitude, x, y amount) wcsp.Int {
	switch signs := x.hull.Times(y.hull); {
	case signs.Lo >= 0:
		return magnitude.Int
	case signs.Hi <= 0:
		return magnitude.Times(-1)
	}
	negative := wcsp.HowMany(wcsp.HowMany(x.AtMost(-1), y.AtMost(-1)).Is(1))
	return b.entry(magnitude.hull.Join(magnitude.hull.Negated()), negative, magnitude, magnitude.negated())
}

// power returns x to the power y, which is to have at most a magnitude. It multiplies by x
// up to an even number of times that only -1, 0 and 1 survive, and then corrects for the
// exponents beyond that and below 0.
func (b *builder) power(x amount, y wcsp.Int, exponents flat.Domain, magnitude int64) wcsp.Int {
	magnitude = max(magnitude, 1)
	most, hull, one := (bits.Len64(uint64(magnitude))+1)&^1, exponents.Hull(), b.constantAmount(1)
	result, factors := one, x.hull.Join(one.hull)
	for k := 1; k <= most && int64(k) <= hull.Hi; k++ {
		factor := amount{b.entry(factors, wcsp.HowMany(y.AtLeast(k)), one, x), factors}
		reach := result.hull.Times(factors).Meet(flat.Interval{Lo: -magnitude, Hi: magnitude})
		result = amount{b.held(b.product(reach, result, factor), reach), reach}
	}
	if hull.Lo >= 0 && hull.Hi <= int64(most) {
		return result.Int
	}
	_, parity := b.divideByConstant(y, exponents, flat.Only(2))
	negative := y.AtMost(-1)
	b.hard(wcsp.All(negative, x.Is(0)).Not())
	flipped := wcsp.All(x.Is(-1), parity.Is(0).Not(), wcsp.Any(negative, y.AtLeast(most+1)))
	vanishes := wcsp.All(negative, x.Is(1).Not(), x.Is(-1).Not())
	return result.Minus(wcsp.HowMany(flipped, flipped, vanishes))
}
