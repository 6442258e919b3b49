package lns

import (
	"cmp"
	"slices"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/model"
)

// A Selector frees variables of a region, until its room is about full.
type Selector func(*Region)

// Scattered frees any decisions.
func Scattered(r *Region) {
	for range r.room {
		r.add(r.anyDecision())
	}
}

// Connected frees the variables that are nearest to any decision.
func Connected(r *Region) { r.grow() }

// AroundCost frees those that are nearest to a constraint which costs more than it might:
// the dearest of a sample.
func AroundCost(r *Region) {
	const samples, mostTries = 16, 1000
	var dearest *model.Constraint
	var most model.Cost
	constraints := r.model.Constraints
	for tries := 0; tries < min(len(constraints), mostTries) && (tries < samples || dearest == nil); tries++ {
		c := &constraints[r.random.IntN(len(constraints))]
		r.Effort += 30
		if c.IsHard() || len(c.Scope) == 0 {
			continue
		}
		r.values = tuple.Gather(r.values[:0], r.centre, c.Scope)
		r.Effort += 10 * len(c.Scope)
		if excess := c.Function.Cost(r.values) - c.Floor(); excess > most {
			dearest, most = c, excess
		}
	}
	if dearest != nil {
		r.addSome(dearest.Scope, r.room/2+1)
	}
	r.grow()
}

// WholeScopes frees all the variables of a few constraints with one number of variables,
// such as some people's weeks, or some days' shifts.
func WholeScopes(r *Region) {
	arity := 0
	for tries := 16 * r.room; r.room > 0 && tries > 0; tries-- {
		r.Effort += 80
		uses := r.uses.Of(r.anyDecision())
		if len(uses) == 0 {
			continue
		}
		scope := r.model.Constraints[uses[r.random.IntN(len(uses))]].Scope
		if arity < 2 {
			arity = len(scope)
		}
		if len(scope) == arity {
			tries -= min(len(scope), r.room) / 16 // they may all be free already
			r.addSome(scope, r.room)
		}
	}
	r.grow()
}

// Differing frees connected variables in which another good solution differs, and then their neighbours.
func Differing(r *Region) {
	const shortScope = 8
	pool := r.host.Pool()
	if len(pool) > 0 {
		other := pool[r.random.IntN(len(pool))]
		addIfOther := func(x int) {
			r.Effort += 2
			if r.room > 0 && other[x] != r.centre[x] {
				r.add(x)
			}
		}
		n := len(r.decisions)
		for i, first, next := 0, r.random.IntN(n), 0; i < n && r.room > 0; i++ {
			addIfOther(r.decisions[(first+i)%n])
			for ; next < len(r.Free) && r.room > 0; next++ {
				for _, c := range r.uses.Of(r.Free[next]) {
					scope := r.model.Constraints[c].Scope
					for _, x := range scope[:min(len(scope), shortScope)] {
						addIfOther(x)
					}
				}
			}
		}
		r.Effort += 8 * len(other) * len(pool)
	}
	r.grow()
}

// Window returns a selector that frees the tasks of a stretch of time, given the variables
// that are their starts. With each go the other variables of the short constraints on it.
func Window(starts []int) Selector {
	const shortScope = 4
	starts = slices.Clone(starts)
	isStart := map[int]bool{}
	for _, x := range starts {
		isStart[x] = true
	}
	return func(r *Region) {
		slices.SortFunc(starts, func(x, y int) int { return cmp.Or(cmp.Compare(r.centre[x], r.centre[y]), x-y) })
		r.Effort += 50 * len(starts)
		r.addSome(starts, r.room)
		for _, x := range r.Free { // not those that this adds
			for _, i := range r.uses.Of(x) {
				scope := r.model.Constraints[i].Scope
				r.Effort += 30
				if len(scope) > shortScope {
					continue
				}
				for _, y := range scope {
					if !isStart[y] {
						r.add(y)
					}
				}
			}
		}
	}
}
