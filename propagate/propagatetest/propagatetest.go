// Package propagatetest checks a propagator against brute force, in one call: [Check] for one
// of integer costs, and [CheckOf] for one of any fair structure, together with that structure.
package propagatetest

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

// patience is far more than any propagator needs on a problem that brute force can solve.
const patience = 10 * time.Second

// Options adapt [Check] to a propagator. The zero value works.
type Options struct {
	// Problems draws the problems, which must be small enough to enumerate.
	// By default they are those of [wcsptest.Problems].
	Problems *rapid.Generator[*wcsp.Problem]

	// Holds, if not nil, returns an error if the State lacks the consistency
	// that the propagator promises. It is called after each Propagate that
	// returns true, and must not change the State.
	Holds func(*propagate.State) error

	// NoFixpoint says that the propagator may stop with moves left to make, as
	// one with a limit on its iterations does.
	NoFixpoint bool
}

// Check runs a plug-in on random problems, under random decisions, cutoffs,
// backjumps and cancellations, and then inside [search.Solve]. It fails the test,
// with the simplest case that pgregory.net/rapid can find, unless
//
//   - costs are preserved: every remaining assignment keeps its cost, and no
//     function gives away more than it has;
//   - the bound is sound, and Propagate fails only if nothing is below the top;
//   - no optimum is pruned: some cheapest assignment remains;
//   - a fixpoint is reached: neither a second call nor a new propagator on a
//     copy of the State raises the bound or removes a value;
//   - all that still holds after a Backjump, which restores the State exactly;
//   - a [propagate.ValueOrderer] names remaining values, and a
//     [propagate.Finisher] gives a cheapest assignment;
//   - the search finds and proves the optimum.
//
// A propagator that is [propagate.Unsound] may cut off the optimum and need not
// reach a fixpoint, but whatever the search reports with it must still be true.
// opts may be nil.
func Check(t rapid.TB, plugin propagate.Plugin, opts *Options) {
	t.Helper()
	if plugin == nil {
		t.Fatal("propagatetest: the plug-in is nil")
		return
	}
	c := checker{*cmp.Or(opts, &Options{}), plugin}
	if c.Problems == nil {
		c.Problems = wcsptest.Problems(wcsptest.Shape{})
	}
	rapid.Check(t, func(t *rapid.T) {
		ctx, cancel := context.WithTimeout(t.Context(), patience)
		defer cancel()
		p := c.Problems.Draw(t, "problem")
		if err := c.walk(ctx, p, rapid.SliceOfN(choices, 0, 40).Draw(t, "choices")); err != nil {
			t.Fatal(err)
		}
		if err := c.solve(ctx, p, searchOptions(t)); err != nil {
			t.Fatalf("wrong answer inside search: %v", err)
		}
	})
}

type checker struct {
	Options
	plugin propagate.Plugin
}

func searchOptions(t *rapid.T) search.Options {
	return search.Options{
		Workers:    1,
		VarOrder:   rapid.SampledFrom([]search.VarOrder{search.ByIndex, search.ByConflicts}).Draw(t, "VarOrder"),
		ValueOrder: rapid.SampledFrom([]search.ValueOrder{search.CheapestFirst, search.LastSolutionFirst, search.RandomValue}).Draw(t, "ValueOrder"),
		SplitAbove: rapid.IntRange(0, 3).Draw(t, "SplitAbove"),
		With:       rapid.SampledFrom([]search.Technique{0, search.BestFirst}).Draw(t, "With"),
	}
}

func (c checker) solve(ctx context.Context, p *wcsp.Problem, options search.Options) error {
	s, err := propagate.NewState(ctx, p)
	if err != nil {
		return err
	}
	options.Propagator = c.plugin
	got, err := search.Solve(ctx, p, &options)
	if err != nil {
		return err
	}
	want, _ := wcsptest.Optimum(p)
	proved := got.Status == search.Optimal || got.Status == search.Infeasible
	if got.Reason != search.Completed || proved && got.Cost != want || !proved && !unsound(c.plugin(s)) ||
		p.Better(got.Cost, want) || p.Better(want, got.Bound) {
		return fmt.Errorf("the optimum is %s, but the search ended %v (%v) with cost %s and bound %s",
			p.FormatCost(want), got.Status, got.Reason, p.FormatCost(got.Cost), p.FormatCost(got.Bound))
	}
	return nil
}

func unsound(p propagate.Propagator) bool {
	for _, link := range propagate.As[propagate.Unsound](p) {
		if link.Unsound() {
			return true
		}
	}
	return false
}
