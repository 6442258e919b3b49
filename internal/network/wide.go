package network

import (
	"fmt"

	"github.com/softac-go/softac/wcsp"
)

const (
	// A variable with more values than this is wide.
	narrow = 1 << 10
	// mostWideCosts is the number of costs on wide variables that a network may need.
	mostWideCosts = 1 << 28
)

// WideCosts returns about how many costs a State of p would keep for the values of its
// wide variables, beyond those that p's own tables have.
func WideCosts(p *wcsp.Problem) (count int64) {
	add := func(x int) { count += wcsp.If(p.Size(x) > narrow, int64(p.Size(x))) }
	for x := range p.NumVariables() {
		add(x)
	}
	for _, term := range p.Terms() {
		if count > 0 && denseCosts(term.Function) == nil {
			for _, x := range term.Scope {
				add(x)
			}
		}
	}
	return count
}

// checkWidth refuses a problem whose normal form would not fit in memory.
func checkWidth(p *wcsp.Problem) error {
	if WideCosts(p) <= mostWideCosts {
		return nil
	}
	widest := 0
	for x := range p.NumVariables() {
		if p.Size(x) > p.Size(widest) {
			widest = x
		}
	}
	return fmt.Errorf("the tree search keeps a cost for each value in each term, and ranges such as the %d values of %q need too many; "+
		"search.Solve takes them with its Learning technique, and no propagator or order of your own", p.Size(widest), p.VariableName(widest))
}
