package sweep

import "github.com/softac-go/softac/internal/base/arith"

// A Diagram is a layered weighted decision diagram: a tuple costs the sum along
// the path that spells it, and is forbidden if none does. Where several paths
// spell one tuple, a sweep takes the least after scaling.
//
// It is immutable and safe for concurrent use.
type Diagram struct {
	sizes []int
	// Layers lie last to first, and within one the edges of a value lie
	// together, so that a removed value costs a sweep nothing. The edges of
	// the i-th value in that order are edges[bounds[i]:bounds[i+1]].
	edges  []Edge
	bounds []int32
	firsts []int32 // by position: the i of its first value
	// Node 0 ends every path, and nodes[k+1] to nodes[k]-1 start layer k.
	nodes []int32
	root  link
}

// An Edge leads from a node of one layer to a node of the next, at a finite cost.
type Edge struct {
	From, To int32
	Cost     int64
}

// Nodes returns the number of nodes. Node 0 ends every path.
func (d *Diagram) Nodes() int { return int(d.nodes[0]) }

// Root returns where every path starts, and at what cost: Forbidden if there is none.
func (d *Diagram) Root() (node int, cost int64) { return int(d.root.to), d.root.cost }

// Layer returns the nodes that the edges of position k leave: first to end-1.
func (d *Diagram) Layer(k int) (first, end int) { return int(d.nodes[k+1]), int(d.nodes[k]) }

// Reading returns the edges on which position k has the value a. The caller must
// not modify the slice.
func (d *Diagram) Reading(k, a int) []Edge {
	i := int(d.firsts[k]) + a
	return d.edges[d.bounds[i]:d.bounds[i+1]]
}

// Edges returns the number of edges, which is what a sweep's time follows.
func (d *Diagram) Edges() int { return len(d.edges) }

// Sweeper returns an exact Sweeper, for a scale of either sign.
func (d *Diagram) Sweeper(scale int64) Sweeper {
	count := int(d.nodes[0])
	scratch := make([]int64, count+Widest(d.sizes))
	return &diagramSweeper{d, scale, scratch[:count], scratch[count:]}
}

type diagramSweeper struct {
	*Diagram
	scale int64
	// dist is a node's distance to the end until the forward pass reaches its
	// layer, and its distance from the root afterwards.
	dist  []int64
	least []int64
}

func (s *diagramSweeper) Sweep(weights [][]int64, settle func(k int, least []int64)) (checks int) {
	checks = s.backward(weights)
	dist, scale := s.dist, s.scale
	if len(s.sizes) > 0 && s.root.cost != Forbidden {
		dist[s.root.to] = s.root.cost * scale
	}
	first := len(s.bounds) - 1
	for k, size := range s.sizes {
		first -= size
		bounds, least := s.bounds[first:first+size+1], s.least[:size]
		for a, w := range weights[k][:size] {
			if w != Forbidden {
				w = arith.Add(w, through(s.edges[bounds[a]:bounds[a+1]], dist, scale))
			}
			least[a] = w
		}
		settle(k, least)
		if k == len(s.sizes)-1 {
			break
		}
		Fill(dist[s.nodes[k+2]:s.nodes[k+1]], Forbidden)
		for a, w := range weights[k][:size] {
			if w == Forbidden {
				continue
			}
			for _, e := range s.edges[bounds[a]:bounds[a+1]] {
				dist[e.To] = min(dist[e.To], extend(dist[e.From], e.Cost*scale+w))
			}
		}
	}
	return checks
}

// backward finds the distances to the end, for all but the root, and returns
// the number of edges that it read.
func (s *diagramSweeper) backward(weights [][]int64) (checks int) {
	dist, scale, bounds := s.dist, s.scale, s.bounds
	Fill(dist, Forbidden)
	dist[0] = 0
	for k := len(s.sizes) - 1; k > 0; k-- {
		for a, w := range weights[k][:s.sizes[k]] {
			if w == Forbidden {
				continue
			}
			edges := s.edges[bounds[a]:bounds[a+1]]
			for _, e := range edges {
				dist[e.From] = min(dist[e.From], extend(dist[e.To], e.Cost*scale+w))
			}
			checks += len(edges)
		}
		bounds = bounds[s.sizes[k]:]
	}
	return checks + len(bounds) - 1
}

// through returns the length of the shortest path that uses one of the edges.
func through(edges []Edge, dist []int64, scale int64) int64 {
	best := int64(Forbidden)
	for _, e := range edges {
		before, after := dist[e.From], dist[e.To]
		length := before + e.Cost*scale + after
		if max(before, after) == Forbidden {
			length = Forbidden
		}
		best = min(best, length)
	}
	return best
}

// extend adds a finite step to a distance, in a form that compiles to no branch.
func extend(distance, step int64) int64 {
	sum := distance + step
	if distance == Forbidden {
		sum = Forbidden
	}
	return sum
}
