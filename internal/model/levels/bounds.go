package levels

import (
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/constraint/rulebook"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/wcsp"
)

// Spans returns, for each level of a problem with priorities, bounds on its cost from the
// ranges of its terms alone.
func Spans(p *wcsp.Problem) []constraint.Span {
	book, sign := rulebook.Of(p), model.Sign(p)
	spans := make([]constraint.Span, len(book.Widths))
	for _, term := range p.StatedTerms() {
		least, most := term.Function.Range()
		span := &spans[book.Levels[term.Name]]
		span.Low += min(sign*least, sign*most)
		span.High += max(sign*least, sign*most)
	}
	return spans
}

// Bounds takes apart a bound on the multiplied cost of a problem whose levels fit in one. It is
// given a solution's cost in each level, and returns a bound for each: no solution that is as
// good in all higher levels is better than that. These numbers are in the problem's direction.
func Bounds(p *wcsp.Problem, costs []Cost, bound Cost) []Cost {
	if costs == nil {
		return nil
	}
	sign, factors, spans := model.Sign(p), rulebook.Of(p).Factors(), Spans(p)
	rest := sign * bound // less the most that the other levels can cost
	for i, span := range spans {
		rest -= factors[i] * span.High
	}
	bounds := make([]Cost, len(costs))
	for i := len(costs) - 1; i >= 0; i-- {
		rest += factors[i] * spans[i].High
		least := rest / factors[i]
		if rest%factors[i] > 0 {
			least++
		}
		bounds[i] = sign * max(least, spans[i].Low)
		rest -= factors[i] * sign * costs[i]
	}
	return bounds
}
