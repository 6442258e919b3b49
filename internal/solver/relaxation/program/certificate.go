package program

import (
	"math"
	"slices"

	"github.com/softac-go/softac/internal/base/arith"
)

// A Certificate is the Lagrangian bound that some multipliers of the rows give. Any
// multipliers give a true one, so they are rounded to fixed point and all the rest is
// exact (after Neumaier and Shcherbina 2004).
type Certificate struct {
	// Paths holds a least path of each block under the reduced costs.
	Paths []Path
	// Work counts effort, for the caller to report and reset.
	Work int

	program    *Program
	inBlock    []bool
	costs      float64   // their magnitude
	magnitudes []float64 // by row

	shift   int // numbers are times 2^shift
	bound   wide
	reduced []wide // by column
	empty   bool   // a block has no path
}

// NewCertificate returns one for a program, which may later get more rows.
func NewCertificate(p *Program) *Certificate {
	c := &Certificate{program: p, inBlock: p.InBlocks(), costs: p.CostMagnitude(), reduced: make([]wide, len(p.Upper))}
	for _, b := range p.Blocks {
		c.Paths = append(c.Paths, newPath(b))
	}
	return c
}

// Bound returns a cost that no point of the domain is below, or Forbidden if it has none.
func (c *Certificate) Bound(d *Domain, multipliers []float64) int64 {
	if c.derive(d, multipliers, 1); c.empty {
		return arith.Forbidden
	}
	return c.bound.ceiling(c.shift)
}

// Value returns about the last bound, before it was rounded.
func (c *Certificate) Value() float64 {
	if c.bound.negative() {
		return -math.Ldexp(wide{}.minus(c.bound).float(), -c.shift)
	}
	return math.Ldexp(c.bound.float(), -c.shift)
}

// Refutes reports whether a ray of multipliers shows that the domain has no point.
func (c *Certificate) Refutes(d *Domain, ray []float64) bool {
	c.derive(d, ray, 0)
	return c.empty || wide{}.less(c.bound)
}

// precision returns the greatest shift at which nothing overflows, which may be negative.
func (c *Certificate) precision(multipliers []float64) int {
	largest, total := 1.0, c.costs+1
	for i, magnitude := range c.magnitudes {
		if y := math.Abs(multipliers[i]); y != 0 {
			largest, total = max(largest, y), total+y*magnitude
		}
	}
	if !(total < math.MaxFloat64) {
		return -1
	}
	room := 120
	if len(c.Paths) > 0 { // their lengths have 64 bits
		room = 60
	}
	return min(61-math.Ilogb(largest), room-1-math.Ilogb(total))
}

// derive bounds the costs times weight, which is 0 or 1.
func (c *Certificate) derive(d *Domain, multipliers []float64, weight int64) {
	p := c.program
	for _, row := range p.Rows[len(c.magnitudes):] {
		c.magnitudes = append(c.magnitudes, 2*Magnitude(row.Terms, p.Upper)+1) // of its terms and a side
		c.Work += 3 * len(row.Terms)
	}
	if c.shift = c.precision(multipliers); c.shift < 0 {
		c.shift, multipliers = 0, nil
	}
	unit := weight << c.shift
	for j, cost := range p.Cost {
		c.reduced[j] = product(cost, unit)
	}
	bound, scale := product(p.Offset, unit), math.Ldexp(1, c.shift)
	for i, multiplier := range multipliers {
		y := int64(multiplier * scale)
		if y == 0 {
			continue
		}
		row := &p.Rows[i]
		side := row.Lower
		if y < 0 {
			side = row.Upper
		}
		bound = bound.plus(product(y, side))
		for _, t := range row.Terms {
			c.reduced[t.Column] = c.reduced[t.Column].minus(product(y, t.Coefficient))
		}
		c.Work += 2 * len(row.Terms)
	}
	for j, reduced := range c.reduced {
		at := d.Lower[j]
		if reduced.negative() {
			at = d.Upper[j]
		}
		if at != 0 && !c.inBlock[j] {
			bound = bound.plus(reduced.times(at))
		}
	}
	c.empty = false
	for k := 0; k < len(c.Paths) && !c.empty; k++ {
		path := &c.Paths[k]
		c.Work += path.find(d, c.reduced, unit)
		bound, c.empty = bound.plus(widen(path.length)), path.length >= endless
	}
	c.bound = bound
	c.Work += 4*len(c.reduced) + 3*len(c.magnitudes)
}

// Penalties are what a bound rises by for each step of a column away from its cheaper end.
type Penalties struct {
	shift   int
	bound   wide
	reduced []wide
	box     Box
}

// Penalties returns those of the last Bound, which must have been finite and of this
// domain. They hold until either changes. Ask only once.
func (c *Certificate) Penalties(d *Domain) Penalties {
	for k := range c.Paths {
		c.Work += c.Paths[k].detours(c.reduced)
	}
	c.Work += 2 * len(c.reduced)
	return Penalties{c.shift, c.bound, c.reduced, d.Box}
}

// Clone returns penalties that hold for good, within the domain that they came from.
func (p Penalties) Clone() Penalties {
	p.reduced, p.box = slices.Clone(p.reduced), p.box.Clone()
	return p
}

// Fixings appends the changes that keep every point whose cost is at most the limit.
// The limit is at most 2^61 in magnitude.
func (p Penalties) Fixings(changes []Change, limit int64) []Change {
	gap := product(limit, 1<<p.shift).minus(p.bound)
	if gap.negative() {
		return changes
	}
	for j, penalty := range p.reduced {
		lower, upper := p.box.Lower[j], p.box.Upper[j]
		if lower == upper {
			continue
		}
		fromAbove := penalty.negative()
		if fromAbove {
			penalty = wide{}.minus(penalty)
		}
		steps := int64(0)
		if !gap.less(penalty) {
			if upper-lower == 1 || !gap.less(penalty.times(upper-lower)) {
				continue
			}
			if steps = int64(gap.float() / penalty.float() * (1 + 1e-12)); !gap.less(penalty.times(steps + 1)) {
				continue
			}
		}
		if fromAbove {
			changes = append(changes, Change{int32(j), upper - steps, upper})
		} else {
			changes = append(changes, Change{int32(j), lower, lower + steps})
		}
	}
	return changes
}
