package spin

// A Signed is a vertex or an edge, times 1 or -1.
type Signed int32

// Loop is the index of an edge whose vertices have become one. It stands for 1.
const Loop = -1

// Sign returns an index, negated or not.
func Sign(index int, negated bool) Signed {
	if negated {
		return Signed(2*index + 1)
	}
	return Signed(2 * index)
}

// Index returns the vertex or the edge.
func (s Signed) Index() int { return int(s >> 1) }

// Negated reports whether the factor is -1.
func (s Signed) Negated() bool { return s&1 != 0 }

// Factor returns 1 or -1.
func (s Signed) Factor() int64 { return 1 - 2*int64(s&1) }

// Through returns what s becomes when each index is replaced by its image.
func (s Signed) Through(images []Signed) Signed { return images[s.Index()] ^ s&1 }

// Ties say which spins are equal or opposite. They are a union-find forest whose
// roots are the least vertices of their trees.
type Ties []Signed

// NewTies returns n vertices that are not tied.
func NewTies(n int) Ties {
	t := make(Ties, n)
	for v := range t {
		t[v] = Sign(v, false)
	}
	return t
}

// Root returns the spin of v in terms of that of its root.
func (t Ties) Root(v int) Signed {
	at := Sign(v, false)
	for t[at.Index()].Index() != at.Index() {
		t[at.Index()] = t[at.Index()].Through(t)
		at = at.Through(t)
	}
	return at
}

// Tie makes two spins equal, or opposite. It returns false, and changes nothing,
// if they are tied the other way.
func (t Ties) Tie(v, w int, opposite bool) bool {
	a, b := t.Root(v), t.Root(w)
	opposite = opposite != (a.Negated() != b.Negated())
	if a.Index() == b.Index() {
		return !opposite
	}
	t[max(a, b).Index()] = Sign(min(a, b).Index(), opposite)
	return true
}

// Spins returns some that keep the ties.
func (t Ties) Spins() []int8 {
	spins := make([]int8, len(t))
	for v := range spins {
		spins[v] = int8(t.Root(v).Factor())
	}
	return spins
}

// A Contraction is a graph in which tied vertices have become one.
type Contraction struct {
	*Graph
	// The images of the old vertices and edges.
	OfVertex, OfEdge []Signed
}

// Contract returns the graph whose spins stand for those of g that keep the ties,
// and have the same energy. Vertices keep their order.
func (g *Graph) Contract(t Ties) Contraction {
	c := Contraction{&Graph{Constant: g.Constant}, make([]Signed, g.Vertices), make([]Signed, len(g.Edges))}
	for v := range g.Vertices {
		if root := t.Root(v); root.Index() == v {
			c.OfVertex[v] = Sign(c.Vertices, false)
			c.Vertices++
		} else {
			c.OfVertex[v] = root.Through(c.OfVertex)
		}
	}
	// The edges of each new vertex to later ones, as linked lists of indexes plus one.
	first, next := make([]int32, c.Vertices), make([]int32, len(g.Edges))
	for i, e := range g.Edges {
		a := min(c.OfVertex[e.A], c.OfVertex[e.B]).Index()
		first[a], next[i] = int32(i+1), first[a]
	}
	c.Edges = make([]Edge, 0, len(g.Edges))
	edgeTo := make([]int, c.Vertices) // by vertex: the latest new edge that ends there, plus one
	for a, i := range first {
		for start := len(c.Edges); i != 0; i = next[i-1] {
			e := g.Edges[i-1]
			u, v := c.OfVertex[e.A], c.OfVertex[e.B]
			b, weight := max(u, v).Index(), e.Weight*(u^v).Factor()
			if a == b {
				c.Constant, c.OfEdge[i-1] = c.Constant+weight, Sign(Loop, (u^v).Negated())
				continue
			}
			if edgeTo[b] <= start {
				c.Edges = append(c.Edges, Edge{A: int32(a), B: int32(b)})
				edgeTo[b] = len(c.Edges)
			}
			c.Edges[edgeTo[b]-1].Weight += weight
			c.OfEdge[i-1] = Sign(edgeTo[b]-1, (u ^ v).Negated())
		}
	}
	return c
}
