package rows

import (
	"math"
	"slices"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/model"
)

// A bounder proves Lagrangian bounds, in which every sum is priced. Any prices within the sums' weights give a true one, so
// they are rounded to fixed point and all the rest is exact.
//
// It looks for good prices by the method of multipliers on the linear relaxation, where a row is a blend of paths. Each round
// moves the blend of each row towards its shortest path (a Frank-Wolfe step), and then the multipliers.
type bounder struct {
	*grid
	clock  *clock
	prices []price
	scale  int64 // of the fixed point
	rounds int

	blend  []float32 // by cell
	spent  []float64 // by row: the cost of its blend
	totals []float64 // by sum, of the blends

	fixed     []int64 // by sum: its price
	tolls     []int64 // by position and value
	distances []int64 // by position and node
	path      []int   // by position
	direction []float64
	moved     []int32 // the sums whose direction may not be 0
	isMoved   []bool
}

// newBounder returns nil if a bound might overflow.
func newBounder(g *grid, p *pricing, c *clock, watch *halt.Watch) *bounder {
	magnitude := math.Abs(float64(g.constant)) + math.Abs(float64(g.restFloor))
	for _, r := range g.rows {
		for k, x := range r.vars {
			watch.Count(len(r.layers[k].classOf))
			least, most := g.costRange(x)
			magnitude += float64(max(-least, most)) + float64(r.layers[k].dearest)
		}
	}
	for i, s := range g.sums {
		magnitude += 2 * max(p.prices[i].under, p.prices[i].over) * float64(s.magnitude)
	}
	const mostScale, room = 1 << 16, 1 << 61
	if magnitude > room {
		return nil
	}
	n := len(g.sums)
	return &bounder{
		grid: g, clock: c, prices: slices.Clone(p.prices), scale: int64(min(room/(magnitude+1), mostScale)),
		blend: make([]float32, len(g.costs)), spent: make([]float64, len(g.rows)), totals: make([]float64, n),
		fixed: make([]int64, n), direction: make([]float64, n), isMoved: make([]bool, n),
	}
}

// raise improves the prices for about so much effort, and proves their bound now and then. The first call starts from a plan.
func (b *bounder) raise(p *plan, effort int64) {
	const roundsPerProof = 8
	if b.rounds == 0 {
		b.start(p)
	}
	for end := b.clock.spent + effort; b.clock.spent < end && b.clock.Bound() < b.clock.Cutoff(); {
		b.rounds++
		for i := range b.rows {
			b.blendRow(i)
			if !b.clock.tick() {
				return
			}
		}
		for i := range b.prices {
			b.prices[i].multiplier = b.prices[i].at(b.totals[i], boundStep*boundPenalty)
		}
		b.clock.pending += effortOfSum * len(b.prices)
		if b.rounds%roundsPerProof == 0 {
			b.prove()
		}
	}
}

func (b *bounder) start(p *plan) {
	for i, r := range b.rows {
		for k, x := range r.vars {
			b.blend[p.cell(x)] = 1
			b.spent[i] += float64(b.costs[p.cell(x)] + r.layers[k].costs[p.arcs[x]])
		}
	}
	for i, total := range p.totals {
		b.totals[i] = float64(total)
	}
}

// fix rounds a price of a sum to fixed point, within its weights.
func (b *bounder) fix(i int32, price float64) {
	fixed, s := int64(price*float64(b.scale)), &b.sums[i]
	switch {
	case fixed > 0 && fixed/b.scale >= s.over:
		fixed = s.over * b.scale
	case fixed < 0 && -fixed/b.scale >= s.under:
		fixed = -s.under * b.scale
	}
	b.fixed[i] = fixed
}

// prove proves the bound of the multipliers. At a price p, a sum costs at least p times its total, less p times the bound
// on the side that p pushes away from.
func (b *bounder) prove() {
	bound := (b.constant + b.restFloor) * b.scale
	for i, s := range b.sums {
		b.fix(int32(i), b.prices[i].multiplier)
		bound -= max(b.fixed[i]*s.low, b.fixed[i]*s.high)
	}
	for i := range b.rows {
		bound += b.shortest(&b.rows[i])
		if !b.clock.tick() {
			return
		}
	}
	b.clock.Prove(arith.CeilDiv(bound, b.scale))
}

// shortest returns the length of a row's shortest path under the fixed prices. It leaves the tolls and the distances.
func (b *bounder) shortest(r *row) int64 {
	b.tolls, b.distances = b.tolls[:0], append(b.distances[:0], 0)
	for k, x := range slices.Backward(r.vars) {
		l, first, near := r.layers[k], len(b.tolls), len(b.distances)
		for a, class := range l.classOf {
			toll := model.Forbidden
			if class != nowhere {
				toll = b.toll(b.firstCell[x] + int32(a))
			}
			b.tolls = append(b.tolls, toll)
		}
		for range l.nodes {
			b.distances = append(b.distances, model.Forbidden)
		}
		from, to, costs := b.distances[near:], b.distances[near-l.targets:], l.costs
		for _, c := range l.classes {
			toll := model.Forbidden
			for _, a := range c.values {
				toll = min(toll, b.tolls[first+a])
			}
			for j, arc := range c.arcs {
				from[arc.From] = min(from[arc.From], to[arc.To]+toll+costs[j]*b.scale)
			}
			costs = costs[len(c.arcs):]
		}
		b.clock.pending += effortOfValue*len(l.classOf) + 2*len(l.arcs)
	}
	return b.distances[len(b.distances)-1]
}

func (b *bounder) toll(cell int32) int64 {
	toll := b.costs[cell] * b.scale
	for _, shares := range [...][]share{b.links.of(cell), b.own.of(cell)} {
		for _, s := range shares {
			toll += b.fixed[s.sum] * int64(s.amount)
		}
	}
	return toll
}

// trace finds the values of the shortest path that was last measured, and returns its cost without the prices.
func (b *bounder) trace(r *row) (cost float64) {
	b.path = b.path[:0]
	node, first, near := int32(0), len(b.tolls), len(b.distances)
	for k, x := range r.vars {
		l := r.layers[k]
		first, near = first-len(l.classOf), near-l.nodes
		for a := range l.classOf {
			arc := l.arc(node, a)
			if arc != nowhere && b.distances[near+int(node)] == b.distances[near-l.targets+int(l.arcs[arc].To)]+b.tolls[first+a]+l.costs[arc]*b.scale {
				b.path, node = append(b.path, a), l.arcs[arc].To
				cost += float64(b.costs[int(b.firstCell[x])+a] + l.costs[arc])
				break
			}
		}
	}
	return cost
}

// blendRow moves the blend of a row towards its shortest path, as far as lowers the augmented Lagrangian most.
func (b *bounder) blendRow(i int) {
	r := &b.rows[i]
	b.moved = b.moved[:0]
	for _, x := range r.vars {
		for cell := b.firstCell[x]; cell < b.firstCell[x+1]; cell++ {
			b.push(cell, -float64(b.blend[cell]))
		}
	}
	for _, j := range b.moved {
		b.fix(j, b.prices[j].at(b.totals[j], boundPenalty))
	}
	b.shortest(r)
	rise := b.trace(r) - b.spent[i]
	for k, x := range r.vars {
		b.push(b.firstCell[x]+int32(b.path[k]), 1)
	}
	slope, curvature := rise, 0.0
	for _, j := range b.moved {
		d := b.direction[j]
		slope, curvature = slope+d*float64(b.fixed[j])/float64(b.scale), curvature+d*d*boundPenalty*b.prices[j].stiffness
	}
	step := 0.0
	if slope < 0 {
		step = min(-slope/curvature, 1)
	}
	b.spent[i] += step * rise
	for _, j := range b.moved {
		b.totals[j] += step * b.direction[j]
		b.direction[j], b.isMoved[j] = 0, false
	}
	for k, x := range r.vars {
		blend := b.blend[b.firstCell[x]:b.firstCell[x+1]]
		for a := range blend {
			blend[a] *= float32(1 - step)
			if blend[a] < 1e-9 { // arithmetic on subnormal numbers is slow
				blend[a] = 0
			}
		}
		blend[b.path[k]] += float32(step)
		b.clock.pending += effortOfValue * len(blend)
	}
}

// push adds a part of a cell to the direction.
func (b *bounder) push(cell int32, part float64) {
	for _, shares := range [...][]share{b.links.of(cell), b.own.of(cell)} {
		for _, s := range shares {
			if !b.isMoved[s.sum] {
				b.isMoved[s.sum], b.moved = true, append(b.moved, s.sum)
			}
			b.direction[s.sum] += part * float64(s.amount)
		}
		b.clock.pending += effortOfShare * len(shares)
	}
}
