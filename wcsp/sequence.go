package wcsp

import (
	"fmt"

	"github.com/softac-go/softac/internal/constraint"
)

// maxSteps is the most pairs of a state and a value in a Sequence.
const maxSteps = 1 << 20

// Sequence adds a term that reads the variables in order, as a weighted
// automaton does. From the state start, each value leads to the next state at a
// cost, and end prices the state after the last one. A cost may be Forbidden,
// and a nil end lets every state be the last for free.
//
// Sequence calls step once for each state within reach and each value of any
// of the variables, and keeps neither callback. The solver's work grows with
// the number of states, so remember no more in them than the rules need. More
// than 2^20 calls are a mistake.
func Sequence[S, T comparable](p *Problem, name string, vars []Var[T], start S, step func(state S, value T) (next S, cost Cost), end func(state S) Cost) {
	scope, owned := scopeOf(p, name, vars...)
	if !p.accepts(name, step != nil, owned) {
		return
	}
	var alphabet constraint.Numbering[T]
	var states constraint.Numbering[S]
	var transitions []constraint.Transition
	symbols, from := symbolsOf(vars, alphabet.Of), states.Of(start)
	for range vars {
		for reached := len(states.Values); from < reached; from++ {
			if from >= maxSteps/len(alphabet.Values) {
				p.failTerm(name, fmt.Errorf("more than %d states, with %d values each, are too many", from, len(alphabet.Values)))
				return
			}
			for symbol, value := range alphabet.Values {
				if next, cost := step(states.Values[from], value); cost != Forbidden {
					transitions = append(transitions, constraint.Transition{From: from, Symbol: symbol, To: states.Of(next), Cost: cost})
				}
			}
		}
	}
	ends := make([]constraint.Stop, len(states.Values))
	for i, state := range states.Values {
		if ends[i].State = i; end != nil {
			ends[i].Cost = end(state)
		}
	}
	p.Add(name, constraint.NewAutomaton(symbols, []constraint.Stop{{State: 0}}, ends, transitions, false), scope...)
}
