package rows

import (
	"encoding/binary"
	"slices"

	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/model"
)

// An automaton is a deterministic one as a table. It starts in state 0.
type automaton struct {
	scope   []int
	symbols constraint.Symbols
	width   int               // the number of symbols
	moves   []constraint.Stop // by state and symbol
	start   int64
	ends    []int64 // by state
}

// newAutomaton returns nil unless the constraint is deterministic, and of a size that fits a table.
func newAutomaton(c *model.Constraint, watch *halt.Watch) *automaton {
	f := c.Automaton()
	if len(f.Starts) != 1 {
		return nil
	}
	a := &automaton{scope: c.Scope, symbols: f.Symbols, start: f.Starts[0].Cost}
	for _, symbols := range f.Symbols {
		watch.Count(len(symbols))
		a.width = max(a.width, slices.Max(symbols)+1)
	}
	var states constraint.Numbering[int]
	states.Of(f.Starts[0].State)
	for _, t := range f.Transitions {
		watch.Count(16)
		states.Of(t.From)
		states.Of(t.To)
	}
	for _, end := range f.Ends {
		states.Of(end.State)
	}
	if len(states.Values) > mostStates/a.width {
		return nil
	}
	a.moves = slices.Repeat([]constraint.Stop{{Cost: model.Forbidden}}, len(states.Values)*a.width)
	a.ends = slices.Repeat([]int64{model.Forbidden}, len(states.Values))
	for _, t := range f.Transitions {
		watch.Count(16)
		if t.Cost == model.Forbidden || t.Symbol < 0 || t.Symbol >= a.width {
			continue
		}
		move := &a.moves[states.Of(t.From)*a.width+t.Symbol]
		if move.Cost != model.Forbidden {
			return nil
		}
		*move = constraint.Stop{State: states.Of(t.To), Cost: t.Cost}
	}
	for _, end := range f.Ends {
		cost := &a.ends[states.Of(end.State)]
		if *cost != model.Forbidden {
			return nil
		}
		*cost = end.Cost
	}
	a.minimise(watch)
	return a
}

// minimise merges the states that no word tells apart, by Moore's algorithm. That only makes unfolding faster, so it
// gives up where it would take many rounds.
func (a *automaton) minimise(watch *halt.Watch) {
	const mostRounds = 16
	groups, count := make([]int, len(a.ends)), 1
	var key []byte
	for range mostRounds {
		var keys constraint.Numbering[string]
		refined := make([]int, len(groups))
		for state, end := range a.ends {
			watch.Count(16 + 2*a.width)
			key = binary.AppendVarint(key[:0], end)
			for _, move := range a.moves[state*a.width:][:a.width] {
				key = binary.AppendVarint(binary.AppendUvarint(key, uint64(groups[move.State])), move.Cost)
			}
			refined[state] = keys.Of(string(key))
		}
		if len(keys.Values) == count {
			a.merge(groups, count)
			return
		}
		groups, count = refined, len(keys.Values)
	}
}

// merge makes one state of each group.
func (a *automaton) merge(groups []int, count int) {
	moves, ends := make([]constraint.Stop, count*a.width), make([]int64, count)
	for state, group := range groups {
		ends[group] = a.ends[state]
		for symbol, move := range a.moves[state*a.width:][:a.width] {
			moves[group*a.width+symbol] = constraint.Stop{State: groups[move.State], Cost: move.Cost}
		}
	}
	a.moves, a.ends = moves, ends
}
