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
	"github.com/softac-go/softac/internal/network"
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
	p, symbols := task.Problem, recognise(task)
	if symbols == nil {
		return nil
	}
	made := &solver.Solver{Share: 16, Least: 8, Work: func(host solver.Host) {
		if finished, nodes := solve(task, symbols, host); finished {
			host.Note(solver.Relaxation, "solved as an assignment problem, in "+solver.Counted(nodes, "node"))
			host.Prove(wcsp.Forbidden)
		}
	}}
	isLeftOut := func(t wcsp.Term) bool { return len(t.Scope) > 2 && !allDiffer(t, p.NumVariables()) }
	if symbolCount(symbols) > mostTried || slices.ContainsFunc(p.Terms(), isLeftOut) {
		made.Share, made.Least = 2, 1.0/8
	}
	return made
}

// recognise returns the symbols of a problem that New takes, or nil.
func recognise(task solver.Task) constraint.Symbols {
	p := task.Problem
	n := p.NumVariables()
	if n < 3 || n > mostSymbols || !slices.ContainsFunc(p.Terms(), isPair) {
		return nil
	}
	most := min(2*n, mostSymbols)
	for x := range n {
		if p.Size(x) > most {
			return nil
		}
	}
	symbols := declared(p)
	if symbols == nil {
		symbols = implied(p, most)
	}
	if symbols == nil || symbolCount(symbols) > most || levelBytes(max(n, symbolCount(symbols))) > task.Memory/4 {
		return nil
	}
	return symbols
}

func symbolCount(symbols constraint.Symbols) int { return slices.Max(slices.Concat(symbols...)) + 1 }

func isPair(t wcsp.Term) bool { return len(t.Scope) == 2 && t.Scope[0] != t.Scope[1] }

// allDiffer reports whether a term is a hard all-different on all n variables, in which
// no variable has a symbol twice.
func allDiffer(t wcsp.Term, n int) bool {
	f, ok := t.Function.(*constraint.AllDifferent)
	repeats := func(s []int) bool { return len(slices.Compact(slices.Sorted(slices.Values(s)))) < len(s) }
	return ok && f.Weight == wcsp.Forbidden && len(t.Scope) == n && !repeats(t.Scope) && !slices.ContainsFunc(f.Symbols, repeats)
}

// declared returns the symbols, by variable, of an all-different on all of them, or nil.
func declared(p *wcsp.Problem) constraint.Symbols {
	for _, t := range p.Terms() {
		if allDiffer(t, p.NumVariables()) {
			symbols := make(constraint.Symbols, len(t.Scope))
			for k, x := range t.Scope {
				symbols[x] = t.Function.(*constraint.AllDifferent).Symbols[k]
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
func implied(p *wcsp.Problem, most int) constraint.Symbols {
	n, clash := p.NumVariables(), clashes(p)
	symbols := make(constraint.Symbols, n)
	var sets [][]value
	for x := range n {
		for a := range p.Size(x) {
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

// clashes returns a test of whether one binary term rules out two values together.
func clashes(p *wcsp.Problem) func(v, w value) bool {
	n, sign := p.NumVariables(), network.Sign(p)
	terms := make([][]wcsp.Term, n*n)
	for _, t := range p.Terms() {
		if isPair(t) {
			at := min(t.Scope[0], t.Scope[1])*n + max(t.Scope[0], t.Scope[1])
			terms[at] = append(terms[at], t)
		}
	}
	room, pair := arith.Add(network.Top(p), -network.Floor(p)), make([]int, 2)
	return func(v, w value) bool {
		return slices.ContainsFunc(terms[min(v.x, w.x)*n+max(v.x, w.x)], func(t wcsp.Term) bool {
			if pair[0], pair[1] = v.a, w.a; t.Scope[0] != v.x {
				pair[0], pair[1] = w.a, v.a
			}
			return excess(t.Function, pair, sign) >= room
		})
	}
}

// floor returns what no cost of a function is below, times sign.
func floor(f wcsp.Function, sign int64) int64 {
	least, most := f.Range()
	return min(sign*least, sign*most)
}

// excess returns the cost of a tuple above the floor, or Forbidden.
func excess(f wcsp.Function, tuple []int, sign int64) int64 {
	return arith.Add(arith.Scale(f.Cost(tuple), sign), -floor(f, sign))
}
