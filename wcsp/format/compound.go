package format

import (
	"slices"

	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/wcsp"
)

// A compound stands for the terms of a keyword until its weight is final: .cfn shows
// only at its end which weights are hard, and a hard constraint has a better form. It
// is a Function only to wait among the others, and never enters a problem.
type compound struct {
	weight wcsp.Cost // a penalty, so that the terms offset no other cost
	add    func(name string, weight wcsp.Cost)
}

func (*compound) Sizes() []int         { return nil }
func (*compound) Cost([]int) wcsp.Cost { return 0 }

func (c *compound) Range() (least, most wcsp.Cost) {
	if c.weight == wcsp.Forbidden {
		return 0, 0
	}
	return min(0, c.weight), max(0, c.weight)
}

// A group is the scope of a keyword, with how its violations are priced.
type group struct {
	*builder
	name         string
	scope, sizes []int
	metric       string // "hard" for the weight once, "quad" for the square of the gap, or else the gap
	weight       wcsp.Cost
}

// compound returns a compound on the present scope, whose terms add will make later.
func (r keywordReader) compound(metric string, weight wcsp.Cost, add func(g group)) wcsp.Function {
	g := group{builder: r.builder, scope: slices.Clone(r.scope), sizes: slices.Clone(r.sizes), metric: metric}
	return &compound{weight, func(name string, weight wcsp.Cost) {
		g.name, g.weight = name, weight
		add(g)
	}}
}

// isLinear reports whether each unit of a gap costs the weight.
func (g group) isLinear() bool {
	return g.weight == wcsp.Forbidden || g.metric != "hard" && g.metric != "quad"
}

func (g group) price(gap int64) wcsp.Cost {
	switch g.metric {
	case "hard":
		return times(g.weight, min(gap, 1))
	case "quad":
		return times(times(g.weight, gap), gap)
	}
	return times(g.weight, gap)
}

func (g group) addFunction(f wcsp.Function, err error) {
	g.Fail(err)
	g.add(g.name, f, g.scope...)
}

// part returns the group of some of the positions.
func (g group) part(from, to int) group {
	g.scope, g.sizes = g.scope[from:to], g.sizes[from:to]
	return g
}

func (g group) widest() int { return slices.Max(append([]int{0}, g.sizes...)) }

// A target is what a sum should be.
type target struct {
	lower, upper int64
	avoid        bool // anything but from lower to upper
}

func (t target) gap(sum int64) int64 {
	gap := max(0, max(t.lower, -maxSum)-sum, sum-min(t.upper, maxSum))
	if t.avoid {
		return int64(bit(gap == 0))
	}
	return gap
}

// amounts returns what each value of each position adds to a sum.
func amounts(sizes []int, amount func(k, a int) int64) [][]int64 {
	rows := make([][]int64, len(sizes))
	for k, size := range sizes {
		rows[k] = make([]int64, size)
		for a := range size {
			rows[k][a] = amount(k, a)
		}
	}
	return rows
}

// addSum adds the price of a sum's gap: as a Linear if that is exact, or else as
// an automaton whose states are the partial sums.
func (g group) addSum(t target, amount func(k, a int) int64) {
	if !g.admitScope(g.sizes) {
		return
	}
	rows := amounts(g.sizes, amount)
	if g.isLinear() && !t.avoid {
		g.addFunction(constraint.NewLinear(rows, t.lower, t.upper, g.weight))
		return
	}
	var steps constraint.Numbering[int64]
	var least, most int64
	symbols := make(constraint.Symbols, len(rows))
	for k, row := range rows {
		least, most = least+min(0, slices.Min(row)), most+max(0, slices.Max(row))
		for _, step := range row {
			symbols[k] = append(symbols[k], steps.Of(step))
		}
	}
	if !g.admitTransitions(most-least+1, int64(len(steps.Values))) {
		return
	}
	var ends []constraint.Stop
	var transitions []constraint.Transition
	for sum := least; sum <= most; sum++ {
		ends = append(ends, constraint.Stop{State: int(sum - least), Cost: g.price(t.gap(sum))})
		for symbol, step := range steps.Values {
			if next := sum + step; least <= next && next <= most {
				transitions = append(transitions, constraint.Transition{From: int(sum - least), Symbol: symbol, To: int(next - least)})
			}
		}
	}
	g.addFunction(constraint.NewAutomaton(symbols, []constraint.Stop{{State: int(-least)}}, ends, transitions, g.problem.Maximizes()), nil)
}

// admitTransitions is admitNumbers for an automaton with so many transitions from each state.
func (b *builder) admitTransitions(states, each int64) bool {
	const numbers = 8 // in a transition and in its sorted copy
	b.Fail(b.ctx.Err())
	return b.admitNumbers(times(times(states, max(1, each)), numbers))
}

// addCount adds the price of how often a value occurs.
func (g group) addCount(value int, t target) {
	g.addSum(t, func(_, a int) int64 { return int64(bit(a == value)) })
}

// addCounts adds the price of each count.
func (g group) addCounts(counts []constraint.Count) {
	if g.isLinear() {
		g.addFunction(constraint.NewCardinality(constraint.Indexes(g.sizes), constraint.Dec, g.weight, counts))
		return
	}
	for _, c := range counts {
		g.addCount(c.Symbol, target{lower: int64(c.Lower), upper: int64(c.Upper)})
	}
}

// addBalances adds, for each value, the price of how much more often it occurs in the
// first half of the scope than in the second.
func (g group) addBalances(t target) {
	for value, n := 0, g.widest(); value < n && g.running(value); value++ {
		g.addSum(t, func(k, a int) int64 { return int64(bit(a == value) * (1 - 2*bit(2*k >= len(g.scope)))) })
	}
}
