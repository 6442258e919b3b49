package lns

import (
	"slices"
	"testing"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/testkit/modeltest"
	"github.com/softac-go/softac/internal/testkit/solvertest"
	"github.com/softac-go/softac/wcsp"
)

// chosen calls check with what the last structural selector frees of 48 variables, each at its index modulo 12.
func chosen(size int, state func(*wcsp.Problem, []wcsp.Var[int]), check func(free, values []int)) {
	p := wcsp.New()
	var vars []wcsp.Var[int]
	var centre []int
	for x := range 48 {
		vars, centre = append(vars, wcsp.NewVar(p, "", 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11)), append(centre, x%12)
	}
	state(p, vars)
	m := modeltest.Of(p)
	d, selectors := newDescent(solver.Task{Model: m}, solvertest.NewHost(p), []Worker{bruteForce}), structural(m)
	for range 20 {
		d.Choose(selectors[len(selectors)-1], size, centre)
		check(d.Free, slices.Compact(slices.Sorted(slices.Values(tuple.Gather(nil, centre, d.Free)))))
	}
}

func TestBinsAreFreedWhole(t *testing.T) {
	chosen(12, func(p *wcsp.Problem, items []wcsp.Var[int]) {
		wcsp.BinPacking(p, "", 1, items, slices.Repeat([]int{1}, len(items)), func(int) int { return 3 })
	}, func(free, bins []int) {
		if len(free) != 12 || len(bins) != 3 {
			t.Errorf("it freed %v, in the bins %v", free, bins)
		}
	})
}

func TestStretchesOfRowsLieSideBySide(t *testing.T) {
	chosen(8, func(p *wcsp.Problem, vars []wcsp.Var[int]) {
		for row := range slices.Chunk(vars, 12) {
			wcsp.Sequence(p, "", row, 0, func(last, a int) (int, wcsp.Cost) { return a, wcsp.If(a == last, 1) }, nil)
		}
	}, func(free, positions []int) {
		if first := free[0] % 12; free[1] != free[0]+1 || free[2]%12 != first || free[3]%12 != first+1 {
			t.Errorf("it freed %v, at the positions %v", free, positions)
		}
	})
}
