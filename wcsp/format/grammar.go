package format

import (
	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/wcsp"
)

// A grammar is weighted, and in Chomsky's normal form. Its symbols are numbered with no gaps.
type grammar struct {
	start     int
	terminals [][]rule // for each symbol
	pairs     [][]rule
}

// A rule rewrites a symbol as a value, or as two symbols.
type rule struct {
	value, left, right int
	cost               wcsp.Cost
}

// grammar reads rules with costs, or else the cost of each variable that must change
// for a tuple to be derived.
func (r keywordReader) grammar() wcsp.Function {
	metric, weight := r.penalty("var", "weight")
	r.in.tag("nb_symbols")
	declared := r.count("the number of symbols")
	r.in.tag("nb_values")
	r.count("the number of values")

	var rules grammar
	var symbols constraint.Numbering[int]
	symbol := func() int {
		s := symbols.Of(r.index("a symbol", declared))
		if s == len(rules.pairs) {
			rules.terminals, rules.pairs = append(rules.terminals, nil), append(rules.pairs, nil)
		}
		return s
	}
	read := func(pair, weighted bool) {
		from, list, to := symbol(), &rules.terminals, rule{}
		if pair {
			list, to.left, to.right = &rules.pairs, symbol(), symbol()
		} else {
			to.value = r.count("a value")
		}
		if weighted {
			to.cost = r.loss("the cost of a rule")
		}
		(*list)[from] = append((*list)[from], to)
	}
	r.in.tag("start")
	rules.start = symbol()
	if _, numbered := r.in.(*wcspReader); numbered { // which has one list, with a kind for each rule
		r.rows("rules", func() {
			kind := r.index("the kind of a rule", 4)
			read(kind%2 == 1, kind >= 2)
		})
	} else {
		r.rows("terminals", func() { read(false, metric == "weight") })
		r.rows("non_terminals", func() { read(true, metric == "weight") })
	}
	if metric == "weight" {
		weight = wcsp.Forbidden
	}
	return r.compound("var", weight, func(g group) { g.addDerivations(rules) })
}

// A goal is a symbol that is to derive so many values, and then the goal that is next.
// Goals are numbered, and the one with no length is the end.
type goal struct{ symbol, length, next int }

// addDerivations adds the cheapest derivation of a tuple, as the automaton whose states are
// the goals that a leftmost derivation has left. Deeply nested grammars have too many.
func (g group) addDerivations(rules grammar) {
	derives := g.lengths(rules)
	if !g.OK() {
		return
	}
	var goals constraint.Numbering[goal]
	var transitions []constraint.Transition
	end, widest := goals.Of(goal{}), g.widest()
	start := goals.Of(goal{rules.start, len(g.scope), end})
	reached, queue := map[int]bool{start: true, end: true}, []int{start}
	for ; len(queue) > 0 && len(g.scope) > 0 && g.OK(); queue = queue[1:] {
		for _, leaf := range g.leftmost(rules, derives, &goals, queue[0]) {
			at := goals.Values[leaf.State]
			if !g.admitTransitions(int64(len(rules.terminals[at.symbol])), int64(widest)) {
				return
			}
			for _, terminal := range rules.terminals[at.symbol] {
				for a := range widest {
					if cost := plus(plus(leaf.Cost, terminal.cost), g.price(int64(bit(a != terminal.value)))); cost != wcsp.Forbidden {
						transitions = append(transitions, constraint.Transition{From: queue[0], Symbol: a, To: at.next, Cost: cost})
					}
				}
			}
			if !reached[at.next] {
				reached[at.next], queue = true, append(queue, at.next)
			}
		}
	}
	starts, ends := []constraint.Stop{{State: start}}, []constraint.Stop{{State: end, Cost: wcsp.If(len(g.scope) == 0, wcsp.Forbidden)}}
	g.addFunction(constraint.NewAutomaton(constraint.Indexes(g.sizes), starts, ends, transitions, g.problem.Maximizes()), nil)
}

// plus adds two costs of one sign.
func plus(a, b wcsp.Cost) wcsp.Cost { return times(arith.Add(times(a, 1), times(b, 1)), 1) }

// lengths returns, for each length and symbol, whether the symbol derives so many values.
func (g group) lengths(rules grammar) [][]bool {
	derives := [][]bool{nil}
	for length := 1; length <= len(g.scope) && g.admitNumbers(int64(len(rules.pairs))); length++ {
		row := make([]bool, len(rules.pairs))
		for s, pairs := range rules.pairs {
			row[s] = length == 1 && len(rules.terminals[s]) > 0
			for i := 0; i < len(pairs) && !row[s] && g.admitNumbers(int64(length)); i++ {
				for k := 1; k < length && !row[s]; k++ {
					row[s] = derives[k][pairs[i].left] && derives[length-k][pairs[i].right]
				}
			}
		}
		derives = append(derives, row)
	}
	return derives
}

// leftmost returns the goals of length 1 that a goal comes to by rewriting its first
// symbol, each with the least cost of that.
func (g group) leftmost(rules grammar, derives [][]bool, goals *constraint.Numbering[goal], from int) (leaves []constraint.Stop) {
	costs, byLength := map[int]wcsp.Cost{from: 0}, make([][]int, goals.Values[from].length+1)
	byLength[len(byLength)-1] = []int{from}
	for length := len(byLength) - 1; length > 1; length-- {
		for _, i := range byLength[length] {
			at := goals.Values[i]
			if !g.admitTransitions(int64(length), int64(len(rules.pairs[at.symbol]))) {
				return nil
			}
			for _, pair := range rules.pairs[at.symbol] {
				for k := 1; k < length; k++ {
					if !derives[k][pair.left] || !derives[length-k][pair.right] {
						continue
					}
					j, cost := goals.Of(goal{pair.left, k, goals.Of(goal{pair.right, length - k, at.next})}), plus(costs[i], pair.cost)
					old, seen := costs[j]
					if !seen {
						byLength[k] = append(byLength[k], j)
					}
					if !seen || g.problem.Better(cost, old) {
						costs[j] = cost
					}
				}
			}
		}
	}
	for _, i := range byLength[1] {
		leaves = append(leaves, constraint.Stop{State: i, Cost: costs[i]})
	}
	return leaves
}
