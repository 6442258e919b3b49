package network

import (
	"fmt"

	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/wcsp"
)

const (
	// A variable with more values than this is wide.
	narrow = 1 << 10
	// Ranges that need more costs than this are huge.
	hugeCosts = 1 << 20
	// mostWideCosts is the number of costs on wide variables that a network may need.
	mostWideCosts = 1 << 28
)

// UntabledCosts returns about how many costs a State of p would keep for its wide
// variables and its named constraints, for which p itself has no table. It leaves out
// Boolean variables, which take about as much space in any solver.
func UntabledCosts(p *wcsp.Problem) int64 {
	return countValues(p, func(x int, f wcsp.Function) bool {
		_, named := f.(constraint.Constraint)
		return named && p.Size(x) > 2 || p.Size(x) > narrow
	})
}

// HasHugeRanges reports whether a State of p would keep very many costs for its wide variables alone.
func HasHugeRanges(p *wcsp.Problem) bool { return wideCosts(p) > hugeCosts }

func wideCosts(p *wcsp.Problem) int64 {
	return countValues(p, func(x int, _ wcsp.Function) bool { return p.Size(x) > narrow })
}

// countValues sums the sizes of the variables that pass a test, alone with a nil
// function, and in each term that is no dense table.
func countValues(p *wcsp.Problem, test func(x int, f wcsp.Function) bool) (count int64) {
	for x := range p.NumVariables() {
		count += wcsp.If(test(x, nil), int64(p.Size(x)))
	}
	for _, term := range p.Terms() {
		if denseCosts(term.Function) == nil {
			for _, x := range term.Scope {
				count += wcsp.If(test(x, term.Function), int64(p.Size(x)))
			}
		}
	}
	return count
}

// checkWidth refuses a problem whose normal form would not fit in memory.
func checkWidth(p *wcsp.Problem) error {
	if wideCosts(p) <= mostWideCosts {
		return nil
	}
	widest := 0
	for x := range p.NumVariables() {
		if p.Size(x) > p.Size(widest) {
			widest = x
		}
	}
	return fmt.Errorf("the tree search keeps a cost for each value in each term, and ranges such as the %d values of %q need too many; "+
		"a search takes them with its Learning technique, and no propagator or order of your own", p.Size(widest), p.VariableName(widest))
}
