package cycles

import (
	"cmp"
	"math"
	"slices"

	"github.com/softac-go/softac/internal/base/pack"
	"github.com/softac-go/softac/internal/network/order"
	"github.com/softac-go/softac/internal/solver/quadratic/spin"
)

// sortedEdges returns the indexes of the edges by their vertices. Memos number them so.
func (r *Relaxation) sortedEdges() []int {
	sorted := order.Indexes(len(r.edges))
	slices.SortFunc(sorted, func(i, j int) int {
		e, f := r.graph.Edges[i], r.graph.Edges[j]
		return cmp.Or(cmp.Compare(e.A, f.A), cmp.Compare(e.B, f.B))
	})
	return sorted
}

// Save implements spin.Relaxation. It writes the products and the cycles.
func (r *Relaxation) Save(w *pack.Writer) {
	sorted := r.sortedEdges()
	w.Int(r.scans, r.sweeps)
	for _, i := range sorted {
		w.Float(r.edges[i].last)
	}
	places := order.Places(sorted)
	for _, c := range r.cycles {
		if members := r.of(c); w.Room() > pack.MaxSize*(len(members)+3) {
			w.Int(len(members))
			for _, m := range members {
				w.Int(int(spin.Sign(places[m.Index()], m.Negated())))
			}
			w.Float(c.weight)
		}
	}
	w.Int(0)
}

// Restore implements spin.Relaxation.
func (r *Relaxation) Restore(saved *pack.Reader) {
	sorted := r.sortedEdges()
	r.scans, r.sweeps = saved.Int(0, math.MaxInt32), saved.Int(0, sweepsPerRound)
	for _, i := range sorted {
		r.edges[i].last = max(-1, min(saved.Float(), 1))
	}
	for {
		members := pack.ReadList(saved, 0, spin.Sign(len(sorted)-1, true))
		if len(members) == 0 || !saved.OK() {
			break
		}
		start := len(r.members)
		for _, m := range members {
			r.members = append(r.members, spin.Sign(sorted[m.Index()], m.Negated()))
		}
		r.cycles = append(r.cycles, cycle{int32(start), int32(len(r.members)), max(0, saved.Float())})
	}
	r.prepare()
}
