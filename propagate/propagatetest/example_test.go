package propagatetest_test

import (
	"context"
	"fmt"
	"testing"

	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/propagate/propagatetest"
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
)

// Supports moves the least cost that each value has in each function onto the
// value, and from there into the bound.
func Supports(s *propagate.State) propagate.Propagator {
	changes := s.Watch()
	return propagate.Func(func() bool {
		for x := range changes.Drain {
			for _, arc := range s.Arcs(x) {
				for k, y := range s.Scope(arc.Function) {
					least := make([][]wcsp.Cost, len(s.Scope(arc.Function)))
					least[k] = make([]wcsp.Cost, s.Size(y))
					s.MinMarginals(arc.Function, nil, least)
					for b := range s.Values(y) {
						if !s.Project(propagate.Arc{Function: arc.Function, Position: k}, b, least[k][b]) {
							return false
						}
					}
				}
			}
			if !s.ProjectUnary(x) {
				return false
			}
		}
		return true
	})
}

// One call tests it.
func TestSupports(t *testing.T) { propagatetest.Check(t, Supports, nil) }

// A propagator of your own, its test, and a search that uses it.
func Example() {
	p := wcsp.New()
	x, y := wcsp.NewVar(p, "x", 1, 2, 3), wcsp.NewVar(p, "y", 1, 2, 3)
	wcsp.Binary(p, "far apart", x, y, func(a, b int) wcsp.Cost { return wcsp.Cost(4 - (a-b)*(a-b)) })
	wcsp.Unary(p, "small", x, func(a int) wcsp.Cost { return wcsp.Cost(a) })

	result, err := search.Solve(context.Background(), p, &search.Options{Propagator: Supports})
	if err != nil {
		panic(err)
	}
	fmt.Println(result.Status, result.Cost, x.In(result.Assignment), y.In(result.Assignment))
	// Output: optimal 1 1 3
}
