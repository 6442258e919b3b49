package semidefinite

import (
	"cmp"
	"slices"

	"github.com/softac-go/softac/internal/solver/quadratic/spin"
)

const (
	// A round adds up to so many triangles for each vertex.
	addedPerVertex = 6
	// A triangle counts as broken by more than leastExcess, and as idle below leastWeight.
	leastExcess, leastWeight = 0.02, 1e-4
)

// A triangle says that three spins, each times a sign, do not all differ: the sum of
// their products is at least -1.
type triangle struct {
	a, b, c int16   // ascending
	ab, ac  float32 // the signs of b and c; that of a is 1
	weight  float32 // its multiplier
}

func (t triangle) key() int32 {
	return ((int32(t.a)*MostVertices+int32(t.b))*MostVertices+int32(t.c))*4 + int32(t.ab+1) + int32(t.ac+1)/2
}

// through returns the triangle of the images, unless two are one vertex.
func (t triangle) through(images []spin.Signed) (triangle, bool) {
	corners := [...]spin.Signed{images[t.a], spin.Sign(int(t.b), t.ab < 0).Through(images), spin.Sign(int(t.c), t.ac < 0).Through(images)}
	slices.Sort(corners[:])
	a, b, c := corners[0], corners[1], corners[2]
	image := triangle{int16(a.Index()), int16(b.Index()), int16(c.Index()), float32((a ^ b).Factor()), float32((a ^ c).Factor()), t.weight}
	return image, image.a != image.b && image.b != image.c
}

// separate drops the idle triangles, and adds the most broken ones. It returns false
// if the solver must stop.
func (r *Relaxation) separate() bool {
	n, most := r.graph.Vertices, addedPerVertex*r.graph.Vertices
	r.broken = r.broken[:0]
	least := float32(leastExcess)
	for a := range n {
		for b := a + 1; b < n; b++ {
			if r.findBroken(a, b, least); len(r.broken) > 3*most {
				least = r.keepMostBroken(most)
			}
		}
		if !r.spend(2 * (n - a) * (n - a)) {
			return false
		}
	}
	r.keepMostBroken(most)
	r.triangles = slices.DeleteFunc(r.triangles, func(t triangle) bool { return t.weight < leastWeight })
	for _, t := range r.broken {
		t.weight = 0
		r.triangles = append(r.triangles, t)
	}
	slices.SortFunc(r.triangles, func(s, t triangle) int { return int(s.key() - t.key()) })
	kept := r.triangles[:0]
	for _, t := range r.triangles {
		if last := len(kept) - 1; last >= 0 && kept[last].key() == t.key() {
			kept[last].weight += t.weight
		} else {
			kept = append(kept, t)
		}
	}
	r.triangles = kept
	return r.spend(100 * (len(kept) + 4*most))
}

// findBroken lists the triangles of a, b and a later vertex that are broken by more
// than least, with that excess as their weight.
func (r *Relaxation) findBroken(a, b int, least float32) {
	stride, n := len(r.vectors), r.graph.Vertices
	ofA, ofB, product := r.products[a*stride:][:n], r.products[b*stride:][:n], r.products[a*stride+b]
	alike, unlike := 1+product+least, 1-product+least
	for c := b + 1; c < n; c++ {
		if sum := ofA[c] + ofB[c]; sum*sum > alike*alike {
			r.broken = append(r.broken, triangle{int16(a), int16(b), int16(c), 1, against(sum), max(sum, -sum) - 1 - product})
		}
		if difference := ofA[c] - ofB[c]; difference*difference > unlike*unlike {
			r.broken = append(r.broken, triangle{int16(a), int16(b), int16(c), -1, against(difference), max(difference, -difference) - 1 + product})
		}
	}
}

// against returns the sign that makes x negative.
func against(x float32) float32 {
	if x > 0 {
		return -1
	}
	return 1
}

// keepMostBroken cuts the list down to so many, and returns the least excess in it.
func (r *Relaxation) keepMostBroken(most int) float32 {
	if len(r.broken) <= most {
		return leastExcess
	}
	slices.SortFunc(r.broken, func(s, t triangle) int { return cmp.Compare(t.weight, s.weight) })
	r.broken = r.broken[:most]
	return r.broken[most-1].weight
}
