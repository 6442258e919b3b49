package permutation

import "math"

// An assigner solves linear assignment problems by shortest augmenting paths (Jonker and
// Volgenant 1987). It is the inner loop of the search, on small dense matrices, where the general
// matching of package constraint, with its lists of choices, is several times slower.
type assigner struct {
	// After solve, no cost is below the prices of its row and column together, and those of
	// the least assignment are at them.
	rowPrice, columnPrice []int64
	columnOf, rowOf       []int

	distance      []int64
	before, order []int
	work          int
}

func newAssigner(n int) assigner {
	prices, indexes := func() []int64 { return make([]int64, n) }, func() []int { return make([]int, n) }
	return assigner{prices(), prices(), indexes(), indexes(), prices(), indexes(), indexes(), 0}
}

// solve returns the least cost of an assignment in a square matrix of side n.
func (s *assigner) solve(costs []int64, n int) (total int64) {
	prices := s.columnPrice[:n]
	for b := range prices {
		prices[b], s.rowOf[b] = math.MaxInt64, -1
	}
	for i := range n {
		row, least := costs[i*n:][:n], int64(math.MaxInt64)
		for _, c := range row {
			least = min(least, c)
		}
		for b, c := range row {
			prices[b] = min(prices[b], c-least)
		}
		s.rowPrice[i] = least
	}
	for i := range n {
		s.columnOf[i] = -1
		for b, c := range costs[i*n:][:n] {
			if c-prices[b] == s.rowPrice[i] && s.rowOf[b] < 0 {
				s.columnOf[i], s.rowOf[b] = b, i
				break
			}
		}
	}
	for i := range n {
		if s.columnOf[i] < 0 {
			s.augment(costs, n, i)
		}
	}
	for i, b := range s.columnOf[:n] {
		s.rowPrice[i], total = costs[i*n+b]-prices[b], total+costs[i*n+b]
	}
	s.work += 3 * n * n
	return total
}

// augment gives a row a column, along the shortest path to one that is free.
func (s *assigner) augment(costs []int64, n, start int) {
	distance, prices, order := s.distance[:n], s.columnPrice[:n], s.order[:n]
	for b := range order {
		distance[b], order[b] = math.MaxInt64, b
	}
	// The columns at the front of the order have their final distances.
	for i, done, offset := start, 0, int64(0); ; done++ {
		row, nearest, least := costs[i*n:][:n], done, int64(math.MaxInt64)
		for k, b := range order[done:] {
			d := distance[b]
			if through := offset + row[b] - prices[b]; through < d {
				d, distance[b], s.before[b] = through, through, i
			}
			if d < least || d == least && s.rowOf[b] < 0 {
				nearest, least = done+k, d
			}
		}
		s.work += 10 + 3*(n-done)
		b := order[nearest]
		order[nearest], order[done] = order[done], b
		if i = s.rowOf[b]; i >= 0 {
			offset = least - (costs[i*n+b] - prices[b])
			continue
		}
		for _, passed := range order[:done] {
			prices[passed] += distance[passed] - least
		}
		for b >= 0 {
			i = s.before[b]
			s.rowOf[b], s.columnOf[i], b = i, b, s.columnOf[i]
		}
		return
	}
}
