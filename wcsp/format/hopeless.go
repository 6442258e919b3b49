package format

import (
	"slices"

	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/wcsp"
)

// The .cfn format has no infinity. It forbids a tuple by a cost so bad that no
// gain from the other functions brings the sum back within the bound.

// direction returns the factor that makes smaller costs the better ones.
func direction(p *wcsp.Problem) wcsp.Cost {
	if p.Maximizes() {
		return -1
	}
	return 1
}

// reach returns bounds on any sum of finite costs from the terms, times the
// direction. They stop growing a little past what a problem may hold.
func reach(p *wcsp.Problem, terms []wcsp.Term) (best, worst wcsp.Cost) {
	const far = 2 * wcsp.MaxTotal
	for _, term := range terms {
		least, most := term.Function.Range()
		if p.Maximizes() {
			least, most = -most, -least
		}
		best = max(-far, best+min(0, max(-far, least)))
		worst = min(far, worst+max(0, min(far, most)))
	}
	return best, worst
}

// forbidHopeless replaces, in the functions of the terms, each cost that cannot
// be part of a sum that beats p's cutoff by Forbidden.
func forbidHopeless(p *wcsp.Problem, terms []wcsp.Term) {
	if p.Cutoff() == wcsp.Forbidden {
		return
	}
	limit := direction(p) * p.Cutoff()
	if best, _ := reach(p, terms); limit <= wcsp.MaxTotal { // a larger bound stands for infinity itself
		limit -= best
	}
	forbidFrom(p, terms, limit)
}

// forbidFrom replaces by Forbidden each cost that, times the direction, reaches the limit.
func forbidFrom(p *wcsp.Problem, terms []wcsp.Term, limit wcsp.Cost) {
	sign := direction(p)
	harden := func(c wcsp.Cost) wcsp.Cost {
		if sign*c >= limit {
			return wcsp.Forbidden
		}
		return c
	}
	done := map[wcsp.Function]wcsp.Function{}
	for i, term := range terms {
		if least, most := term.Function.Range(); max(sign*least, sign*most) < limit {
			continue
		}
		if done[term.Function] == nil {
			done[term.Function] = mapCosts(term.Function, harden)
		}
		terms[i].Function = done[term.Function]
	}
}

// mapCosts returns a function that a reader made, with change applied to each
// cost or weight in it.
func mapCosts(f wcsp.Function, change func(wcsp.Cost) wcsp.Cost) wcsp.Function {
	switch f := f.(type) {
	case *wcsp.Table:
		return mapTable(f, change)
	case *compound:
		return &compound{change(f.weight), f.add}
	case *constraint.Clause, *constraint.Linear, *constraint.Disjunction, *constraint.AllDifferent, *constraint.Cardinality, *constraint.Automaton:
		return constraint.Reweigh(f, change)
	case *constraint.OptionalDisjunction:
		x, y := f.X, f.Y
		x.Cost, y.Cost = change(x.Cost), change(y.Cost)
		return constraint.NewOptionalDisjunction(f.Sizes()[0], f.Sizes()[1], x, y)
	}
	return f
}

// edited returns a copy of the items, each changed by edit.
func edited[T any](items []T, edit func(*T)) []T {
	items = slices.Clone(items)
	for i := range items {
		edit(&items[i])
	}
	return items
}

func mapTable(table *wcsp.Table, change func(wcsp.Cost) wcsp.Cost) *wcsp.Table {
	costs := edited(table.Costs(), func(c *wcsp.Cost) { *c = change(*c) })
	fallback, sparse := table.Default()
	if !sparse {
		return wcsp.Dense(table.Sizes(), costs)
	}
	var tuples []int
	for values := range table.Tuples() {
		tuples = append(tuples, values...)
	}
	return wcsp.Sparse(table.Sizes(), change(fallback), tuples, costs)
}
