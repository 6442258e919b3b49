package local

import (
	"math"
	"slices"
)

// A rewriter has the buffers of dynamic programming over rows.
type rewriter struct {
	prices   []float32 // by position and value
	distance []float32 // by node: to the end
	rewrites []int     // the rows of the move
}

// rewriteRow gives a row the best values that its lattice allows, under prices
// that the temperature blurs.
func (s *search) rewriteRow() bool {
	s.rewrite(1)
	return false
}

// rewriteRows takes some rows out of their counters, and rewrites them one by one.
func (s *search) rewriteRows() bool {
	s.rewrite(min(2+s.below(2), len(s.rows)))
	return false
}

func (s *search) rewrite(count int) {
	s.rewrites = s.rewrites[:0]
	for range count {
		i := s.below(len(s.rows))
		r := &s.rows[i]
		if r.automaton != nil && r.lattice == nil {
			r.lattice = s.buildLattice(r)
		}
		if r.automaton != nil && r.lattice.next != nil && !slices.Contains(s.rewrites, i) {
			s.rewrites = append(s.rewrites, i)
		}
	}
	for _, i := range s.rewrites {
		s.lift(&s.rows[i], -1)
	}
	for k, i := range s.rewrites {
		r := &s.rows[i]
		s.price(r)
		s.measure(r.lattice)
		for _, j := range s.rewrites[k:] {
			s.lift(&s.rows[j], 1)
		}
		s.follow(r)
		for _, j := range s.rewrites[k+1:] {
			s.lift(&s.rows[j], -1)
		}
	}
}

// lift takes the values of a row out of the counters' sums, or with 1 puts them back.
func (s *search) lift(r *row, times int64) {
	for _, x := range r.variables {
		if v := &s.variables[x]; v.starts != nil {
			for _, share := range v.sharesOf(s.values[x]) {
				s.counters[share.counter].sum += times * int64(share.amount)
			}
		}
	}
	s.work += 8 * len(r.variables)
}

// price finds what each value of a lifted row would add to the energy on its own.
func (s *search) price(r *row) {
	s.prices = s.prices[:0]
	for _, x := range r.variables {
		v := &s.variables[x]
		for a := range v.size {
			price := s.temperature * s.random.Float64()
			if v.costs != nil {
				price += float64(v.costs[a] - v.costs[s.committed[x]])
			}
			if v.clashes != nil {
				price += s.severity * v.clashes[a]
			}
			if v.starts != nil {
				for _, share := range v.sharesOf(a) {
					c := &s.counters[share.counter]
					if more := float64(c.miss(c.sum+int64(share.amount)) - c.miss(c.sum)); more != 0 && !slices.Contains(r.lattice.joined, share.counter) {
						price += more * (float64(c.weight) + s.severity*c.rate)
					}
				}
			}
			s.prices = append(s.prices, float32(price))
		}
		s.work += 10*v.size + 4*len(v.shares)
	}
}

// measure finds the distance of each node to the end.
func (s *search) measure(l *lattice) {
	s.distance = slices.Grow(s.distance[:0], int(l.none())+1)[:l.none()+1]
	distance, width := s.distance, l.width
	distance[0], distance[l.none()] = 0, float32(math.Inf(1))
	for k := len(l.layers) - 2; k >= 0; k-- {
		prices := s.prices[k*width:][:width]
		for node := int(l.layers[k+1]); node < int(l.layers[k]); node++ {
			least := float32(math.Inf(1))
			for a, next := range l.next[node*width:][:width] {
				d := distance[next] + prices[a]
				if l.costs != nil {
					d += l.costs[node*width+a]
				}
				if d < least {
					least = d
				}
			}
			distance[node] = least
		}
	}
	s.work += 2 * len(l.next)
}

// follow sets a row to its shortest path.
func (s *search) follow(r *row) {
	l, node := r.lattice, int(r.lattice.root)
	for k, x := range r.variables {
		best, least := -1, float32(0)
		for a, next := range l.next[node*l.width:][:l.width] {
			d := s.distance[next] + s.prices[k*l.width+a]
			if l.costs != nil {
				d += l.costs[node*l.width+a]
			}
			if next != l.none() && (best < 0 || d < least) {
				best, least = a, d
			}
		}
		s.set(x, best)
		node = int(l.next[node*l.width+best])
	}
}
