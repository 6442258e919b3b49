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

// A Bounder is a Function that can bound its cost before its tuple is known. Without
// that, a large Function of your own helps the search only once about a thousand of
// its tuples remain. Proofs rest on the bounds: check them with wcsptest.CheckFunction.
type Bounder interface {
	Function
	// Bound returns bounds on the finite costs of the tuples that have one of
	// values[k] at each position k. If it knows that all of those are Forbidden, least
	// may be Forbidden. Each list is ascending and not empty, and Bound neither keeps
	// nor modifies it.
	Bound(values [][]int) (least, most Cost)
}

// A Trackable is a Function that can follow local search from move to move, which
// otherwise calls Cost after each.
type Trackable interface {
	Function
	// Tracker returns a new one, which starts at the tuple of zeros.
	Tracker() Tracker
}

// A Tracker keeps the cost of a tuple as that changes. It serves one goroutine.
type Tracker = interface {
	// Set gives position k the value a.
	Set(k, a int)
	// Value returns the tuple's cost and a violation of 0, unless it is Forbidden.
	// Then the cost is any finite one in the function's range or 0, and the violation
	// is positive. The search is led best if that falls as the tuple nears one that is allowed.
	Value() (cost Cost, violation int64)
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
// remain, so prefer a table, a named constraint or a [Bounder].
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
