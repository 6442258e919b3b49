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

// A Bounder is a Function that can bound its cost while some of its variables are
// undecided. Without that, a large Function of your own helps the search only once
// about a thousand of its tuples remain. Proofs rest on the bounds: check them with
// wcsptest.CheckFunction.
type Bounder interface {
	Function
	// Bound is given the value indexes that remain at each position. It returns a lower
	// and an upper bound on the finite costs of the tuples that those make. If it knows
	// that all such tuples are Forbidden, it may return Forbidden as least. Each list
	// is ascending and not empty, and Bound must neither keep nor modify it.
	Bound(values [][]int) (least, most Cost)
}

// A Trackable is a Function that can update its cost when one position of its tuple
// changes. That speeds up local search, which otherwise calls Cost after each change.
type Trackable interface {
	Function
	// Tracker returns a new Tracker, which starts at the tuple of zeros.
	Tracker() Tracker
}

// A Tracker holds a tuple, and keeps its cost up to date. It serves one goroutine.
type Tracker = interface {
	// Set gives position k the value a.
	Set(k, a int)
	// Value returns the tuple's cost and a violation of 0, if the tuple is allowed. For
	// a Forbidden tuple it returns a positive violation, and as the cost 0 or any
	// finite one in the function's range. Local search does best if the violation falls
	// as the tuple nears an allowed one.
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
