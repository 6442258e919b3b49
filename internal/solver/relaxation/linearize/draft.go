// Package linearize restates a model as an integer linear program.
//
// A variable has a column for its index, or a 0-1 column for each value, or for each run of
// values that the terms treat alike. A soft sum gets a column for what it misses by. A soft
// table becomes a flow through its diagram, whose bound is that of optimal soft arc
// consistency. An automaton becomes a block, with the sums and tables on its variables.
// Whatever fits none of that, or is too large, counts as its least cost.
package linearize

import (
	"math"
	"slices"

	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/constraint/sweep"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/solver/relaxation/program"
	"github.com/softac-go/softac/wcsp"
)

// MostTuples is the size of the largest table that a program takes in.
const MostTuples = 1 << 14

// Limits keep a program small.
type Limits struct {
	Entries    int // about the most columns and terms
	BlockEdges int // the most edges of one block
	Edges      int // the most edges of all blocks
}

// A draft is the constraint.Model that collects what a model's constraints say.
type draft struct {
	sizes     []int
	sums      []sum
	paths     []paths
	tables    []*model.Constraint // of few tuples
	resources []resource
	circuits  [][]int
	constant  int64
	room      int  // the entries that are left
	dropped   bool // whether it has left something out
	spend     func(effort int) bool
	watch     *halt.Watch
}

type paths struct {
	vars    []int
	diagram *sweep.Diagram
}

// Program returns the program of a model. It returns nil
// if the numbers or the variables are too large, or once spend returns false.
func Program(source *model.Model, limits Limits, spend func(effort int) bool) (made *program.Program) {
	halt.Run(func() bool { return !spend(0) }, func(watch *halt.Watch) {
		m := &draft{constant: source.Constant, room: limits.Entries, spend: spend, watch: watch}
		made = m.restate(source, limits)
	})
	return made
}

func (m *draft) restate(source *model.Model, limits Limits) *program.Program {
	m.sizes = slices.Clone(source.Sizes)
	for i := range source.Constraints {
		c, room := &source.Constraints[i], m.room
		constraint.Prepare(c.Function, m.watch)
		m.post(c)
		if !m.spend(300 + 30*len(c.Scope) + 60*(room-m.room)) {
			return nil
		}
	}
	m.postResources()
	blocks := m.join(limits)
	m.watch.Look()
	return m.write(len(source.Sizes), blocks, limits.Entries)
}

// post adds a constraint. One on a small variable is taken as its costs, which need no new variable.
func (m *draft) post(c *model.Constraint) {
	if len(c.Scope) == 1 && m.sizes[c.Scope[0]] <= mostSpelt {
		constraint.PostUnary(m, c.Scope[0], c.Costs())
		return
	}
	if c.Post(m) {
		return
	}
	if _, small := tuple.Count(c.Function.Sizes(), MostTuples); small {
		m.tables = append(m.tables, c)
	} else {
		m.constant, m.dropped = m.constant+c.Floor(), true
	}
}

// fits takes room for some entries, or else records that something is left out.
func (m *draft) fits(entries int) bool {
	if entries > m.room {
		m.dropped = true
		return false
	}
	m.room -= entries
	return true
}

func (m *draft) NewVar(size int) int {
	m.sizes = append(m.sizes, size)
	return len(m.sizes) - 1
}

func (m *draft) Constant(cost int64) { m.constant += cost }

func (m *draft) AllDifferent(vars []int, symbols constraint.Symbols) {
	var holders [][]constraint.Amount
	for k, row := range symbols {
		m.watch.Count(len(row))
		for a, symbol := range row {
			for len(holders) <= symbol {
				holders = append(holders, nil)
			}
			holders[symbol] = halt.Append(m.watch, holders[symbol], constraint.Amount{Var: vars[k], Value: a, Amount: 1})
		}
	}
	holders = slices.DeleteFunc(holders, func(amounts []constraint.Amount) bool { return amounts == nil })
	for _, amounts := range holders {
		s := constraint.Sum{Amounts: amounts, Lower: math.MinInt64, Upper: 1}
		if len(holders) == len(vars) { // a permutation
			s.Lower = 1
		}
		m.Sum(wcsp.Forbidden, s)
	}
}

// Circuit adds that each position has one before it, which is not itself. Cuts see to the rest.
func (m *draft) Circuit(next []int) {
	n := len(next)
	if n < 2 {
		return
	}
	if n > m.room/n/2 {
		m.dropped = true
		return
	}
	for k, x := range next {
		before := sum{lower: 1, upper: 1, weight: wcsp.Forbidden}
		for _, y := range next {
			before.spans = append(before.spans, span{y, k, k + 1, 1})
		}
		m.add(before)
		m.Clause(wcsp.Forbidden, constraint.Is(x, k).Negated())
	}
	if n > 3 { // or else there is no room for two cycles
		m.circuits = append(m.circuits, next)
	}
}

func (m *draft) Paths(vars []int, diagram *sweep.Diagram) {
	m.paths = append(m.paths, paths{vars, diagram})
}

// extremes returns the least and the greatest cost from each node to the end, where
// each edge costs what the function says.
func extremes(d *sweep.Diagram, sizes []int, cost func(k, a int, e sweep.Edge) int64) (least, most []int64) {
	least, most = slices.Repeat([]int64{far}, d.Nodes()), slices.Repeat([]int64{-far}, d.Nodes())
	least[0], most[0] = 0, 0
	for k, size := range slices.Backward(sizes) {
		for a := range size {
			for _, e := range d.Reading(k, a) {
				c := cost(k, a, e)
				least[e.From], most[e.From] = min(least[e.From], least[e.To]+c), max(most[e.From], most[e.To]+c)
			}
		}
	}
	return least, most
}

func (m *draft) sizesOf(vars []int) []int { return tuple.Gather(nil, m.sizes, vars) }
