package search_test

import (
	"slices"
	"testing"

	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
)

// itemsInBins returns a problem with a variable for each item, and an assignment that deals them out in turn.
func itemsInBins(items, bins int) (p *wcsp.Problem, vars []wcsp.Var[int], dealt []int) {
	p, values := wcsp.New(), make([]int, bins)
	for b := range values {
		values[b] = b
	}
	for i := range items {
		vars, dealt = append(vars, wcsp.NewVar(p, "", values...)), append(dealt, i%bins)
	}
	return p, vars, dealt
}

func TestAStartWithoutItsDerivedVariablesIsTheFirstSolution(t *testing.T) {
	p, vars, start := itemsInBins(60, 20)
	loads := wcsp.Loads(p, "load", vars, slices.Repeat([]int{3}, len(vars)), vars[0].Values()...)
	wcsp.Pay(p, "peak", 1, wcsp.Max(loads...))
	wcsp.Pay(p, "racks", 1, wcsp.Distinct(wcsp.Map(p, "", vars[0], func(b int) int { return b / 5 }), vars[7]))
	var first []int
	o := search.Options{Start: start}
	o.Hooks.Solution = func(_ wcsp.Cost, assignment []int) search.Action {
		first = slices.Clone(assignment)
		return search.Stop
	}
	res, err := search.Solve(t.Context(), p, &o)
	if err != nil || res.Cost != 9+2 || !slices.Equal(first, p.Complete(start)) || len(res.Stats.Steps) > 0 || res.Stats.Checks > 0 {
		t.Errorf("got %+v, %v after the first solution %v", res, err, first)
	}
}

func TestSummedCapacitiesProveAStartOptimal(t *testing.T) {
	p, vars, start := itemsInBins(600, 40)
	for i := range start {
		start[i] = i % 25
	}
	wcsp.BinPacking(p, "capacity", wcsp.Forbidden, vars, slices.Repeat([]int{4}, len(vars)), func(int) int { return 99 })
	wcsp.Pay(p, "bins", 1, wcsp.Distinct(vars...))
	res, err := search.Solve(t.Context(), p, &search.Options{Start: start, Workers: 1, NodeLimit: 1})
	if err != nil || res.Status != search.Optimal || res.Cost != 25 {
		t.Errorf("got %v at %d with the bound %d, %v", res.Status, res.Cost, res.Bound, err)
	}
}
