package engine

import (
	"slices"

	"github.com/softac-go/softac/wcsp"
)

const (
	poolSize = 8
	// Two solutions are alike if they differ in at most one variable in so many.
	alikeDivisor = 32
)

// A pool keeps a few good solutions, of which no two are alike, best first.
type pool struct {
	solutions [][]int // replaced, never modified
	costs     []wcsp.Cost
}

// add keeps a solution, unless one like it is as good or the pool is
// full of better ones. It drops those that are like it.
func (p *pool) add(cost wcsp.Cost, solution []int) {
	place, _ := slices.BinarySearch(p.costs, cost+1)
	like := func(other []int) bool { return alike(solution, other) }
	if place == poolSize || slices.ContainsFunc(p.solutions[:place], like) {
		return
	}
	next := pool{append(slices.Clone(p.solutions[:place]), solution), append(slices.Clone(p.costs[:place]), cost)}
	for i := place; i < len(p.costs) && len(next.costs) < poolSize; i++ {
		if !like(p.solutions[i]) {
			next.solutions, next.costs = append(next.solutions, p.solutions[i]), append(next.costs, p.costs[i])
		}
	}
	*p = next
}

func alike(a, b []int) bool {
	room := len(a) / alikeDivisor
	for x := 0; x < len(a) && room >= 0; x++ {
		if a[x] != b[x] {
			room--
		}
	}
	return room >= 0
}
