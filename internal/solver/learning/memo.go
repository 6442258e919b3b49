package learning

import (
	"math"

	"github.com/softac-go/softac/internal/base/pack"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/learning/cdcl"
)

// memoVersion changes with the layout of the memo.
const memoVersion = 2

// keep has the cores and the learnt clauses saved with checkpoints, and takes in those of an earlier search.
func (o *optimiser) keep(memos *solver.Memos) {
	if o.model.Opaque { // nothing here could tell one such cost from another
		return
	}
	r := memos.Keep("learning", func(w *pack.Writer) {
		w.Int(memoVersion)
		o.model.Describe(w)
	}, func(w *pack.Writer) {
		o.cores.save(w)
		pack.List(w, o.neighbourhoods.sizes())
		w.Number(o.Effort + o.earlier)
		o.Save(w)
	})
	if r == nil || !o.cores.restore(r) {
		return
	}
	o.neighbourhoods.earlier = pack.ReadList(r, 1, math.MaxInt32)
	o.earlier = r.Number(0, 1<<60)
	o.Restore(r)
}

func (c *cores) save(w *pack.Writer) {
	w.Bool(c.started)
	w.Number(c.offset, c.stratum)
	w.Int(len(c.definitions))
	for _, d := range c.definitions {
		pack.List(w, d.members)
		w.Number(d.base, int64(d.upper))
		cdcl.WriteLiterals(w, d.flags)
	}
	w.Int(len(c.softs))
	for _, s := range c.softs {
		w.Number(int64(s.v), s.weight, s.next.weight)
		cdcl.WriteLiterals(w, s.next.Lit)
	}
	w.Int(len(c.pending))
	for _, k := range c.pending {
		w.Number(k.least, k.weight)
		cdcl.WriteLiterals(w, k.bounds...)
	}
}

// restore reads what save wrote. It changes nothing unless all of that is well formed.
func (c *cores) restore(r *pack.Reader) bool {
	variables := c.o.Variables()
	literal := func() cdcl.Lit {
		literals := cdcl.ReadLiterals(r, variables)
		r.Require(len(literals) == 1)
		return append(literals, cdcl.True())[0]
	}
	weight := func() int64 { return r.Number(0, cdcl.MostSpan) }
	saved := cores{o: c.o, started: r.Bool(), offset: r.Int64(), stratum: r.Int64(), places: map[cdcl.Var]int{}, version: 1}
	definitions := make([]definition, r.Len())
	for i := range definitions {
		definitions[i] = definition{pack.ReadList(r, 0, cdcl.Var(2*variables-1)), r.Number(-1<<60, 1<<60), int32(r.Number(0, math.MaxInt32)), literal()}
		variables++
	}
	for range r.Len() {
		s := soft{v: cdcl.Var(r.Int(0, 2*variables-1)), weight: weight()}
		s.next.weight, s.next.Lit = weight(), literal()
		_, repeated := saved.places[s.v]
		_, opposed := saved.places[s.v.Neg()]
		r.Require(!repeated && !opposed)
		saved.add(s)
	}
	for range r.Len() {
		k := core{least: r.Number(1, math.MaxInt32), weight: weight(), bounds: cdcl.ReadLiterals(r, variables)}
		for _, l := range k.bounds {
			_, known := saved.places[l.Var.Neg()]
			r.Require(known)
		}
		saved.pending = append(saved.pending, k)
	}
	if !r.OK() {
		return false
	}
	*c = saved
	for _, d := range definitions {
		c.define(d)
	}
	return true
}
