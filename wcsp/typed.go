package wcsp

import (
	"fmt"
	"math/bits"
	"slices"

	"github.com/softac-go/softac/internal/base/tuple"
)

// maxTabulated is the most tuples for which a callback is turned into a table.
const maxTabulated = 1 << 24

// Unary adds a term on one variable. It calls cost once for each value, and
// does not keep it.
func Unary[A comparable](p *Problem, name string, a Var[A], cost func(A) Cost) {
	if p.accepts(name, cost != nil, a.handle().belongsTo(p)) {
		p.tabulate(name, []int{a.index}, func(t []int) Cost { return cost(a.domain.value(t[0])) })
	}
}

// Binary adds a term on two variables. It calls cost once for each pair of
// values, and does not keep it.
func Binary[A, B comparable](p *Problem, name string, a Var[A], b Var[B], cost func(A, B) Cost) {
	if p.accepts(name, cost != nil, a.handle().belongsTo(p) && b.handle().belongsTo(p)) {
		p.tabulate(name, []int{a.index, b.index}, func(t []int) Cost {
			return cost(a.domain.value(t[0]), b.domain.value(t[1]))
		})
	}
}

// Ternary adds a term on three variables. It calls cost once for each triple
// of values, and does not keep it.
func Ternary[A, B, C comparable](p *Problem, name string, a Var[A], b Var[B], c Var[C], cost func(A, B, C) Cost) {
	if p.accepts(name, cost != nil, a.handle().belongsTo(p) && b.handle().belongsTo(p) && c.handle().belongsTo(p)) {
		p.tabulate(name, []int{a.index, b.index, c.index}, func(t []int) Cost {
			return cost(a.domain.value(t[0]), b.domain.value(t[1]), c.domain.value(t[2]))
		})
	}
}

// Nary adds a term on any number of variables of one type. It calls cost once
// for each tuple of values, in a slice that it reuses, and does not keep cost.
// More than 2^24 tuples are a mistake: use [Computed] for those.
func Nary[T comparable](p *Problem, name string, vars []Var[T], cost func([]T) Cost) {
	scope, owned := scopeOf(p, name, vars...)
	if !p.accepts(name, cost != nil, owned) {
		return
	}
	values := make([]T, len(vars))
	p.tabulate(name, scope, func(t []int) Cost {
		for k, v := range vars {
			values[k] = v.domain.value(t[k])
		}
		return cost(values)
	})
}

// accepts records what is wrong with a typed term, and reports whether p is
// still free of mistakes.
func (p *Problem) accepts(name string, hasCallback, ownsScope bool) bool {
	if !ownsScope {
		p.failTerm(name, errForeignVar)
	}
	if !hasCallback {
		p.failTerm(name, errNilFunction)
	}
	return p.err == nil
}

func (p *Problem) tabulate(name string, scope []int, cost func([]int) Cost) {
	if t := p.table(name, scope, cost); p.err == nil {
		p.Add(name, t, scope...)
	}
}

// table returns a table of the costs, or nil after recording a mistake in the named term.
func (p *Problem) table(name string, scope []int, cost func([]int) Cost) *Table {
	sizes := p.sizes(scope)
	count, ok := tuple.Count(sizes, maxTabulated)
	if !ok {
		p.failTerm(name, fmt.Errorf("more than %d tuples are too many to tabulate; use Computed, Sparse or a named constraint", maxTabulated))
		return nil
	}
	costs, t, hash := slices.Grow(p.shared.scratch[:0], count)[:count], make([]int, len(scope)), uint64(0)
	p.shared.scratch = nil // in case the callback adds terms too
	for i := range costs {
		costs[i] = cost(t)
		hash = (bits.RotateLeft64(hash, 7) ^ uint64(costs[i])) * 0x9e3779b97f4a7c15
		tuple.Next(sizes, t)
	}
	return p.shared.table(sizes, costs, hash)
}

// sharedTables lets callbacks that give the same costs share one table. The terms of
// one rule mostly do.
type sharedTables struct {
	byHash  map[uint64]*Table
	scratch []Cost // spare room for the costs of the next table
}

// leastShared is the size from which a table is worth looking up.
const leastShared = 32

// table returns a table of the costs, which it takes for its own.
func (s *sharedTables) table(sizes []int, costs []Cost, hash uint64) *Table {
	if old := s.byHash[hash]; old != nil && slices.Equal(old.sizes, sizes) && slices.Equal(old.costs, costs) {
		s.scratch = costs
		return old
	}
	if cap(costs) > 2*len(costs) {
		s.scratch, costs = costs, slices.Clone(costs)
	}
	table := &Table{sizes: sizes, costs: costs}
	if table.measure(); len(costs) >= leastShared {
		if s.byHash == nil {
			s.byHash = map[uint64]*Table{}
		}
		s.byHash[hash] = table
	}
	return table
}
