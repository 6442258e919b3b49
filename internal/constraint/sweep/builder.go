package sweep

import (
	"math/bits"
	"slices"
)

// A link leads to a node, at a cost that is Forbidden if no path goes on from it.
type link struct {
	to   int32
	cost int64
}

// An arc is an edge of the layer being built, seen from the node that it leaves.
type arc struct {
	value, to int32
	cost      int64
}

// A builder makes a Diagram from its last layer to its first. It moves the
// least cost of a node's arcs onto the links to it, so that nodes which differ
// by a constant become one.
type builder struct {
	d      *Diagram
	k      int     // the open layer
	arcs   []arc   // of the open layer's nodes, then of the node being made
	starts []int32 // where each of those nodes starts in arcs
	slots  []int32 // a hash table of 1 + an index in starts
}

func newBuilder(sizes []int) builder {
	values := 0
	for _, size := range sizes {
		values += size
	}
	n := len(sizes)
	const small = 8 // room for a clause's layer without growing
	ints := make([]int32, 2*n+1+values+1)
	d := &Diagram{sizes: sizes, nodes: ints[:n+1], firsts: ints[n+1 : 2*n+1], bounds: ints[2*n+1 : 2*n+2], edges: make([]Edge, 0, 2*values)}
	d.nodes[n] = 1
	scratch := make([]int32, 2*small)
	return builder{d: d, k: n, arcs: make([]arc, 0, small), starts: scratch[:1:small], slots: scratch[small:]}
}

// open begins the layer before the last one built, for at most width nodes.
func (b *builder) open(width int) {
	b.k--
	slots := 2 << bits.Len(uint(width))
	b.slots = slices.Grow(b.slots[:0], slots)[:slots]
	clear(b.slots)
	b.arcs, b.starts = b.arcs[:0], b.starts[:1]
}

// add gives the node being made an arc for a value.
func (b *builder) add(value int, next link) {
	if next.cost != Forbidden {
		b.arcs = append(b.arcs, arc{int32(value), next.to, next.cost})
	}
}

// node finishes the node being made, and returns a link to it or to its equal.
func (b *builder) node() link {
	start := b.starts[len(b.starts)-1]
	arcs := b.arcs[start:]
	least := int64(Forbidden)
	for _, a := range arcs {
		least = min(least, a.cost)
	}
	if least == Forbidden {
		return link{cost: Forbidden}
	}
	hash := uint64(0)
	for i := range arcs {
		a := &arcs[i]
		a.cost -= least
		hash = (bits.RotateLeft64(hash, 29) + uint64(a.cost) + uint64(a.to)<<20 + uint64(a.value)<<40) * 0x9e3779b97f4a7c15
	}
	mask := len(b.slots) - 1
	for slot := int(hash>>33) & mask; ; slot = (slot + 1) & mask {
		i := b.slots[slot]
		switch {
		case i == 0:
			i = int32(len(b.starts))
			b.slots[slot], b.starts = i, append(b.starts, int32(len(b.arcs)))
		case slices.Equal(arcs, b.arcs[b.starts[i-1]:b.starts[i]]):
			b.arcs = b.arcs[:start]
		default:
			continue
		}
		return link{b.d.nodes[b.k+1] + i - 1, least}
	}
}

// close moves the open layer into the diagram, sorting its arcs by value.
func (b *builder) close() {
	d := b.d
	base, count := d.nodes[b.k+1], int32(len(b.starts)-1)
	d.nodes[b.k] = base + count
	d.firsts[b.k] = int32(len(d.bounds) - 1)
	d.bounds = d.bounds[:len(d.bounds)+d.sizes[b.k]]
	next := d.bounds[len(d.bounds)-d.sizes[b.k]:]
	for _, a := range b.arcs {
		next[a.value]++
	}
	at := int32(len(d.edges))
	for a, edges := range next {
		next[a], at = at, at+edges
	}
	d.edges = slices.Grow(d.edges, len(b.arcs))[:at]
	for i := range count {
		for _, a := range b.arcs[b.starts[i]:b.starts[i+1]] {
			d.edges[next[a.value]] = Edge{base + i, a.to, a.cost}
			next[a.value]++
		}
	}
}

func (b *builder) finish(root link) *Diagram {
	b.d.root = root
	return b.d
}
