package linearize

import (
	"math"
	"slices"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/constraint/sweep"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/solver/relaxation/program"
	"github.com/softac-go/softac/wcsp"
)

// A reader prices a part of the draft by reading a block's variables in order. Its costs are finite.
type reader struct {
	start int32
	// step calls move for each state that can follow when position k has the value a, and
	// the block's own diagram moves to a node.
	step func(k int, state int32, a int, node int32, move func(next int32, cost int64))
	end  func(state int32) int64
}

// pathsReader has the diagram's nodes as states. The block has its variables in order.
func (j *joiner) pathsReader(b *block, p paths) reader {
	own := slices.Repeat([]int{none}, len(b.vars))
	for k, x := range p.vars {
		own[j.position[x]] = k
	}
	root, cost := p.diagram.Root()
	return reader{
		start: int32(root),
		step: func(k int, state int32, a int, _ int32, move func(int32, int64)) {
			if own[k] == none {
				move(state, 0)
				return
			}
			for _, e := range program.Leaving(p.diagram.Reading(own[k], a), state) {
				move(e.To, e.Cost)
			}
		},
		end: func(int32) int64 { return cost },
	}
}

// tableReader has as its state the index of the tuple so far.
func (j *joiner) tableReader(b *block, t *model.Constraint) reader {
	costs := t.Costs()
	strides, stride, last := make([]int, len(b.vars)), 1, 0
	for k, x := range slices.Backward(t.Scope) {
		strides[j.position[x]] += stride
		stride, last = stride*t.Function.Sizes()[k], max(last, j.position[x])
	}
	return reader{
		step: func(k int, state int32, a int, _ int32, move func(int32, int64)) {
			if index := int(state) + a*strides[k]; k != last {
				move(int32(index), 0)
			} else if cost := costs[index]; cost != wcsp.Forbidden {
				move(0, cost)
			}
		},
		end: func(int32) int64 { return 0 },
	}
}

// A counter is a sum within a block, as a base plus a number of units.
type counter struct {
	sum
	block            *block
	units            [][]int64 // by position and value
	base, unit, span int64
}

// counter returns that of a sum, or nil if it is not for a block: it lies in none, counts
// too far, or is just a cost of one variable.
func (j *joiner) counter(s sum) *counter {
	b := j.blockOf(s.variables)
	if b == nil || s.weight != wcsp.Forbidden && len(slices.Compact(slices.Collect(s.variables))) == 1 {
		return nil
	}
	c := &counter{sum: s, block: b}
	for _, size := range b.sizes {
		c.units = append(c.units, make([]int64, size))
	}
	for _, a := range s.spans {
		for value := a.first; value < a.end; value++ {
			c.units[j.position[a.x]][value] += a.amount
		}
	}
	for _, t := range s.multiples {
		for a := range j.sizes[t.Var] {
			c.units[j.position[t.Var]][a] += t.Factor * int64(a)
		}
	}
	for _, row := range c.units {
		least := slices.Min(row)
		for a := range row {
			row[a] -= least
			c.unit = arith.GCD(c.unit, row[a])
		}
		c.base, c.span = c.base+least, c.span+slices.Max(row)
	}
	c.unit = max(c.unit, 1)
	for _, row := range c.units {
		for a := range row {
			row[a] /= c.unit
		}
	}
	worst := max(c.miss(0, 0), c.miss(c.span/c.unit, c.span/c.unit))
	if c.span/c.unit > math.MaxInt32 || s.weight != wcsp.Forbidden && worst > wcsp.MaxTotal/s.weight {
		return nil
	}
	return c
}

// miss returns the least by which the sum misses its bounds, with from least to most units.
func (c *counter) miss(least, most int64) int64 {
	return max(0, c.lower-(c.base+most*c.unit), c.base+least*c.unit-c.upper)
}

// allowed returns the part of the sum's range that lies within its bounds, and more than
// all of it if the sum is soft.
func (c *counter) allowed() float64 {
	if c.weight != wcsp.Forbidden {
		return 2
	}
	return float64(min(c.upper, c.base+c.span)-max(c.lower, c.base)) / float64(c.span+1)
}

// reader has the units so far as its state, until no path can miss the bounds. It is not
// needed if that is so from the start.
func (c *counter) reader() (r reader, needed bool) {
	const safe = -1
	d, hard := c.block.diagram, c.weight == wcsp.Forbidden
	root, cost := d.Root()
	least, most := extremes(d, c.block.sizes, func(k, a int, _ sweep.Edge) int64 { return c.units[k][a] })
	isSafe := func(units int64, node int32) bool { return c.miss(units+most[node], units+least[node]) == 0 }
	return reader{
		step: func(k int, state int32, a int, node int32, move func(int32, int64)) {
			switch units := int64(state) + c.units[k][a]; {
			case state == safe || isSafe(units, node):
				move(safe, 0)
			case !hard || c.miss(units+least[node], units+most[node]) == 0:
				move(int32(units), 0)
			}
		},
		end: func(state int32) int64 {
			if state == safe {
				return 0
			}
			return c.weight * c.miss(int64(state), int64(state))
		},
	}, cost != wcsp.Forbidden && !isSafe(0, int32(root))
}
