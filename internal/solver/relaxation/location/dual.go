package location

import "github.com/softac-go/softac/wcsp"

const (
	// blend is the weight of each new subgradient in the direction.
	blend = 0.15
	// A step is a part of that which would reach the limit. The part grows with each
	// step that gains, and shrinks with each that does not.
	firstPace, leastPace, mostPace = 0.3, 1e-4, 2
	faster, slower                 = 1.15, 0.93
)

// A dual is the Lagrangian relaxation of a node. Each client bids a multiplier, and pays
// each undecided facility what that exceeds its cost there by. The bound is the total of
// the bids, less what those facilities gain over their own costs. It is exact for any
// bids up to the clients' ceilings.
type dual struct {
	problem *instance
	work    int

	undecided []int32
	bidders   []bidder
	offers    []option // of the bidders, end to end
	base      int64    // the cost of the open facilities, and of the clients with no choice

	centre  []int64   // by client: the best bids so far
	bound   int64     // at the centre
	reduced []int64   // by facility, at the centre: its cost less what it is paid
	share   []float64 // by facility: how often it has been worth opening of late
	trial   []int64   // like reduced, at the last bids
	pace    float64
}

// A bidder is a client that some undecided facility would serve better.
type bidder struct {
	client         int32
	start, end     int32 // its offers
	floor, ceiling int64 // on its bid
	bid            int64
	direction      float64
}

func newDual(m *instance) dual {
	n, options := len(m.facilities), 0
	for _, c := range m.clients {
		options += len(c.options)
	}
	return dual{
		problem: m, offers: make([]option, 0, options), centre: make([]int64, len(m.clients)),
		reduced: make([]int64, n), trial: make([]int64, n), share: make([]float64, n),
	}
}

// restrict sets the relaxation up for some states, and reports false if they leave a
// client unserved.
func (d *dual) restrict(states []state) bool {
	facilities := d.problem.facilities
	d.undecided, d.bidders, d.offers, d.base = d.undecided[:0], d.bidders[:0], d.offers[:0], 0
	for i, state := range states {
		switch state {
		case free:
			d.undecided = append(d.undecided, int32(i))
		case opened:
			d.base += facilities[i].cost
		}
	}
	for j, c := range d.problem.clients {
		b := bidder{client: int32(j), start: int32(len(d.offers)), ceiling: c.fallback.cost}
		for _, o := range c.options {
			if d.work += 2; o.cost >= b.ceiling {
				break
			}
			switch states[o.facility] {
			case opened:
				b.ceiling = o.cost
			case free:
				d.offers, b.ceiling = append(d.offers, o), min(b.ceiling, o.cost+facilities[o.facility].cost)
			}
		}
		switch b.end = int32(len(d.offers)); {
		case b.ceiling == wcsp.Forbidden:
			return false
		case b.start == b.end:
			d.base += b.ceiling
		default:
			b.floor = d.offers[b.start].cost
			b.bid = max(b.floor, min(d.centre[j], b.ceiling))
			d.bidders = append(d.bidders, b)
		}
	}
	d.pace = firstPace
	d.accept(d.evaluate())
	d.steer(1)
	return true
}

// evaluate returns the bound of the bids.
func (d *dual) evaluate() int64 {
	bound, trial := d.base, d.trial
	for _, i := range d.undecided {
		trial[i] = d.problem.facilities[i].cost
	}
	for k := range d.bidders {
		b := &d.bidders[k]
		bid, count := b.bid, 0
		for _, o := range d.offers[b.start:b.end] {
			if o.cost >= bid {
				break
			}
			trial[o.facility] -= bid - o.cost
			count++
		}
		bound, d.work = bound+bid, d.work+30+2*count // with steering
	}
	for _, i := range d.undecided {
		bound += min(0, trial[i])
	}
	return bound
}

// accept makes the last bids the centre.
func (d *dual) accept(bound int64) {
	d.bound = bound
	copy(d.reduced, d.trial)
	for _, b := range d.bidders {
		d.centre[b.client] = b.bid
	}
}

// steer blends the subgradient of the last bids into the direction, with some weight.
func (d *dual) steer(weight float64) {
	trial := d.trial
	for _, i := range d.undecided {
		d.share[i] += blend * (float64(-(trial[i] >> 63)) - d.share[i])
	}
	for k := range d.bidders {
		b := &d.bidders[k]
		bid, slope := b.bid, int64(1)
		for _, o := range d.offers[b.start:b.end] {
			if o.cost >= bid {
				break
			}
			slope += trial[o.facility] >> 63 // -1 for each that opens
		}
		b.direction += weight * (float64(slope) - b.direction)
	}
}

// ascend tries one step from the centre towards a bound past the limit.
func (d *dual) ascend(limit int64) {
	norm := 1e-3
	for _, b := range d.bidders {
		if b.direction < 0 || d.centre[b.client] < b.ceiling {
			norm += b.direction * b.direction
		}
	}
	step := d.pace * float64(limit-d.bound+1<<d.problem.shift) / norm
	for k := range d.bidders {
		b := &d.bidders[k]
		const longest = 1 << 60
		b.bid = max(b.floor, min(d.centre[b.client]+int64(max(-longest, min(step*b.direction, longest))), b.ceiling))
	}
	if bound := d.evaluate(); bound > d.bound {
		d.accept(bound)
		d.pace = min(d.pace*faster, mostPace)
	} else {
		d.pace = max(d.pace*slower, leastPace)
	}
	d.steer(blend)
}
