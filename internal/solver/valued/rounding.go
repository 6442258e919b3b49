package valued

import (
	"math"

	"github.com/softac-go/softac/semiring"
	"github.com/softac-go/softac/wcsp"
)

// Reals are the costs of a real-weighted problem, or minus the logarithms of a
// probabilistic one's values.
type Reals struct {
	source      *semiring.Problem[float64]
	cost, value func(float64) float64
	// noise is the least cost of which the rounding of a whole sum is a part.
	noise float64
}

// HasReals reports whether the problem is real-weighted or probabilistic.
func HasReals[V any](p *semiring.Problem[V]) bool {
	return isOver(p, semiring.WeightedReal()) || isOver(p, semiring.Probabilistic())
}

// NewReals returns those of a problem that has them.
func NewReals(p *semiring.Problem[float64]) *Reals {
	if isOver(p, semiring.Probabilistic()) {
		return &Reals{p, func(v float64) float64 { return -math.Log(v) }, func(c float64) float64 { return math.Exp(-c) }, 1}
	}
	same := func(v float64) float64 { return v }
	return &Reals{p, same, same, 0}
}

// A Rounding is the problem in whole costs, each rounded down, so that its bounds hold.
type Rounding struct {
	*Reals
	Problem *wcsp.Problem
	// Exponent is the power of two by which costs were multiplied.
	Exponent int
}

// error bounds what floating point may have added to a sum of about some cost.
func (r *Reals) error(cost float64) float64 {
	return float64(len(r.source.Constraints())+4) * 0x1p-52 * max(cost, r.noise)
}

// Round returns the finest rounding that fits. It forbids what is alone worse than a value.
func (r *Reals) Round(worst float64) Rounding {
	top, count := r.cost(worst), float64(len(r.source.Constraints()))
	allowed := func(v float64) bool { return r.cost(v) <= top+r.error(top) && !math.IsInf(r.cost(v), 1) }
	mean := 0.0 // of the constraints' greatest costs, as their sum might overflow
	for _, c := range r.source.Constraints() {
		most := 0.0
		for _, v := range c.Values {
			if allowed(v) {
				most = max(most, r.cost(v))
			}
		}
		mean += most / count
	}
	_, size := math.Frexp(mean)
	_, terms := math.Frexp(count)
	exponent := 57 - size - terms
	return Rounding{r, Converted(r.source, func(_ int, v float64) wcsp.Cost {
		if !allowed(v) {
			return wcsp.Forbidden
		}
		return wcsp.Cost(math.Ldexp(r.cost(v), exponent))
	}), exponent}
}

// Bound returns a value that no assignment of whole cost c or more is better than.
func (r Rounding) Bound(c wcsp.Cost) float64 {
	cost := min(math.Ldexp(float64(c), -r.Exponent), math.MaxFloat64)
	return max(r.value(max(0, cost-r.error(cost))), r.noise*0x1p-1000)
}

// Cutoff returns a whole cost that every assignment is below if it is better than a
// value by more than floating point can err.
func (r Rounding) Cutoff(v float64) wcsp.Cost {
	cost := r.cost(v) - r.error(min(r.cost(v), math.MaxFloat64))
	whole := wcsp.Cost(math.Ceil(min(math.Ldexp(cost, r.Exponent), float64(wcsp.MaxTotal))))
	return max(whole, wcsp.If(cost > 0, 1)) // in case it underflows
}
