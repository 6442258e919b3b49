package plan

import (
	"slices"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/wcsp"
)

// mostTransitions is the size up to which an automaton is made to accept other words.
const mostTransitions = 1 << 22

// A measure is a term, and whether its hard weights are counted or its soft ones.
type measure struct {
	term int
	hard bool
}

// amount returns the units of a term under the evaluator's present values.
func (pl *Plan) amount(term int, hard bool) int64 {
	c := &pl.model.Constraints[term]
	values := tuple.Gather(nil, pl.state.Values, c.Scope)
	if cost := c.Function.Cost(values); cost == 0 || hard != (cost == wcsp.Forbidden) {
		return 0
	}
	if c.Table() != nil {
		return 1
	}
	key := measure{term, hard}
	if pl.measures[key] == nil && hard {
		pl.measures[key] = hardUnits(c.Function)
	} else if pl.measures[key] == nil {
		pl.measures[key] = constraint.Reweigh(c.Function, func(weight wcsp.Cost) wcsp.Cost { return max(1, wcsp.If(weight == wcsp.Forbidden, weight)) })
	}
	if units := pl.measures[key].Cost(values); units != wcsp.Forbidden {
		return units
	}
	return 1
}

// hardUnits returns the function that costs 1 for each unit by which f's hard part is broken.
func hardUnits(f wcsp.Function) wcsp.Function { return softened(f, unitIfHard, substituting) }

// softPart returns the function that costs what f does where that is finite, and forbids nothing.
func softPart(f wcsp.Function) wcsp.Function { return softened(f, keptIfSoft, skipping) }

func unitIfHard(weight wcsp.Cost) wcsp.Cost { return wcsp.If(weight == wcsp.Forbidden, 1) }
func keptIfSoft(weight wcsp.Cost) wcsp.Cost { return wcsp.If(weight != wcsp.Forbidden, weight) }

type automaton = constraint.Automaton

// softened returns f with each weight changed, Forbidden too. An automaton forbids by the steps
// that it lacks, and not by a weight, so it has a method of its own.
func softened(f wcsp.Function, change func(wcsp.Cost) wcsp.Cost, extended func(*automaton) *automaton) wcsp.Function {
	switch f := f.(type) {
	case *constraint.Conditional:
		return constraint.When(softened(f.Inner, change, extended), f.Sizes()[f.If.Var], f.If)
	case *automaton:
		return extended(f)
	}
	return model.Reweighed(f, change)
}

// substituting returns the automaton that costs the fewest symbols to change for f to accept a
// word. Each of f's steps may read any other symbol, for 1.
func substituting(f *automaton) *automaton {
	free := constraint.Reweigh(f, func(weight wcsp.Cost) wcsp.Cost { return weight - keptIfSoft(weight) }).(*automaton)
	var moves constraint.Numbering[[2]int] // from a state to a state
	steps, has := finiteSteps(free), map[constraint.Transition]bool{}
	for _, t := range steps {
		has[t] = true
		moves.Of([2]int{t.From, t.To})
	}
	symbols := alphabet(f)
	if len(moves.Values) > mostTransitions/max(1, len(symbols)) {
		return free
	}
	for _, move := range moves.Values {
		for _, symbol := range symbols {
			if t := (constraint.Transition{From: move[0], Symbol: symbol, To: move[1]}); !has[t] {
				t.Cost = 1
				steps = append(steps, t)
			}
		}
	}
	return constraint.NewAutomaton(f.Symbols, free.Starts, free.Ends, steps, false)
}

// skipping returns the automaton that passes over a symbol for which f has no step, and may end in any state.
func skipping(f *automaton) *automaton {
	var states constraint.Numbering[int]
	steps, reads, ends := finiteSteps(f), map[[2]int]bool{}, slices.Clone(f.Ends)
	for _, s := range f.Starts {
		states.Of(s.State)
	}
	for _, t := range steps {
		reads[[2]int{t.From, t.Symbol}] = true
		states.Of(t.To)
	}
	mayEnd := map[int]bool{}
	for _, s := range ends {
		mayEnd[s.State] = mayEnd[s.State] || s.Cost != wcsp.Forbidden
	}
	symbols := alphabet(f)
	if len(states.Values) > mostTransitions/max(1, len(symbols)) {
		return f
	}
	for _, state := range states.Values {
		for _, symbol := range symbols {
			if !reads[[2]int{state, symbol}] {
				steps = append(steps, constraint.Transition{From: state, Symbol: symbol, To: state})
			}
		}
		if !mayEnd[state] {
			ends = append(ends, constraint.Stop{State: state})
		}
	}
	return constraint.NewAutomaton(f.Symbols, f.Starts, ends, steps, f.Maximize)
}

func finiteSteps(f *automaton) []constraint.Transition {
	return slices.DeleteFunc(slices.Clone(f.Transitions), func(t constraint.Transition) bool { return t.Cost == wcsp.Forbidden })
}

func alphabet(f *automaton) []int {
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(f.Symbols...))))
}
