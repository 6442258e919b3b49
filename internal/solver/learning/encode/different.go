package encode

import (
	"slices"

	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/solver/learning/cdcl"
	"github.com/softac-go/softac/internal/solver/learning/global"
)

// AllDifferent implements constraint.Model.
func (e *encoder) AllDifferent(vars []int, symbols constraint.Symbols) {
	var holders [][]cdcl.Lit
	options := make([][]global.Option, len(vars))
	for k, row := range symbols {
		for a, symbol := range row {
			for len(holders) <= symbol {
				holders = append(holders, nil)
			}
			l := e.is(vars[k], a)
			holders[symbol], options[k] = append(holders[symbol], l), append(options[k], global.Option{Symbol: symbol, Lit: l})
		}
		if !e.s.Spend(30 * len(row)) {
			return
		}
	}
	if len(vars) > 2 {
		global.Matching(e.s, options, len(holders), e.guard)
	}
	holders = slices.DeleteFunc(holders, func(literals []cdcl.Lit) bool { return literals == nil })
	for _, literals := range holders {
		if e.atMostOne(literals); len(holders) == len(vars) { // a permutation
			e.require(literals...)
		}
	}
}

// atMostOne forbids two of some literals on Booleans to hold, under the guard.
func (e *encoder) atMostOne(literals []cdcl.Lit) {
	if e.s.Spend(0); e.guard == cdcl.True() {
		e.s.AddAtMostOne(literals)
		return
	}
	terms, limit := make([]cdcl.Term, len(literals)), int64(1)
	for i, l := range literals {
		terms[i], limit = cdcl.Term{Var: l.Var, Factor: 1}, limit+int64(l.Bound)-1
	}
	e.s.AddSum(terms, limit, e.guard)
}

// Circuit implements constraint.Model.
func (e *encoder) Circuit(next []int) {
	if len(next) == 0 {
		return
	}
	sizes, arcs := make([]int, len(next)), make([][]cdcl.Lit, len(next))
	for i, x := range next {
		sizes[i] = e.variables[x].size
	}
	if e.AllDifferent(next, constraint.Indexes(sizes)); e.s.Stopped() {
		return
	}
	for i, x := range next {
		arcs[i] = e.all(x)
	}
	global.Circuit(e.s, arcs, e.guard)
}
