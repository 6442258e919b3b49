package instance

import (
	"slices"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/model"
)

// readFleet reads the routes that a model states as such.
func (r *reader) readFleet(c *model.Constraint) bool {
	fleet := c.Fleet()
	next := c.Scope[:fleet.Nodes()]
	r.optional = fleet.Optional
	r.Stops, r.Vehicles = len(fleet.Optional), len(next)-len(fleet.Optional)
	if r.Stops == 0 || slices.ContainsFunc(next, func(x int) bool { return r.sizes[x] != len(next) }) ||
		slices.ContainsFunc(c.Scope[len(next):], func(x int) bool { return r.sizes[x] != 1+r.Vehicles }) {
		return false
	}
	var mileages []*constraint.Mileage
	var accumulations []*model.Constraint
	for i, other := range r.on(next[0]) {
		r.watch.Count(len(other.Scope))
		if f := other.Mileage(); f != nil && slices.Equal(other.Scope, next) {
			r.covered[i], mileages = true, append(mileages, f)
			r.Floor -= other.Floor()
		}
		if f := other.Accumulation(); f != nil && f.Stops == r.Stops && slices.Equal(other.Scope[:len(f.Amounts)], next) {
			r.covered[i], accumulations = true, append(accumulations, other)
		}
	}
	r.readArcs(next, mileages)
	idle := make([]Cost, r.Stops)
	r.readVehicles(c.Scope[len(next):], idle)
	for _, other := range accumulations {
		r.readAccumulation(other.Accumulation(), other.Scope[len(next):], idle)
	}
	for stop, cost := range idle {
		if own := r.Arcs.At(int32(stop), int32(stop)); fleet.Optional[stop] && cost != model.Forbidden && own != r.Never {
			r.Idle[stop] = cost + own
		}
	}
	r.readPairs()
	return true
}

// readVehicles takes the costs on the variables for the stops' vehicles, and adds to those of leaving them out.
func (r *reader) readVehicles(labels []int, idle []Cost) {
	for stop, x := range labels {
		r.watch.Count(1)
		r.labels = append(r.labels, r.claim(x))
		own, _ := r.takeCosts(r.labels[stop], 0)
		idle[stop] = own.at(0)
		if own.functions == nil && own.usual == 0 {
			continue
		}
		if r.Serving == nil {
			r.Serving = make([][]Cost, r.Stops)
		}
		r.watch.Count(8 * r.Vehicles)
		for v := range r.Vehicles {
			r.Serving[stop] = append(r.Serving[stop], min(own.at(1+v), r.Never))
		}
	}
}

// readAccumulation adds a tally, and adds to the costs of leaving stops out.
func (r *reader) readAccumulation(f *constraint.Accumulation, totals []int, idle []Cost) {
	stops := r.Stops
	t := &tally{Quantity: Quantity{Initial: f.Amounts[stops:]}}
	t.Transit.at = func(from, to int32) int64 {
		length := min(f.Length(int(from), int(to)), unlimited)
		if int(from) < stops {
			length += f.Amounts[from]
		}
		return length
	}
	if f.Travel == nil && f.Floors == nil {
		t.amounts = f.Amounts[:stops]
	}
	for node, x := range totals {
		r.watch.Count(100)
		t.totals = append(t.totals, term{r.claim(x), f.Offset})
		t.Floors, t.Limits = append(t.Floors, max(f.Floor(node), -unlimited)), append(t.Limits, r.limit(t.totals[node]))
	}
	for stop := range idle {
		t.idle = append(t.idle, f.Idle(stop))
		if l := &t.Limits[stop]; l.Allows(t.idle[stop]) {
			idle[stop] = arith.Add(idle[stop], l.Cost(t.idle[stop]))
		} else {
			idle[stop] = model.Forbidden
		}
	}
	if slices.Min(f.Amounts[:stops]) >= 0 {
		r.clocks = append(r.clocks, clock{t, f.Amounts})
	}
	r.tallies = append(r.tallies, t)
}

// A clock is a tally that never falls, so that it tells the order of the stops on a route.
type clock struct {
	*tally
	service []int64 // by stop: the least that it rises by after that
}

// readPairs takes the equations between the vehicles of two stops, with at most one for each stop.
func (r *reader) readPairs() {
	stopOf := make(map[int]int32, r.Stops)
	for stop, x := range r.labels {
		stopOf[x] = int32(stop)
	}
	pairs := slices.Repeat([]Pair{{Partner: None}}, r.Stops)
	for i := range r.constraints {
		r.watch.Count(4)
		c := &r.constraints[i]
		if r.covered[i] || !c.IsPair() {
			continue
		}
		a, isStop := stopOf[c.Scope[0]]
		b, isAnother := stopOf[c.Scope[1]]
		if !isStop || !isAnother || pairs[a].Partner != None || pairs[b].Partner != None {
			continue
		}
		if d, ok := r.difference(c, term{x: c.Scope[0]}, term{x: c.Scope[1]}, None); ok && d.span == (constraint.Span{}) {
			r.covered[i], r.Pairs = true, pairs
			follows := r.takeOrder(a, b)
			pairs[a], pairs[b] = Pair{b, !follows && r.takeOrder(b, a)}, Pair{a, follows}
		}
	}
}

// takeOrder covers a constraint that holds just if one stop is before another on their route, if there is one.
func (r *reader) takeOrder(first, second int32) bool {
	for _, t := range r.clocks {
		for i, c := range r.on(t.totals[second].x) {
			d, ok := r.difference(c, t.totals[second], t.totals[first], None)
			gap := d.span.Low
			mayIdle := !r.IsRequired(first) && !r.IsRequired(second)
			if ok && d.span.High == unlimited && -t.service[second] < gap && gap <= t.service[first] && (!mayIdle || t.idle[second]-t.idle[first] >= gap) {
				r.covered[i] = true
				return true
			}
		}
	}
	return false
}
