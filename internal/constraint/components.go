package constraint

// components finds the strongly connected components of a graph, by Gabow's
// path-based method and without recursion.
type components struct {
	// The successors of node v are targets[starts[v]:starts[v+1]].
	starts, targets []int
	// label is 0 for a node not yet seen, 1 + its place in stack while it is
	// there, and in the end a negative number that names its component.
	label               []int
	next                []int // each node's first target not yet followed
	path, stack, bounds []int
}

func (c *components) find() {
	nodes := len(c.starts) - 1
	c.label, c.next = append(c.label[:0], make([]int, nodes)...), append(c.next[:0], c.starts...)
	for root := range nodes {
		if c.label[root] == 0 {
			c.enter(root)
		}
		for len(c.path) > 0 {
			v := c.path[len(c.path)-1]
			if c.next[v] == c.starts[v+1] {
				c.leave(v)
				continue
			}
			w := c.targets[c.next[v]]
			if c.next[v]++; c.label[w] == 0 {
				c.enter(w)
			}
			for c.label[w] > 0 && c.bounds[len(c.bounds)-1] > c.label[w] {
				c.bounds = c.bounds[:len(c.bounds)-1]
			}
		}
	}
}

func (c *components) enter(v int) {
	c.path, c.stack = append(c.path, v), append(c.stack, v)
	c.label[v], c.bounds = len(c.stack), append(c.bounds, len(c.stack))
}

func (c *components) leave(v int) {
	c.path = c.path[:len(c.path)-1]
	if place := c.label[v]; c.bounds[len(c.bounds)-1] == place {
		for _, w := range c.stack[place-1:] {
			c.label[w] = -1 - v
		}
		c.stack, c.bounds = c.stack[:place-1], c.bounds[:len(c.bounds)-1]
	}
}
