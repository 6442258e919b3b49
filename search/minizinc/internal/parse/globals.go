package parse

import (
	"math"
	"slices"

	"github.com/softac-go/softac/search/minizinc/internal/flat"
)

// These are the predicates that softac's library declares, and MiniZinc passes on whole.

func (c *call) cardinality() {
	vars, values, lower, upper := c.variables(), c.constants(), c.constants(), c.constants()
	if !c.sameLength(len(values), len(lower), len(upper)) {
		return
	}
	counts := map[int64]flat.Interval{}
	for k, value := range values {
		allowed, listed := counts[value]
		if !listed {
			allowed = flat.Interval{Hi: int64(len(vars))}
		}
		counts[value] = allowed.Meet(flat.Interval{Lo: lower[k], Hi: upper[k]})
	}
	c.add(flat.True, flat.Cardinality{Counts: counts}, vars...)
}

func (c *call) table() {
	vars, tuples := c.variables(), c.constants()
	if c.require(len(vars) > 0 && len(tuples)%len(vars) == 0, "variables, and a number for each in every row") {
		c.add(flat.True, flat.NewTable(len(vars), tuples), vars...)
	}
}

func (c *call) regular() {
	vars := c.variables()
	f := flat.Automaton{Symbols: c.constant(), Next: c.constants(), Start: c.constant(), Final: c.fixedSet(), Costs: c.constants()}
	if len(f.Costs) == 0 {
		f.Costs = nil
	}
	cells := int64(len(f.Next))
	if !c.require(f.Symbols > 0 && cells > 0 && cells%f.Symbols == 0, "a next state for each state and symbol") {
		return
	}
	states := cells / f.Symbols
	c.require(slices.Min(f.Next) >= 0 && slices.Max(f.Next) <= states && 1 <= f.Start && f.Start <= states, "states that its table has")
	c.require(f.Costs == nil || len(f.Costs) == len(f.Next), "no costs, or one for each state and symbol")
	if f.Costs != nil && c.admit(int(min(cells*int64(len(vars))/16, math.MaxInt32))) { // bounding it unfolds it
		dearest := max(slices.Max(f.Costs), -slices.Min(f.Costs))
		c.require(flat.Product(dearest, int64(len(vars))) < farthest, "costs that sum to less than 2^60")
	}
	c.apply(f, vars...)
}

func (c *call) cumulative() {
	starts, durations, demands := c.variables(), c.variables(), c.variables()
	c.sameLength(len(starts), len(durations), len(demands))
	c.add(flat.True, flat.Cumulative{}, append(slices.Concat(starts, durations, demands), c.variable())...)
}

func (c *call) circuit() {
	vars := c.variables()
	c.add(flat.True, flat.Circuit{First: c.constant()}, vars...)
}

func (c *call) inverse() {
	there, first, back, second := c.variables(), c.constant(), c.variables(), c.constant()
	c.sameLength(len(there), len(back))
	c.add(flat.True, flat.Inverse{First: [2]int64{first, second}}, slices.Concat(there, back)...)
}

func (c *call) binPacking() {
	bins := c.variables()
	f := flat.BinPacking{Weights: c.constants(), Capacities: c.constants(), First: c.constant()}
	c.sameLength(len(bins), len(f.Weights))
	c.require(!slices.ContainsFunc(f.Weights, func(w int64) bool { return w < 0 }), "weights that are not negative")
	c.add(flat.True, f, bins...)
}

func (c *call) binLoads() {
	bins, weights, loads := c.variables(), c.constants(), c.variables()
	c.sameLength(len(bins), len(weights))
	c.require(!slices.ContainsFunc(weights, func(w int64) bool { return w < 0 }), "weights that are not negative")
	c.add(flat.True, flat.BinLoads{Weights: weights, First: c.constant()}, slices.Concat(bins, loads)...)
}
