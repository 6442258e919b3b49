// Package dense is the algebra of dynamic programming on cost tables: sum some
// tables, and minimise variables away.
package dense

import (
	"slices"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/network"
	"github.com/softac-go/softac/wcsp"
)

const (
	// Infinite stands for every cost that reaches the top. It is above any top,
	// and a few of them can be added without overflow.
	Infinite = 2 * wcsp.MaxTotal
	// mostSummands is how many.
	mostSummands = 12
	// blockSize is about how many tuples an inner loop takes at once.
	blockSize = 512
)

// A Table has a cost for each tuple of its scope, the last variable varying
// fastest. It is not modified once made.
type Table struct {
	Scope []int
	Costs []wcsp.Cost
}

// An Algebra works on tables over one set of variables. It owns scratch space,
// so it serves one goroutine.
type Algebra struct {
	Sizes []int
	Top   wcsp.Cost // results of this much or more become Infinite
	// Pace, if not nil, is told of work done, in costs read. If it returns false
	// the operation stops, and its result is meaningless.
	Pace func(work int) bool

	cursors []cursor
	onto    cursor
	sums    []wcsp.Cost
	at      []int
}

// Count returns the number of tuples of a scope, as a float because it may be
// astronomical.
func (a *Algebra) Count(scope []int) float64 {
	count := 1.0
	for _, x := range scope {
		count *= float64(a.Sizes[x])
	}
	return count
}

// Unary returns the table of a variable's costs.
func (a *Algebra) Unary(x int, costs []wcsp.Cost) Table { return Table{[]int{x}, a.Clipped(costs)} }

// Of returns a factor as a table. The caller has checked that it is small enough.
func (a *Algebra) Of(f network.Factor) Table {
	if costs := f.Dense(); costs != nil {
		return Table{f.Scope, a.Clipped(costs)}
	}
	costs, t := make([]wcsp.Cost, int(a.Count(f.Scope))), make([]int, len(f.Scope))
	for i := range costs {
		if i%blockSize == blockSize-1 && a.Pace != nil && !a.Pace(blockSize*len(t)) {
			break
		}
		costs[i] = a.clip(max(0, f.Function.Cost(t)))
		tuple.Next(f.Function.Sizes(), t)
	}
	return Table{f.Scope, costs}
}

func (a *Algebra) clip(c wcsp.Cost) wcsp.Cost {
	if c >= a.Top {
		return Infinite
	}
	return c
}

// Clipped returns costs that a Table may hold. It copies them only if one is Forbidden.
func (a *Algebra) Clipped(costs []wcsp.Cost) []wcsp.Cost {
	if !slices.Contains(costs, wcsp.Forbidden) {
		return costs
	}
	out := make([]wcsp.Cost, len(costs))
	for i, c := range costs {
		out[i] = a.clip(c)
	}
	return out
}

// Function returns the table as a function of the model.
func (a *Algebra) Function(t Table) wcsp.Function {
	a.sums = a.sums[:0]
	for _, c := range t.Costs {
		if c >= a.Top {
			c = wcsp.Forbidden
		}
		a.sums = append(a.sums, c)
	}
	a.at = tuple.Gather(a.at[:0], a.Sizes, t.Scope)
	return wcsp.Dense(a.at, a.sums)
}

// Sum returns the sum of the tables over a scope that holds all of theirs.
func (a *Algebra) Sum(scope []int, tables []Table) Table {
	out := make([]wcsp.Cost, 0, int(a.Count(scope)))
	a.scan(scope, tables, nil, func(sums []wcsp.Cost) {
		for _, c := range sums {
			out = append(out, min(c, Infinite))
		}
	})
	return Table{scope, out[:cap(out)]}
}

// Eliminate returns the sum of the tables over a scope, minimised over the last
// variable of that.
func (a *Algebra) Eliminate(scope []int, tables []Table) Table {
	rest := scope[:len(scope)-1]
	out := make([]wcsp.Cost, int(a.Count(rest)))
	a.EliminateInto(out, scope, tables)
	return Table{rest, out}
}

// EliminateInto is Eliminate for costs that have their place already.
func (a *Algebra) EliminateInto(out []wcsp.Cost, scope []int, tables []Table) {
	size := a.Sizes[scope[len(scope)-1]]
	a.scan(scope, tables, nil, func(sums []wcsp.Cost) {
		block := out[:len(sums)/size]
		out = out[len(block):]
		if size == 2 {
			for i := range block {
				block[i] = a.clip(min(sums[2*i], sums[2*i+1]))
			}
			return
		}
		for i := range block {
			least := Infinite
			for _, c := range sums[i*size:][:size] {
				least = min(least, c)
			}
			block[i] = a.clip(least)
		}
	})
}

// Choose is Eliminate, and also returns a value that gives each minimum.
func (a *Algebra) Choose(scope []int, tables []Table) (Table, []int32) {
	rest := scope[:len(scope)-1]
	size, count := a.Sizes[scope[len(rest)]], int(a.Count(rest))
	out, best, i := make([]wcsp.Cost, count), make([]int32, count), 0
	a.scan(scope, tables, nil, func(sums []wcsp.Cost) {
		for ; len(sums) > 0; sums, i = sums[size:], i+1 {
			least, at := sums[0], 0
			for v, c := range sums[:size] {
				if c < least {
					at = v
				}
				least = min(least, c)
			}
			out[i], best[i] = a.clip(least), int32(at)
		}
	})
	return Table{rest, out}, best
}

// MinOnto returns the sum of the tables over a scope, minimised over every
// variable that is not kept.
func (a *Algebra) MinOnto(scope []int, tables []Table, kept []int) Table {
	out := slices.Repeat([]wcsp.Cost{Infinite}, int(a.Count(kept)))
	a.scan(scope, tables, kept, func(sums []wcsp.Cost) {
		costs := out[a.onto.base:]
		for i, offset := range a.onto.offsets[:len(sums)] {
			costs[offset] = min(costs[offset], sums[i])
		}
	})
	for i, c := range out {
		out[i] = a.clip(c)
	}
	return Table{kept, out}
}
