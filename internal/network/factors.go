package network

import (
	"cmp"
	"iter"
	"slices"
	"sync"

	"github.com/softac-go/softac/internal/base/parallel"
	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint/sweep"
	"github.com/softac-go/softac/wcsp"
)

// Functions become dense tables up to these numbers of tuples.
const (
	alwaysDense   = 1 << 8  // whatever they are
	worthDense    = 1 << 16 // if binary, as the kernels take those, or if they have no sweeper
	densePerTuple = 8       // for each tuple that they store already
	mostExpanded  = 1 << 25 // in all, for the binary ones that could do without
)

// makeFactors makes one factor of the dense entries that share a scope, and one of each
// other entry. It also returns what it has taken from their costs, and the most that they
// now cost together.
func (b *Builder) makeFactors() (factors []Factor, shift, width wcsp.Cost, err error) {
	effort, order := b.chooseDense(), b.sorted()
	factors = make([]Factor, len(order)) // by the first entry of each
	var mu sync.Mutex
	parallel.For(b.ctx, len(order), effort, func(_ int, indexes iter.Seq[int]) {
		t := b.fork()
		var taken wcsp.Cost
		var failure error
		for i := range indexes {
			if group := groupAt(order, i); group != nil {
				var part wcsp.Cost
				if factors[i], part, failure = t.factor(group); failure != nil {
					break
				}
				taken += part
			}
		}
		mu.Lock()
		defer mu.Unlock()
		shift, err = shift+taken, cmp.Or(err, failure)
	})
	factors = slices.DeleteFunc(factors, func(f Factor) bool { return f.Function == nil })
	for _, f := range factors {
		width += most(f.Function)
	}
	return factors, shift, width, cmp.Or(err, b.ctx.Err())
}

// groupAt returns the sorted entries that make one factor from i on, or nil if i is in the middle of some.
func groupAt(order []*entry, i int) []*entry {
	joins := func(k int) bool { return order[k].dense && slices.Equal(order[k].scope, order[k-1].scope) }
	if i > 0 && joins(i) {
		return nil
	}
	end := i + 1
	for end < len(order) && joins(end) {
		end++
	}
	return order[i:end]
}

// factor returns that of a group, which has no function if it costs nothing, and what was taken from its costs.
func (t *tabulator) factor(group []*entry) (f Factor, shift wcsp.Cost, err error) {
	if err := t.ctx.Err(); err != nil {
		return f, 0, err
	}
	first := group[0]
	if !first.dense {
		f, shift = t.view(first)
		return f, shift, nil
	}
	if table := t.asItIs(group); table != nil {
		return Factor{first.scope, table}, 0, nil
	}
	costs, err := t.sum(group)
	if err != nil {
		return f, 0, err
	}
	shift, greatest := lift(costs)
	if greatest > 0 || slices.Contains(costs, wcsp.Forbidden) {
		f = Factor{first.scope, t.table(first.scope, costs)}
	}
	return f, shift, nil
}

// chooseDense marks the entries that become dense tables. It returns about the effort
// of making those.
func (b *Builder) chooseDense() (effort int64) {
	var expansions []*entry // those that would only be faster so
	tuples, seen := 0, map[*wcsp.Table]bool{}
	for i := range b.entries {
		e := &b.entries[i]
		limit := alwaysDense
		t, isTable := e.f.(*wcsp.Table)
		if isTable {
			limit = max(limit, densePerTuple*len(t.Costs()))
		} else if !hasSweeper(e.f) {
			limit = worthDense
		}
		var buffer [8]int
		count, small := tuple.Count(tuple.Gather(buffer[:0], b.sizes, e.scope), max(limit, worthDense))
		if small {
			effort += int64(count)
		}
		if e.dense = small && count <= limit; !e.dense && small && len(e.scope) == 2 {
			if expansions = append(expansions, e); !seen[t] && tuples <= mostExpanded {
				tuples, seen[t] = tuples+count, isTable
			}
		}
	}
	for _, e := range expansions {
		e.dense = tuples <= mostExpanded
	}
	return effort
}

func hasSweeper(f wcsp.Function) bool {
	if v, ok := f.(*view); ok {
		_, isTable := v.f.(*wcsp.Table)
		return isTable || hasSweeper(v.f)
	}
	_, ok := f.(sweep.Source)
	return ok
}

// sorted returns the dense entries in the order of their scopes, then the rest.
// It deals them out by their first variable, which leaves short runs to sort.
// It leaves some unsorted if the context ends.
func (b *Builder) sorted() []*entry {
	pile := func(e *entry) int {
		if !e.dense {
			return len(b.sizes)
		}
		return e.scope[0]
	}
	next := make([]int, len(b.sizes)+2) // by pile: where its next entry goes
	for i := range b.entries {
		next[pile(&b.entries[i])+1]++
	}
	for k := range len(next) - 1 {
		next[k+1] += next[k]
	}
	order := make([]*entry, len(b.entries))
	for i := range b.entries {
		k := pile(&b.entries[i])
		order[next[k]] = &b.entries[i]
		next[k]++
	}
	start := 0
	for _, end := range next[:len(b.sizes)] {
		if b.ctx.Err() != nil {
			break
		}
		slices.SortFunc(order[start:end], func(e, f *entry) int { return slices.Compare(e.scope, f.scope) })
		start = end
	}
	return order
}
