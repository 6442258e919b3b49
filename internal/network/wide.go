package network

import (
	"fmt"

	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/wcsp"
)

// MostWideCosts is the number of costs on wide variables that a network may need.
const MostWideCosts = 1 << 28

// wideCosts is model.Features.WideCosts of a problem.
func wideCosts(p *wcsp.Problem) (count int64) {
	add := func(size int) { count += wcsp.If(size > model.Narrow, int64(size)) }
	for x := range p.NumVariables() {
		add(p.Size(x))
	}
	for _, term := range p.Terms() {
		if denseCosts(term.Function) == nil {
			for _, size := range term.Function.Sizes() {
				add(size)
			}
		}
	}
	return count
}

// TooWide returns the error of a problem that needs more than MostWideCosts.
func TooWide(p *wcsp.Problem) error {
	widest := 0
	for x := range p.NumVariables() {
		if p.Size(x) > p.Size(widest) {
			widest = x
		}
	}
	return fmt.Errorf("the tree search keeps a cost for each value in each term, and ranges such as the %d values of %q need too many; "+
		"a search takes them with its Learning technique, and no propagator or order of your own", p.Size(widest), p.VariableName(widest))
}
