// Package mincut finds minimum cuts, by growing a tree from each terminal and mending
// the two after each augmenting path (Boykov and Kolmogorov 2004). On grids that takes
// about linear time.
package mincut

import "github.com/softac-go/softac/internal/base/queue"

// What a node has for a parent, if not an arc.
const (
	free int32 = -1 - iota // it is in neither tree
	terminal
	orphan
)

// none ends a list of arcs.
const none = -1

// A Graph has nodes between a source and a sink.
type Graph struct {
	nodes   []node
	arcs    []arc // each beside its reverse
	active  queue.FIFO
	orphans []int32
	time    int32 // the number of paths so far
	steps   int
}

type node struct {
	supply int64 // what the source can still send it, or if negative it the sink
	first  int32 // arc
	parent int32 // the arc towards its terminal
	depth  int32 // in its tree, as of its time
	time   int32
	side   int32 // 0 in the source's tree, 1 in the sink's
}

type arc struct {
	room     int64
	to, next int32
}

// New returns a graph of so many nodes, with memory for so many edges.
func New(nodes, edges int) *Graph {
	g := &Graph{nodes: make([]node, nodes), arcs: make([]arc, 0, 2*edges), active: queue.NewFIFO(nodes)}
	for v := range g.nodes {
		g.nodes[v] = node{first: none, parent: free}
	}
	return g
}

// Supply has a cut cost so much more if v is on the sink's side. It may be negative.
func (g *Graph) Supply(v int, amount int64) { g.nodes[v].supply += amount }

// Join has a cut cost so much more if v is on the source's side and w on the sink's.
func (g *Graph) Join(v, w int, amount int64) {
	a := int32(len(g.arcs))
	g.arcs = append(g.arcs, arc{amount, int32(w), g.nodes[v].first}, arc{0, int32(v), g.nodes[w].first})
	g.nodes[v].first, g.nodes[w].first = a, a+1
}

// Cut finds the cheapest cut with the fewest nodes on the source's side. It tells pace
// of its steps now and then, and gives up if that returns false.
func (g *Graph) Cut(pace func(steps int) bool) bool {
	for v := range g.nodes {
		if n := &g.nodes[v]; n.supply != 0 {
			n.parent, n.depth, n.side = terminal, 1, int32(uint64(n.supply)>>63)
			g.active.Push(v)
		}
	}
	for !g.active.Empty() {
		for v := int32(g.active.Pop()); g.nodes[v].parent != free; {
			if g.steps >= 1<<14 {
				if !pace(g.steps) {
					return false
				}
				g.steps = 0
			}
			bridge := g.grow(v)
			if bridge == none {
				break
			}
			g.time++
			g.augment(bridge)
			for i := 0; i < len(g.orphans); i++ {
				g.adopt(g.orphans[i])
			}
			g.orphans = g.orphans[:0]
		}
	}
	return true
}

// WithSource reports whether the cut has v on the source's side.
func (g *Graph) WithSource(v int) bool { return g.nodes[v].parent != free && g.nodes[v].side == 0 }

// grow takes the free neighbours of v into its tree, until it finds an arc from the
// source's tree to the sink's. It returns that, or none.
func (g *Graph) grow(v int32) int32 {
	n := &g.nodes[v]
	for a := n.first; a != none; a = g.arcs[a].next {
		if g.steps++; g.arcs[a^n.side].room == 0 {
			continue
		}
		switch w := &g.nodes[g.arcs[a].to]; {
		case w.parent == free:
			w.parent, w.side, w.time, w.depth = a^1, n.side, n.time, n.depth+1
			g.active.Push(int(g.arcs[a].to))
		case w.side != n.side:
			return a ^ n.side
		}
	}
	return none
}

// augment sends all it can along the path through a bridge. The nodes whose arcs it fills
// become orphans.
func (g *Graph) augment(bridge int32) {
	amount, ends := g.arcs[bridge].room, [2]int32{g.arcs[bridge^1].to, g.arcs[bridge].to}
	for _, v := range ends {
		n := &g.nodes[v]
		for ; n.parent != terminal; n = &g.nodes[g.arcs[n.parent].to] {
			amount = min(amount, g.arcs[n.parent^1^n.side].room)
			g.steps += 2
		}
		amount = min(amount, max(n.supply, -n.supply))
	}
	g.send(bridge, amount)
	for _, v := range ends {
		for n := &g.nodes[v]; n.parent != terminal; n = &g.nodes[v] {
			parent := g.arcs[n.parent].to
			if g.send(n.parent^1^n.side, amount) {
				g.abandon(v)
			}
			v = parent
		}
		root := &g.nodes[v]
		if root.supply -= amount * int64(1-2*root.side); root.supply == 0 {
			g.abandon(v)
		}
	}
}

// send reports whether it has filled the arc.
func (g *Graph) send(a int32, amount int64) bool {
	g.arcs[a].room -= amount
	g.arcs[a^1].room += amount
	return g.arcs[a].room == 0
}

func (g *Graph) abandon(v int32) { g.nodes[v].parent, g.orphans = orphan, append(g.orphans, v) }

// adopt gives an orphan the parent that is nearest its terminal. If there is none it
// frees it, and its children become orphans.
func (g *Graph) adopt(v int32) {
	n := &g.nodes[v]
	best, least := free, int32(len(g.nodes)+1)
	for a := n.first; a != none; a = g.arcs[a].next {
		if g.steps++; g.canFeed(a, n.side) {
			if depth := g.depthOf(g.arcs[a].to); depth != none && depth < least {
				best, least = a, depth
			}
		}
	}
	if n.parent, n.time, n.depth = best, g.time, least+1; best != free {
		return
	}
	for a := n.first; a != none; a = g.arcs[a].next {
		w := g.arcs[a].to
		if g.canFeed(a, n.side) {
			g.active.Push(int(w))
		}
		if g.nodes[w].parent == a^1 {
			g.abandon(w)
		}
	}
}

// canFeed reports whether an arc might be a parent in the tree of one side.
func (g *Graph) canFeed(a, side int32) bool {
	w := &g.nodes[g.arcs[a].to]
	return w.parent != free && w.side == side && g.arcs[a^1^side].room > 0
}

// depthOf returns that of a node, or none if it hangs from an orphan. It notes the
// depths on the way, for the rest of this time.
func (g *Graph) depthOf(v int32) int32 {
	n, depth := &g.nodes[v], int32(0)
	for ; n.parent >= 0 && n.time != g.time; n = &g.nodes[g.arcs[n.parent].to] {
		depth++
	}
	if g.steps += int(depth); n.parent == orphan || n.parent == free {
		return none
	}
	if n.parent == terminal {
		n.time, n.depth = g.time, 1
	}
	depth += n.depth
	n = &g.nodes[v]
	for d := depth; n.time != g.time; n = &g.nodes[g.arcs[n.parent].to] {
		n.time, n.depth = g.time, d
		d--
	}
	return depth
}
