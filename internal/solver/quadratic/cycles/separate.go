package cycles

import (
	"cmp"
	"math"
	"slices"

	"github.com/softac-go/softac/internal/solver/quadratic/spin"
)

// Call (1 - product)/2 the length of an edge, and (1 + product)/2 that of the negated
// edge. The broken inequalities are then the cycles shorter than 1 with an odd number
// of negated edges. Each is a path of a tree of shortest paths, closed by one edge.

const (
	// In a tree each edge is this much longer, so that cycles of few edges come first.
	toll = 0.1
	// A cycle counts as broken if it is this much shorter than 1.
	leastExcess = 0.001
	// A tree scans fewestScans arcs or more, and scansPerArc for each at its root.
	fewestScans, scansPerArc = 64, 32
	// A round scans about so many arcs for each edge of the graph and of its cycles.
	scansPerEdge = 32
)

// A finder is the scratch space of the search for cycles.
type finder struct {
	labels   []label
	tree     int // the number of the present one
	heap     []reached
	closings []closing
	known    map[uint64]bool // the hashes of the cycles
}

// A label is the place of a vertex in a tree.
type label struct {
	tree     int
	distance float64
	parent   int32
	depth    int32
	edge     spin.Signed // from the parent
	odd      bool        // whether the path has an odd number of negated edges
	settled  bool
}

type reached struct {
	distance float64
	vertex   int32
}

// A closing is an edge that closes a broken cycle in a tree.
type closing struct {
	edge   spin.Signed
	length float64
}

// separate drops the cycles that have no weight, and adds broken ones. If it finds
// few, it looks further the next time. It returns false if the solver must stop.
func (r *Relaxation) separate() bool {
	r.compact()
	if len(r.labels) < r.graph.Vertices {
		r.labels = make([]label, r.graph.Vertices)
	}
	arcs, before := r.graph.Arcs(), len(r.cycles)
	budget := scansPerEdge * (len(r.members) + 2*len(r.edges))
	for _, root := range r.random.Perm(len(arcs)) {
		if budget < 0 && root != spin.Ground || len(r.members) > r.mostMembers {
			continue
		}
		scans := r.grow(arcs, int32(root))
		slices.SortFunc(r.closings, func(a, b closing) int { return cmp.Compare(a.length, b.length) })
		end := len(r.cycles) + 1 + len(arcs[root])
		for k := 0; k < len(r.closings) && len(r.cycles) < end; k++ {
			r.add(r.closings[k].edge)
		}
		if budget -= scans; !r.spend(20*scans + 100*len(r.closings)) {
			return false
		}
	}
	if 2*(len(r.cycles)-before) <= before {
		r.scans = min(2*r.scans, 2*len(r.edges))
	}
	r.random.Shuffle(len(r.cycles), func(i, j int) { r.cycles[i], r.cycles[j] = r.cycles[j], r.cycles[i] })
	return r.spend(10*len(r.members) + 40*len(r.cycles))
}

// compact keeps one of each cycle that has weight, and lays their edges out in order.
func (r *Relaxation) compact() {
	if r.known == nil {
		r.known = map[uint64]bool{}
	}
	clear(r.known)
	members, kept := make([]spin.Signed, 0, len(r.members)), r.cycles[:0]
	for _, c := range r.cycles {
		if c.weight > 0 {
			r.known[hash(r.of(c))] = true
			members = append(members, r.of(c)...)
			kept = append(kept, cycle{int32(len(members)) - (c.end - c.start), int32(len(members)), c.weight})
		}
	}
	r.members, r.cycles = members, kept
}

func hash(members []spin.Signed) (sum uint64) {
	for _, m := range members {
		mixed := uint64(m+1) * 0x9e3779b97f4a7c15
		sum += (mixed ^ mixed>>29) * mixed
	}
	return sum
}

// grow builds a tree from a root and lists its closings. It returns the arcs scanned.
func (r *Relaxation) grow(arcs [][]spin.Arc, root int32) (scans int) {
	limit := r.scans + scansPerArc*len(arcs[root])
	r.tree++
	r.labels[root] = label{tree: r.tree}
	r.heap, r.closings = append(r.heap[:0], reached{0, root}), r.closings[:0]
	for len(r.heap) > 0 && scans < limit {
		v := r.pop()
		from := &r.labels[v]
		if from.settled {
			continue
		}
		if from.settled = true; len(arcs[v]) > limit { // a hub is left to its own tree
			continue
		}
		scans += len(arcs[v])
		for _, arc := range arcs[v] {
			r.scan(v, arc)
		}
	}
	return scans
}

// scan looks along an arc of a vertex that has just been settled.
func (r *Relaxation) scan(v int32, arc spin.Arc) {
	from, to, product := &r.labels[v], &r.labels[arc.To], r.edges[arc.Edge].last
	if to.tree == r.tree && to.settled {
		edge := spin.Sign(int(arc.Edge), from.odd == to.odd)
		if length := from.distance + to.distance + (1-float64(edge.Factor())*product)/2; length-toll*float64(from.depth+to.depth) < 1-leastExcess {
			r.closings = append(r.closings, closing{edge, length})
		}
		return
	}
	distance := from.distance + toll + (1-math.Abs(product))/2
	if distance-toll*float64(from.depth+1) < 0.5+leastExcess && (to.tree != r.tree || distance < to.distance) {
		*to = label{r.tree, distance, v, from.depth + 1, spin.Sign(int(arc.Edge), product < 0), from.odd != (product < 0), false}
		r.push(reached{distance, arc.To})
	}
}

// add adds the cycle that an edge closes in the present tree, if it is new.
func (r *Relaxation) add(edge spin.Signed) {
	start, e := len(r.members), r.graph.Edges[edge.Index()]
	r.members = append(r.members, edge)
	for a, b := e.A, e.B; a != b; a = r.labels[a].parent {
		if r.labels[a].depth < r.labels[b].depth {
			a, b = b, a
		}
		r.members = append(r.members, r.labels[a].edge)
	}
	if key := hash(r.members[start:]); len(r.members) >= start+3 && !r.known[key] {
		r.known[key], r.cycles = true, append(r.cycles, cycle{int32(start), int32(len(r.members)), 0})
	} else {
		r.members = r.members[:start]
	}
}

// push adds a vertex. The heap is written out here so that its comparisons are inlined: with
// package heap, a whole run on a grid of spins takes a tenth more instructions.
func (f *finder) push(x reached) {
	i := len(f.heap)
	f.heap = append(f.heap, x)
	for ; i > 0 && f.heap[(i-1)/2].distance > x.distance; i = (i - 1) / 2 {
		f.heap[i] = f.heap[(i-1)/2]
	}
	f.heap[i] = x
}

// pop removes the nearest vertex.
func (f *finder) pop() int32 {
	nearest, n := f.heap[0].vertex, len(f.heap)-1
	x, i := f.heap[n], 0
	for child := 1; child < n; i, child = child, 2*child+1 {
		if child+1 < n && f.heap[child+1].distance < f.heap[child].distance {
			child++
		}
		if f.heap[child].distance >= x.distance {
			break
		}
		f.heap[i] = f.heap[child]
	}
	f.heap[i], f.heap = x, f.heap[:n]
	return nearest
}
