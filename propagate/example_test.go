package propagate_test

import (
	"context"
	"fmt"
	"log"

	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
)

// shifts has two people who both prefer the early shift, and must not share one.
func shifts() *wcsp.Problem {
	p := wcsp.New()
	alice, bob := wcsp.NewVar(p, "alice", "early", "late"), wcsp.NewVar(p, "bob", "early", "late")
	wcsp.Unary(p, "alice rises early", alice, func(s string) wcsp.Cost { return wcsp.If(s == "late", 3) })
	wcsp.Unary(p, "so does bob", bob, func(s string) wcsp.Cost { return wcsp.If(s == "late", 2) })
	wcsp.Binary(p, "cover both", alice, bob, func(a, b string) wcsp.Cost { return wcsp.If(a == b, 10) })
	return p
}

// A stronger consistency proves a higher bound before any search.
func Example() {
	for _, level := range []struct {
		name   string
		plugin propagate.Plugin
	}{{"NC", propagate.NC}, {"AC", propagate.AC}, {"EDAC", propagate.EDAC}} {
		s, err := propagate.NewState(context.Background(), shifts())
		if err != nil {
			log.Fatal(err)
		}
		level.plugin(s).Propagate()
		fmt.Println(level.name, s.ProblemCost(s.Bound()))
	}
	// Output:
	// NC 0
	// AC 0
	// EDAC 2
}

// One step of a search: mark, decide, propagate, and take it all back.
func ExampleState() {
	s, err := propagate.NewState(context.Background(), shifts())
	if err != nil {
		log.Fatal(err)
	}
	ac := propagate.AC(s)
	ac.Propagate()

	const alice, late = 0, 1
	s.Mark()
	if s.Keep(alice, late, late) && ac.Propagate() {
		fmt.Println("with alice late:", s.ProblemCost(s.Bound()))
	}
	s.Backjump()
	fmt.Println("afterwards:", s.ProblemCost(s.Bound()))
	// Output:
	// with alice late: 3
	// afterwards: 0
}

// EDAC runs at every node, and the slower VAC at the root only.
func ExampleChain() {
	both := propagate.Chain(propagate.EDAC, propagate.VAC(propagate.VACOptions{RootOnly: true}))
	res, err := search.Solve(context.Background(), shifts(), &search.Options{Propagator: both})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(res.Status, res.Cost)
	// Output: optimal 2
}
