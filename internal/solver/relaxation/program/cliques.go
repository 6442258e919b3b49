package program

import (
	"slices"

	"github.com/softac-go/softac/internal/base/clique"
)

// A Literal says that a 0-1 column is 1, if it is even, or that it is 0.
type Literal int32

// LiteralOf returns the literal that a column has a value.
func LiteralOf(column int32, value int64) Literal { return Literal(2*column + 1 - int32(value)) }

// Column returns the literal's column.
func (l Literal) Column() int32 { return int32(l / 2) }

// Value returns what the column is when the literal holds.
func (l Literal) Value() int64 { return int64(1 - l%2) }

// AtMost returns the row that lets only so many of the literals hold. Their columns
// must be distinct.
func AtMost(count int64, literals []Literal) Row {
	row := Row{Upper: count}
	for _, l := range literals {
		row.Terms = append(row.Terms, Term{l.Column(), 2*l.Value() - 1})
		row.Lower, row.Upper = row.Lower+l.Value()-1, row.Upper+l.Value()-1
	}
	return row
}

// exclusion returns two literals, if all that the row says is that they cannot both hold.
func (r Row) exclusion(upper []int64) (a, b Literal, ok bool) {
	if len(r.Terms) != 2 || r.Cut || upper[r.Terms[0].Column] != 1 || upper[r.Terms[1].Column] != 1 {
		return 0, 0, false
	}
	count := 0
	for values := range int64(4) {
		x, y := values/2, values%2
		if sum := x*r.Terms[0].Coefficient + y*r.Terms[1].Coefficient; sum < r.Lower || sum > r.Upper {
			a, b, count = LiteralOf(r.Terms[0].Column, x), LiteralOf(r.Terms[1].Column, y), count+1
		}
	}
	return a, b, count == 1
}

// mergeExclusions replaces the rows that exclude a pair of literals by a greedy cover
// with cliques. So pairwise differences give the rows of an all-different.
func (p *Program) mergeExclusions(spend func(int) bool) {
	neighbours := make([][]Literal, 2*len(p.Upper))
	p.Rows = slices.DeleteFunc(p.Rows, func(r Row) bool {
		a, b, ok := r.exclusion(p.Upper)
		if ok {
			neighbours[a], neighbours[b] = append(neighbours[a], b), append(neighbours[b], a)
		}
		return ok
	})
	for a := range neighbours {
		p.Watch.Count(1 + 10*len(neighbours[a]))
		slices.Sort(neighbours[a])
		neighbours[a] = slices.Compact(neighbours[a])
	}
	const searchEffort = 15
	clique.Cover(neighbours, func(members []Literal, lookups int) bool {
		pairs := len(members) * len(members)
		p.Watch.Count(10 * pairs)
		p.Rows = append(p.Rows, AtMost(1, members))
		return spend(100 + searchEffort*(lookups+pairs))
	})
}
