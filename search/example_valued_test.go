package search_test

import (
	"context"
	"fmt"
	"log"

	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/semiring"
	"github.com/softac-go/softac/wcsp"
)

// housework has each chore cost its minutes to whoever does it. Ann is the quickest at all.
func housework() *wcsp.Problem {
	p := wcsp.New()
	for i, chore := range []string{"dishes", "laundry", "shopping", "cooking"} {
		who := wcsp.NewVar(p, chore, "ann", "bo", "cy")
		wcsp.About(p, who.Subject("person"), func() {
			wcsp.Unary(p, chore, who, func(name string) wcsp.Cost { return wcsp.Cost(10*(i+1) + map[string]int{"bo": 5, "cy": 7}[name]) })
		})
	}
	return p
}

// By the sum of the minutes, Ann would do everything. Leximin shares the work.
func ExampleSolveValued() {
	fair := wcsp.NewValued(housework(), semiring.Leximin(), wcsp.PerSubject("person"),
		func(_ wcsp.Account, minutes wcsp.Cost) []int64 { return []int64{minutes} })
	res, err := search.SolveValued(context.Background(), fair, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(res.Status, res.Cost)
	// Output: optimal [40 40 37]
}

// This runs the MSAC driver alone, under soft arc consistency, and hooks its solutions and its bound.
func ExampleSolveValued_hooks() {
	longest := wcsp.NewValued(housework(), semiring.MinMax(), wcsp.PerSubject("person"),
		func(_ wcsp.Account, minutes wcsp.Cost) int64 { return minutes })
	var best, bound int64
	res, err := search.SolveValued(context.Background(), longest, &search.OptionsOf[int64]{
		PropagatorOf: propagate.ACOf[int64],
		Hooks: search.HooksOf[int64]{
			Solution: func(minutes int64, _ []int) search.Action { best = minutes; return search.Continue },
			Bound:    func(minutes int64) search.Action { bound = minutes; return search.Continue },
		},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(res.Status, best, bound)
	// Output: optimal 40 40
}

// The front trades the longest that anyone works against the minutes of all.
func ExampleSolveValuedFront() {
	type both = semiring.Pair[int64, int64]
	v := wcsp.NewValued(housework(), semiring.Product(semiring.MinMax(), semiring.Weighted(wcsp.Forbidden)), wcsp.PerSubject("person"),
		func(_ wcsp.Account, minutes wcsp.Cost) both { return both{First: minutes, Second: minutes} })
	front, err := search.SolveValuedFront(context.Background(), v, nil)
	if err != nil {
		log.Fatal(err)
	}
	totals := map[int64]int64{}
	for _, s := range front.Solutions {
		totals[s.Cost.First] = s.Cost.Second
	}
	fmt.Println(front.Status, totals)
	// Output: optimal map[40:117 45:112 60:105 100:100]
}
