package model

import "github.com/softac-go/softac/internal/constraint"

// Fleet returns the function if it gives vehicles their routes, or else nil.
func (c *Constraint) Fleet() *constraint.Fleet {
	f, _ := c.Function.(*constraint.Fleet)
	return f
}

// Mileage returns the function if it is the cost of travel along routes, or else nil.
func (c *Constraint) Mileage() *constraint.Mileage {
	f, _ := c.Function.(*constraint.Mileage)
	return f
}

// Accumulation returns the function if it keeps a total along routes, or else nil.
func (c *Constraint) Accumulation() *constraint.Accumulation {
	f, _ := c.Function.(*constraint.Accumulation)
	return f
}

// IsHardCircuit reports whether the constraint forbids all but one round trip.
func (c *Constraint) IsHardCircuit() bool {
	f, ok := c.Function.(*constraint.Circuit)
	return ok && f.Weight == Forbidden
}

// addVehicles counts a constraint of the kind Vehicles as it would post itself, which is too dear to try.
func (s *survey) addVehicles(c *Constraint) {
	const entriesPerStep = 3
	if f := c.Fleet(); f != nil {
		arcs := int64(f.Nodes()) * int64(f.Nodes())
		s.Linear, s.Logic = s.Linear+arcs, s.Logic+entriesPerStep*arcs
	}
	if f := c.Accumulation(); f != nil {
		s.Logic += entriesPerStep * int64(len(f.Amounts)) * int64(len(f.Amounts))
	}
}
