// Package bucket is bucket elimination (Dechter 1999), and where the tables
// would be too large its relaxation, mini-buckets with moment matching (Dechter
// and Rish 2003; Ihler et al. 2012).
package bucket

import (
	"cmp"
	"slices"

	"github.com/softac-go/softac/internal/network/dense"
	"github.com/softac-go/softac/internal/network/order"
)

// A Plan says which tables to sum, before any is computed. Tables are numbered:
// first the given ones, then the message of each mini-bucket in turn.
type Plan struct {
	buckets [][]mini // in elimination order
	Exact   bool     // whether no bucket is split
	Work    float64  // about the costs that it will read
	Bytes   float64  // the size of its messages

	limit    float64   // of a mini-bucket's tuples
	finished int       // the buckets that have been eliminated
	messages []Message // theirs
}

const spanWork = 10

type mini struct {
	scope  []int // from the root down
	inputs []int
}

// NewPlan splits each bucket into mini-buckets of at most limit tuples, unless
// one table alone has more.
func NewPlan(a *dense.Algebra, tree *order.Tree, tables []dense.Table, limit float64) *Plan {
	p := &Plan{Exact: true, limit: limit, buckets: make([][]mini, 0, len(tree.Order))}
	scopes, members := make([][]int, 0, len(tables)+len(tree.Order)), make([][]int, len(tree.Order))
	place := func(scope []int) {
		if len(scope) > 0 {
			x := tree.Lowest(scope)
			members[x] = append(members[x], len(scopes))
		}
		scopes = append(scopes, scope)
	}
	for _, t := range tables {
		place(t.Scope)
	}
	for _, x := range tree.Order {
		minis := partition(a, x, members[x], scopes, limit)
		p.buckets, p.Exact = append(p.buckets, minis), p.Exact && len(minis) == 1
		for _, m := range minis {
			tree.RootFirst(m.scope)
			tuples := a.Count(m.scope)
			p.Work += tuples * float64(min(len(m.inputs), 3)+1) * float64(min(len(minis), 2))
			span := tree.Depth[x] // a search lists the message at each variable that it passes
			if len(m.scope) > 1 {
				span -= tree.Depth[m.scope[len(m.scope)-2]]
			}
			p.Work += float64(spanWork * span)
			p.Bytes += 8 * (tuples/float64(a.Sizes[x]) + float64(span))
			place(m.scope[:len(m.scope)-1])
		}
	}
	return p
}

// partition puts each table, largest first, in the mini-bucket that it widens least.
func partition(a *dense.Algebra, x int, members []int, scopes [][]int, limit float64) []mini {
	slices.SortStableFunc(members, func(i, j int) int { return cmp.Compare(a.Count(scopes[j]), a.Count(scopes[i])) })
	minis := []mini{{scope: []int{x}}}
	for _, i := range members {
		best, least := -1, 0.0
		for k, m := range minis {
			growth := 1.0
			for _, y := range scopes[i] {
				if !slices.Contains(m.scope, y) {
					growth *= float64(a.Sizes[y])
				}
			}
			fits := growth == 1 || m.inputs == nil || growth*a.Count(m.scope) <= limit
			if fits && (best < 0 || growth < least) {
				best, least = k, growth
			}
		}
		if best < 0 {
			best, minis = len(minis), append(minis, mini{})
		}
		m := &minis[best]
		m.inputs = append(m.inputs, i)
		for _, y := range scopes[i] {
			if !slices.Contains(m.scope, y) {
				m.scope = append(m.scope, y)
			}
		}
	}
	return minis
}
