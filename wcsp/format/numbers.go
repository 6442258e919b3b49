package format

import (
	"math"

	"github.com/softac-go/softac/internal/text/scan"
	"github.com/softac-go/softac/wcsp"
)

// A precision finds the decimal places for the costs of a file that declares none.
type precision struct {
	exact int
	sum   float64
}

// include counts a number, which a cost holds up to so many times.
func (p *precision) include(d scan.Decimal, times float64) {
	const most = 18
	p.exact = max(p.exact, min(d.Places(), most))
	p.sum += math.Abs(d.Float()) * times
}

// places returns the fewest that hold all the numbers exactly. It gives up places
// past the seventh if the sum has no room for them.
func (p *precision) places() int {
	const kept, room = 7, float64(wcsp.MaxTotal / 16)
	places := p.exact
	for places > kept && p.sum*math.Pow10(places) > room {
		places--
	}
	return places
}

func placesFor(numbers []scan.Decimal) int {
	var p precision
	for _, d := range numbers {
		p.include(d, 1)
	}
	return p.places()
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
