// Package order finds elimination orders, and the tree decompositions that
// they induce.
package order

import (
	"math"
	"math/rand/v2"
	"slices"
)

// maxWidth is the largest context that a Tree may have. Nothing gains from the
// structure of a wider problem.
const maxWidth = 128

// Narrow is the most Tuples of a Tree whose elimination may fit in memory.
const Narrow = 1 << 30

// A Tree is an elimination order with its bucket tree: a variable's parent is
// the next one eliminated among its context. Once the context of a variable is
// assigned, its subtree is independent of the rest of the problem.
type Tree struct {
	Order   []int   // first eliminated first, so children before parents
	Rank    []int   // by variable: its place in Order
	Context [][]int // by variable: from the root down, ending in the parent
	Depth   []int   // by variable: its number of ancestors, plus one
	Width   int     // the length of the longest context
	Tuples  float64 // over all variables, the tuples of each with its context
}

// Parent returns the parent of x, or -1.
func (t *Tree) Parent(x int) int {
	if context := t.Context[x]; len(context) > 0 {
		return context[len(context)-1]
	}
	return -1
}

// RootFirst sorts variables of one branch from the root down.
func (t *Tree) RootFirst(scope []int) {
	slices.SortFunc(scope, func(x, y int) int { return t.Rank[y] - t.Rank[x] })
}

// Lowest returns the variable of a scope that is eliminated first.
func (t *Tree) Lowest(scope []int) int {
	return slices.MinFunc(scope, func(x, y int) int { return t.Rank[x] - t.Rank[y] })
}

// A Finder looks for ever better orders of one graph.
type Finder struct {
	sizes      []int
	neighbours [][]int // nil if some scope alone is too wide
	random     *rand.Rand
	fill       *minFill
	best       *Tree
}

// NewFinder returns a finder for variables of these sizes, joined by these
// scopes. It has tried the orders that take linear time: by index, either way,
// and breadth first. Those suit chains, bands and grids.
func NewFinder(sizes []int, scopes [][]int, seed uint64) *Finder {
	f := &Finder{sizes: sizes, random: rand.New(rand.NewPCG(seed, 1))}
	if slices.ContainsFunc(scopes, func(scope []int) bool { return len(scope) > maxWidth }) {
		return f
	}
	f.neighbours = neighboursOf(len(sizes), scopes)
	up := Indexes(len(sizes))
	down := slices.Clone(up)
	slices.Reverse(down)
	f.try(down)
	f.try(up)
	f.try(breadthFirst(f.neighbours, breadthFirst(f.neighbours, up)))
	return f
}

// neighboursOf returns, for each variable, those that share a scope with it.
func neighboursOf(n int, scopes [][]int) [][]int {
	neighbours := make([][]int, n)
	for _, scope := range scopes {
		for _, x := range scope {
			neighbours[x] = append(neighbours[x], scope...)
		}
	}
	for x, list := range neighbours {
		slices.Sort(list)
		neighbours[x] = slices.DeleteFunc(slices.Compact(list), func(y int) bool { return y == x })
	}
	return neighbours
}

// Best returns the tree with the fewest tuples so far, or nil if all were too wide.
func (f *Finder) Best() *Tree { return f.best }

// Improve tries one more order by the min-fill rule, with random ties, and
// returns about how many steps that took: 0 if the graph is too large for it.
func (f *Finder) Improve() int {
	if f.neighbours == nil || len(f.sizes) > maxMinFill {
		return 0
	}
	if f.fill == nil {
		f.fill = newMinFill(f.sizes, f.neighbours)
	}
	order, steps := f.fill.run(f.random, f.limit())
	if order != nil {
		f.try(order)
	}
	return steps + 1
}

func (f *Finder) limit() float64 {
	if f.best == nil {
		return math.Inf(1)
	}
	return f.best.Tuples
}

// breadthFirst returns the variables, farthest first, of searches that start
// from each unreached one of the given in turn.
func breadthFirst(neighbours [][]int, starts []int) []int {
	order, seen := make([]int, 0, len(starts)), make([]bool, len(starts))
	for _, start := range starts {
		if seen[start] {
			continue
		}
		seen[start], order = true, append(order, start)
		for next := len(order) - 1; next < len(order); next++ {
			for _, y := range neighbours[order[next]] {
				if !seen[y] {
					seen[y], order = true, append(order, y)
				}
			}
		}
	}
	slices.Reverse(order)
	return order
}

func (f *Finder) try(order []int) {
	if t := f.induce(order, f.limit()); t != nil {
		f.best = t
	}
}

// induce returns the tree of an order, or nil if it is too wide or has as many
// tuples as the limit.
func (f *Finder) induce(order []int, limit float64) *Tree {
	t := &Tree{Order: order, Rank: Places(order), Context: make([][]int, len(order))}
	for _, x := range order {
		context := t.Context[x] // so far, what the children have passed up
		for _, y := range f.neighbours[x] {
			if t.Rank[y] > t.Rank[x] {
				context = append(context, y)
			}
		}
		t.RootFirst(context)
		context = slices.Compact(context)
		tuples := float64(f.sizes[x])
		for _, y := range context {
			tuples *= float64(f.sizes[y])
		}
		t.Context[x], t.Width, t.Tuples = context, max(t.Width, len(context)), t.Tuples+tuples
		if t.Width > maxWidth || t.Tuples >= limit {
			return nil
		}
		if parent := t.Parent(x); parent >= 0 {
			t.Context[parent] = append(t.Context[parent], context[:len(context)-1]...)
		}
	}
	t.Depth = make([]int, len(order))
	for _, x := range slices.Backward(order) {
		if t.Depth[x] = 1; t.Parent(x) >= 0 {
			t.Depth[x] += t.Depth[t.Parent(x)]
		}
	}
	return t
}
