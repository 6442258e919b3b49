// Package wcsptest helps to test code that solves or transforms weighted
// problems. It has a generator of small problems for pgregory.net/rapid, a
// brute-force oracle, and comparisons of problems by meaning and by content.
//
// Everything here is safe for concurrent use. The oracle and the comparisons
// visit every assignment or tuple, so they suit small problems only.
package wcsptest

import (
	"iter"
	"slices"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/wcsp"
)

// Assignments yields every assignment of p in lexicographic order, with the
// cost that [wcsp.Problem.Evaluate] gives it, Forbidden included. An
// assignment is valid until the next one, and must not be modified.
//
// It panics with Evaluate's error if p is malformed: a test should not go on
// with a wrong oracle.
func Assignments(p *wcsp.Problem) iter.Seq2[[]int, wcsp.Cost] {
	return func(yield func([]int, wcsp.Cost) bool) {
		if err := p.Err(); err != nil {
			panic(err)
		}
		sizes := domainSizes(p)
		assignment := make([]int, len(sizes))
		for more := true; more; more = tuple.Next(sizes, assignment) {
			cost, err := p.Evaluate(assignment)
			if err != nil {
				panic(err)
			}
			if !yield(assignment, cost) {
				return
			}
		}
	}
}

// Optimum returns the best cost of p, in its direction, and the first
// assignment that has it; or Forbidden and nil if p is infeasible. The caller
// owns the assignment. Like [Assignments], it panics if p is malformed.
func Optimum(p *wcsp.Problem) (cost wcsp.Cost, assignment []int) {
	cost = wcsp.Forbidden
	for a, c := range Assignments(p) {
		if p.Better(c, cost) {
			cost, assignment = c, slices.Clone(a)
		}
	}
	return cost, assignment
}

func domainSizes(p *wcsp.Problem) []int {
	sizes := make([]int, p.NumVariables())
	for x := range sizes {
		sizes[x] = p.Size(x)
	}
	return sizes
}
