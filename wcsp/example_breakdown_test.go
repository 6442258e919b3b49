package wcsp_test

import (
	"fmt"

	"github.com/softac-go/softac/wcsp"
)

func ExampleProblem_Breakdown() {
	p := wcsp.New()
	monday, tuesday := wcsp.NewVar(p, "monday", "day", "night"), wcsp.NewVar(p, "tuesday", "day", "night")
	for _, shift := range []wcsp.Var[string]{monday, tuesday} {
		wcsp.Clause(p, "no nights", 5, shift.IsNot("night"))
	}
	wcsp.Clause(p, "one night", 1, monday.Is("night"), tuesday.Is("night"))
	fmt.Println(p.Breakdown([]int{1, 1}))
	// Output: [{no nights 10}] <nil>
}
