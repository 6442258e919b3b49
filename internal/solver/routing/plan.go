package routing

import (
	"slices"

	"github.com/softac-go/softac/internal/base/sparse"
	"github.com/softac-go/softac/internal/solver/routing/instance"
)

const none = instance.None

// A plan is a route for each vehicle, and the stops that are left out. Changes are a trial until
// they are committed or undone.
type plan struct {
	*instance.Instance
	routes  []route
	routeOf []int32 // by stop, or none
	indexOf []int32 // by stop: its place in its route's nodes
	// The stops that are left out: those that must be served, and the others.
	missing, declined sparse.Set
	unused            sparse.Set // the vehicles with no stop
	account
	work int // effort that is not yet reported

	// What undoes the trial.
	committed account
	touched   []int32 // vehicles
	isTouched []bool
	saved     []route // by vehicle
	toggled   []int32 // the stops that were left out or taken in, in order
}

// An account sums the costs of routes and of stops left out.
type account struct {
	cost      int64
	forbidden int // arcs, each of which costs Never
	broken    int // routes that are outside a limit
}

// A route is a vehicle's nodes, with what it takes to price a change in constant time.
type route struct {
	nodes  []int32
	legs   []int64   // the cost of the arc that leaves each node
	loads  []int64   // by load
	tracks [][]point // by quantity and node
	soft   int64     // the cost of its limits
	broken bool
}

// A point is the state of a quantity at one node of a route.
type point struct {
	total   int64
	transit int64 // of the arc that leaves it
	// With a total from least to most, this node and the later ones keep within their limits.
	least, most int64
	tail        int64 // the cost of the limits here and later
}

func (r *route) stops() int { return len(r.nodes) - 2 }

func (r *route) copyFrom(other *route) {
	r.nodes, r.legs, r.loads = append(r.nodes[:0], other.nodes...), append(r.legs[:0], other.legs...), append(r.loads[:0], other.loads...)
	r.tracks = slices.Grow(r.tracks[:0], len(other.tracks))[:len(other.tracks)]
	for q, track := range other.tracks {
		r.tracks[q] = append(r.tracks[q][:0], track...)
	}
	r.soft, r.broken = other.soft, other.broken
}

// newPlan returns one that leaves every stop out.
func newPlan(in *instance.Instance) *plan {
	p := &plan{
		Instance: in, routes: make([]route, in.Vehicles), routeOf: slices.Repeat([]int32{none}, in.Stops), indexOf: make([]int32, in.Stops),
		missing: sparse.NewSet(in.Stops), declined: sparse.NewSet(in.Stops), unused: sparse.NewSet(in.Vehicles),
		isTouched: make([]bool, in.Vehicles), saved: make([]route, in.Vehicles),
	}
	for v := range p.routes {
		home := int32(in.Stops + v)
		p.routes[v] = route{nodes: []int32{home, home}, legs: []int64{in.Arcs.At(home, home)}, loads: make([]int64, len(in.Loads)), tracks: make([][]point, len(in.Quantities))}
		p.charge(p.routes[v].legs, 1)
		p.measure(int32(v))
	}
	for stop := range int32(in.Stops) {
		p.leaveOut(stop, true)
	}
	p.commit()
	return p
}

// isSolution reports whether the plan keeps every hard rule of the routes.
func (p *plan) isSolution() bool { return p.forbidden+p.broken+len(p.missing.Members) == 0 }

func (p *plan) absentSet(stop int32) *sparse.Set {
	if p.IsRequired(stop) {
		return &p.missing
	}
	return &p.declined
}

// leaveOut charges for a stop that has been taken off its route, or with false ceases to.
func (p *plan) leaveOut(stop int32, out bool) {
	p.absentSet(stop).Put(int(stop), out)
	p.toggled = append(p.toggled, stop)
	if out {
		p.routeOf[stop], p.cost = none, p.cost+p.Idle[stop]
	} else {
		p.cost -= p.Idle[stop]
	}
}

// A change puts some stops in the place of nodes[from:to] of a vehicle's route.
type change struct {
	vehicle  int32
	from, to int
	stops    []int32
}

// remove leaves out nodes[from:to] of a route.
func (p *plan) remove(vehicle int32, from, to int) {
	for _, stop := range p.routes[vehicle].nodes[from:to] {
		p.leaveOut(stop, true)
	}
	p.apply(change{vehicle, from, to, nil})
}

// take leaves out one stop.
func (p *plan) take(stop int32) {
	p.remove(p.routeOf[stop], int(p.indexOf[stop]), int(p.indexOf[stop])+1)
}

// apply makes a change, which takes in those of its stops that were left out. The caller must see to
// the stops that it takes off the route.
func (p *plan) apply(c change) {
	r := &p.routes[c.vehicle]
	if !p.isTouched[c.vehicle] {
		p.isTouched[c.vehicle], p.touched = true, append(p.touched, c.vehicle)
		p.saved[c.vehicle].copyFrom(r)
		p.work += 30 + len(r.nodes)*(1+2*len(r.tracks))
	}
	p.carry(c.vehicle, r.nodes[c.from:c.to], -1)
	p.carry(c.vehicle, c.stops, 1)
	p.charge(r.legs[c.from-1:c.to], -1)
	for _, stop := range c.stops {
		if p.routeOf[stop] == none {
			p.leaveOut(stop, false)
		}
		p.routeOf[stop] = c.vehicle
	}
	end, growth := c.from+len(c.stops), len(c.stops)-(c.to-c.from)
	r.nodes = slices.Replace(r.nodes, c.from, c.to, c.stops...)
	legs := slices.Grow(r.legs, max(growth, 0))[:len(r.nodes)-1]
	copy(legs[end:], r.legs[c.to:])
	r.legs = legs
	for k := c.from; k <= end; k++ {
		legs[k-1] = p.Arcs.At(r.nodes[k-1], r.nodes[k])
	}
	p.charge(legs[c.from-1:end], 1)
	if growth != 0 {
		end = len(r.nodes) - 1
	}
	for k, stop := range r.nodes[c.from:end] {
		p.indexOf[stop] = int32(c.from + k)
	}
	p.work += 110 + 20*len(c.stops) + end - c.from
	p.measure(c.vehicle)
}

// charge adds some legs to the account, or with -1 takes them off.
func (p *plan) charge(legs []int64, sign int) {
	for _, leg := range legs {
		p.cost += int64(sign) * leg
		if leg == p.Never {
			p.forbidden += sign
		}
	}
}

// carry adds some stops to a vehicle's loads and charges for serving them, or with -1 does the opposite.
func (p *plan) carry(vehicle int32, stops []int32, sign int64) {
	for l := range p.Loads {
		p.routes[vehicle].loads[l] += sign * sum(p.Loads[l].Amounts, stops)
	}
	if p.Serving != nil {
		for _, stop := range stops {
			p.cost += sign * p.serving(stop, vehicle)
		}
	}
}

func sum(amounts []int64, stops []int32) (total int64) {
	for _, stop := range stops {
		total += amounts[stop]
	}
	return total
}

func (p *plan) serving(stop, vehicle int32) int64 {
	if p.Serving == nil || p.Serving[stop] == nil {
		return 0
	}
	return p.Serving[stop][vehicle]
}

// measure brings a route's totals up to date, with what its limits cost.
func (p *plan) measure(vehicle int32) {
	r := &p.routes[vehicle]
	p.cost -= r.soft
	if r.broken {
		p.broken--
	}
	r.soft, r.broken = 0, false
	for l, total := range r.loads {
		r.judge(&p.Loads[l].Limits[vehicle], total)
	}
	for i, q := range p.Quantities {
		r.tracks[i] = slices.Grow(r.tracks[i][:0], len(r.nodes))[:len(r.nodes)]
		r.follow(q, r.tracks[i], q.Initial[vehicle])
		p.work += 18 * len(r.nodes)
	}
	p.cost += r.soft
	if r.broken {
		p.broken++
	}
	p.unused.Put(int(vehicle), r.stops() == 0)
}

// judge charges a route for a total, and returns the nearest one that the limit allows, with its cost.
func (r *route) judge(l *instance.Limit, total int64) (allowed, cost int64) {
	allowed = max(l.Low, min(total, l.High))
	cost = l.Cost(allowed)
	r.soft, r.broken = r.soft+cost, r.broken || !l.Allows(total)
	return allowed, cost
}

// follow fills in the track of a quantity.
func (r *route) follow(q *instance.Quantity, track []point, total int64) {
	last := len(track) - 1
	track[0].total = total
	for k, node := range r.nodes[1:] {
		track[k].transit = q.Transit.At(r.nodes[k], node)
		total, track[k+1].tail = r.judge(&q.Limits[node], max(total+track[k].transit, q.Floors[node]))
		track[k+1].total = total
	}
	track[last].least, track[last].most = q.Limits[r.nodes[last]].Low, q.Limits[r.nodes[last]].High
	for k := last - 1; k > 0; k-- {
		own, next, l := &track[k], &track[k+1], &q.Limits[r.nodes[k]]
		own.least, own.most, own.tail = l.Low, max(l.Low-1, min(l.High, next.most-own.transit)), own.tail+next.tail
		if q.Floors[r.nodes[k+1]] < next.least {
			own.least = min(l.High+1, max(l.Low, next.least-own.transit))
		}
	}
}

// commit keeps the trial.
func (p *plan) commit() {
	for _, v := range p.touched {
		p.isTouched[v] = false
	}
	p.committed, p.touched, p.toggled = p.account, p.touched[:0], p.toggled[:0]
}

// undo drops the trial.
func (p *plan) undo() {
	for _, stop := range p.toggled {
		p.routeOf[stop] = none
	}
	for _, v := range p.touched {
		p.routes[v], p.saved[v] = p.saved[v], p.routes[v]
		r := &p.routes[v]
		for k, stop := range r.nodes[1 : len(r.nodes)-1] {
			p.routeOf[stop], p.indexOf[stop] = v, int32(k+1)
		}
		p.unused.Put(int(v), r.stops() == 0)
		p.work += 20 + len(r.nodes)
	}
	for _, stop := range p.toggled {
		p.absentSet(stop).Put(int(stop), p.routeOf[stop] == none)
		p.work += 5
	}
	p.account = p.committed
	p.commit()
}
