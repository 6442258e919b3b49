// Package presolve makes a model smaller before any solver sees it, and maps solutions back.
//
// It is a table of passes, which run in rounds until they change little. A pass rewrites
// constraints and removes variables. It never renumbers values: a variable that stays has
// the domain that it had, so a decision on it means the same before and after. For each
// variable that it removes, it pushes on the postsolve stack how that gets its value.
//
// For example, take x + y = h, h + z <= 4 and y = 1, where h has room for any x + y. One
// pass fixes y, and another replaces h by x + 1. What is left is x + z <= 3. Postsolve
// gives y its 1, and then works out h.
package presolve

import (
	"fmt"

	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/model"
)

// A Guarantee is what a pass keeps. Each includes those before it.
type Guarantee uint8

const (
	// Optimum says that each assignment of the new model costs what the one that it stands
	// for does, and that the cheapest of those is as cheap as any.
	Optimum Guarantee = iota
	// Solutions says that each solution of the old model is stood for by exactly one.
	Solutions
	// Rules says that in each solution, the constraints of each term cost what that term does.
	Rules
)

// A pass returns how many things it did, of which its account speaks.
type pass struct {
	apply   func(*state) int
	keeps   Guarantee
	account string
}

var passes = []pass{
	{(*state).mergePositions, Rules, "positions that repeat a variable"},
	{(*state).inlineLoads, Solutions, "load variables that are only in sums"},
	{(*state).expandLoads, Rules, "loads of few items and bins, for their sums"},
	{(*state).dropConstants, Rules, "constraints that always cost the same"},
	{(*state).gatherLoads, Solutions, "sums that are the loads of bins"},
	{(*state).divideLoads, Rules, "common factors of the sizes in loads"},
	{(*state).fixForced, Rules, "variables that can take only one value"},
	{(*state).mergeAliases, Rules, "aliases of other variables"},
	{(*state).dropUnusedDefinitions, Rules, "derived variables that nothing uses"},
	{(*state).inlineSums, Rules, "helper variables of sums"},
	{(*state).mergeRepeats, Solutions, "repeated constraints"},
	{(*state).fixIsolated, Optimum, "variables that are tied to no other"},
}

const (
	mostRounds = 16
	// A round takes time for the whole model, so it is the last unless it made a change
	// for every so many constraints.
	constraintsPerChange = 1 << 10
)

// Run applies the passes that give a guarantee. It tells spend of its effort, and returns
// nil if that says to stop.
func Run(m *model.Model, keeps Guarantee, spend func(effort int) bool) *Result {
	var chosen []pass
	for _, p := range passes {
		if p.keeps >= keeps {
			chosen = append(chosen, p)
		}
	}
	return run(m, chosen, spend)
}

func run(m *model.Model, passes []pass, spend func(effort int) bool) (r *Result) {
	s := newState(m)
	over := func() bool {
		effort := s.effort
		s.effort = 0
		return !spend(effort)
	}
	halt.Run(over, func(watch *halt.Watch) {
		s.watch = watch
		notes := s.rounds(passes)
		result := s.result()
		watch.Look()
		r, result.Notes = result, notes
	})
	return r
}

// rounds applies the passes until they change little, and returns an account of them.
func (s *state) rounds(passes []pass) (notes []string) {
	counts := make([]int, len(passes))
	for round, more := 0, true; more && round < mostRounds; round++ {
		changes := 0
		for i := 0; i < len(passes) && !s.infeasible; i++ {
			count := passes[i].apply(s)
			counts[i] += count
			changes += count
		}
		more = changes*constraintsPerChange > len(s.constraints)
	}
	for i, count := range counts {
		if count > 0 {
			notes = append(notes, fmt.Sprintf("%s: removed %d", passes[i].account, count))
		}
	}
	return notes
}
