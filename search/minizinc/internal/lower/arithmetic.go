package lower

import (
	"math/bits"

	"github.com/softac-go/softac/search/minizinc/internal/flat"
	"github.com/softac-go/softac/wcsp"
)

// divide returns the quotient and the remainder of x by y, given their domains.
func (b *builder) divide(x, y wcsp.Int, dx, dy flat.Domain) (wcsp.Int, wcsp.Int) {
	quotients, _ := flat.Div{}.Range([]flat.Domain{dx, dy})
	remainders, _ := flat.Mod{}.Range([]flat.Domain{dx, dy})
	divisor := amount{y, dy.Hull()}
	quotient, remainder := amount{b.newInt(quotients), quotients}, amount{b.newInt(remainders), remainders}
	multiple := b.product(dx.Hull().Join(flat.Point(0)), divisor, quotient)
	b.hard(multiple.Plus(remainder.Int).Minus(x).Is(0))
	if !dy.Fixed() || dy.Has(0) {
		b.hard(b.magnitude(divisor).Minus(b.magnitude(remainder)).AtLeast(1))
	}
	if remainders.Lo < 0 && remainders.Hi > 0 {
		b.hard(wcsp.Any(x.AtLeast(0), remainder.AtMost(0)))
		b.hard(wcsp.Any(x.AtMost(0), remainder.AtLeast(0)))
	}
	return quotient.Int, remainder.Int
}

func (b *builder) magnitude(a amount) wcsp.Int {
	result, _ := flat.Abs{}.Range([]flat.Domain{{a.hull}})
	return b.largest(result, a, a.negated())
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
	_, parity := b.divide(y, wcsp.Const(2), exponents, flat.Only(2))
	negative := y.AtMost(-1)
	b.hard(wcsp.All(negative, x.Is(0)).Not())
	flipped := wcsp.All(x.Is(-1), parity.Is(0).Not(), wcsp.Any(negative, y.AtLeast(most+1)))
	vanishes := wcsp.All(negative, x.Is(1).Not(), x.Is(-1).Not())
	return result.Minus(wcsp.HowMany(flipped, flipped, vanishes))
}
