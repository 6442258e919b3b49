package network

import (
	"context"
	"fmt"
	"slices"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/wcsp"
)

// A tabulator sums functions on one scope into a dense table, and makes equal
// tables one.
type tabulator struct {
	ctx    context.Context
	sizes  []int
	sign   wcsp.Cost
	tables map[uint64]*wcsp.Table // by a hash of their costs

	shape, at, inner []int
	offsets          [][]int
	costs, expanded  []wcsp.Cost
}

// asItIs returns the group's table if that is in normal form already, or nil.
func (t *tabulator) asItIs(group []*entry) *wcsp.Table {
	e := group[0]
	if len(group) > 1 || t.sign < 0 || len(e.scope) < 2 || denseCosts(e.f) == nil || !e.isPlain(e.scope) {
		return nil
	}
	if least, most := e.f.Range(); least < 0 || most == 0 && !slices.Contains(denseCosts(e.f), wcsp.Forbidden) {
		return nil
	}
	table := e.f.(*wcsp.Table)
	return t.intern(table.Sizes(), table.Costs(), table)
}

// isPlain reports whether the slots are just the variables of scope, in order.
func (e *entry) isPlain(scope []int) bool {
	return slices.EqualFunc(e.slots, scope, func(s Slot, x int) bool { return s.Var == x && s.Map == nil })
}

// table returns a table with these costs over the scope.
func (t *tabulator) table(scope []int, costs []wcsp.Cost) *wcsp.Table {
	t.shape = tuple.Gather(t.shape[:0], t.sizes, scope)
	return t.intern(t.shape, costs, nil)
}

// intern returns an earlier table with the same content if there is one, else
// made, else a new one.
func (t *tabulator) intern(sizes []int, costs []wcsp.Cost, made *wcsp.Table) *wcsp.Table {
	// Long tables are sampled: a collision only costs some sharing.
	hash, step := uint64(len(costs)), 1+len(costs)/1024*2
	for i := 0; i < len(costs); i += step {
		hash = (hash<<7 | hash>>57 ^ uint64(costs[i])) * 0x9e3779b97f4a7c15
	}
	if old := t.tables[hash]; old != nil && (old == made || slices.Equal(old.Sizes(), sizes) && slices.Equal(old.Costs(), costs)) {
		return old
	}
	if made == nil {
		made = wcsp.Dense(sizes, costs)
	}
	if t.tables == nil {
		t.tables = map[uint64]*wcsp.Table{}
	}
	t.tables[hash] = made
	return made
}

// sum returns the costs of the group's sum, valid until the next call. If some
// were negative, shift has been taken from them all. greatest is the largest
// finite one.
func (t *tabulator) sum(group []*entry) (costs []wcsp.Cost, shift, greatest wcsp.Cost, err error) {
	t.shape = tuple.Gather(t.shape[:0], t.sizes, group[0].scope)
	count := 1
	for _, size := range t.shape {
		count *= size
	}
	t.costs = zeroed(t.costs, count)
	for _, e := range group {
		if err := t.ctx.Err(); err != nil {
			return nil, 0, 0, err
		}
		if source := t.stored(e.f, count); source != nil {
			t.addStored(e, source)
		} else if err := t.addComputed(e); err != nil {
			return nil, 0, 0, err
		}
	}
	shift = min(0, slices.Min(t.costs))
	for i, c := range t.costs {
		if c != wcsp.Forbidden {
			t.costs[i] = c - shift
			greatest = max(greatest, c-shift)
		}
	}
	return t.costs, shift, greatest, nil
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
func (t *tabulator) addStored(e *entry, source []wcsp.Cost) {
	for len(t.offsets) < len(e.scope) {
		t.offsets = append(t.offsets, nil)
	}
	for j, size := range t.shape {
		t.offsets[j] = zeroed(t.offsets[j], size)
	}
	base, stride := 0, 1
	for k, s := range slices.Backward(e.slots) {
		if s.Var == Fixed {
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
		t.add(&t.costs[0], source[base])
		return
	}
	last := len(e.scope) - 1
	t.at = zeroed(t.at, last)
	for row := range slices.Chunk(t.costs, t.shape[last]) {
		start := base
		for j, a := range t.at {
			start += t.offsets[j][a]
		}
		for a, offset := range t.offsets[last] {
			t.add(&row[a], source[start+offset])
		}
		tuple.Next(t.shape, t.at)
	}
}

func (t *tabulator) addComputed(e *entry) error {
	least, most := e.f.Range()
	slots := e.over(e.scope)
	t.at, t.inner = zeroed(t.at, len(e.scope)), zeroed(t.inner, len(slots))
	for i := range t.costs {
		if i%256 == 255 && t.ctx.Err() != nil {
			return t.ctx.Err()
		}
		for k, s := range slots {
			t.inner[k] = s.In(t.at)
		}
		c := e.f.Cost(t.inner)
		if c != wcsp.Forbidden && (c < least || c > most) {
			return fmt.Errorf("a function of arity %d costs %d at %v, outside its range of %d to %d", len(slots), c, t.inner, least, most)
		}
		t.add(&t.costs[i], c)
		tuple.Next(t.shape, t.at)
	}
	return nil
}

// over returns the slots with each variable replaced by its place in scope.
func (e *entry) over(scope []int) []Slot {
	place := make(map[int]int, len(scope))
	for j, x := range scope {
		place[x] = j
	}
	slots := slices.Clone(e.slots)
	for k, s := range slots {
		if s.Var != Fixed {
			slots[k].Var = place[s.Var]
		}
	}
	return slots
}

func (t *tabulator) add(sum *wcsp.Cost, c wcsp.Cost) {
	total := *sum + t.sign*c
	if max(c, *sum) == wcsp.Forbidden {
		total = wcsp.Forbidden
	}
	*sum = total
}
