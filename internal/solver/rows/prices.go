package rows

import (
	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/model"
)

// A price is what the augmented Lagrangian has in the place of a sum's cost. It is the slope of that cost, with the
// corners rounded: the multiplier where the total is at its bound, and changing from there at the rate of the penalty.
type price struct {
	multiplier float64
	// stiffness is what the price rises by with each unit of the total, under a penalty of 1.
	stiffness float64
	// low and high are the sum's. The price lies from -under to over, which are finite.
	low, high, under, over float64
}

// at returns the price of a unit at a total.
func (p *price) at(total, penalty float64) float64 {
	rate := penalty * p.stiffness
	short, excess := p.multiplier+rate*(total-p.low), p.multiplier+rate*(total-p.high)
	switch {
	case short < -p.under:
		return -p.under
	case short < 0:
		return short
	case excess > p.over:
		return p.over
	case excess > 0:
		return excess
	}
	return 0
}

// A pricing has a price for each sum, and the sizes of the model's costs.
type pricing struct {
	prices         []price
	linking        []int32 // the sums that are links
	penalty, noise float64
	step           float64 // of the multipliers
	// fine is about the least by which values differ in cost, and coarse about what one is worth to a link.
	fine, coarse float64
	// hard is far more than any one value is worth.
	hard float64
}

func newPricing(g *grid, watch *halt.Watch) *pricing {
	p := &pricing{prices: make([]price, len(g.sums)), step: mostStep}
	p.measure(g, watch)
	for i, s := range g.sums {
		weight := p.coarse / s.typical
		if w := max(s.under, s.over); w != model.Forbidden {
			weight = float64(w)
		}
		p.prices[i] = price{stiffness: weight / s.typical, low: float64(s.low), high: float64(s.high)}
		p.prices[i].under, p.prices[i].over = min(float64(s.under), p.hard/s.typical), min(float64(s.over), p.hard/s.typical)
		if s.row == nowhere {
			p.linking = append(p.linking, int32(i))
		}
	}
	return p
}

// A mean is that of the positive numbers that it is given.
type mean struct{ total, count, most float64 }

func (m *mean) add(n float64) {
	if n > 0 {
		m.total, m.count, m.most = m.total+n, m.count+1, max(m.most, n)
	}
}

// or returns the mean, or else a number if it was given none.
func (m *mean) or(none float64) float64 {
	if m.count == 0 {
		return none
	}
	return m.total / m.count
}

// measure finds the sizes of the costs.
func (p *pricing) measure(g *grid, watch *halt.Watch) {
	var values, lighter, heavier mean
	for _, r := range g.rows {
		for k, x := range r.vars {
			watch.Count(len(r.layers[k].classOf))
			least, most := g.costRange(x)
			values.add(float64(most - least))
			values.add(float64(r.layers[k].dearest))
		}
	}
	for _, s := range g.sums {
		light, heavy := min(s.under, s.over), max(s.under, s.over)
		if heavy == model.Forbidden {
			heavy = light
		}
		switch {
		case heavy == model.Forbidden:
		case s.row != nowhere:
			values.add(float64(heavy) * s.typical)
		default:
			lighter.add(float64(light) * s.typical)
			heavier.add(float64(heavy) * s.typical)
		}
	}
	const hardLinks, farMore = 4, 1 << 10
	typical := values.or(heavier.or(1))
	p.fine, p.coarse = min(typical, lighter.or(typical), heavier.or(typical)), max(heavier.or(0), hardLinks*values.or(0), 1)
	p.hard = farMore * max(values.most, heavier.most, 1)
}

// of returns the price of adding an amount to the total of a sum.
func (p *pricing) of(i int32, total int64, amount int32) float64 {
	return float64(amount) * p.prices[i].at(float64(total)+float64(amount)/2, p.penalty)
}

// update moves the multiplier of each link to its price under a penalty.
func (p *pricing) update(totals []int64, penalty float64) {
	for _, i := range p.linking {
		p.prices[i].multiplier = p.prices[i].at(float64(totals[i]), penalty)
	}
}
