package bucket

import (
	"context"
	"iter"
	"slices"
	"sync"

	"github.com/softac-go/softac/internal/base/parallel"
	"github.com/softac-go/softac/internal/network/dense"
	"github.com/softac-go/softac/wcsp"
)

const (
	// pieceTuples is the most tuples in a piece, unless one variable alone has more values.
	pieceTuples = 1 << 15
	// batchEffort is about that of each worker between two reports of work.
	batchEffort = 1 << 21
)

// A cutter works on a large scope in pieces, which the workers of its context share. A
// piece has one tuple of the first few variables. Since all scopes run from the root down,
// it takes a contiguous part of each table.
type cutter struct {
	ctx context.Context
	*dense.Algebra
	helpers []*dense.Algebra // by worker
}

// eliminate is Algebra.Eliminate.
func (c *cutter) eliminate(scope []int, tables []dense.Table) dense.Table {
	if c.Count(scope) <= pieceTuples {
		return c.Eliminate(scope, tables)
	}
	rest := scope[:len(scope)-1]
	out := dense.Table{Scope: rest, Costs: make([]wcsp.Cost, int(c.Count(rest)))}
	c.each(scope, tables, out, func(a *dense.Algebra, scope []int, tables []dense.Table, out dense.Table) {
		a.EliminateInto(out.Costs, scope, tables)
	})
	return out
}

// minOnto is Algebra.MinOnto.
func (c *cutter) minOnto(scope []int, tables []dense.Table, kept []int) dense.Table {
	if c.Count(scope) <= pieceTuples {
		return c.MinOnto(scope, tables, kept)
	}
	out := dense.Table{Scope: kept, Costs: slices.Repeat([]wcsp.Cost{dense.Infinite}, int(c.Count(kept)))}
	var merging sync.Mutex
	c.each(scope, tables, out, func(a *dense.Algebra, scope []int, tables []dense.Table, out dense.Table) {
		least := a.MinOnto(scope, tables, out.Scope)
		merging.Lock()
		defer merging.Unlock()
		for i, cost := range least.Costs {
			out.Costs[i] = min(out.Costs[i], cost)
		}
	})
	return out
}

// each calls work with each piece of a scope, of its tables and of their result.
func (c *cutter) each(scope []int, tables []dense.Table, out dense.Table, work func(a *dense.Algebra, scope []int, tables []dense.Table, out dense.Table)) {
	cut := len(scope) - 1
	for cut > 0 && c.Count(scope[cut-1:]) <= pieceTuples {
		cut--
	}
	fixed, free, tables := scope[:cut], scope[cut:], c.GatherSmall(scope, tables)
	pieces, effort := int(c.Count(fixed)), int(c.Count(free))*(len(tables)+1)
	for next := 0; next < pieces; {
		workers := parallel.Workers(c.ctx)
		for len(c.helpers) < workers {
			c.helpers = append(c.helpers, &dense.Algebra{Sizes: c.Sizes, Top: c.Top})
		}
		count := min(workers*(1+batchEffort/effort), pieces-next)
		parallel.For(c.ctx, count, int64(count*effort), func(worker int, indexes iter.Seq[int]) {
			parts := make([]dense.Table, len(tables))
			for i := range indexes {
				for k, t := range tables {
					parts[k] = c.part(t, fixed, next+i)
				}
				work(c.helpers[worker], free, parts, c.part(out, fixed, next+i))
			}
		})
		if next += count; c.Pace != nil && !c.Pace(count*effort) {
			return
		}
	}
}

// part returns what is left of a table when some variables have the tuple of that index.
func (c *cutter) part(t dense.Table, fixed []int, index int) dense.Table {
	stride := int(c.Count(fixed))
	for _, x := range fixed {
		if stride /= c.Sizes[x]; len(t.Scope) > 0 && t.Scope[0] == x {
			length := len(t.Costs) / c.Sizes[x]
			t = dense.Table{Scope: t.Scope[1:], Costs: t.Costs[index/stride%c.Sizes[x]*length:][:length]}
		}
	}
	return t
}
