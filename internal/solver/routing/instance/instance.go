// Package instance reads a model as a routing problem: stops, vehicles, the cost of each arc,
// and the quantities that accumulate along a route. It reads those that wcsp.NewRoutes states,
// and those that are written by hand as one circuit with chains of Element.
//
// The nodes are the stops, and then the vehicles. A route is a list of nodes that starts and
// ends with its vehicle, so an arc leaves a vehicle's start, and enters its end.
package instance

import (
	"github.com/softac-go/softac/internal/model"
)

// Cost is that of package model.
type Cost = model.Cost

// None stands for no node, and for no variable.
const None = -1

// An Instance is the routes of a model. Routes that keep within its limits cost, in the model,
// Constant plus what the fields here charge plus the cost of Rest. It serves one goroutine.
type Instance struct {
	Stops, Vehicles int
	// Arcs has the cost of going from one node to another. That from a vehicle to itself is for an empty route.
	Arcs Matrix
	// Never takes the place of Forbidden. It is large, but three times it for each node can be added up.
	Never    Cost
	Constant Cost
	// Floor is a cost that all but the arcs are never below, with the arc from a stop to itself if it is left out.
	Floor Cost
	// Idle has the cost of leaving out each stop, which is three times Never if it must be served.
	Idle []Cost
	// Serving is nil, or has for each stop nil or the cost of each vehicle that serves it.
	Serving [][]Cost
	// Loads are the quantities of which only a route's total matters. Quantities are the others.
	Loads      []Load
	Quantities []*Quantity
	// Pairs is nil, or has an entry for each stop.
	Pairs []Pair
	// Rest has the constraints that none of that covers. It has the model's variables, and then
	// a copy for each further part that one of them plays in the routes.
	Rest *model.Model
	// ModelVariables is the number of the former.
	ModelVariables int

	optional []bool // nil, or by stop
	layout
}

// A Pair ties a stop to another, which the same vehicle must serve.
type Pair struct {
	Partner int32 // or None
	Follows bool  // whether the partner must come first
}

// Nodes returns the number of stops and vehicles.
func (in *Instance) Nodes() int { return in.Stops + in.Vehicles }

// IsRequired reports whether a stop must be served.
func (in *Instance) IsRequired(stop int32) bool { return in.Idle[stop] >= in.Never }

// IsStated reports whether the model states the routes as such, and not by a circuit.
func (in *Instance) IsStated() bool { return in.trip == nil }

// MayIdle reports whether the routes themselves let a stop be left out, whatever the other rules say.
func (in *Instance) MayIdle(stop int32) bool { return in.optional != nil && in.optional[stop] }
