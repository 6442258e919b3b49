package search

import (
	"fmt"

	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/wcsp"
)

// A Phase is a part of the option Hint: some variables, and how to decide them. Values are in
// the order of their indexes, which for an integer range is that of the numbers.
type Phase struct {
	// Vars are indexes of variables. Those that presolve removes are passed over.
	Vars []int
	// Pick chooses among the variables that are still open. Ties go to the first.
	Pick Pick
	// Try chooses among the values that the variable has left.
	Try Try
	// Offsets, if not nil, has the number at which each variable's range starts, so that
	// LowestValue and HighestValue compare numbers and not indexes.
	Offsets []int
}

// A Pick says which variable of a [Phase] to decide next.
type Pick int

// The picks.
const (
	InOrder      = Pick(solver.InOrder)      // the first in the list
	FewestValues = Pick(solver.FewestValues) // the one with the fewest values left (first fail)
	MostValues   = Pick(solver.MostValues)   // the one with the most
	LowestValue  = Pick(solver.LowestValue)  // the one that can be lowest, like the task that can start first
	HighestValue = Pick(solver.HighestValue) // the one that can be highest
)

// A Try says which values of a variable a [Phase] tries first.
type Try int

// The tries. A variable whose order no constraint uses has no halves: it gets its lowest or highest value.
const (
	TryLowest    = Try(solver.TryLowest)
	TryHighest   = Try(solver.TryHighest)
	TryMedian    = Try(solver.TryMedian)
	TryRandom    = Try(solver.TryRandom)
	TryLowerHalf = Try(solver.TryLowerHalf)
	TryUpperHalf = Try(solver.TryUpperHalf)
)

func (f Phase) check(p *wcsp.Problem) error {
	switch {
	case f.Pick < InOrder || f.Pick > HighestValue:
		return fmt.Errorf("unknown Pick %d", f.Pick)
	case f.Try < TryLowest || f.Try > TryUpperHalf:
		return fmt.Errorf("unknown Try %d", f.Try)
	case f.Offsets != nil && len(f.Offsets) != len(f.Vars):
		return fmt.Errorf("there are %d offsets for %d variables", len(f.Offsets), len(f.Vars))
	}
	for _, x := range f.Vars {
		if x < 0 || x >= p.NumVariables() {
			return fmt.Errorf("variable %d is not among the problem's %d", x, p.NumVariables())
		}
	}
	return nil
}

func checkHint(p *wcsp.Problem, hint []Phase) error {
	for i, f := range hint {
		if err := f.check(p); err != nil {
			return fmt.Errorf("search: phase %d of the option Hint: %w", i, err)
		}
	}
	return nil
}

// phases returns a checked hint as the solvers take it.
func phases(hint []Phase) (all []solver.Phase) {
	for _, f := range hint {
		offsets := make([]int64, len(f.Vars))
		for k, n := range f.Offsets {
			offsets[k] = int64(n)
		}
		all = append(all, solver.Phase{Vars: f.Vars, Offsets: offsets, Pick: solver.Pick(f.Pick), Try: solver.Try(f.Try)})
	}
	return all
}
