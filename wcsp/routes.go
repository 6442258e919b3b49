package wcsp

import (
	"errors"
	"fmt"
	"slices"

	"github.com/softac-go/softac/internal/constraint"
)

// Nowhere stands for no place, and is at no distance from any other. It is the End of a vehicle
// that need not return.
const Nowhere = constraint.Nowhere

// A Stop is a visit to a place, as a [Travel] numbers them. Several stops may share one.
type Stop struct {
	Place int
	// Optional lets the stop be left out. Put a price on that with [Require] and [Routes.Served].
	Optional bool
}

// A Vehicle serves some stops in order, on its way from one place to another. It may as well be
// a machine. One that serves no stop makes no trip.
type Vehicle struct{ Start, End int }

// Routes are the variables that say which vehicle serves each stop, and in what order. Stops and
// vehicles are known by their indexes in the lists that [NewRoutes] was given. Methods that
// take one panic, as slices do, when it is out of range.
//
// Routes is a small immutable handle, to be passed by value.
type Routes struct {
	next     []Var[int] // by node: the stops, and then the vehicles
	labels   []Var[int] // by stop: its vehicle
	from, to []int      // by node: its places
}

// NewRoutes adds the variables of a route for each vehicle, and the hard constraint that every
// stop that is not optional is on one. That constraint has no name, and [When] does not affect
// it. The name is for the variables. It all takes space in proportion to the two lists.
//
// [PayTravel] and [Accumulate] say what routes cost and carry, and any other rule may use their variables.
func NewRoutes(p *Problem, name string, stops []Stop, vehicles []Vehicle) Routes {
	var r Routes
	var optional []bool
	nodes := len(stops) + len(vehicles)
	for i, s := range stops {
		r.next = append(r.next, NewInt(p, fmt.Sprintf("%s.next[%d]", name, i), 0, nodes-1).Var(p, ""))
		r.from, r.to, optional = append(r.from, s.Place), append(r.to, s.Place), append(optional, s.Optional)
	}
	for i, v := range vehicles {
		r.next = append(r.next, NewInt(p, fmt.Sprintf("%s.first[%d]", name, i), 0, nodes-1).Var(p, ""))
		r.from, r.to = append(r.from, v.Start), append(r.to, v.End)
	}
	var scope []int
	for _, v := range r.next {
		scope = append(scope, v.Index())
	}
	for i := range stops {
		r.labels = append(r.labels, NewInt(p, fmt.Sprintf("%s.vehicle[%d]", name, i), -1, len(vehicles)-1).Var(p, ""))
		scope = append(scope, r.labels[i].Index())
	}
	if len(vehicles) == 0 {
		p.failTerm(name, errors.New("the routes have no vehicle"))
	}
	if p.err == nil {
		f := constraint.NewFleet(p.sizes(scope), optional)
		p.add("", f, scope)
		p.book().AddFiller(f, scope)
	}
	return r
}

// In returns the stops of each vehicle in an assignment, in order. It returns nil if that is nil.
func (r Routes) In(assignment []int) [][]int {
	if assignment == nil {
		return nil
	}
	stops := len(r.labels)
	lists, seen := make([][]int, len(r.next)-stops), make([]bool, stops)
	for vehicle := range lists {
		for at := r.First(vehicle).In(assignment); 0 <= at && at < stops && !seen[at]; at = r.next[at].In(assignment) {
			lists[vehicle], seen[at] = append(lists[vehicle], at), true
		}
	}
	return lists
}

// Next returns the variable for what comes after a stop. That is another stop; or the number of
// stops plus the vehicle, at the end of a route; or the stop itself, if it is left out.
func (r Routes) Next(stop int) Var[int] { return r.next[:len(r.labels):len(r.labels)][stop] }

// First returns the variable for a vehicle's first stop. If it has none, the value is the number
// of stops plus the vehicle.
func (r Routes) First(vehicle int) Var[int] { return r.next[len(r.labels):][vehicle] }

// Vehicle returns the variable for the vehicle that serves a stop, which is -1 if the stop is
// left out. It is derived from those of Next and First.
func (r Routes) Vehicle(stop int) Var[int] { return r.labels[stop] }

// Served returns the condition that a stop is on some route.
func (r Routes) Served(stop int) Condition { return r.Next(stop).OneOf(stop).Not() }

// Used returns the condition that a vehicle serves some stop.
func (r Routes) Used(vehicle int) Condition {
	return r.First(vehicle).OneOf(len(r.labels) + vehicle).Not()
}

// scope returns the variables of the nodes. If they are not p's, it records a mistake and reports false.
func (r Routes) scope(p *Problem, name string) (scope []int, ok bool) {
	for _, v := range r.next {
		scope = append(scope, v.Index())
	}
	return scope, p.accepts(name, true, len(r.next) > 0 && r.next[0].handle().belongsTo(p))
}

func (r Routes) legs(travel Travel) constraint.Legs {
	return constraint.Legs{Travel: travel.travel, From: r.from, To: r.to}
}

// PayTravel adds weight times the length of all the routes to the cost, and forbids the legs for
// which the travel has no way. The weight must be finite.
func PayTravel(p *Problem, name string, weight Cost, r Routes, travel Travel) {
	l := p.forRule(name)
	if weight == Forbidden {
		l.ok(errors.New("the weight of PayTravel is Forbidden"))
	}
	scope, owned := r.scope(p, name)
	if !owned || !l.ok(travel.err) {
		return
	}
	p.beginInstance(weight)
	defer p.endInstance()
	if f, err := constraint.NewMileage(p.sizes(scope), r.legs(travel), weight); l.ok(err) {
		p.Add(name, f, scope...)
	}
}

// Shipment wants one vehicle to serve two stops, the pickup before the delivery, and costs weight
// otherwise. It is also satisfied if both are left out.
func Shipment(p *Problem, name string, weight Cost, r Routes, pickup, delivery int) {
	stops := len(r.labels)
	if pickup == delivery || min(pickup, delivery) < 0 || max(pickup, delivery) >= stops {
		p.failTerm(name, fmt.Errorf("the pickup is %d and the delivery %d, want two of the %d stops", pickup, delivery, stops))
	}
	if p.accepts(name, true, stops > 0 && r.next[0].handle().belongsTo(p)) {
		together := AsInt(r.Vehicle(pickup)).Minus(AsInt(r.Vehicle(delivery))).Is(0)
		inOrder := r.rank(p, delivery).Minus(r.rank(p, pickup)).AtLeast(0)
		Require(p, name, weight, All(together, inOrder))
	}
}

// rank returns how many stops come before one on its route. A problem counts that once for all its shipments.
func (r Routes) rank(p *Problem, stop int) Int {
	key := fmt.Sprint("ranks of the routes at ", r.next[0].Index())
	first, known := p.derivation.variables[key]
	if !known {
		first.x = p.NumVariables()
		Accumulate(p, "", r, Quantity{Amounts: slices.Repeat([]int{1}, len(r.labels))})
		remember(&p.derivation.variables, key, first)
	}
	x := first.x + stop
	return AsInt(Var[int]{x, p.variables[x].domain.(*domain[int])})
}
