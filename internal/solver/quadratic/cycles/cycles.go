// Package cycles bounds a graph of spins by its frustrated cycles: those in which
// not every edge can have the product that its weight asks for.
//
// Round a cycle the products multiply to 1. So if an odd number of them are negated,
// they sum to at most the cycle's length less 2 (Barahona and Mahjoub 1986). The
// relaxation is the linear program of those inequalities, over products between -1
// and 1. A proximal method solves it, one multiplier at a time.
package cycles

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/softac-go/softac/internal/solver/quadratic/spin"
)

const (
	sweepsPerRound = 14
	// An edge's product moves by 1 under a residual weight of stiffness times a typical
	// weight and half its own.
	stiffness = 0.15
)

// A cycle is an inequality with its multiplier.
type cycle struct {
	start, end int32 // of its edges
	weight     float64
}

// An edge is the state of one of the graph's.
type edge struct {
	// aim is the last product less reach times the residual weight. The present
	// product is the nearest to it between -1 and 1.
	aim   float64
	reach float64
	last  float64
}

func (e *edge) product() float64 { return max(-1, min(e.aim, 1)) }

// A Relaxation implements spin.Relaxation.
type Relaxation struct {
	*shared
	graph   *spin.Graph
	edges   []edge
	cycles  []cycle
	members []spin.Signed // the edges of all cycles

	// The last bound, and the weights that its multipliers leave.
	bound    int64
	residual []int64
	scans    int // how far a search for cycles looks from each vertex
	sweeps   int // those that are left of the present round
}

// shared is what the relaxations of one tree have in common.
type shared struct {
	random      *rand.Rand
	spend       func(effort int) bool
	mostMembers int
	finder
}

// New returns the relaxation of a graph with no cycles yet. They may take about so
// many bytes.
func New(g *spin.Graph, random *rand.Rand, bytes int64, spend func(effort int) bool) *Relaxation {
	r := &Relaxation{
		shared: &shared{random: random, spend: spend, mostMembers: int(min(bytes/16, 1<<24))},
		graph:  g, edges: make([]edge, len(g.Edges)), scans: fewestScans,
	}
	for i, e := range g.Edges {
		r.edges[i].last = math.Copysign(1, float64(-e.Weight))
	}
	r.prepare()
	return r
}

func (r *Relaxation) of(c cycle) []spin.Signed { return r.members[c.start:c.end] }

// prepare derives the edges' state from their last products and the multipliers.
func (r *Relaxation) prepare() {
	r.certify()
	var root float64 // the mean of the square roots, which a few heavy edges do not sway
	for _, e := range r.graph.Edges {
		root += math.Sqrt(math.Abs(float64(e.Weight))) / float64(len(r.edges))
	}
	typical := max(1, root*root)
	for i := range r.edges {
		e := &r.edges[i]
		e.reach = 1 / (stiffness * (typical + math.Abs(float64(r.graph.Edges[i].Weight))/2))
		e.aim = e.last - e.reach*float64(r.residual[i])
	}
}

// Tighten implements spin.Relaxation.
func (r *Relaxation) Tighten(int64, bool) (bound int64, guess float64, ok bool) {
	if r.sweeps == 0 { // or else it goes on with a round that was saved
		if r.sweeps = sweepsPerRound; !r.separate() {
			return 0, 0, false
		}
	}
	for r.sweeps > 0 {
		r.sweeps--
		if r.sweep(); !r.spend(5*len(r.members) + 15*len(r.cycles) + 2*len(r.edges)) {
			return 0, 0, false
		}
	}
	r.certify()
	return r.bound, float64(r.bound), true
}

// sweep moves each multiplier by how far its inequality is broken, and then makes
// the present products the last ones.
func (r *Relaxation) sweep() {
	for i := range r.cycles {
		c := &r.cycles[i]
		members := r.of(*c)
		excess, reach := float64(2-len(members)), 0.0
		for _, m := range members {
			e := &r.edges[m.Index()]
			excess, reach = excess+float64(m.Factor())*e.product(), reach+e.reach
		}
		change := max(excess/reach, -c.weight)
		if change == 0 {
			continue
		}
		c.weight += change
		for _, m := range members {
			e := &r.edges[m.Index()]
			e.aim -= float64(m.Factor()) * change * e.reach
		}
	}
	for i := range r.edges {
		e := &r.edges[i]
		product := e.product()
		e.aim, e.last = e.aim+product-e.last, product
	}
}

// certify works out the bound of the multipliers, rounded to integers. It leaves out
// those with which the sums might overflow.
func (r *Relaxation) certify() {
	r.bound, r.residual = r.graph.Constant, r.residual[:0]
	for _, e := range r.graph.Edges {
		r.residual = append(r.residual, e.Weight)
	}
	room := float64(32 * spin.MostWeight)
	for _, c := range r.cycles {
		members := r.of(c)
		if size := c.weight * float64(len(members)); size > 0 && size < room {
			weight := int64(c.weight)
			room, r.bound = room-size, r.bound-weight*int64(len(members)-2)
			for _, m := range members {
				r.residual[m.Index()] += weight * m.Factor()
			}
		}
	}
	for _, w := range r.residual {
		r.bound -= max(w, -w)
	}
}

// Ties implements spin.Relaxation. An edge that goes against its residual weight
// adds twice that to the bound.
func (r *Relaxation) Ties(target int64) (ties spin.Ties, count int) {
	ties = spin.NewTies(r.graph.Vertices)
	for i, w := range r.residual {
		if e := r.graph.Edges[i]; r.bound+2*max(w, -w) >= target {
			if count++; !ties.Tie(int(e.A), int(e.B), w > 0) {
				return nil, count
			}
		}
	}
	return ties, count
}

// Round implements spin.Relaxation. It follows a spanning forest of the surest edges.
func (r *Relaxation) Round() []int8 {
	order := make([]int32, len(r.edges))
	for i := range order {
		order[i] = int32(i)
	}
	slices.SortFunc(order, func(i, j int32) int { return cmp.Compare(math.Abs(r.edges[j].aim), math.Abs(r.edges[i].aim)) })
	ties := spin.NewTies(r.graph.Vertices)
	for _, i := range order {
		ties.Tie(int(r.graph.Edges[i].A), int(r.graph.Edges[i].B), r.edges[i].aim < 0)
	}
	r.spend(100 * len(order))
	return ties.Spins()
}

// Branch implements spin.Relaxation. It takes an edge with a product near 0, between
// vertices that have much weight in doubt.
func (r *Relaxation) Branch() (v, w int, opposite bool) {
	const leastDoubt = 1e-3
	doubt := func(i int) float64 { return leastDoubt + 1 - math.Abs(r.edges[i].last) }
	stake := make([]float64, r.graph.Vertices)
	for i, e := range r.graph.Edges {
		weight := doubt(i) * math.Abs(float64(e.Weight))
		stake[e.A], stake[e.B] = stake[e.A]+weight, stake[e.B]+weight
	}
	best, most := 0, 0.0
	for i, e := range r.graph.Edges {
		if score := doubt(i) * stake[e.A] * stake[e.B]; score > most {
			best, most = i, score
		}
	}
	return int(r.graph.Edges[best].A), int(r.graph.Edges[best].B), r.edges[best].last < 0
}

// Contracted implements spin.Relaxation.
func (r *Relaxation) Contracted(c spin.Contraction) spin.Relaxation {
	next := &Relaxation{
		shared: r.shared, graph: c.Graph, edges: make([]edge, len(c.Edges)), scans: r.scans,
		cycles: make([]cycle, 0, len(r.cycles)), members: make([]spin.Signed, 0, len(r.members)),
	}
	merged := make([]float64, len(c.Edges))
	for i, image := range c.OfEdge {
		if k := image.Index(); k != spin.Loop {
			merged[k]++
			next.edges[k].last += (float64(image.Factor())*r.edges[i].last - next.edges[k].last) / merged[k]
		}
	}
	for _, old := range r.cycles {
		next.inherit(r.of(old), old.weight, c.OfEdge)
	}
	next.prepare()
	r.spend(15*len(r.members) + 60*len(r.edges))
	return next
}

// inherit adds what is left of a cycle after a contraction, unless that always holds.
func (r *Relaxation) inherit(members []spin.Signed, weight float64, images []spin.Signed) {
	start, slack := len(r.members), weight == 0
	for _, m := range members {
		if image := m.Through(images); image.Index() != spin.Loop {
			r.members = append(r.members, image)
		} else {
			slack = slack || image.Negated()
		}
	}
	if slack || len(r.members) < start+3 {
		r.members = r.members[:start]
		return
	}
	r.cycles = append(r.cycles, cycle{int32(start), int32(len(r.members)), weight})
}
