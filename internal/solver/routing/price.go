package routing

import (
	"slices"

	"github.com/softac-go/softac/internal/solver/routing/instance"
)

// price returns what a change would add to the cost of its route. It reports false if the route would
// break a limit, and may do so if the price is not below a bound.
//
// It takes time for the stops that come and go. For the rest of the route it takes none, unless
// a total changes there that has a cost.
func (p *plan) price(c change, below int64) (price int64, ok bool) {
	r := &p.routes[c.vehicle]
	gone := r.nodes[c.from:c.to]
	p.work += 30 + 8*(len(gone)+len(c.stops))
	for l, total := range r.loads {
		load := &p.Loads[l]
		limit, after := &load.Limits[c.vehicle], total+sum(load.Amounts, c.stops)-sum(load.Amounts, gone)
		if after > limit.High {
			return 0, false
		}
		price += limit.Cost(after) - limit.Cost(total)
	}
	if p.Serving != nil {
		for _, stop := range c.stops {
			cost := p.serving(stop, c.vehicle)
			if cost == p.Never {
				return 0, false
			}
			price += cost
		}
		for _, stop := range gone {
			price -= p.serving(stop, c.vehicle)
		}
	}
	at := r.nodes[c.from-1]
	for _, stop := range c.stops {
		price, at = price+p.Arcs.At(at, stop), stop
	}
	price += p.Arcs.At(at, r.nodes[c.to])
	for _, leg := range r.legs[c.from-1 : c.to] {
		price -= leg
	}
	for _, track := range r.tracks {
		price -= track[c.from].tail
	}
	for i, q := range p.Quantities {
		cost, ok := p.tail(q, r.tracks[i], &c, below-price)
		if !ok {
			return 0, false
		}
		price += cost
	}
	return price, price < below
}

// tail returns the cost of a quantity's limits from a change on, as price does.
func (p *plan) tail(q *instance.Quantity, track []point, c *change, below int64) (cost int64, ok bool) {
	nodes := p.routes[c.vehicle].nodes
	at, total := nodes[c.from-1], track[c.from-1].total
	for _, stop := range c.stops {
		p.work += 9
		at, total = stop, q.After(at, stop, total)
		limit := &q.Limits[stop]
		if !limit.Allows(total) {
			return 0, false
		}
		cost += limit.Cost(total)
		if cost >= below {
			return 0, false
		}
	}
	total = q.After(at, nodes[c.to], total)
	if total < track[c.to].least || total > track[c.to].most {
		return 0, false
	}
	for k := c.to; q.IsSoft; k++ {
		p.work += 7
		own := &track[k]
		if total == own.total || q.Rises && total < own.total && own.tail == 0 {
			return cost + own.tail, true
		}
		if cost >= below || q.Rises && total > own.total && cost+own.tail >= below {
			return 0, false
		}
		cost += q.Limits[nodes[k]].Cost(total)
		if k+1 == len(nodes) {
			break
		}
		total = max(total+own.transit, q.Floors[nodes[k+1]])
	}
	return cost, true
}

// keepsPairs reports whether a change that moves stops, within a route or from another, leaves each with
// its partner and in order.
func (p *plan) keepsPairs(c change) bool {
	if p.Pairs == nil {
		return true
	}
	for k, stop := range c.stops {
		pair := p.Pairs[stop]
		if pair.Partner == none {
			continue
		}
		p.work += 5 + len(c.stops)/2
		at := slices.Index(c.stops, pair.Partner)
		if at < 0 && p.routeOf[stop] != c.vehicle || at > k && pair.Follows {
			return false
		}
	}
	return true
}
