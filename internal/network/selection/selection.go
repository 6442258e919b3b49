// Package selection recognises selection problems. In those, every variable has
// an idle value that no constraint objects to, its other values earn something,
// and all functions are hard: independent sets, auctions, the scheduling of
// observations. It sees through costs of values that were moved into the tables.
package selection

import (
	"slices"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/network"
	"github.com/softac-go/softac/internal/network/dense"
	"github.com/softac-go/softac/wcsp"
)

const (
	// mostItems limits the conflict matrix of a search, whose size is quadratic.
	mostItems = 4096
	// Only hard tables show which values idle, so just one in so many may be soft.
	softDivisor = 16
)

// An Item is a value that costs less than its variable's idle one.
type Item struct {
	Var, Value int
	Gain       wcsp.Cost
}

// A Graph is a selection problem: take items with the greatest total gain, at
// most one of each variable.
type Graph struct {
	Items     []Item
	Conflicts [][]int   // sets of two or more items that cannot all be taken
	Idle      []int     // by variable
	Base      wcsp.Cost // the cost of taking nothing, less the network's constant
}

// A reading is what is known of a network on the way to its Graph.
type reading struct {
	*Graph
	top    wcsp.Cost
	busy   [][]bool      // by variable and value: whether changing to it can break a table
	costs  [][]wcsp.Cost // the same: the cost over the idle value's, with what the tables add
	number [][]int       // the same: the item, or else idling or useless
}

const idling, useless = -1, -2

// Of returns the network as a selection problem, or nil if it is none.
func Of(n *network.Network) *Graph {
	if len(n.Factors) == 0 || n.Values()-len(n.Unary) > mostItems || !isMostlyHard(n) {
		return nil
	}
	r := &reading{Graph: &Graph{}, top: n.Top - n.Constant}
	factors := folded(n)
	if !r.findIdle(n.Unary, factors) {
		return nil
	}
	for _, f := range factors {
		if !r.separate(f) {
			return nil
		}
	}
	r.findItems()
	for _, f := range factors {
		r.forbid(f)
	}
	return r.Graph
}

// isMostlyHard reports whether all factors are tables, and nearly all forbid something.
func isMostlyHard(n *network.Network) bool {
	soft := 0
	return !slices.ContainsFunc(n.Factors, func(f network.Factor) bool {
		if f.Dense() != nil && !slices.ContainsFunc(f.Dense(), func(c wcsp.Cost) bool { return c >= n.Top-n.Constant }) {
			soft++
		}
		return f.Dense() == nil || soft > 2+len(n.Factors)/softDivisor
	})
}

// folded returns the factors with each binary table that has soft costs added to
// a wider one that has some too, if one spans its variables.
func folded(n *network.Network) []network.Factor {
	algebra := dense.Algebra{Sizes: n.Sizes(), Top: n.Top - n.Constant}
	factors, incidence := slices.Clone(n.Factors), n.Incidence()
	isSoft := func(f network.Factor) bool {
		return slices.ContainsFunc(f.Dense(), func(c wcsp.Cost) bool { return 0 < c && c < algebra.Top })
	}
	for i, f := range factors {
		if len(f.Scope) > 2 || !isSoft(f) {
			continue
		}
		for _, j := range incidence[f.Scope[0]] {
			if wide := &factors[j]; len(wide.Scope) > 2 && slices.Contains(wide.Scope, f.Scope[1]) && isSoft(n.Factors[j]) {
				wide.Function = algebra.Function(algebra.Sum(wide.Scope, []dense.Table{algebra.Of(*wide), algebra.Of(f)}))
				factors[i] = network.Factor{}
				break
			}
		}
	}
	return slices.DeleteFunc(factors, func(f network.Factor) bool { return f.Scope == nil })
}

// findIdle gives each variable the cheapest of its values that are not busy, and
// reports whether all have one.
func (r *reading) findIdle(unary [][]wcsp.Cost, factors []network.Factor) bool {
	for _, costs := range unary {
		r.busy = append(r.busy, make([]bool, len(costs)))
	}
	for _, f := range factors {
		costs := f.Dense()
		stride := len(costs)
		for _, x := range f.Scope {
			stride /= len(r.busy[x])
			if r.markBusy(r.busy[x], costs, stride); !slices.Contains(r.busy[x], false) {
				return false
			}
		}
	}
	for x, costs := range unary {
		idle, least := -1, wcsp.Forbidden
		for a, c := range costs {
			if !r.busy[x][a] && c < least {
				idle, least = a, c
			}
		}
		if idle < 0 {
			return false
		}
		r.Idle, r.Base, r.costs = append(r.Idle, idle), r.Base+least, append(r.costs, make([]wcsp.Cost, len(costs)))
		for a, c := range costs {
			r.costs[x][a] = arith.Add(c, -least)
		}
	}
	return true
}

// markBusy marks the values that a table forbids where it allows another. They
// lie a stride apart in it.
func (r *reading) markBusy(busy []bool, costs []wcsp.Cost, stride int) {
	for block := range slices.Chunk(costs, stride*len(busy)) {
		for i := range stride {
			allowed := false
			for a := 0; a < len(busy) && !allowed; a++ {
				allowed = block[a*stride+i] < r.top
			}
			for a := 0; a < len(busy) && allowed; a++ {
				busy[a] = busy[a] || block[a*stride+i] >= r.top
			}
		}
	}
}

// separate adds to each value what it costs in a table while the other variables
// idle. It reports whether that accounts for every tuple that the table allows.
func (r *reading) separate(f network.Factor) bool {
	t := tuple.Gather(nil, r.Idle, f.Scope)
	base := f.Function.Cost(t)
	if base >= r.top {
		return false
	}
	r.Base += base
	var steps [][]wcsp.Cost // by position and value
	for k, x := range f.Scope {
		step := slices.Repeat([]wcsp.Cost{wcsp.Forbidden}, len(r.costs[x]))
		for a := range step {
			t[k] = a
			if c := f.Function.Cost(t); c < r.top {
				step[a] = c - base
			}
			r.costs[x][a] = arith.Add(r.costs[x][a], step[a])
		}
		t[k], steps = r.Idle[x], append(steps, step)
	}
	clear(t)
	for _, c := range f.Dense() {
		if c < r.top {
			for k, a := range t {
				c -= steps[k][a]
			}
			if c != base {
				return false
			}
		}
		tuple.Next(f.Function.Sizes(), t)
	}
	return true
}

func (r *reading) findItems() {
	for x, costs := range r.costs {
		r.number = append(r.number, slices.Repeat([]int{useless}, len(costs)))
		r.number[x][r.Idle[x]] = idling
		for a, c := range costs {
			if c < 0 {
				r.number[x][a], r.Items = len(r.Items), append(r.Items, Item{Var: x, Value: a, Gain: -c})
			}
		}
	}
}

// forbid records the tuples that a table forbids.
func (r *reading) forbid(f network.Factor) {
	t := make([]int, len(f.Scope))
	for _, c := range f.Dense() {
		if c >= r.top {
			items := make([]int, 0, len(t))
			for k, x := range f.Scope {
				if i := r.number[x][t[k]]; i != idling {
					items = append(items, i)
				}
			}
			if !slices.Contains(items, useless) { // idling instead is as cheap, and allowed
				r.Conflicts = append(r.Conflicts, items)
			}
		}
		tuple.Next(f.Function.Sizes(), t)
	}
}
