package wcsp

import "slices"

// A Function gives a cost to each tuple of value indexes. It knows nothing of
// variables, so one Function may serve many scopes and many problems.
//
// A Function must never change, and must be safe for concurrent use.
type Function interface {
	// Sizes returns the number of values at each position of a tuple.
	// The caller must not modify the slice.
	Sizes() []int
	// Cost returns the cost of a tuple, which it neither keeps nor modifies.
	Cost(tuple []int) Cost
	// Range returns bounds on every cost that is not Forbidden.
	Range() (least, most Cost)
}

// A Term is a function applied to variables: one summand of a problem.
type Term struct {
	Name     string // may be empty, and need not be unique
	Scope    []int  // the variable at each position; one may repeat
	Function Function
}

// Computed returns a Function that calls cost on demand, for scopes with too
// many tuples to list. Every finite result must lie between least and most:
// the solver's proofs rest on that. The callback must be safe for concurrent
// use and must not keep or modify the tuple.
//
// A large computed function tightens the bound only once few of its tuples
// remain, so prefer a table or a named constraint where one fits.
func Computed(sizes []int, least, most Cost, cost func(tuple []int) Cost) Function {
	if cost == nil {
		return nil
	}
	return &computed{slices.Clone(sizes), least, most, cost}
}

type computed struct {
	sizes       []int
	least, most Cost
	cost        func([]int) Cost
}

func (c *computed) Sizes() []int              { return c.sizes }
func (c *computed) Cost(tuple []int) Cost     { return c.cost(tuple) }
func (c *computed) Range() (least, most Cost) { return c.least, c.most }
