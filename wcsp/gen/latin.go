package gen

import "math/rand/v2"

// A cube is a Latin square as counts of (row, column, symbol), which sum to 1
// along every line. In an improper square, one count is -1.
type cube struct {
	n      int
	counts []int8
	random *rand.Rand
}

// latinSquare walks the chain of Jacobson and Matthews from the cyclic square.
//
// It stops after a fixed number of proper squares. Stopping at the first proper
// square after a fixed number of moves would favour those that long improper
// walks lead to.
func latinSquare(random *rand.Rand, n int) Square {
	c := cube{n, make([]int8, n*n*n), random}
	for row := range n {
		for column := range n {
			*c.at([3]int{row, column, (row + column) % n}) = 1
		}
	}
	for range 2*n*n + 16 {
		// A cell that is already 1 leaves the square as it is, which keeps the
		// chain from being periodic.
		cell := [3]int{random.IntN(n), random.IntN(n), random.IntN(n)}
		for improper := *c.at(cell) == 0; improper; improper = *c.at(cell) < 0 {
			cell = c.move(cell)
		}
	}
	s := make(Square, n)
	for row := range s {
		for column := range n {
			s[row] = append(s[row], c.one([3]int{row, column}, 2))
		}
	}
	return s
}

func (c cube) at(cell [3]int) *int8 { return &c.counts[(cell[0]*c.n+cell[1])*c.n+cell[2]] }

// one returns where a 1 lies on the line through a cell along an axis. The
// lines through the improper cell have two, and it draws one of them.
func (c cube) one(cell [3]int, axis int) int {
	skip := *c.at(cell) < 0 && c.random.IntN(2) == 0
	for cell[axis] = 0; ; cell[axis]++ {
		if *c.at(cell) == 1 {
			if !skip {
				return cell[axis]
			}
			skip = false
		}
	}
}

// move adds 1 to a cell, and keeps every line's sum by changing the other seven
// corners of a box. It returns the opposite corner, which may now be -1.
func (c cube) move(cell [3]int) [3]int {
	opposite := [3]int{c.one(cell, 0), c.one(cell, 1), c.one(cell, 2)}
	for corner := range 8 {
		at, change := cell, int8(1)
		for axis := range at {
			if corner>>axis&1 == 1 {
				at[axis], change = opposite[axis], -change
			}
		}
		*c.at(at) += change
	}
	return opposite
}
