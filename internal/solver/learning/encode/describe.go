package encode

import (
	"github.com/softac-go/softac/internal/base/pack"
	"github.com/softac-go/softac/internal/solver/learning/cdcl"
)

// Describe writes all that gives the solver's variables their meaning, unless the model is Opaque.
func (m *Model) Describe(w *pack.Writer) {
	m.s.Describe(w)
	w.Number(m.Offset)
	w.Int(len(m.Costs), len(m.variables), len(m.Resources))
	for _, t := range m.Costs {
		w.Number(int64(t.Var), t.Factor)
	}
	for _, v := range m.variables {
		w.Int(v.size, int(v.integer), len(v.named))
		for _, a := range v.named {
			w.Int(a.index, int(a.lit.Var))
		}
	}
	for _, r := range m.Resources {
		w.Number(r.Capacity, int64(len(r.Tasks)))
		for _, t := range r.Tasks {
			w.Number(int64(t.Start), t.Offset, t.Length, t.Demand)
			cdcl.WriteLiterals(w, t.Present)
		}
	}
}
