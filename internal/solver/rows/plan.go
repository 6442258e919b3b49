package rows

import (
	"math/rand/v2"

	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/base/sparse"
)

// A plan is a path through the diagram of each row, with the totals of the sums.
type plan struct {
	*grid
	values  []int      // by variable
	arcs    []int32    // by variable: the one of its layer that the path takes
	totals  []int64    // by sum
	changed sparse.Set // the variables that have been set since it was last cleared
	// cost and violation are those of all but the rest.
	cost, violation int64
}

// newPlan returns one with random paths.
func newPlan(g *grid, random *rand.Rand, watch *halt.Watch) *plan {
	n := len(g.firstCell) - 1
	p := &plan{
		grid: g, values: make([]int, n), arcs: make([]int32, n), totals: make([]int64, len(g.sums)),
		changed: sparse.NewSet(n), cost: g.constant,
	}
	for i := range g.sums {
		cost, violation := g.sums[i].miss(0)
		p.cost, p.violation = p.cost+cost, p.violation+violation
	}
	for _, r := range g.rows {
		node := int32(0)
		for k, x := range r.vars {
			l := r.layers[k]
			watch.Count(16 + len(l.classOf))
			p.values[x], p.arcs[x] = l.leave(node, random.IntN(len(l.classOf)))
			p.count(x, l, 1)
			node = l.arcs[p.arcs[x]].To
		}
	}
	return p
}

// loadRow gives a row the values of an assignment, as far as its diagram allows. It keeps those that the assignment leaves open.
func (p *plan) loadRow(r *row, assignment []int) {
	node := int32(0)
	for k, x := range r.vars {
		wanted := assignment[x]
		if wanted < 0 {
			wanted = p.values[x]
		}
		a, arc := r.layers[k].leave(node, wanted)
		p.set(x, r.layers[k], a, arc)
		node = r.layers[k].arcs[arc].To
	}
}

func (p *plan) cell(x int) int32 { return p.firstCell[x] + int32(p.values[x]) }

// set gives a variable a value, and the arc of its layer that reads it.
func (p *plan) set(x int, l *layer, a int, arc int32) {
	if a == p.values[x] {
		p.cost += l.costs[arc] - l.costs[p.arcs[x]]
		p.arcs[x] = arc
		return
	}
	p.count(x, l, -1)
	p.values[x], p.arcs[x] = a, arc
	p.count(x, l, 1)
	p.changed.Put(x, true)
}

// count adds a variable's part in the totals and the cost, or with -1 takes it out.
func (p *plan) count(x int, l *layer, times int64) {
	cell := p.cell(x)
	p.cost += times * (p.costs[cell] + l.costs[p.arcs[x]])
	for _, shares := range [...][]share{p.links.of(cell), p.own.of(cell)} {
		for _, s := range shares {
			sum, total := &p.sums[s.sum], &p.totals[s.sum]
			oldCost, oldViolation := sum.miss(*total)
			*total += times * int64(s.amount)
			cost, violation := sum.miss(*total)
			p.cost, p.violation = p.cost+cost-oldCost, p.violation+violation-oldViolation
		}
	}
}
