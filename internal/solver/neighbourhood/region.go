package neighbourhood

import (
	"github.com/softac-go/softac/internal/network"
	"github.com/softac-go/softac/wcsp"
)

// A region is the variables that are free.
type region struct {
	incidence [][]int
	free      []int
	isFree    []bool
	work      int // effort that is yet to be spent
}

func newRegion(n *network.Network) region {
	return region{incidence: n.Incidence(), isFree: make([]bool, len(n.Unary))}
}

func (r *region) add(x int) {
	if !r.isFree[x] {
		r.isFree[x], r.free = true, append(r.free, x)
	}
}

// trim keeps the first so many.
func (r *region) trim(size int) {
	size = min(size, len(r.free))
	for _, x := range r.free[size:] {
		r.isFree[x] = false
	}
	r.free = r.free[:size]
}

// grow adds the variables that are nearest to those from an index on, up to a size.
func (s *search) grow(next, size int) {
	for size = min(size, len(s.isFree)); len(s.free) < size; next++ {
		for next == len(s.free) {
			s.add(s.random.IntN(len(s.isFree)))
		}
		first := len(s.free)
		for _, f := range s.incidence[s.free[next]] {
			s.addScope(f)
		}
		added := s.free[first:]
		s.random.Shuffle(len(added), func(i, j int) { added[i], added[j] = added[j], added[i] })
	}
	s.trim(size)
}

func (s *search) addScope(f int) {
	for _, x := range s.network.Factors[f].Scope {
		s.add(x)
	}
	s.work += 4 * len(s.network.Factors[f].Scope)
}

// nearRandom frees the variables that are nearest to a random one.
func (s *search) nearRandom(size int) {
	s.trim(0)
	s.grow(0, size)
}

// nearCostly frees those that are nearest to the dearest of some functions.
func (s *search) nearCostly(size int) {
	const samples = 16
	s.trim(0)
	dearest, most := -1, wcsp.Cost(0)
	for range min(samples, len(s.network.Factors)) {
		f := s.random.IntN(len(s.network.Factors))
		if cost := s.factorCost(f, s.current); cost > most {
			dearest, most = f, cost
		}
	}
	if dearest >= 0 {
		scope := s.network.Factors[dearest].Scope
		s.add(scope[s.random.IntN(len(scope))])
	}
	s.grow(0, size)
}

// wholeScopes frees all the variables of one constraint after another.
func (s *search) wholeScopes(size int) {
	s.trim(0)
	for range size {
		if len(s.free) < size {
			s.addScope(s.random.IntN(len(s.network.Factors)))
		}
	}
	s.trim(2 * size)
}

// differing frees connected variables in which a solution of the pool differs, and
// then their neighbours.
func (s *search) differing(size int) {
	s.trim(0)
	if pool := s.Pool(); len(pool) > 0 {
		other, n := pool[s.random.IntN(len(pool))], len(s.current)
		for i, first, next := 0, s.random.IntN(n), 0; i < n && len(s.free) < size; i++ {
			if x := (first + i) % n; other[x] != s.current[x] {
				s.add(x)
			}
			for ; next < len(s.free) && len(s.free) < size; next++ {
				s.addDiffering(s.free[next], other)
			}
		}
		s.work += 8 * n * len(pool)
	}
	s.grow(0, size)
}

func (s *search) addDiffering(x int, other []int) {
	for _, f := range s.incidence[x] {
		for _, y := range s.network.Factors[f].Scope {
			if s.work += 2; other[y] != s.current[y] {
				s.add(y)
			}
		}
	}
}

// freeBroken also frees the variables of each function that the assignment breaks.
func (s *search) freeBroken() {
	for f := range s.network.Factors {
		if s.factorCost(f, s.current) == wcsp.Forbidden {
			s.addScope(f)
		}
	}
}
