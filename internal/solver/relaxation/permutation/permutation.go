// Package permutation solves problems whose variables must all differ, and have costs on
// pairs: quadratic assignment and its kin. It does not matter whether an all-different says
// so, or the tables of the pairs.
//
// It branches under the bound of Gilmore (1962) and Lawler (1963), which is an assignment
// problem for each value and one over them all. Each leaves its reduced costs in the tables,
// so that the bound rises when they are solved again (Hahn and Grant 1998).
//
// Where only some groups of the variables differ, it bounds the problem by theirs.
//
// Each partial assignment that it bounds counts as a node.
package permutation

import (
	"slices"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/wcsp"
)

const (
	// mostSymbols is where one bound takes seconds.
	mostSymbols = 64
	// mostTried is the most symbols on which a proof is worth a steady share of the effort.
	mostTried = 18
)

// New returns the solver of a problem with binary terms, whose variables all differ, and
// have at most twice as many symbols between them.
func New(task solver.Task) *solver.Solver {
	symbols := recognise(task)
	if symbols == nil {
		return nil
	}
	made := &solver.Solver{Work: func(host solver.Host) {
		if finished, nodes := solve(task, symbols, host); finished {
			host.Note(solver.Relaxation, "solved as an assignment problem, in "+solver.Counted(nodes, "node"))
			host.Prove(wcsp.Forbidden)
		}
	}}
	isLeftOut := func(c model.Constraint) bool { return len(c.Scope) > 2 && !allDiffer(&c, len(symbols)) }
	made.LongShot = symbolCount(symbols) > mostTried || slices.ContainsFunc(task.Model.Constraints, isLeftOut)
	return made
}

// recognise returns the symbols of a problem that New takes, or nil.
func recognise(task solver.Task) constraint.Symbols {
	m, n := task.Model, len(task.Model.Sizes)
	most := min(2*n, mostSymbols)
	if n < 3 || n > mostSymbols || slices.Max(m.Sizes) > most || !slices.ContainsFunc(m.Constraints, func(c model.Constraint) bool { return c.IsPair() }) {
		return nil
	}
	symbols := declared(m)
	if symbols == nil {
		symbols = implied(m, most)
	}
	if symbols == nil || symbolCount(symbols) > most || levelBytes(max(n, symbolCount(symbols))) > task.Memory {
		return nil
	}
	return symbols
}

func symbolCount(symbols constraint.Symbols) int { return slices.Max(slices.Concat(symbols...)) + 1 }

// allDiffer reports whether a constraint is an all-different on all n variables, in which
// no variable has a symbol twice.
func allDiffer(c *model.Constraint, n int) bool {
	repeats := func(s []int) bool { return len(slices.Compact(slices.Sorted(slices.Values(s)))) < len(s) }
	return c.Kind == model.AllDifferent && len(c.Scope) == n && c.IsDistinct() && !slices.ContainsFunc(c.Symbols(), repeats)
}

// declared returns the symbols, by variable, of an all-different on all of them, or nil.
func declared(m *model.Model) constraint.Symbols {
	for _, c := range m.Constraints {
		if allDiffer(&c, len(m.Sizes)) {
			symbols := make(constraint.Symbols, len(c.Scope))
			for k, x := range c.Scope {
				symbols[x] = c.Symbols()[k]
			}
			return symbols
		}
	}
	return nil
}

// A value is one of a variable.
type value struct{ x, a int }

// implied sorts the values into sets that the binary terms allow only one of, and returns
// each value's set as its symbol. It returns nil if that takes more than the most sets.
func implied(m *model.Model, most int) constraint.Symbols {
	n, clash := len(m.Sizes), clashes(m)
	symbols := make(constraint.Symbols, n)
	var sets [][]value
	for x := range n {
		for a := range m.Sizes[x] {
			fits := func(set []value) bool {
				return !slices.ContainsFunc(set, func(v value) bool { return v.x == x || !clash(v, value{x, a}) })
			}
			symbol := a
			if a >= len(sets) || !fits(sets[a]) {
				symbol = slices.IndexFunc(sets, fits)
			}
			if symbol < 0 {
				if symbol, sets = len(sets), append(sets, nil); len(sets) > most {
					return nil
				}
			}
			sets[symbol], symbols[x] = append(sets[symbol], value{x, a}), append(symbols[x], symbol)
		}
	}
	if slices.ContainsFunc(symbols, func(own []int) bool { // a variable that shares no symbol is not of the kind
		return !slices.ContainsFunc(own, func(symbol int) bool { return len(sets[symbol]) > 1 })
	}) {
		return nil
	}
	return symbols
}

// clashes returns a test of whether one binary constraint rules out two values together.
func clashes(m *model.Model) func(v, w value) bool {
	n := len(m.Sizes)
	pairs := make([][]*model.Constraint, n*n)
	for i := range m.Constraints {
		if c := &m.Constraints[i]; c.IsPair() {
			at := min(c.Scope[0], c.Scope[1])*n + max(c.Scope[0], c.Scope[1])
			pairs[at] = append(pairs[at], c)
		}
	}
	room, pair := arith.Add(m.Top, -m.Floor()), make([]int, 2)
	return func(v, w value) bool {
		return slices.ContainsFunc(pairs[min(v.x, w.x)*n+max(v.x, w.x)], func(c *model.Constraint) bool {
			pair[0], pair[1] = v.a, w.a
			if c.Scope[0] != v.x {
				pair[0], pair[1] = w.a, v.a
			}
			return excess(c, pair) >= room
		})
	}
}

// excess returns the cost of a tuple above the constraint's floor, or Forbidden.
func excess(c *model.Constraint, tuple []int) int64 {
	return arith.Add(c.Function.Cost(tuple), -c.Floor())
}
