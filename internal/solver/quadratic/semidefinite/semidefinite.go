// Package semidefinite bounds a graph of spins by letting each spin be a unit vector,
// under the inequalities of triangles. It finds short vectors (Burer and Monteiro
// 2003) by an augmented Lagrangian method in floating point, and reads off them a sum
// of squares, which proves the bound in integers.
package semidefinite

import (
	"math"
	"math/rand/v2"

	"github.com/softac-go/softac/internal/base/kernel"
	"github.com/softac-go/softac/internal/solver/quadratic/spin"
)

// MostVertices is the size of the largest graph: a round takes cubic time.
const MostVertices = 300

const (
	stepsPerRound, polishSteps = 28, 16
	// penalty is the weight that a broken triangle adds for each unit by which it is.
	penalty = 0.06
	// A step moves each multiplier by this part of its penalty.
	learning = 0.12
	// A step keeps this part of each vector's speed.
	momentum = 0.7
	// A step's length is pace over the vector's stiffness, to which each of its
	// triangles adds drag.
	pace, drag = 0.7, 0.07 * penalty
	// noise is the range over which shake moves each coordinate.
	noise = 0.01
)

// A Relaxation implements spin.Relaxation.
type Relaxation struct {
	*shared
	graph     *spin.Graph
	vectors   []kernel.Vector // by vertex, and then zeros up to a multiple of the lanes
	triangles []triangle
}

// shared is what the relaxations of one tree have in common. Its matrices have a row
// and a column for each vector of the relaxation that was last tightened.
type shared struct {
	random *rand.Rand
	spend  func(effort int) bool
	unit   float64 // the energy that counts as 1 in floating point

	weights  []float32 // the graph's
	pulls    []float32 // the same, with what the triangles add
	products []float32 // of the vectors; only the upper half
	columns  []kernel.Vector
	speeds   []kernel.Vector
	loads    []float32 // by vertex: the number of its triangles that pull
	broken   []triangle
	saved    []kernel.Vector
	prover
}

// New returns the relaxation of a graph, with random vectors.
func New(g *spin.Graph, random *rand.Rand, spend func(effort int) bool) *Relaxation {
	n, squares := padded(g.Vertices), 1.0
	for _, e := range g.Edges {
		squares += 2 * float64(e.Weight) * float64(e.Weight)
	}
	r := &Relaxation{graph: g, vectors: make([]kernel.Vector, n), shared: &shared{
		random: random, spend: spend, unit: math.Sqrt(squares / float64(g.Vertices)),
		weights: make([]float32, n*n), pulls: make([]float32, n*n), products: make([]float32, n*n),
		columns: make([]kernel.Vector, n), speeds: make([]kernel.Vector, n), loads: make([]float32, n),
	}}
	for v := range g.Vertices {
		r.vectors[v] = r.direction()
	}
	return r
}

func padded(n int) int { return (n + kernel.Lanes - 1) / kernel.Lanes * kernel.Lanes }

// direction returns a random unit vector.
func (s *shared) direction() (v kernel.Vector) {
	for k := range v {
		v[k] = float32(s.random.NormFloat64())
	}
	normalize(&v)
	return v
}

func normalize(v *kernel.Vector) {
	scale := 1 / float32(math.Sqrt(float64(v.Dot(v))+1e-20))
	for k := range v {
		v[k] *= scale
	}
}

// Tighten implements spin.Relaxation.
func (r *Relaxation) Tighten(target int64, closely bool) (bound int64, guess float64, ok bool) {
	n := len(r.vectors)
	clear(r.weights[:n*n])
	clear(r.speeds)
	for _, e := range r.graph.Edges {
		w := float32(float64(e.Weight) / r.unit)
		r.weights[int(e.A)*n+int(e.B)], r.weights[int(e.B)*n+int(e.A)] = w, w
	}
	r.multiply()
	if !r.separate() {
		return 0, 0, false
	}
	r.shake()
	for range stepsPerRound {
		r.pull(penalty)
		r.move()
		if r.multiply(); !r.spend(n*n*2/3 + 100*n + 8*len(r.triangles)) {
			return 0, 0, false
		}
	}
	return r.prove(target, closely)
}

// shake moves each vector a little at random. The vectors soon fall into a subspace,
// which they would be slow to leave when the multipliers call for it.
func (r *Relaxation) shake() {
	for v := range r.graph.Vertices {
		signs := r.random.Uint64()
		for k := range kernel.Lanes {
			r.vectors[v][k] += noise * (float32(signs>>k&1) - 0.5)
		}
		normalize(&r.vectors[v])
	}
	r.multiply()
}

// multiply works out the products.
func (r *Relaxation) multiply() {
	n := len(r.vectors)
	for v := range r.vectors {
		for k, c := range &r.vectors[v] {
			r.columns[v&^(kernel.Lanes-1)+k][v%kernel.Lanes] = c
		}
	}
	for v := range r.graph.Vertices {
		for w := v &^ (kernel.Lanes - 1); w < n; w += kernel.Lanes {
			kernel.Combine((*kernel.Vector)(r.products[v*n+w:]), r.vectors[v][:], r.columns[w:][:kernel.Lanes])
		}
	}
}

// pull works out the pulls, and moves the multipliers. With no penalty they stay.
func (r *Relaxation) pull(penalty float32) {
	n := len(r.vectors)
	copy(r.pulls, r.weights[:n*n])
	clear(r.loads)
	for i := range r.triangles {
		t := &r.triangles[i]
		a, b, c := int(t.a), int(t.b), int(t.c)
		excess := -1 - t.ab*r.products[a*n+b] - t.ac*r.products[a*n+c] - t.ab*t.ac*r.products[b*n+c]
		force := max(0, t.weight+penalty*excess)
		if t.weight += learning * (force - t.weight); force == 0 {
			continue
		}
		ab, ac, bc := r.pulls[a*n+b]-force*t.ab, r.pulls[a*n+c]-force*t.ac, r.pulls[b*n+c]-force*t.ab*t.ac
		r.pulls[a*n+b], r.pulls[a*n+c], r.pulls[b*n+c] = ab, ac, bc
		r.pulls[b*n+a], r.pulls[c*n+a], r.pulls[c*n+b] = ab, ac, bc
		r.loads[a]++
		r.loads[b]++
		r.loads[c]++
	}
}

// move takes each vector a step down its gradient on the sphere.
func (r *Relaxation) move() {
	n := len(r.vectors)
	var gradient kernel.Vector
	for v := range r.graph.Vertices {
		vector, speed := &r.vectors[v], &r.speeds[v]
		kernel.Combine(&gradient, r.pulls[v*n:], r.vectors[:r.graph.Vertices])
		along := gradient.Dot(vector)
		step := pace / (float32(math.Sqrt(float64(gradient.Dot(&gradient)))) + drag*(r.loads[v]+1))
		for k := range vector {
			speed[k] = momentum*speed[k] - step*(gradient[k]-along*vector[k])
			vector[k] += speed[k]
		}
		normalize(vector)
	}
}

// polish moves the vectors on under the present multipliers alone, which gives those a
// better diagonal. It keeps the products, and puts the vectors back.
func (r *Relaxation) polish() bool {
	r.saved = append(r.saved[:0], r.vectors...)
	r.pull(0)
	clear(r.loads)
	clear(r.speeds)
	for range polishSteps {
		r.move()
	}
	r.multiply()
	copy(r.vectors, r.saved)
	n := len(r.vectors)
	return r.spend(polishSteps * (n*n/2 + 100*n))
}

// Ties implements spin.Relaxation. It finds none.
func (r *Relaxation) Ties(int64) (ties spin.Ties, count int) { return spin.Ties{}, 0 }

// Round implements spin.Relaxation. It cuts the vectors by a random hyperplane.
func (r *Relaxation) Round() []int8 {
	spins, normal := make([]int8, r.graph.Vertices), r.direction()
	for v := range spins {
		if spins[v] = 1; normal.Dot(&r.vectors[v]) < 0 {
			spins[v] = -1
		}
	}
	return spins
}

// Branch implements spin.Relaxation. It takes two vertices whose vectors are nearly at
// right angles, and whose edges gain the most.
func (r *Relaxation) Branch() (v, w int, opposite bool) {
	mass := make([]float32, r.graph.Vertices)
	for _, e := range r.graph.Edges {
		weight := max(0, -float32(float64(e.Weight)/r.unit)*r.vectors[e.A].Dot(&r.vectors[e.B]))
		mass[e.A], mass[e.B] = mass[e.A]+weight, mass[e.B]+weight
	}
	w, most := 1, float32(0)
	for b := range mass {
		for a := range b {
			product := r.vectors[a].Dot(&r.vectors[b])
			if score := (1 - max(product, -product)) * mass[a] * mass[b]; score > most {
				v, w, opposite, most = a, b, product < 0, score
			}
		}
	}
	r.spend(8 * len(mass) * len(mass))
	return v, w, opposite
}

// Contracted implements spin.Relaxation.
func (r *Relaxation) Contracted(c spin.Contraction) spin.Relaxation {
	next := &Relaxation{shared: r.shared, graph: c.Graph, vectors: make([]kernel.Vector, padded(c.Vertices))}
	for v, image := range c.OfVertex {
		for k, part := range &r.vectors[v] {
			next.vectors[image.Index()][k] += float32(image.Factor()) * part
		}
	}
	for v := range c.Vertices {
		normalize(&next.vectors[v])
	}
	next.triangles = make([]triangle, 0, len(r.triangles))
	for _, t := range r.triangles {
		if image, ok := t.through(c.OfVertex); ok {
			next.triangles = append(next.triangles, image)
		}
	}
	r.spend(300*c.Vertices + 20*len(r.triangles))
	return next
}
