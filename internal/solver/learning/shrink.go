package learning

import (
	"cmp"
	"slices"

	"github.com/softac-go/softac/internal/base/clique"
	"github.com/softac-go/softac/internal/solver/learning/cdcl"
)

// A probe is a short search, which may take probeEffort and so much for each variable.
const (
	probeEffort      = 1 << 18
	probePerVariable = 20
)

// probe searches briefly under some assumptions, out of the credit.
func (c *cores) probe(assumptions []cdcl.Lit) cdcl.Outcome {
	o := c.o
	start := o.Effort
	outcome := o.solve(assumptions, probeEffort+probePerVariable*int64(o.Variables()))
	if outcome != cdcl.Failed || len(assumptions) > 1 {
		c.credit -= o.Effort - start
	}
	return outcome
}

func (c *cores) hasCredit() bool { return c.credit > -shortestTurn && c.o.alive() }

// shrink leaves out of a core the assumptions that a short search can do without, the lightest first.
func (c *cores) shrink(bounds []cdcl.Lit) []cdcl.Lit {
	slices.SortStableFunc(bounds, func(a, b cdcl.Lit) int { return cmp.Compare(c.softOf(b).weight, c.softOf(a).weight) })
	var needed []cdcl.Lit
	for len(bounds) > 0 && len(bounds)+len(needed) > 2 && c.hasCredit() {
		rest := bounds[:len(bounds)-1]
		if c.probe(slices.Concat(rest, needed)) != cdcl.Failed {
			bounds, needed = rest, append(needed, bounds[len(rest)])
			continue
		}
		smaller := slices.SortedFunc(slices.Values(c.o.Core()), cdcl.Compare)
		isOut := func(l cdcl.Lit) bool {
			_, in := slices.BinarySearchFunc(smaller, l, cdcl.Compare)
			return !in
		}
		bounds, needed = slices.DeleteFunc(rest, isOut), slices.DeleteFunc(needed, isOut)
	}
	return append(bounds, needed...)
}

// exhaust raises the lower bound of v for as long as short searches can. A wide range is tried in
// great steps first, since a bound near the least value may be the hardest to refute.
func (c *cores) exhaust(v cdcl.Var) {
	const narrow = 64
	o := c.o
	lower, upper := o.Range(v)
	step, wide := int64(1), upper-lower > narrow
	if wide {
		step = (upper - lower) / 4
	}
	for free := wide; step > 0 && lower < upper && o.alive() && (free || c.hasCredit()); lower, upper = o.Range(v) {
		low := o.AtMost(v, min(lower+step, upper)-1)
		if c.probe([]cdcl.Lit{low}) != cdcl.Failed {
			step, free = step/4, false
			continue
		}
		if o.AddClause(low.Not()); wide {
			step = min(2*step, (upper-lower)/4+1)
		}
	}
}

// cliqueEffort is the most that goes into finding the softs that exclude each other.
const cliqueEffort = 1 << 26

// findCliques takes as a core each set of Boolean softs of which propagation lets only one be free.
func (c *cores) findCliques() {
	o := c.o
	until := o.Effort + min(cliqueEffort, o.Effort+shortestTurn)
	rivals := c.rivals(until)
	until += until - min(until, o.Effort) + shortestTurn
	order := make([]int32, 0, len(rivals))
	for i, others := range rivals {
		if len(others) > 0 {
			order = append(order, int32(i))
		}
	}
	slices.SortStableFunc(order, func(i, j int32) int {
		return cmp.Or(cmp.Compare(c.softs[j].weight, c.softs[i].weight), len(rivals[i])-len(rivals[j]))
	})
	for _, first := range order {
		for c.softs[first].weight > 0 && o.Effort < until && o.alive() {
			members := c.grow(first, rivals)
			if len(members) < 2 {
				break
			}
			c.split(members, int64(len(members)-1))
		}
	}
}

// free returns the literal that a Boolean soft costs nothing, or False if it is settled or no Boolean.
func (c *cores) free(place int32) cdcl.Lit {
	v := c.softs[place].v
	if lower, upper := c.o.Range(v); upper == lower+1 {
		return c.o.AtMost(v, lower)
	}
	return cdcl.False()
}

// rivals returns, for each soft, those in order that cannot be free together with it.
func (c *cores) rivals(until int64) [][]int32 {
	o := c.o
	rivals := make([][]int32, len(c.softs))
	for i := int32(0); int(i) < len(c.softs) && o.Effort < until && o.Propagate() && o.alive(); i++ {
		free := c.free(i)
		if free == cdcl.False() {
			continue
		}
		if !o.Try(free) {
			o.AddClause(free.Not())
			continue
		}
		for l := range o.Since(0) {
			if j, soft := c.places[l.Var]; soft && c.free(int32(j)) != cdcl.False() {
				rivals[i], rivals[j] = append(rivals[i], int32(j)), append(rivals[j], i)
				o.Effort += 100
			}
			o.Effort += 15
		}
		o.Backtrack(0)
	}
	for i := range rivals {
		slices.Sort(rivals[i])
		rivals[i] = slices.Compact(rivals[i])
	}
	return rivals
}

// grow returns a clique of softs with weight left, to which it adds the heaviest that fits each time.
func (c *cores) grow(first int32, rivals [][]int32) (members []cdcl.Lit) {
	candidates := append(slices.Clone(rivals[first]), first)
	candidates = slices.DeleteFunc(candidates, func(i int32) bool { return c.softs[i].weight == 0 || c.free(i) == cdcl.False() })
	for next := first; slices.Contains(candidates, next); {
		c.o.Spend(40 * len(candidates))
		members = append(members, c.free(next))
		candidates = clique.Narrow(candidates, rivals[next])
		if len(candidates) > 0 {
			next = slices.MaxFunc(candidates, func(i, j int32) int { return cmp.Compare(c.softs[i].weight, c.softs[j].weight) })
		}
	}
	return members
}
