package format

import (
	"math"
	"slices"
	"strings"

	"github.com/softac-go/softac/internal/origin"
	"github.com/softac-go/softac/internal/text/scan"
	"github.com/softac-go/softac/wcsp"
)

// Costs have up to mostDecimals places, and are never rounded to fewer than fewestDecimals.
const fewestDecimals, mostDecimals = 7, 18

// A costList yields the numbers that costs are made of, each with how many times a cost may hold it.
type costList func(yield func(d scan.Decimal, times float64))

func eachOnce(numbers []scan.Decimal) costList {
	return func(yield func(scan.Decimal, float64)) {
		for _, d := range numbers {
			yield(d, 1)
		}
	}
}

// addScaled calls add to add the terms, at the fewest decimal places that hold all the costs exactly.
// If their sum leaves no room for that, it gives up places, and records what that may add up to.
// The ranges of the terms total at most spread times that sum.
func (b *builder) addScaled(spread float64, costs costList, add func(places int)) {
	places, sum := 0, 0.0
	costs(func(d scan.Decimal, times float64) {
		places, sum = max(places, min(d.Places(), mostDecimals)), sum+math.Abs(d.Float())*times
	})
	fewer := places
	for fewer > fewestDecimals && sum*math.Pow10(fewer) > float64(wcsp.MaxTotal/16) {
		fewer--
	}
	if spread*sum*math.Pow10(places) > 0.999*float64(wcsp.MaxTotal) {
		places = fewer
	} else if fewer < places && len(b.isRange) == 0 {
		b.recordFormer(fewer, add)
	}
	b.problem.SetDecimals(places)
	rounding := 0.0
	costs(func(d scan.Decimal, times float64) {
		if d.Places() > places {
			// A number that is too small for the sum has less than half a unit.
			lost, ok := d.Plus(d.At(places).Negated())
			lost.Exp += places
			if !ok {
				lost = scan.Decimal{Digits: 5, Exp: -1}
			}
			rounding += spread * times * max(math.Abs(lost.Float()), 1e-9)
		}
	})
	if rounding > 0 {
		b.record.Rounding = int64(min(math.Ceil(1.001*rounding), float64(wcsp.MaxTotal)))
		b.Warnf(b.Line(), "the costs have too many digits to be summed exactly, so they are rounded to %d decimal places, and a total may be off by %s",
			places, b.problem.FormatCost(b.record.Rounding))
	}
	add(places)
}

// recordFormer records the problem as the releases up to ba13172 read it, which rounded its costs to
// fewer places. What they stored is tied to that. It leaves b as it was in all else.
func (b *builder) recordFormer(places int, add func(places int)) {
	own := *b
	b.Scanner, b.problem, b.tables = scan.New(strings.NewReader("")), b.problem.Clone(), tables{}
	b.held = backlog{slices.Clone(b.held.terms), slices.Clone(b.held.lines)}
	b.problem.SetDecimals(places)
	add(places)
	if b.finish(); b.OK() {
		own.record.Former = &origin.Former{Cutoff: b.problem.Cutoff()}
		for _, t := range b.problem.Terms() {
			own.record.Former.Terms = append(own.record.Former.Terms, origin.Term{Scope: t.Scope, Function: t.Function})
		}
	}
	*b = own
}

// tooLarge stands for itself and every larger cost. No problem holds it, so it ends as
// Forbidden or as an error.
const tooLarge = 2 * wcsp.MaxTotal

// fixed returns a number as a cost with the given decimal places.
func fixed(d scan.Decimal, places int) wcsp.Cost {
	c, ok := d.Fixed(places)
	if !ok {
		return times(tooLarge, d.Digits)
	}
	return max(-tooLarge, min(c, tooLarge))
}

// times returns n times a cost, which is Forbidden if the cost is and n is not 0.
func times(c wcsp.Cost, n int64) wcsp.Cost {
	if c == wcsp.Forbidden && n != 0 {
		return c
	}
	if rough := float64(c) * float64(n); math.Abs(rough) >= float64(tooLarge) {
		return wcsp.Cost(math.Copysign(float64(tooLarge), rough))
	}
	return c * n
}

func bit(set bool) int {
	if set {
		return 1
	}
	return 0
}
