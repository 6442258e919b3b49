package branch_test

import (
	"fmt"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/relaxation/branch"
	"github.com/softac-go/softac/internal/solver/relaxation/program"
	"github.com/softac-go/softac/internal/testkit/relaxationtest"
	"github.com/softac-go/softac/wcsp"
)

// A collector takes no solution, so a search has to offer it every point below its cutoff.
type collector struct {
	solver.Host
	cutoff, bound wcsp.Cost
	effort        int // what is left
	offered       map[string]bool
}

func (c *collector) Cutoff() wcsp.Cost     { return c.cutoff }
func (c *collector) Bound() wcsp.Cost      { return c.bound }
func (c *collector) Solved() bool          { return false }
func (c *collector) SetLeast(float64)      {}
func (c *collector) Count(int, int, int)   {}
func (c *collector) Prove(bound wcsp.Cost) { c.bound = max(c.bound, bound) }

func (c *collector) Offer(assignment []int) bool {
	c.offered[fmt.Sprint(assignment)] = true
	return false
}

func (c *collector) Spend(effort int) bool {
	c.effort -= effort
	return c.effort > 0
}

// A lucky solution hides a pruning that is wrong. Here none can: whatever cuts, fixings, restarts
// and resumptions there are, the search must reach each of the cheapest few points.
func TestNoPointBelowTheCutoffIsLost(t *testing.T) {
	for range 3 {
		rapid.Check(t, func(t *rapid.T) {
			p := relaxationtest.Program(t)
			p.Exact = false // or else one optimum would do
			costs := []wcsp.Cost{program.MaxMagnitude}
			for _, cost := range relaxationtest.Points(p) {
				costs = append(costs, cost)
			}
			slices.Sort(costs)
			wanted := min(rapid.IntRange(0, 40).Draw(t, "wanted"), len(costs)-1)
			host := &collector{cutoff: costs[wanted] + 1, bound: -program.MaxMagnitude, offered: map[string]bool{}}
			options := branch.Options{NodeBytes: rapid.SampledFrom([]int64{1 << 20, 2000, 0}).Draw(t, "memory"), CutEntries: 1000}
			for piece := 1 << rapid.IntRange(14, 22).Draw(t, "piece"); host.bound != wcsp.Forbidden; piece += piece / 8 {
				host.effort, options.Memos = piece, solver.NewMemos(options.Memos.Save(), 1<<20)
				branch.Solve(p, host, options)
			}
			for point, cost := range relaxationtest.Points(p) {
				if cost < host.cutoff && !host.offered[fmt.Sprint(point)] {
					t.Fatalf("it lost %v, at %d", point, cost)
				}
			}
		})
	}
}
