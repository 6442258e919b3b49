package lower

import (
	"cmp"
	"slices"

	"github.com/softac-go/softac/search/minizinc/internal/flat"
)

// sort orders the definitions. It peels off those that rest on none of the remaining ones,
// and those that none of them rests on. What is left has a cycle, so one is given up.
func (d *definer) sort() {
	n := len(d.of)
	users, waiting, wanted, peeled := make([][]flat.Var, n), make([]int, n), make([]int, n), make([]bool, n)
	var defined, ready, last []flat.Var
	for v, c := range d.of {
		if c == nil {
			continue
		}
		defined = append(defined, flat.Var(v))
		for _, arg := range c.Args {
			if d.of[arg] != nil {
				users[arg], waiting[v], wanted[arg] = append(users[arg], flat.Var(v)), waiting[v]+1, wanted[arg]+1
			}
		}
	}
	release := func(vars []flat.Var, counts []int) {
		for _, v := range vars {
			if counts[v]--; counts[v] == 0 {
				ready = append(ready, v)
			}
		}
	}
	peel := func(v flat.Var) {
		peeled[v] = true
		release(users[v], waiting)
		release(d.of[v].Args, wanted)
	}
	ready = slices.Clone(defined)
	for _, weakest := range d.weakestFirst(defined) {
		for ; len(ready) > 0; ready = ready[1:] {
			if v := ready[0]; !peeled[v] && waiting[v] == 0 {
				d.order = append(d.order, v)
				peel(v)
			} else if !peeled[v] && wanted[v] == 0 {
				last = append(last, v)
				peel(v)
			}
		}
		if !peeled[weakest] {
			peel(weakest)
			d.of[weakest], d.taken[d.origin[weakest]] = nil, false
		}
	}
	slices.Reverse(last)
	d.order = append(d.order, last...)
}

// weakestFirst sorts variables by how well they would serve as decisions: those that the
// model searches on or shows, and then those with more arguments.
func (d *definer) weakestFirst(vars []flat.Var) []flat.Var {
	rank := make([]int, len(d.of))
	for _, o := range d.Outputs {
		for _, v := range o.Vars {
			rank[v] = 1
		}
	}
	for _, v := range d.Searched() {
		rank[v] = 2
	}
	slices.SortStableFunc(vars, func(v, w flat.Var) int {
		return cmp.Or(rank[w]-rank[v], len(d.of[w].Args)-len(d.of[v].Args))
	})
	return vars
}
