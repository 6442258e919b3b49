package network

import (
	"context"
	"fmt"
	"slices"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/wcsp"
)

// A tabulator sums functions on one scope into a dense table.
type tabulator struct {
	ctx   context.Context
	sizes []int
	slots []tuple.Slot // by given variable; nil if each stays itself
	known *catalogue

	shape, at, inner []int
	offsets          [][]int
	costs, expanded  []wcsp.Cost
}

// fork returns a tabulator for another goroutine.
func (t *tabulator) fork() *tabulator {
	return &tabulator{ctx: t.ctx, sizes: t.sizes, slots: t.slots, known: t.known}
}

// asItIs returns the group's table if that is in normal form already, or nil.
func (t *tabulator) asItIs(group []*entry) *wcsp.Table {
	e := group[0]
	if len(group) > 1 || denseCosts(e.f) == nil || !t.isPlain(e, e.scope) {
		return nil
	}
	if least, most := e.f.Range(); least < 0 || most == 0 && !slices.Contains(denseCosts(e.f), wcsp.Forbidden) {
		return nil
	}
	table := e.f.(*wcsp.Table)
	return t.known.intern(table.Sizes(), table.Costs(), table)
}

// table returns a table with these costs over the scope.
func (t *tabulator) table(scope []int, costs []wcsp.Cost) *wcsp.Table {
	t.shape = tuple.Gather(t.shape[:0], t.sizes, scope)
	return t.known.intern(t.shape, costs, nil)
}

// sum returns the costs of the group's sum, valid until the next call.
func (t *tabulator) sum(group []*entry) ([]wcsp.Cost, error) {
	count := 1
	for _, x := range group[0].scope {
		count *= t.sizes[x]
	}
	t.costs = zeroed(t.costs, count)
	for _, e := range group {
		if err := t.addTo(t.costs, e); err != nil {
			return nil, err
		}
	}
	return t.costs, nil
}

// addTo adds an entry to a table over its scope.
func (t *tabulator) addTo(sums []wcsp.Cost, e *entry) error {
	if err := t.ctx.Err(); err != nil {
		return err
	}
	t.shape = tuple.Gather(t.shape[:0], t.sizes, e.scope)
	source := t.stored(e.f, len(sums))
	if source == nil {
		return t.addComputed(sums, e)
	}
	t.addStored(sums, e, source)
	return nil
}

func zeroed[T int | wcsp.Cost](s []T, n int) []T {
	s = slices.Grow(s[:0], n)[:n]
	clear(s)
	return s
}

// stored returns every cost of f if it is a dense table, or a sparse one not
// much larger than the count of costs wanted from it.
func (t *tabulator) stored(f wcsp.Function, wanted int) []wcsp.Cost {
	table, ok := f.(*wcsp.Table)
	if !ok {
		return nil
	}
	fallback, sparse := table.Default()
	if !sparse {
		return table.Costs()
	}
	count, small := tuple.Count(table.Sizes(), 4*wanted)
	if !small {
		return nil
	}
	t.expanded = slices.Grow(t.expanded[:0], count)[:count]
	for i := range t.expanded {
		t.expanded[i] = fallback
	}
	for values, c := range table.Tuples() {
		t.expanded[tuple.Index(table.Sizes(), values)] = c
	}
	return t.expanded
}

// addStored adds a function whose costs are in source. The place of a tuple
// there is a sum of one offset for each variable of the scope.
func (t *tabulator) addStored(sums []wcsp.Cost, e *entry, source []wcsp.Cost) {
	for len(t.offsets) < len(e.scope) {
		t.offsets = append(t.offsets, nil)
	}
	for j, size := range t.shape {
		t.offsets[j] = zeroed(t.offsets[j], size)
	}
	base, stride := 0, 1
	for k, x := range slices.Backward(e.given) {
		if s := t.slot(x); s.Var == tuple.Fixed {
			base += stride * s.Map[0]
		} else {
			offsets := t.offsets[slices.Index(e.scope, s.Var)]
			for a := range offsets {
				offsets[a] += stride * s.Value(a)
			}
		}
		stride *= e.f.Sizes()[k]
	}
	if len(e.scope) == 0 {
		sums[0] = arith.Add(sums[0], source[base])
		return
	}
	last := len(e.scope) - 1
	t.at = zeroed(t.at, last)
	for row := range slices.Chunk(sums, t.shape[last]) {
		start := base
		for j, a := range t.at {
			start += t.offsets[j][a]
		}
		t.addRow(row, source[start:], t.offsets[last])
		tuple.Next(t.shape, t.at)
	}
}

func (t *tabulator) addRow(row, source []wcsp.Cost, offsets []int) {
	for a, offset := range offsets[:len(row)] {
		row[a] = arith.Add(row[a], source[offset])
	}
}

func (t *tabulator) addComputed(sums []wcsp.Cost, e *entry) error {
	least, most := e.f.Range()
	slots := t.slotsOver(e, e.scope)
	t.at, t.inner = zeroed(t.at, len(e.scope)), zeroed(t.inner, len(slots))
	for i := range sums {
		if i%256 == 255 && t.ctx.Err() != nil {
			return t.ctx.Err()
		}
		for k, s := range slots {
			t.inner[k] = s.In(t.at)
		}
		c := e.f.Cost(t.inner)
		if c != wcsp.Forbidden && (c < least || c > most) {
			return fmt.Errorf("a function of arity %d costs %d at %v, outside its range of %d to %d (all negated, if the problem maximises)", len(slots), c, t.inner, least, most)
		}
		sums[i] = arith.Add(sums[i], c)
		tuple.Next(t.shape, t.at)
	}
	return nil
}
