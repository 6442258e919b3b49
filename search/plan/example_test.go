package plan_test

import (
	"context"
	"fmt"
	"log"

	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/search/plan"
	"github.com/softac-go/softac/wcsp"
)

// ward returns a problem with a shift on each of some days.
func ward(days []string, nurses ...string) (*wcsp.Problem, []wcsp.Var[string]) {
	p := wcsp.New()
	var shifts []wcsp.Var[string]
	for i, day := range days {
		who := wcsp.NewVar(p, day, nurses...)
		shifts = append(shifts, who)
		wcsp.About(p, wcsp.Subject{Kind: "day", Name: day}, func() {
			wcsp.About(p, who.Subject("nurse"), func() {
				wcsp.Require(p, "dislikes", 3, who.OneOf("cleo").Not())
				if i > 0 {
					wcsp.AllDifferent(p, "rest", wcsp.Forbidden, shifts[i-1:])
				}
			})
		})
	}
	return p, shifts
}

func Example() {
	p, shifts := ward([]string{"mon", "tue", "wed"}, "ann", "ben", "cleo")
	roster, err := plan.New(p, []int{0, 2, 1}) // ann, cleo, ben
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(roster.Score(), roster.Violations())

	choices, _ := roster.Rank(shifts[1].Index())
	for _, c := range choices {
		fmt.Println(p.FormatLiteral(c.Edit), c.Breaks)
	}
	score, _ := roster.Apply(shifts[1].Is("ben"), shifts[2].Is("ann"))
	fmt.Println(score)
	// Output:
	// 0 broken, 3 [dislikes (day tue, nurse cleo): 3]
	// tue = cleo [dislikes (day tue, nurse cleo): 3]
	// tue = ann [rest (day tue, nurse ann): forbidden]
	// tue = ben [rest (day wed, nurse ben): forbidden]
	// 0 broken, 0
}

func ExamplePlan_Carry() {
	p, _ := ward([]string{"mon", "tue", "wed"}, "ann", "ben", "cleo")
	before, _ := plan.New(p, []int{1, 0, 1}) // ben, ann, ben

	// Monday has passed, Thursday has come into view, and Ann has left.
	q, _ := ward([]string{"tue", "wed", "thu"}, "ben", "cleo")
	start, err := before.Carry(q)
	if err != nil {
		log.Fatal(err)
	}
	q.Declare(1, "changes")
	wcsp.Stay(q, "changes", 1, start)
	res, _ := search.Solve(context.Background(), q, &search.Options{Start: start})
	after, _ := plan.New(q, res.Assignment)
	difference := plan.Diff(before, after)
	fmt.Printf("%q\n%v\n", difference.Moves, difference.Added)
	// Output:
	// [{"tue" "ann" "cleo"} {"thu" "" "cleo"} {"mon" "ben" ""}]
	// [dislikes (day tue, nurse cleo): 3 dislikes (day thu, nurse cleo): 3]
}

func ExampleClosest() {
	p, shifts := ward([]string{"mon", "tue", "wed"}, "ann", "ben")
	roster, _ := plan.New(p, []int{0, 1, 0}) // ann, ben, ann
	for _, who := range shifts[1:] {
		wcsp.Require(p, "ann is sick", wcsp.Forbidden, who.OneOf("ben"))
	}
	closest, err := plan.Closest(context.Background(), p, &search.Options{Assume: roster.Pin(shifts[0].Index(), shifts[2].Index())})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(closest.Plan.Violations().Broken(), closest.Bound)
	// Output: [ann is sick: forbidden] 1
}
