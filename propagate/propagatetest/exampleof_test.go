package propagatetest_test

import (
	"cmp"
	"context"
	"fmt"
	"log"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/propagate/propagatetest"
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/semiring"
	"github.com/softac-go/softac/wcsp"
)

// delays is a fair valuation structure of minutes, in which a day or more is as bad as never.
type delays struct{}

const day = 24 * 60

func (delays) Best() int            { return 0 }
func (delays) Worst() int           { return day }
func (delays) Combine(a, b int) int { return min(a+b, day) }
func (delays) Compare(a, b int) int { return cmp.Compare(a, b) }

func (delays) Difference(a, b int) int {
	if a == day {
		return day
	}
	return a - b
}

// Projecting is soft arc consistency for any fair structure, as procedure 8 has it.
func Projecting[V any](s *propagate.StateOf[V]) propagate.Propagator {
	changes := s.Watch()
	return propagate.Func(func() bool {
		for changed := true; changed; {
			if !s.Prune() {
				return false
			}
			changed = false
			for y := range changes.Drain {
				changed = true
				for arc := range s.Arcs(y) {
					if !findSupports(s, arc.Function) {
						return false
					}
				}
				if !s.ProjectUnary(y) {
					return false
				}
			}
		}
		return true
	})
}

func findSupports[V any](s *propagate.StateOf[V], f int) bool {
	for k, x := range s.Scope(f) {
		arc := propagate.Arc{Function: f, Position: k}
		for a := range s.Values(x) {
			if !s.Project(arc, a, s.Least(arc, a)) {
				return false
			}
		}
	}
	return true
}

// One call checks the structure and the propagator together.
func TestProjectingOverDelays(t *testing.T) {
	propagatetest.CheckOf(t, semiring.FromValuation(delays{}), rapid.SampledFrom([]int{1, 5, 30, 700, day}), Projecting, nil)
}

// A structure, a propagator, their test, and a search with both.
func Example_anyStructure() {
	p := wcsp.New()
	bus, train := wcsp.NewVar(p, "bus", 10, 25, 40), wcsp.NewVar(p, "train", 20, 45, 60)
	wcsp.Binary(p, "wait", bus, train, func(bus, train int) wcsp.Cost {
		return max(wcsp.Cost(train-bus), wcsp.If(train < bus+8, wcsp.Forbidden))
	})
	v := wcsp.NewValued(p, semiring.FromValuation(delays{}), wcsp.PerInstance(), func(_ wcsp.Account, minutes wcsp.Cost) int { return int(minutes) })
	res, err := search.SolveValued(context.Background(), v, &search.OptionsOf[int]{PropagatorOf: Projecting[int]})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(res.Status, res.Cost, bus.In(res.Assignment), train.In(res.Assignment))
	// Output: optimal 10 10 20
}
