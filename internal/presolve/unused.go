package presolve

import (
	"slices"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/model"
)

// dropUnusedDefinitions removes each variable that is in nothing but the constraint that
// gives it its value, together with that constraint.
func (s *state) dropUnusedDefinitions() (count int) {
	dropped := map[int][]model.Constraint{}
	gone := make([]int32, len(s.sizes))      // by variable: how many of its constraints are dropped
	for y := len(s.sizes) - 1; y >= 0; y-- { // the later variables depend on the earlier
		s.work(5)
		if len(s.uses(y))-int(gone[y]) != 1 {
			continue
		}
		for _, i := range s.uses(y) {
			if _, isDropped := dropped[int(i)]; isDropped {
				continue
			}
			c := s.constraints[i]
			if value := s.definer(&c, y); value != nil {
				s.derive(y, value)
				dropped[int(i)] = nil
				for _, x := range slices.Compact(slices.Sorted(slices.Values(c.Scope))) {
					gone[x]++
				}
				count++
			}
		}
	}
	s.replace(dropped)
	return count
}

// definer returns how a constraint gives y its value, if whatever values the others have,
// it allows y exactly one, at no cost. Otherwise it returns nil.
func (s *state) definer(c *model.Constraint, y int) func(assignment []int) int {
	f := c.Definition()
	if c.Kind != model.Table && (f == nil || c.Scope[0] != y) { // at once, since a long scope has many variables to ask about
		return nil
	}
	k := slices.Index(c.Scope, y)
	if slices.Contains(c.Scope[k+1:], y) {
		return nil
	}
	if f != nil && f.Total() {
		return func(assignment []int) int { return int(f.Result(tuple.Gather(nil, assignment, c.Scope))) }
	}
	if t := c.Table(); t != nil {
		s.work(len(t.Costs()))
		if outputs := c.Outputs(k, s.watch); outputs != nil {
			sizes := slices.Delete(slices.Clone(t.Sizes()), k, k+1)
			inputs := slices.Delete(slices.Clone(c.Scope), k, k+1)
			return func(assignment []int) int {
				return int(outputs[tuple.Index(sizes, tuple.Gather(nil, assignment, inputs))])
			}
		}
	}
	return nil
}

// fixIsolated gives its best value to each variable that shares no constraint with another.
func (s *state) fixIsolated() int {
	var slots []tuple.Slot
	for x, fate := range s.fates {
		s.work(5)
		if fate != Kept || !s.isIsolated(x) {
			continue
		}
		if best, known := s.bestValue(x); known {
			if slots == nil {
				slots = s.identity()
			}
			slots[x] = tuple.Fix([]int{best})
		}
	}
	if slots == nil {
		return 0
	}
	return s.substitute(slots)
}

func (s *state) isIsolated(x int) bool {
	return !slices.ContainsFunc(s.uses(x), func(i int32) bool { return len(s.constraints[i].Scope) > 1 })
}

// bestValue returns the cheapest value of an isolated variable, unless it has too many to try.
func (s *state) bestValue(x int) (best int, known bool) {
	if len(s.uses(x)) == 0 {
		return 0, true
	}
	if s.sizes[x] > mostListed {
		return 0, false
	}
	totals := s.unaryCosts(s.uses(x))
	return slices.Index(totals, slices.Min(totals)), true
}

// unaryCosts sums some constraints on one variable.
func (s *state) unaryCosts(indexes []int32) []model.Cost {
	totals := make([]model.Cost, s.constraints[indexes[0]].Function.Sizes()[0])
	for _, i := range indexes {
		for a, cost := range s.constraints[i].Costs() {
			totals[a] = arith.Add(totals[a], cost)
		}
		s.work(50 + 10*len(totals))
	}
	return totals
}
