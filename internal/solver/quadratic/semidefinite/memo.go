package semidefinite

import (
	"github.com/softac-go/softac/internal/base/pack"
	"github.com/softac-go/softac/internal/solver/quadratic/spin"
)

// Save implements spin.Relaxation. It writes the vectors and the triangles.
func (r *Relaxation) Save(w *pack.Writer) {
	for v := range r.graph.Vertices {
		for _, c := range &r.vectors[v] {
			w.Float(float64(c))
		}
	}
	w.Int(len(r.triangles))
	for _, t := range r.triangles {
		w.Int(int(t.a), int(spin.Sign(int(t.b), t.ab < 0)), int(spin.Sign(int(t.c), t.ac < 0)))
		w.Float(float64(t.weight))
	}
}

// Restore implements spin.Relaxation.
func (r *Relaxation) Restore(saved *pack.Reader) {
	for v := range r.graph.Vertices {
		for k := range r.vectors[v] {
			r.vectors[v][k] = float32(saved.Float())
		}
	}
	after := func(v int) spin.Signed { return spin.Signed(saved.Int(2*(v+1), 2*r.graph.Vertices-1)) }
	for range saved.Len() {
		a := saved.Int(0, r.graph.Vertices-1)
		b := after(a)
		c := after(b.Index())
		if weight := max(0, saved.Float()); saved.OK() {
			r.triangles = append(r.triangles, triangle{
				int16(a), int16(b.Index()), int16(c.Index()), float32(b.Factor()), float32(c.Factor()), float32(weight),
			})
		}
	}
}
