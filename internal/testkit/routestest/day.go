// Package routestest draws days of deliveries, states them as problems, and works out what their
// routes cost without the library.
package routestest

import (
	"math/rand/v2"
	"slices"

	"github.com/softac-go/softac/wcsp"
)

// A Stop has a place of its own, whose number is the stop's.
type Stop struct {
	Demand, Service, Opens, Due int
	Price                       wcsp.Cost // of leaving it out; Forbidden if it must be served
	Barred                      int       // a vehicle that may not serve it, or -1
}

// A Vehicle has places after those of the stops.
type Vehicle struct {
	wcsp.Vehicle
	Capacity, Leaves int
	Fixed            wcsp.Cost
}

// A Day has one rule of each kind that routes can have. A weight of 0 leaves its rule out.
type Day struct {
	Stops     []Stop
	Vehicles  []Vehicle
	Lengths   [][]int
	Shipments [][2]int
	// The weights of a unit of distance, of load over a capacity and of lateness.
	Distance, Overload, Late wcsp.Cost
	// Shipping is the weight of each shipment, Apart that of the first two stops sharing a vehicle, and
	// Longest that of each unit of time until the last vehicle is back.
	Shipping, Apart, Longest wcsp.Cost
}

func oneOf[T int | wcsp.Cost](random *rand.Rand, choices ...T) T {
	return choices[random.IntN(len(choices))]
}

// Draw returns a random day.
func Draw(random *rand.Rand, stops, vehicles int) *Day {
	const hard = wcsp.Forbidden
	d := &Day{
		Distance: oneOf[wcsp.Cost](random, 0, 1, 1, 3), Overload: oneOf(random, 0, 4, hard, hard), Late: oneOf(random, 0, 2, hard),
		Shipping: oneOf(random, 0, 0, 7, hard), Apart: oneOf(random, 0, 0, 0, 5, hard), Longest: oneOf[wcsp.Cost](random, 0, 0, 0, 1),
	}
	isPlain := random.IntN(3) == 0 // every stop is served, by any vehicle
	for range stops {
		s := Stop{Demand: random.IntN(4), Service: random.IntN(3), Opens: random.IntN(3 * stops), Price: hard, Barred: -1}
		s.Due = s.Opens + 5 + random.IntN(6*stops)
		if !isPlain {
			s.Price, s.Barred = oneOf(random, hard, hard, 3, 20), random.IntN(4*vehicles)
		}
		d.Stops = append(d.Stops, s)
	}
	for range vehicles {
		v := wcsp.Vehicle{Start: oneOf(random, stops, stops, stops+1, wcsp.Nowhere), End: oneOf(random, stops, stops, stops+1, wcsp.Nowhere)}
		d.Vehicles = append(d.Vehicles, Vehicle{v, 2 + 2*stops/vehicles + random.IntN(3), random.IntN(3), oneOf[wcsp.Cost](random, 0, 0, 6)})
	}
	for i := 0; i+1 < stops && d.Shipping != 0; i += 2 + random.IntN(3) - random.IntN(8)/7 {
		d.Shipments = append(d.Shipments, [2]int{i + 1, i})
		d.Stops[i].Demand = -d.Stops[i+1].Demand
	}
	d.drawLengths(random, stops+2)
	return d
}

func (d *Day) drawLengths(random *rand.Rand, places int) {
	isSymmetric, hasGaps := random.IntN(2) == 0, random.IntN(4) == 0
	for from := range places {
		d.Lengths = append(d.Lengths, make([]int, places))
		for to := range places {
			switch {
			case isSymmetric && to < from:
				d.Lengths[from][to] = d.Lengths[to][from]
			case hasGaps && random.IntN(6) == 0:
				d.Lengths[from][to] = -1
			default:
				d.Lengths[from][to] = random.IntN(7)
			}
		}
	}
}

// State returns the day as a problem.
func (d *Day) State() (*wcsp.Problem, wcsp.Routes) {
	var stops []wcsp.Stop
	var vehicles []wcsp.Vehicle
	var load wcsp.Quantity
	time := wcsp.Quantity{Travel: wcsp.Matrix(d.Lengths)}
	for i, s := range d.Stops {
		stops, load.Amounts = append(stops, wcsp.Stop{Place: i, Optional: s.Price != wcsp.Forbidden}), append(load.Amounts, s.Demand)
		time.Amounts, time.Earliest = append(time.Amounts, s.Service), append(time.Earliest, s.Opens)
	}
	for _, v := range d.Vehicles {
		vehicles, time.Initial = append(vehicles, v.Vehicle), append(time.Initial, v.Leaves)
	}
	p := wcsp.New()
	r := wcsp.NewRoutes(p, "routes", stops, vehicles)
	wcsp.PayTravel(p, "distance", d.Distance, r, time.Travel)
	loads, times := wcsp.Accumulate(p, "load", r, load), wcsp.Totals{}
	if d.Late != 0 || d.Longest != 0 {
		times = wcsp.Accumulate(p, "time", r, time)
	}
	for i, s := range d.Stops {
		wcsp.Require(p, "served", s.Price, r.Served(i))
		if s.Barred >= 0 {
			wcsp.Require(p, "barred", wcsp.Forbidden, r.Vehicle(i).OneOf(s.Barred).Not())
		}
		if d.Late != 0 {
			wcsp.Within(p, "late", times.At(i), 0, s.Due, 0, d.Late)
		}
		if d.Shipping != 0 {
			wcsp.Within(p, "overload", loads.At(i), 0, d.Vehicles[0].Capacity, 0, d.Overload)
		}
	}
	var ends []wcsp.Int
	for i, v := range d.Vehicles {
		wcsp.Pay(p, "fixed", v.Fixed, wcsp.HowMany(r.Used(i)))
		wcsp.Within(p, "overload", loads.End(i), 0, v.Capacity, 0, d.Overload)
		if d.Longest != 0 {
			ends = append(ends, times.End(i))
		}
	}
	for _, s := range d.Shipments {
		wcsp.Shipment(p, "shipment", d.Shipping, r, s[0], s[1])
	}
	if d.Apart != 0 && len(stops) > 1 {
		wcsp.AllDifferent(p, "apart", d.Apart, []wcsp.Var[int]{r.Vehicle(0), r.Vehicle(1)})
	}
	if d.Longest != 0 {
		wcsp.Pay(p, "longest", d.Longest, wcsp.Max(ends...))
	}
	return p, r
}

// Assignment returns that in which each vehicle has some stops.
func (d *Day) Assignment(p *wcsp.Problem, r wcsp.Routes, plan [][]int) []int {
	assignment := make([]int, p.NumVariables())
	for stop := range d.Stops {
		assignment[r.Next(stop).Index()] = stop
	}
	for vehicle, stops := range plan {
		at := r.First(vehicle)
		for _, stop := range stops {
			assignment[at.Index()], at = stop, r.Next(stop)
		}
		assignment[at.Index()] = len(d.Stops) + vehicle
	}
	return p.Complete(assignment)
}

// times returns the cost of some units, of which there may be none.
func times(weight wcsp.Cost, units int) wcsp.Cost {
	if units > 0 && weight == wcsp.Forbidden {
		return weight
	}
	return weight * wcsp.Cost(max(units, 0))
}

// Cost returns that of giving each vehicle some stops.
func (d *Day) Cost(plan [][]int) (cost wcsp.Cost) {
	vehicleOf, rankOf, latest := slices.Repeat([]int{-1}, len(d.Stops)), make([]int, len(d.Stops)), 0
	for vehicle, stops := range plan {
		for rank, stop := range stops {
			vehicleOf[stop], rankOf[stop] = vehicle, rank
		}
		trip, back := d.trip(vehicle, stops)
		cost, latest = wcsp.Total(cost, trip), max(latest, back)
	}
	for stop, s := range d.Stops {
		cost = wcsp.Total(cost, wcsp.If(vehicleOf[stop] < 0, s.Price))
	}
	for _, s := range d.Shipments {
		cost = wcsp.Total(cost, wcsp.If(vehicleOf[s[0]] != vehicleOf[s[1]] || rankOf[s[0]] > rankOf[s[1]], d.Shipping))
	}
	return wcsp.Total(cost, times(d.Longest, latest), wcsp.If(len(d.Stops) > 1 && vehicleOf[0] == vehicleOf[1], d.Apart))
}

// trip returns the cost of one vehicle's stops, and the time at which it is back.
func (d *Day) trip(vehicle int, stops []int) (cost wcsp.Cost, now int) {
	v := d.Vehicles[vehicle]
	if len(stops) == 0 {
		return 0, v.Leaves
	}
	at, load := v.Start, 0
	cost, now = v.Fixed, v.Leaves
	drive := func(to int) {
		if at != wcsp.Nowhere && to != wcsp.Nowhere {
			length := d.Lengths[at][to]
			cost, now = wcsp.Total(cost, times(d.Distance, length), wcsp.If(length < 0, wcsp.Forbidden)), now+length
		}
		at = to
	}
	for _, stop := range stops {
		s := d.Stops[stop]
		drive(stop)
		now = max(now, s.Opens)
		cost = wcsp.Total(cost, times(d.Late, now-s.Due), wcsp.If(s.Barred == vehicle, wcsp.Forbidden))
		if d.Shipping != 0 {
			cost = wcsp.Total(cost, times(d.Overload, load-d.Vehicles[0].Capacity))
		}
		now, load = now+s.Service, load+s.Demand
	}
	drive(v.End)
	return wcsp.Total(cost, times(d.Overload, load-v.Capacity)), now
}

// Plans yields every way to give the vehicles some of the stops, in a slice that it reuses.
func (d *Day) Plans(yield func(plan [][]int) bool) {
	plan := make([][]int, len(d.Vehicles))
	var place func(stop int) bool
	place = func(stop int) bool {
		if stop == len(d.Stops) {
			return yield(plan)
		}
		for vehicle, stops := range plan {
			for k := range len(stops) + 1 {
				plan[vehicle] = slices.Insert(slices.Clone(stops), k, stop)
				if !place(stop + 1) {
					return false
				}
			}
			plan[vehicle] = stops
		}
		return place(stop + 1)
	}
	place(0)
}

// Optimum returns the least cost of any plan.
func (d *Day) Optimum() wcsp.Cost {
	optimum := wcsp.Forbidden
	for plan := range d.Plans {
		optimum = min(optimum, d.Cost(plan))
	}
	return optimum
}
