package format

import (
	"slices"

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

// forbidHopeless replaces, in the tables of the terms, each cost that cannot
// be part of a sum that beats p's cutoff by Forbidden.
func forbidHopeless(p *wcsp.Problem, terms []wcsp.Term) {
	if p.Cutoff() == wcsp.Forbidden {
		return
	}
	sign := direction(p)
	limit := sign * p.Cutoff()
	if best, _ := reach(p, terms); limit <= wcsp.MaxTotal { // a larger bound stands for infinity itself
		limit -= best
	}
	harden := func(c wcsp.Cost) wcsp.Cost {
		if sign*c >= limit {
			return wcsp.Forbidden
		}
		return c
	}
	done := map[*wcsp.Table]*wcsp.Table{}
	for i, term := range terms {
		table, ok := term.Function.(*wcsp.Table)
		if least, most := term.Function.Range(); !ok || max(sign*least, sign*most) < limit {
			continue
		}
		if done[table] == nil {
			done[table] = mapCosts(table, harden)
		}
		terms[i].Function = done[table]
	}
}

// mapCosts returns the table with f applied to every cost.
func mapCosts(table *wcsp.Table, f func(wcsp.Cost) wcsp.Cost) *wcsp.Table {
	costs := slices.Clone(table.Costs())
	for i, c := range costs {
		costs[i] = f(c)
	}
	fallback, sparse := table.Default()
	if !sparse {
		return wcsp.Dense(table.Sizes(), costs)
	}
	var tuples []int
	for values := range table.Tuples() {
		tuples = append(tuples, values...)
	}
	return wcsp.Sparse(table.Sizes(), f(fallback), tuples, costs)
}
