package search

import (
	"fmt"
	"slices"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/wcsp"
)

// ownVariables returns the variables of p that are not derived from others.
func ownVariables(p *wcsp.Problem) (own []int) {
	const mark = wcsp.Unassigned - 1 // Complete replaces it at each derived variable
	for x, a := range p.Complete(slices.Repeat([]int{mark}, p.NumVariables())) {
		if a == mark {
			own = append(own, x)
		}
	}
	return own
}

// A pair is two problems on one list of variables. Each of the originals may have
// derived its own, even at the same index, so the list has those of the first original
// and then a copy of each derived variable of the second.
type pair struct {
	first, second *wcsp.Problem
	source        *wcsp.Problem // the second original
	places        []int         // in the list, of each variable of source
}

// newPair returns an error unless the problems have the same variables, derived ones aside.
func newPair(first, second *wcsp.Problem) (pair, error) {
	if err := second.Err(); err != nil {
		return pair{}, err
	}
	for _, p := range []*wcsp.Problem{first, second} {
		for x := range p.NumVariables() {
			if err := checkListable("Pareto", p, x); err != nil {
				return pair{}, err
			}
		}
	}
	firsts, seconds := ownVariables(first), ownVariables(second)
	if len(firsts) != len(seconds) {
		return pair{}, fmt.Errorf("search: the first problem has %d variables, and the second %d", len(firsts), len(seconds))
	}
	p := pair{first.Clone(), wcsp.New(), second, slices.Repeat([]int{-1}, second.NumVariables())}
	for k, x := range firsts {
		y := seconds[k]
		if first.Size(x) != second.Size(y) {
			return pair{}, fmt.Errorf("search: variable %q has %d values in the first problem, and %d in the second",
				first.VariableName(x), first.Size(x), second.Size(y))
		}
		p.places[y] = x
	}
	for y, place := range p.places {
		if place < 0 {
			p.places[y] = p.first.AddVariable(second.VariableName(y), second.Size(y))
		}
	}
	for x := range p.first.NumVariables() {
		p.second.AddVariable(p.first.VariableName(x), p.first.Size(x))
	}
	p.second.SetMaximize(second.Maximizes())
	p.second.SetCutoff(second.Cutoff())
	for _, term := range second.Terms() {
		p.second.Add(term.Name, term.Function, tuple.Gather(nil, p.places, term.Scope)...)
	}
	return p, p.second.Err()
}

// extend turns an assignment of the first original, which may be partial, into one of the pair.
func (p pair) extend(assignment []int) []int {
	extended := p.first.Complete(assignment)
	for y, a := range p.source.Complete(tuple.Gather(nil, extended, p.places)) {
		extended[p.places[y]] = a
	}
	return extended
}
