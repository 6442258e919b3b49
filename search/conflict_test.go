package search_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
)

// A search for each name would take more nodes than the limit, even if each took just one.
func TestExplainClearsManyNamesAtOnce(t *testing.T) {
	const people, days, longest = 150, 14, 5
	p := wcsp.New()
	var assume []wcsp.Literal
	byDay := make([][]wcsp.Var[bool], days)
	for i := range people {
		var row []wcsp.Var[bool]
		for day := range days {
			row = append(row, wcsp.NewVar(p, "", false, true))
			byDay[day] = append(byDay[day], row[day])
			if i%50 == 27 && day >= 3 && day < 3+longest+i/50%2 {
				assume = append(assume, row[day].Is(true))
			}
		}
		wcsp.Among(p, fmt.Sprint("hours ", i), wcsp.Forbidden, row, 7, 10, true)
		wcsp.Sequence(p, fmt.Sprint("pattern ", i), row, 0, func(run int, works bool) (int, wcsp.Cost) {
			if !works {
				return 0, 0
			}
			return run + 1, wcsp.If(run == longest, wcsp.Forbidden)
		}, nil)
	}
	for _, staff := range byDay {
		wcsp.Among(p, "cover", 10, staff, 90, people, true)
	}
	c, err := search.Explain(t.Context(), p, &search.Options{Assume: assume, Workers: 1, NodeLimit: 2 * people})
	if err != nil || !c.Minimal || !slices.Equal(c.Names, []string{"pattern 77"}) || !slices.Equal(c.Assumptions, assume[longest:2*longest+1]) {
		t.Errorf("got %v and %v, minimal: %v, after %d nodes; %v", c.Names, c.Assumptions, c.Minimal, c.Stats.Nodes, err)
	}
}
