// Package linearize restates a weighted problem as an integer linear program.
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

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/constraint/sweep"
	"github.com/softac-go/softac/internal/network"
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

// A model is the constraint.Model that collects what a problem's terms say.
type model struct {
	sizes     []int
	sums      []sum
	paths     []paths
	tables    []table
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
	sign    int64
}

// A table is a function with few tuples, times sign.
type table struct {
	vars, sizes []int
	function    wcsp.Function
	sign        int64
}

func (t table) floor() int64 {
	least, most := t.function.Range()
	return min(t.sign*least, t.sign*most)
}

// Program returns the program of a problem, in costs times network.Sign. It returns nil
// if the numbers or the variables are too large, or once spend returns false.
func Program(p *wcsp.Problem, limits Limits, spend func(effort int) bool) (made *program.Program) {
	halt.Run(func() bool { return !spend(0) }, func(watch *halt.Watch) {
		m := &model{room: limits.Entries, spend: spend, watch: watch}
		made = m.restate(p, limits)
	})
	return made
}

func (m *model) restate(p *wcsp.Problem, limits Limits) *program.Program {
	for x := range p.NumVariables() {
		m.NewVar(p.Size(x))
	}
	sign := network.Sign(p)
	for _, term := range p.Terms() {
		room := m.room
		constraint.Prepare(term.Function, m.watch)
		if !m.post(term, sign) {
			m.tabulate(term, sign)
		}
		if !m.spend(300 + 30*len(term.Scope) + 60*(room-m.room)) {
			return nil
		}
	}
	m.postResources()
	blocks := m.join(limits)
	m.watch.Look()
	return m.write(p.NumVariables(), blocks, limits.Entries)
}

// post is network.Post, but takes a term on one small variable as its costs, which need no new variable.
func (m *model) post(term wcsp.Term, sign int64) bool {
	if len(term.Scope) != 1 || m.sizes[term.Scope[0]] > mostSpelt {
		return network.Post(m, term, sign)
	}
	constraint.PostUnary(m, term.Scope[0], costsOf(term.Function, sign))
	return true
}

// costsOf returns those of all tuples, times sign.
func costsOf(f wcsp.Function, sign int64) (costs []int64) {
	for values, more := make([]int, len(f.Sizes())), true; more; more = tuple.Next(f.Sizes(), values) {
		costs = append(costs, arith.Scale(f.Cost(values), sign))
	}
	return costs
}

// fits takes room for some entries, or else records that something is left out.
func (m *model) fits(entries int) bool {
	if entries > m.room {
		m.dropped = true
		return false
	}
	m.room -= entries
	return true
}

// tabulate adds a term that has no other form.
func (m *model) tabulate(term wcsp.Term, sign int64) {
	t := table{term.Scope, term.Function.Sizes(), term.Function, sign}
	if _, small := tuple.Count(t.sizes, MostTuples); small {
		m.tables = append(m.tables, t)
	} else {
		m.constant, m.dropped = m.constant+t.floor(), true
	}
}

func (m *model) NewVar(size int) int {
	m.sizes = append(m.sizes, size)
	return len(m.sizes) - 1
}

func (m *model) Constant(cost int64) { m.constant += cost }

func (m *model) AllDifferent(vars []int, symbols constraint.Symbols) {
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
func (m *model) Circuit(next []int) {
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

func (m *model) Paths(vars []int, diagram *sweep.Diagram, sign int64) {
	m.paths = append(m.paths, paths{vars, diagram, sign})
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

func (m *model) sizesOf(vars []int) []int { return tuple.Gather(nil, m.sizes, vars) }
