// Package program is integer linear programs, and all that is concluded from them:
// propagation, presolve, and the bounds and fixings that multipliers certify. It
// concludes nothing in floating point.
package program

import (
	"cmp"
	"math"
	"slices"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/constraint/sweep"
)

// MaxMagnitude limits the total magnitude of the terms of a row, and of the costs.
// A few such totals add without overflow.
const MaxMagnitude = 1 << 59

// A Program asks for integers, each from 0 to its Upper, that satisfy the rows, blocks
// and circuits at the least cost. It relaxes a problem: every solution of that problem is
// a point of the program, at no greater cost.
type Program struct {
	Upper, Cost []int64 // by column
	Offset      int64   // added to every cost
	Rows        []Row
	Blocks      []Block
	Circuits    []Circuit
	// Implied holds rows that follow from the blocks, and only serve propagation.
	Implied []Row
	// The first Decisive columns determine the assignment of the problem.
	Decisive int
	// Exact says that each point's assignment costs no more than the point does.
	Exact bool
	// Assignment returns the problem's assignment at a point, of which it reads the decisive
	// columns. It does not keep the slice, and its result is valid until the next call.
	Assignment func(point []int64) []int
	// Point returns the decisive columns of an assignment, which may lie outside their bounds.
	Point func(assignment []int) []int64
	// Watch, which may be nil, counts the passes that presolve the program and make its domains.
	Watch *halt.Watch
}

// A Row bounds a sum of distinct columns. A side that does not bind is the least or
// the greatest value of the sum.
type Row struct {
	Terms        []Term
	Lower, Upper int64
	Cut          bool // it follows from the rest of the program
}

// A Term is a multiple of a column.
type Term struct {
	Column      int32
	Coefficient int64
}

// A Block is a part of the program that is kept whole. Its columns are 1 for the values
// along some path of a diagram and otherwise 0, and the path's cost counts too.
type Block struct {
	Diagram *sweep.Diagram
	Columns Grid // no column is in two places
	// Magnitude is at least that of any part of a path's cost.
	Magnitude int64
}

// A Circuit has a value for each position, which names the next, and they must make one
// cycle. It is up to the rows that each position has one next, and one before it.
type Circuit = Grid

// A Grid holds the 0-1 columns of some variables, by position and value.
type Grid [][]int32

// In a Grid, these stand for a column that is fixed at 0, and at 1.
const (
	Never  = -1
	Always = -2
)

// Range returns the least and the greatest sum of terms, with each column from 0 to its upper bound.
func Range(terms []Term, upper []int64) (least, most int64) {
	for _, t := range terms {
		v := t.Coefficient * upper[t.Column]
		least, most = least+min(v, 0), most+max(v, 0)
	}
	return least, most
}

// Sum returns that of some terms at a point, or at a solution of the linear relaxation.
func Sum[T int64 | float64](terms []Term, point []T) (sum T) {
	for _, t := range terms {
		sum += T(t.Coefficient) * point[t.Column]
	}
	return sum
}

// Collect sorts terms in place, and leaves one for each column whose coefficient is not 0.
func Collect(terms []Term) []Term {
	slices.SortFunc(terms, func(s, t Term) int { return cmp.Compare(s.Column, t.Column) })
	merged := terms[:0]
	for _, t := range terms {
		if last := len(merged) - 1; last >= 0 && merged[last].Column == t.Column {
			merged[last].Coefficient += t.Coefficient
		} else {
			merged = append(merged, t)
		}
	}
	return slices.DeleteFunc(merged, func(t Term) bool { return t.Coefficient == 0 })
}

// Magnitude returns about the total magnitude of terms, and cannot overflow.
func Magnitude(terms []Term, upper []int64) (total float64) {
	for _, t := range terms {
		total += math.Abs(float64(t.Coefficient)) * float64(max(1, upper[t.Column]))
	}
	return total
}

// Negated returns the terms times -1.
func Negated(terms []Term) []Term {
	terms = slices.Clone(terms)
	for k := range terms {
		terms[k].Coefficient = -terms[k].Coefficient
	}
	return terms
}

// CostMagnitude returns about the total magnitude of the costs, with the offset.
func (p *Program) CostMagnitude() float64 {
	total := math.Abs(float64(p.Offset))
	for j, c := range p.Cost {
		total += math.Abs(float64(c)) * float64(max(1, p.Upper[j]))
	}
	for _, b := range p.Blocks {
		total += float64(b.Magnitude)
	}
	return total
}

// Step returns a number that divides the cost of every point, less the offset.
func (p *Program) Step() int64 {
	step := int64(0)
	for _, c := range p.Cost {
		step = arith.GCD(step, c)
	}
	if slices.ContainsFunc(p.Blocks, func(b Block) bool { return b.Magnitude > 0 }) {
		return 1
	}
	return max(step, 1)
}

// Entries returns the number of terms in the rows.
func (p *Program) Entries() (count int) {
	for _, row := range p.Rows {
		count += len(row.Terms)
	}
	return count
}

// Cuts returns those rows that are.
func (p *Program) Cuts() []Row {
	return slices.DeleteFunc(slices.Clone(p.Rows), func(row Row) bool { return !row.Cut })
}

// WithCuts returns the program with other cuts, which come after the rest of its rows.
func (p *Program) WithCuts(cuts []Row) *Program {
	q := *p
	q.Rows = append(slices.DeleteFunc(slices.Clone(p.Rows), func(row Row) bool { return row.Cut }), cuts...)
	return &q
}
