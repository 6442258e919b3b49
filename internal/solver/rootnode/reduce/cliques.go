package reduce

import (
	"slices"

	"github.com/softac-go/softac/internal/base/clique"
	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/wcsp"
)

// leastClique is the size from which one variable bounds better than the
// exclusions that it replaces.
const leastClique = 3

// Cliques finds sets of Boolean variables of which at most one can take its
// cheaper value, and makes each one variable: its value says which member
// does, or last that none does. Propagation then sees at once that the others
// must pay. It returns how many variables it joined.
func (r *Reduction) Cliques() int {
	n := r.Network
	if !slices.ContainsFunc(n.Unary, func(costs []wcsp.Cost) bool { return len(costs) == 2 }) {
		return 0
	}
	wished, excludes := r.exclusions()
	joined := 0
	taken, shared := make([]bool, len(n.Unary)), make([]int, len(n.Unary))
	var cliques [][]int
	for x := range n.Unary {
		if taken[x] || len(excludes[x]) < leastClique-1 || r.ctx.Err() != nil {
			continue
		}
		if members := grow(x, excludes, taken, shared); len(members) >= leastClique {
			cliques, joined = append(cliques, members), joined+len(members)
			for _, y := range members {
				taken[y] = true
			}
		}
	}
	// Where cliques leave much out, they only blur the structure of the rest.
	if joined == 0 || 4*joined < 3*len(n.Unary) {
		return 0
	}
	s := newStage(n)
	for _, members := range cliques {
		for k, x := range members {
			values := slices.Repeat([]int{1 - wished[x]}, len(members)+1)
			values[k] = wished[x]
			s.slots[x] = tuple.Slot{Var: len(s.sizes), Map: values}
		}
		s.sizes, s.source = append(s.sizes, len(members)+1), append(s.source, None)
	}
	for x, costs := range n.Unary {
		if !taken[x] {
			s.keep(x, len(costs), nil)
		}
	}
	r.apply(n, s)
	return joined
}

// exclusions returns the cheaper value of each Boolean variable that has one,
// and the ascending lists of the variables that cannot take theirs together.
func (r *Reduction) exclusions() (wished []int, excludes [][]int) {
	n := r.Network
	wished, excludes = slices.Repeat([]int{None}, len(n.Unary)), make([][]int, len(n.Unary))
	for x, costs := range n.Unary {
		if len(costs) == 2 && costs[0] != costs[1] && !r.frozen[x] {
			wished[x] = slices.Index(costs, slices.Min(costs))
		}
	}
	for _, f := range n.Factors {
		x, y := f.Scope[0], f.Scope[1]
		if costs := f.Dense(); len(f.Scope) == 2 && costs != nil && wished[x] != None && wished[y] != None &&
			costs[2*wished[x]+wished[y]] >= n.Top-n.Constant {
			excludes[x], excludes[y] = append(excludes[x], y), append(excludes[y], x)
		}
	}
	for _, list := range excludes {
		slices.Sort(list)
	}
	return wished, excludes
}

// grow builds a clique around x, adding each time the candidate that excludes
// the most other candidates. marks is scratch space, all 0 before and after.
func grow(x int, excludes [][]int, taken []bool, marks []int) []int {
	const mostMembers, mostCompared = 255, 256
	free := slices.DeleteFunc(slices.Clone(excludes[x]), func(y int) bool { return taken[y] })
	return clique.Grow(excludes, []int{x}, free, mostMembers, func(_, candidates []int) int {
		for _, y := range candidates {
			marks[y] = 1
		}
		best, most := None, -1
		for _, y := range candidates[:min(len(candidates), mostCompared)] {
			count := 0
			for _, z := range excludes[y] {
				count += marks[z]
			}
			if count > most {
				best, most = y, count
			}
		}
		for _, y := range candidates {
			marks[y] = 0
		}
		return best
	})
}

// lowerCliques gives each variable that Cliques or SortValues made the value for an
// assignment of its members.
func (s *stage) lowerCliques(old, next []int) {
	for x, slot := range s.slots {
		if slot.Var == tuple.Fixed || s.source[slot.Var] != None {
			continue
		}
		nobody := len(slot.Map) - 1
		if old[x] != None && old[x] != slot.Map[nobody] {
			next[slot.Var] = slices.Index(slot.Map, old[x])
		} else if next[slot.Var] == None {
			next[slot.Var] = nobody
		}
	}
}
