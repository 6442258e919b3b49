package gen

import (
	"fmt"
	"slices"

	"github.com/softac-go/softac/wcsp"
)

// Hole marks an empty cell of a [Square].
const Hole = -1

// maxOrder keeps the n^4 steps of drawing a square, and the n^3 terms of its
// problem, within reach.
const maxOrder = 128

// A Square is a partial Latin square: n rows of n cells, each a Hole or a
// symbol from 0 to n-1. To complete it is to fill the holes so that no symbol
// is twice in a row or a column.
type Square [][]int

// Quasigroup returns a quasigroup with holes (QWH): a Latin square drawn by the
// Markov chain of Jacobson and Matthews, with that many random cells emptied.
// It can always be completed. The order is from 1 to 128.
func Quasigroup(seed uint64, order, holes int) (Square, error) {
	if order < 1 || order > maxOrder {
		return nil, fmt.Errorf("gen: the order is %d, want 1 to %d", order, maxOrder)
	}
	if holes < 0 || holes > order*order {
		return nil, fmt.Errorf("gen: %d holes in a square of %d cells", holes, order*order)
	}
	random := newRandom(seed)
	s := latinSquare(random, order)
	for _, cell := range random.Perm(order * order)[:holes] {
		s[cell/order][cell%order] = Hole
	}
	return s, nil
}

// Natural returns the problem of completing s with a variable for each cell,
// row by row, whose value is its symbol. Changing a given cell has the given
// cost, as has each pair of equal symbols in a row or column: 1 makes a MaxCSP,
// and wcsp.Forbidden a CSP.
func (s Square) Natural(cost wcsp.Cost) (*wcsp.Problem, error) {
	return s.problem(cost, func(int) bool { return true }, func(row, column, symbol int) bool {
		return s[row][column] != Hole && s[row][column] != symbol
	})
}

// Preprocessed is like [Square.Natural], with variables for the holes only. A
// symbol that is given elsewhere in a hole's row or column has the cost there.
func (s Square) Preprocessed(cost wcsp.Cost) (*wcsp.Problem, error) {
	return s.problem(cost, func(cell int) bool { return cell == Hole }, func(row, column, symbol int) bool {
		return slices.Contains(s[row], symbol) || slices.ContainsFunc(s, func(r []int) bool { return r[column] == symbol })
	})
}

func (s Square) problem(cost wcsp.Cost, isVariable func(cell int) bool, clashes func(row, column, symbol int) bool) (*wcsp.Problem, error) {
	if err := s.check(); err != nil {
		return nil, err
	}
	p, n := wcsp.New(), len(s)
	diagonal := make([]wcsp.Cost, n*n)
	for symbol := range n {
		diagonal[symbol*n+symbol] = cost
	}
	different, unary := wcsp.Dense([]int{n, n}, diagonal), make([]wcsp.Cost, n)
	above := make([][]int, n) // the variables so far in each column
	for row := range s {
		var left []int
		for column, cell := range s[row] {
			if !isVariable(cell) {
				continue
			}
			x := p.AddVariable(fmt.Sprintf("r%dc%d", row, column), n)
			for symbol := range unary {
				unary[symbol] = wcsp.If(clashes(row, column, symbol), cost)
			}
			p.Add("", wcsp.Dense([]int{n}, unary), x)
			for _, y := range slices.Concat(above[column], left) {
				p.Add("", different, y, x)
			}
			left, above[column] = append(left, x), append(above[column], x)
		}
	}
	return built(p)
}

// check reports why s is not a partial Latin square, if it is not.
func (s Square) check() error {
	n := len(s)
	if n > maxOrder {
		return fmt.Errorf("gen: the order is %d, want at most %d", n, maxOrder)
	}
	inRow, inColumn := make([]bool, n*n), make([]bool, n*n)
	for row, cells := range s {
		if len(cells) != n {
			return fmt.Errorf("gen: row %d has %d cells in a square of order %d", row, len(cells), n)
		}
		for column, symbol := range cells {
			switch {
			case symbol == Hole:
			case symbol < 0 || symbol >= n:
				return fmt.Errorf("gen: row %d, column %d holds %d, want a Hole or 0 to %d", row, column, symbol, n-1)
			case inRow[row*n+symbol] || inColumn[column*n+symbol]:
				return fmt.Errorf("gen: row %d, column %d repeats the symbol %d", row, column, symbol)
			default:
				inRow[row*n+symbol], inColumn[column*n+symbol] = true, true
			}
		}
	}
	return nil
}
