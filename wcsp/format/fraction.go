package format

import (
	"math"
	"math/big"
	"slices"

	"github.com/softac-go/softac/internal/text/scan"
)

// settled returns a number of a constraint as it is used, and how far that may be from
// what was meant. One such as 0.333333333333 is taken for a fraction that was cut short.
func settled(d scan.Decimal) (used scan.Decimal, doubt float64) {
	const digits, places = 9, 7 // the fewest that such a number has
	d = d.Denoised()
	if d.Places() < places || d.Significant() < digits {
		return d, 0
	}
	kept := max(places, d.Places()-(d.Significant()-digits))
	return d.At(kept), math.Pow10(-kept)
}

// meant returns a number beside a continuous variable, where no tolerance can be given. A long
// one is the simple fraction that it stands for, or else is settled.
func meant(d scan.Decimal) *big.Rat {
	used, doubt := settled(d)
	if doubt > 0 {
		if fraction := fractionBehind(d); fraction != nil {
			return fraction
		}
	}
	return used.Rat()
}

// shortFraction returns the fraction behind a number such as 0.666667, which is too short to be
// given a tolerance, or nil.
func shortFraction(d scan.Decimal) *big.Rat {
	if _, doubt := settled(d); doubt > 0 {
		return nil
	}
	return fractionBehind(d)
}

// checkShortFractions warns of the rows whose numbers were rounded so that they fail where the fractions
// behind them would meet a bound exactly.
func (p *program) checkShortFractions() {
	domains := p.declaredDomains()
	for i := 0; i < len(p.rows) && p.running(i); i++ {
		r := p.rows[i]
		k := slices.IndexFunc(r.terms, func(term monomial) bool { return shortFraction(term.coefficient) != nil })
		if k >= 0 && r.missesByRounding(domains) {
			p.Warnf(r.line, "%s has fractions cut to a few digits, such as %s, and is read exactly: that can rule out solutions which other solvers "+
				"accept within their tolerance, so write 12 digits, or scale it to whole numbers", r.name, decimalText(r.terms[k].coefficient.Rat()))
		}
	}
}

func (r row) missesByRounding(domains []domain) bool {
	// restored returns what a number stands for, and by how much the number is greater.
	restored := func(d scan.Decimal) (*big.Rat, float64) {
		fraction := shortFraction(d)
		if fraction == nil {
			return d.Rat(), 0
		}
		excess, _ := new(big.Rat).Sub(d.Rat(), fraction).Float64()
		return fraction, excess
	}
	for bound, sign := range r.sides() {
		side, excess := restored(bound)
		step, overshoot, most := new(big.Rat), -sign*excess, 0.0
		for _, term := range r.terms {
			a, excess := restored(term.coefficient)
			step = commonStep(step, a)
			overshoot += term.span(sign*excess, domains).high
			most += term.span(sign*term.coefficient.Float(), domains).high
		}
		if overshoot > 1e-12 && most > sign*bound.Float() && quotient(side, step).IsInt() {
			return true
		}
	}
	return false
}
