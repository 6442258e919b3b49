package model

import (
	"slices"

	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/wcsp"
)

// mostSpelt is the size up to which a sparse table is spelt out, to see what it defines.
const mostSpelt = 1 << 16

// A lookup is what a table makes of one position, given the others.
type lookup struct {
	// outputs has the one allowed value for each tuple of the other positions, or 0 where
	// none is. It is nil if some tuple has several.
	outputs []int32
	missing int // the tuples that have none
}

type lookupKey struct {
	table    *wcsp.Table
	position int
}

// spelt returns the costs of all tuples of a table, or nil if it is none or they are too many.
func (c *Constraint) spelt() []Cost {
	t := c.Table()
	if t == nil {
		return nil
	}
	if _, few := tuple.Count(t.Sizes(), max(mostSpelt, len(t.Costs()))); !few {
		return nil
	}
	return c.Costs()
}

func (c *Constraint) lookup(k int, watch *halt.Watch) (l lookup) {
	costs, sizes := c.spelt(), c.Function.Sizes()
	if costs == nil {
		return l
	}
	watch.Count(len(costs) / 4)
	stride, _ := tuple.Count(sizes[k+1:], len(costs))
	for block := range slices.Chunk(costs, stride*sizes[k]) {
		for rest := range stride {
			watch.Count(sizes[k])
			output, allowed := 0, 0
			for a := range sizes[k] {
				if block[a*stride+rest] != Forbidden {
					output, allowed = a, allowed+1
				}
			}
			if allowed > 1 {
				return lookup{}
			}
			l.outputs, l.missing = append(l.outputs, int32(output)), l.missing+1-allowed
		}
	}
	return l
}

// Outputs returns the value of position k for each tuple of the others, if the constraint is a
// table that allows exactly one, at no cost. Otherwise it returns nil.
func (c *Constraint) Outputs(k int, watch *halt.Watch) []int32 {
	if !c.IsHard() || c.Floor() != 0 {
		return nil
	}
	if l := c.lookup(k, watch); l.missing == 0 {
		return l.outputs
	}
	return nil
}

// byTable looks for a variable that has at most one allowed value for each tuple of the
// others, and mostly has one.
func (d *definer) byTable(i int32, c *Constraint) {
	if c.Kind != Table || len(c.Scope) < 2 || !c.IsDistinct() {
		return
	}
	for k, y := range slices.Backward(c.Scope) {
		if d.Of(y) != nil || d.Sizes[y] == 1 {
			continue
		}
		l := d.lookupOf(c, k)
		if l.outputs == nil || 2*l.missing >= len(l.outputs) {
			continue
		}
		derivation := Derivation{Var: y, Inputs: slices.Delete(slices.Clone(c.Scope), k, k+1), Outputs: l.outputs}
		if l.missing == 0 && c.IsHard() && c.Floor() == 0 {
			derivation.Covered = []int32{i}
		}
		if d.admit(derivation) {
			return
		}
	}
}

// lookupOf works a lookup out once for each table, unless a full one shows at a glance that it has none.
func (d *definer) lookupOf(c *Constraint, k int) lookup {
	t := c.Table()
	if stride, _ := tuple.Count(t.Sizes()[k+1:], len(t.Costs())); IsFull(t) && max(t.Costs()[0], t.Costs()[stride]) != Forbidden {
		return lookup{}
	}
	key := lookupKey{t, k}
	l, known := d.lookups[key]
	if !known {
		l = c.lookup(k, d.watch)
		d.lookups[key] = l
	}
	return l
}
