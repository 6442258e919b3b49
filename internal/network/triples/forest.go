package triples

import "slices"

// A forest is a graph on the variables whose edges say that their ends are alike, or
// unlike. It takes only the edges that agree with those it has.
type forest struct {
	tree    []int  // by variable: the number of its tree
	odd     []bool // by variable: whether it is unlike the first of its tree
	members [][]int
	edges   [][]int

	from  []int // by variable: the one from which the present search reached it, plus one
	queue []int
	steps int
}

func newForest(n int) *forest {
	f := &forest{tree: make([]int, n), odd: make([]bool, n), members: make([][]int, n), edges: make([][]int, n), from: make([]int, n)}
	for x := range n {
		f.tree[x], f.members[x] = x, []int{x}
	}
	return f
}

// join adds an edge, unless it disagrees. It then returns the shortest cycle that the edge
// would close, if that is short enough.
func (f *forest) join(x, y int, unlike bool) []int {
	turn := unlike != (f.odd[x] != f.odd[y])
	small, large := f.tree[x], f.tree[y]
	if small == large && turn {
		return f.path(x, y)
	}
	if len(f.members[small]) > len(f.members[large]) {
		small, large = large, small
	}
	if small != large {
		for _, z := range f.members[small] {
			f.tree[z], f.odd[z] = large, f.odd[z] != turn
		}
		f.members[large], f.members[small] = append(f.members[large], f.members[small]...), nil
	}
	f.edges[x], f.edges[y] = append(f.edges[x], y), append(f.edges[y], x)
	return nil
}

// path returns a shortest one between two variables, or nil if it is long or hard to find.
func (f *forest) path(x, y int) (path []int) {
	const mostReached = 1 << 10
	f.queue, f.from[x] = append(f.queue[:0], x), x+1
	for k := 0; k < len(f.queue) && f.from[y] == 0 && len(f.queue) < mostReached; k++ {
		for _, z := range f.edges[f.queue[k]] {
			if f.steps += 4; f.from[z] == 0 {
				f.queue, f.from[z] = append(f.queue, z), f.queue[k]+1
			}
		}
	}
	if f.from[y] != 0 {
		for path = []int{y}; y != x; path = append(path, y) {
			y = f.from[y] - 1
		}
	}
	for _, z := range f.queue {
		f.from[z] = 0
	}
	if len(path) > longestCycle {
		return nil
	}
	return slices.Clip(path)
}

// takeSteps returns the steps since it was last called.
func (f *forest) takeSteps() (steps int) {
	steps, f.steps = f.steps, 0
	return steps
}
