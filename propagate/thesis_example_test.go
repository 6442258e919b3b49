package propagate_test

import (
	"context"
	"fmt"
	"log"

	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/gen"
)

// One of these four clauses must be broken. EDAC cannot see it; VAC moves half
// a unit of cost into the bound, which rounds up.
func ExampleVAC() {
	p := wcsp.New()
	x, y, z := wcsp.NewVar(p, "x", false, true), wcsp.NewVar(p, "y", false, true), wcsp.NewVar(p, "z", false, true)
	wcsp.Unary(p, "not x", x, func(x bool) wcsp.Cost { return wcsp.If(x, 1) })
	wcsp.Binary(p, "x or not y", x, y, func(x, y bool) wcsp.Cost { return wcsp.If(!x && y, 1) })
	wcsp.Binary(p, "x or z", x, z, func(x, z bool) wcsp.Cost { return wcsp.If(!x && !z, 1) })
	wcsp.Binary(p, "y or not z", y, z, func(y, z bool) wcsp.Cost { return wcsp.If(!y && z, 1) })

	s, err := propagate.NewState(context.Background(), p)
	if err != nil {
		log.Fatal(err)
	}
	for _, plugin := range []propagate.Plugin{propagate.EDAC, propagate.VAC(propagate.VACOptions{})} {
		plugin(s).Propagate()
		fmt.Println(float64(s.Bound())/float64(s.Unit()), "proves", s.ProblemCost(s.Bound()))
	}
	// Output:
	// 0 proves 0
	// 0.5 proves 1
}

// An unsound variant may well find the optimum, but cannot prove it.
func ExampleXAC() {
	p, err := gen.MaxCSP(1, 10, 5, 0.7, 0.5)
	if err != nil {
		log.Fatal(err)
	}
	for _, variant := range []propagate.XACOptions{{TreePruning: true}, {RadicalPruning: true}} {
		res, err := search.Solve(context.Background(), p, &search.Options{Propagator: propagate.XAC(variant), Workers: 1})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(res.Status, res.Cost)
	}
	// Output:
	// optimal 1
	// feasible 1
}

// Marginals say what each choice would cost, without any search.
func ExampleMarginals() {
	p := wcsp.New()
	alice, bob := wcsp.NewVar(p, "alice", "early", "late"), wcsp.NewVar(p, "bob", "early", "late")
	wcsp.Unary(p, "alice sleeps in", alice, func(shift string) wcsp.Cost { return wcsp.If(shift == "early", 3) })
	wcsp.Binary(p, "cover both", alice, bob, func(a, b string) wcsp.Cost { return wcsp.If(a == b, 10) })

	s, err := propagate.NewState(context.Background(), p)
	if err != nil {
		log.Fatal(err)
	}
	marginals, err := propagate.Marginals(s, propagate.XACOptions{})
	if err != nil {
		log.Fatal(err)
	}
	for a, extra := range marginals[1] {
		fmt.Println("bob", p.ValueName(1, a), "costs", extra/s.Unit(), "more than the best")
	}
	// Output:
	// bob early costs 0 more than the best
	// bob late costs 3 more than the best
}
