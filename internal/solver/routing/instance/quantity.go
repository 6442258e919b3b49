package instance

import "slices"

// A Quantity is a running total with a limit at each node.
type Quantity struct {
	Initial []int64 // by vehicle
	Transit Matrix  // what an arc adds
	Floors  []int64 // by node: what a lower total is raised to
	Limits  []Limit // by node
	Trend
}

// A Trend says of some limits whether any has a cost, and whether a greater total never costs less.
type Trend struct{ IsSoft, Rises bool }

func trendOf(limits []Limit) Trend {
	return Trend{
		IsSoft: slices.ContainsFunc(limits, func(l Limit) bool { return len(l.Hinges) > 0 }),
		Rises:  !slices.ContainsFunc(limits, func(l Limit) bool { return !l.rises() }),
	}
}

// After returns the total at one node, given that at the node before.
func (q *Quantity) After(from, to int32, total int64) int64 {
	return max(total+q.Transit.At(from, to), q.Floors[to])
}

// A Load is a sum over the stops of a route, in any order.
type Load struct {
	Amounts []int64 // by stop; none is negative
	Limits  []Limit // by vehicle
	// Most is a total that no route passes, whichever start and end it has.
	Most int64
	Trend
}

// A tally is a quantity with the variables that hold it.
type tally struct {
	Quantity
	// backward says that it runs against the model's successors.
	backward bool
	// amounts is nil, or has what each stop adds, whatever the arc. With onArrival, the total at a
	// stop includes its own.
	amounts   []int64
	onArrival bool
	totals    []term  // by node, as a successor
	copies    []term  // nil, or by node: the total of its successor
	idle      []int64 // nil, or by stop: its total if it is left out
}

// classify sorts the tallies into loads and other quantities. All of those must run one way, which
// becomes that of the routes. It reports false if they do not.
func (r *reader) classify() bool {
	for _, t := range r.tallies {
		if load, ok := r.asLoad(t); ok {
			if binds(&load) {
				r.Loads = append(r.Loads, load)
			}
			continue
		}
		if len(r.Quantities) > 0 && r.reversed != t.backward {
			return false
		}
		t.Trend = trendOf(t.Limits)
		r.Quantities, r.reversed = append(r.Quantities, &t.Quantity), t.backward
	}
	if forward := r.Arcs.at; r.reversed {
		r.Arcs.at = func(from, to int32) int64 { return forward(to, from) }
	}
	return true
}

// asLoad returns a tally as a load, if no wait happens and the limits at the stops say no more than
// one on the route's total.
func (r *reader) asLoad(t *tally) (load Load, ok bool) {
	if len(t.amounts) == 0 || slices.Min(t.amounts) < 0 {
		return load, false
	}
	own := func(stop int) int64 { // the part of a stop's amount that its total includes
		if t.onArrival {
			return t.amounts[stop]
		}
		return 0
	}
	bases := make([]int64, r.Vehicles)
	for v := range bases {
		bases[v] = t.After(int32(r.Stops+v), 0, t.Initial[v]) - own(0)
	}
	lowest := slices.Min(bases)
	home, least, most := int32(r.Stops+slices.Index(bases, lowest)), int64(unlimited), int64(-unlimited)
	for stop, amount := range t.amounts {
		l, first := &t.Limits[stop], t.After(home, int32(stop), t.Initial[int(home)-r.Stops])
		if first != lowest+own(stop) || l.Low > first || len(l.Hinges) > 0 {
			return load, false
		}
		// What the route may end with, if this stop is its last.
		least, most = min(least, l.High+amount-own(stop)), max(most, l.High+amount-own(stop))
	}
	load.Amounts = t.amounts
	for v, base := range bases {
		l, floor := t.Limits[r.Stops+v], t.Floors[r.Stops+v]
		if least < min(most, l.High) || l.Low > max(base, floor) || floor > base && len(l.Hinges) > 0 {
			return load, false
		}
		shifted := Limit{High: min(least, l.High) - base, Base: l.Base}
		for _, h := range l.Hinges {
			shifted.Hinges = append(shifted.Hinges, Hinge{h.At - base, h.Rate})
		}
		load.Limits, load.Most = append(load.Limits, shifted), max(load.Most, min(least, l.High)-lowest)
	}
	load.Trend = trendOf(load.Limits)
	return load, true
}

// binds reports whether some route could break or pay for a load's limits.
func binds(load *Load) bool {
	total := int64(0)
	for _, amount := range load.Amounts {
		total += amount
	}
	return load.IsSoft || slices.ContainsFunc(load.Limits, func(l Limit) bool { return l.High < total })
}
